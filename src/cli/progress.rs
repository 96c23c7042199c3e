//! A line on the terminal that shows how far long work has got.

use crate::progress::{Hook, Progress};
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const BAR: usize = 30;
const WIDTH: usize = 60;

/// It wipes itself when it is dropped.
struct Line {
    start: Instant,
    /// When it was last drawn, and the steps done when it first heard of any, as after `--resume`.
    drawn: Option<Instant>,
    first_done: Option<u64>,
}

fn show(text: &str) {
    _ = write!(std::io::stderr(), "\r{text:WIDTH$}\r");
}

impl Line {
    fn update(&mut self, Progress { done, total }: Progress) {
        let first_done = *self.first_done.get_or_insert(done);
        if done == first_done
            || self.start.elapsed() < QUIET_START
            || self.drawn.is_some_and(|drawn| drawn.elapsed() < REDRAW)
        {
            return;
        }
        let share = done as f64 / total as f64;
        let left =
            self.start.elapsed().as_secs_f64() * (total - done) as f64 / done.saturating_sub(first_done).max(1) as f64;
        show(&format!("[{:BAR$}] {:.0} %, {left:.0} s left", "#".repeat((share * BAR as f64) as usize), 100.0 * share));
        self.drawn = Some(Instant::now());
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.drawn.into_iter().for_each(|_| show(""));
    }
}

/// It shows nothing unless standard error is a terminal.
pub fn hook() -> Option<Hook> {
    if !std::io::stderr().is_terminal() {
        return None;
    }
    let line = Mutex::new(Line { start: Instant::now(), drawn: None, first_done: None });
    Some(Arc::new(move |progress| {
        line.try_lock().into_iter().for_each(|mut line| line.update(progress));
        ControlFlow::Continue(())
    }))
}
