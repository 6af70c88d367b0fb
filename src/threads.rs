//! Running work on several threads, where there are any.

/// Runs both, on two threads if `threads` allows.
pub(crate) fn both(threads: usize, first: impl FnOnce() + Send, second: impl FnOnce()) {
    #[cfg(feature = "std")]
    if threads > 1 && HAS_THREADS {
        return std::thread::scope(|scope| {
            scope.spawn(first);
            second();
        });
    }
    let _ = threads;
    first();
    second();
}

/// Below this, a thread costs more than it saves.
pub(crate) const PARALLEL_ITEMS: usize = 1 << 14;

/// Gives each thread a part of `items`, and the number of that part's first.
pub(crate) fn split_among<T: Send>(
    threads: usize,
    first: usize,
    items: &mut [T],
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    if threads < 2 || items.len() <= PARALLEL_ITEMS {
        return work(first, items);
    }
    let (low, high) =
        items.split_at_mut(items.len() / threads.min(1 << 10) * (threads.min(1 << 10) / 2));
    let middle = first + low.len();
    both(
        threads,
        || split_among(threads / 2, first, low, work),
        || split_among(threads - threads / 2, middle, high, work),
    );
}

/// On the web, starting a thread would panic.
pub(crate) const HAS_THREADS: bool = cfg!(all(feature = "std", not(target_family = "wasm")));

/// Hands each of `count` items from `make` through `work` to `take`, in order. Only `work` runs on
/// other threads, so the other two can share `state`.
pub(crate) fn map_in_order<S, T: Send, U: Send, E>(
    (count, threads): (usize, usize),
    state: &mut S,
    mut make: impl FnMut(&S, usize) -> T,
    work: impl Fn(T) -> U + Sync,
    mut take: impl FnMut(&mut S, U) -> Result<(), E>,
) -> Result<(), E> {
    #[cfg(feature = "std")]
    if threads > 1 && HAS_THREADS {
        let work = &work;
        return std::thread::scope(|scope| {
            let mut running = alloc::collections::VecDeque::new();
            let ahead = threads.min(count);
            for index in 0..count + ahead {
                let oldest = if index >= ahead { running.pop_front() } else { None };
                let done = oldest.map(std::thread::ScopedJoinHandle::join);
                if index < count {
                    let item = make(state, index);
                    running.push_back(scope.spawn(move || work(item)));
                }
                if let Some(done) = done {
                    take(state, done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?;
                }
            }
            Ok(())
        });
    }
    let _ = threads;
    (0..count).try_for_each(|index| {
        let done = work(make(state, index));
        take(state, done)
    })
}
