//! Stopping work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gfnet_base::{Error, refuse};

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// Stops solves and training from another thread, as Ctrl-C would. Its clones are one with it.
///
/// ```
/// use gfnet_shared::{Conditions, Domain, ErrorKind, Interrupt, Options, Outline, Problem};
///
/// let disc = Problem::new(Domain::new(Outline::circle([0.0, 0.0], 1.0), [])?, "1", "0")?;
/// let interrupt = Interrupt::default();
/// interrupt.raise();
/// let modes = interrupt.watch(|| disc.modes(100, &Conditions::new(0.0), Options::default()));
/// assert_eq!(modes.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

/// Gives the thread back its earlier interrupt, even if the work panics.
struct Earlier(Option<Interrupt>);

impl Drop for Earlier {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

impl Interrupt {
    /// Makes all the work that it watches end at its next step, with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `work`, and watches every solve and training that it starts on this thread.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let _earlier = Earlier(CURRENT.replace(Some(self.clone())));
        work()
    }

    /// The one that watches this thread, or else one that nobody can raise.
    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.0.load(Ordering::Relaxed) {
            refuse!(Cancelled, "the work was interrupted");
        }
        Ok(())
    }
}
