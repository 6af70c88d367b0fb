//! Mapping a stream on all cores, in order and in constant memory.

use super::Fault;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};

/// Takes a stream's items one by one, and may refuse to go on.
pub type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Fault>;

/// Hands what `produce` emits through `work` to `consume`. Only `work` runs on other threads. Of
/// several faults, the one that comes first in the stream is returned.
pub fn map_in_order<T: Send, U: Send>(
    produce: impl FnOnce(Sink<'_, T>) -> Result<(), Fault>,
    work: impl Fn(T) -> Result<U, Fault> + Sync,
    mut consume: impl FnMut(U) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return produce(&mut |item| consume(work(item)?));
    }
    let work = &work;
    rayon::in_place_scope_fifo(|scope| {
        let mut queue: VecDeque<Receiver<Result<U, Fault>>> = VecDeque::new();
        let mut drain_to = |queue: &mut VecDeque<Receiver<Result<U, Fault>>>, length: usize| {
            while let Some(front) = (queue.len() > length).then(|| queue.pop_front()).flatten() {
                let result =
                    front.recv().unwrap_or_else(|_| Err(Fault::new("a worker thread failed")));
                result.and_then(&mut consume).inspect_err(|_| queue.clear())?;
            }
            Ok(())
        };
        let produced = produce(&mut |item| {
            let (sender, receiver) = sync_channel(1);
            // Nobody listens once an earlier item has failed.
            scope.spawn_fifo(move |_| drop(sender.send(work(item))));
            queue.push_back(receiver);
            drain_to(&mut queue, 3 * threads)
        });
        drain_to(&mut queue, 0).and(produced)
    })
}
