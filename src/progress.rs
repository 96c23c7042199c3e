//! Progress and cancellation of long work.

use crate::error::{Error, Result};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// How far a study has got, in its own steps: designs for a sweep, and fits or searches for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Steps finished.
    pub done: u64,
    /// Steps known of so far. It grows as the study finds more to do.
    pub total: u64,
}

/// Hears of progress, and may cancel the work.
pub type Hook = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

struct State {
    hook: Hook,
    done: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
}

/// One study's link to its caller's hook. By default nobody watches.
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<State>>);

impl std::fmt::Debug for Monitor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Monitor")
    }
}

impl Monitor {
    pub fn new(hook: Hook) -> Self {
        Self(Some(Arc::new(State { hook, done: 0.into(), total: 0.into(), is_cancelled: false.into() })))
    }

    /// Announces more steps.
    pub fn expect(&self, steps: u64) {
        self.0.iter().for_each(|state| _ = state.total.fetch_add(steps, Relaxed));
    }

    /// Counts finished steps, and fails if the work is cancelled.
    pub fn advance(&self, steps: u64) -> Result<()> {
        self.0.iter().for_each(|state| _ = state.done.fetch_add(steps, Relaxed));
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Asks the hook, for loops that stop early and leave the error to their caller.
    pub fn is_cancelled(&self) -> bool {
        let Some(state) = &self.0 else { return false };
        let (done, total) = (state.done.load(Relaxed), state.total.load(Relaxed));
        if !state.is_cancelled.load(Relaxed) && (state.hook)(Progress { done, total: total.max(done) }).is_break() {
            state.is_cancelled.store(true, Relaxed);
        }
        state.is_cancelled.load(Relaxed)
    }
}
