//! Stopping overlays from another thread.

use crate::Error;
#[cfg(feature = "std")]
use std::cell::RefCell;
#[cfg(feature = "std")]
use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering::Relaxed};

#[cfg(feature = "std")]
std::thread_local! {
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Runs `work` on this thread. Once the flag is set, each of its operations on regions and shapes that
/// needs an overlay fails with [`Error::Cancelled`], also one that is under way.
///
/// ```
/// use ratsphere::region::{Region, cancellable};
/// use std::sync::{Arc, atomic::AtomicBool};
///
/// let (octant, stop) = (Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?, Arc::new(AtomicBool::new(true)));
/// assert_eq!(cancellable(&stop, || octant.complement()), Err(ratsphere::Error::Cancelled));
/// assert!(octant.complement().is_ok());
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[cfg(feature = "std")]
pub fn cancellable<T>(flag: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<AtomicBool>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            FLAG.set(self.0.take());
        }
    }
    let _outer = Restore(FLAG.replace(Some(flag.clone())));
    work()
}

pub(crate) fn check() -> Result<(), Error> {
    #[cfg(feature = "std")]
    if FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Relaxed))) {
        return Err(Error::Cancelled);
    }
    Ok(())
}

/// A thread's flag, if it has one, for the threads that work for it.
pub(crate) struct Flag(#[cfg(feature = "std")] Option<Arc<AtomicBool>>);

impl Flag {
    pub(crate) fn current() -> Self {
        Self(
            #[cfg(feature = "std")]
            FLAG.with_borrow(Clone::clone),
        )
    }

    pub(crate) fn watched<T>(&self, work: impl FnOnce() -> T) -> T {
        #[cfg(feature = "std")]
        if let Some(flag) = &self.0 {
            return cancellable(flag, work);
        }
        work()
    }
}
