//! Shows progress, and ends a search at the time limit or on Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::output::tell;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Stopwatch {
    start: Instant,
    limit: Option<Duration>,
    next_report: Duration,
}

impl Stopwatch {
    /// From now on the first Ctrl-C ends the search and keeps the best model, and a second one ends the process.
    pub fn catch_interrupts() {
        // Without a handler Ctrl-C still ends the process, so a failure here loses little.
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
    }

    pub fn is_interrupted() -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    pub(super) fn start(limit: Option<Duration>) -> Self {
        Self { start: Instant::now(), limit, next_report: Duration::from_secs(1) }
    }

    /// Whether the search should go on. Now and then it prints `progress`.
    pub(super) fn goes_on(&mut self, progress: impl FnOnce() -> String) -> bool {
        let elapsed = self.start.elapsed();
        if elapsed >= self.next_report {
            self.next_report = elapsed + (elapsed / 4).clamp(Duration::from_secs(1), Duration::from_secs(30));
            tell(format_args!("{:.0} s: {}", elapsed.as_secs_f64(), progress()));
        }
        !Self::is_interrupted() && self.limit.is_none_or(|limit| elapsed < limit)
    }
}
