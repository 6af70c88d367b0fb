//! Mapping a stream on all cores, in order and in constant memory.

use super::FileError;

/// Takes a stream's items one by one, and may refuse to go on.
pub type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), FileError>;

/// Hands what `produce` emits through `work` to `consume`. Only `work` runs on other threads. Of
/// several faults, the one that comes first in the stream is returned.
///
/// `size` tells the bytes that work on an item reads, which its memory grows with.
pub fn map_in_order<T: Send, U: Send>(
    produce: impl FnOnce(Sink<'_, T>) -> Result<(), FileError>,
    size: impl Fn(&T) -> usize,
    work: impl Fn(T) -> Result<U, FileError> + Sync,
    mut consume: impl FnMut(U) -> Result<(), FileError>,
) -> Result<(), FileError> {
    // A thread of the pool must not wait for the pool.
    #[cfg(feature = "io")]
    if rayon::current_num_threads() > 1 && rayon::current_thread_index().is_none() {
        return on_the_pool(produce, size, &work, consume);
    }
    produce(&mut |item| consume(work(item)?))
}

#[cfg(feature = "io")]
fn on_the_pool<T: Send, U: Send>(
    produce: impl FnOnce(Sink<'_, T>) -> Result<(), FileError>,
    size: impl Fn(&T) -> usize,
    work: &(impl Fn(T) -> Result<U, FileError> + Sync),
    mut consume: impl FnMut(U) -> Result<(), FileError>,
) -> Result<(), FileError> {
    use std::sync::mpsc::{Receiver, sync_channel};
    type Queue<U> = std::collections::VecDeque<(usize, Receiver<Result<U, FileError>>)>;
    /// The most bytes of the items that wait for their results.
    const BYTES_IN_FLIGHT: usize = 8 << 20;

    rayon::in_place_scope_fifo(|scope| {
        let mut queue = Queue::new();
        let mut drain_to = |queue: &mut Queue<U>, length: usize| {
            let is_over = |queue: &Queue<U>| {
                queue.len() > length
                    || queue.iter().map(|item| item.0).sum::<usize>() > BYTES_IN_FLIGHT
            };
            while let Some((_, front)) = is_over(queue).then(|| queue.pop_front()).flatten() {
                let result =
                    front.recv().unwrap_or_else(|_| Err(FileError::new("a worker thread failed")));
                result.and_then(&mut consume).inspect_err(|_| queue.clear())?;
            }
            Ok(())
        };
        let produced = produce(&mut |item| {
            let (sender, receiver) = sync_channel(1);
            queue.push_back((size(&item), receiver));
            // Nobody listens once an earlier item has failed.
            scope.spawn_fifo(move |_| drop(sender.send(work(item))));
            drain_to(&mut queue, 3 * rayon::current_num_threads())
        });
        drain_to(&mut queue, 0).and(produced)
    })
}
