//! What a watcher has to do with the system: its clock, its signals and systemd's watchdog.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const WATCHDOG: Duration = Duration::from_secs(10);
/// A flood is taken in batches of this many, so that ticks, alerts and saves have their turn.
const BATCH: usize = 16;

pub struct Service {
    is_stopped: Arc<AtomicBool>,
    fed: Instant,
}

impl Service {
    /// From now on the first Ctrl-C or SIGTERM ends the watch in good order, and a second one ends the process.
    pub fn start() -> io::Result<Self> {
        let is_stopped = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, is_stopped.clone())?;
            flag::register(signal, is_stopped.clone())?;
        }
        // A write past a limit on the size of files must fail as one to a full disk does.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        release_code();
        Ok(Self { is_stopped, fed: Instant::now() })
    }

    /// In Unix seconds.
    pub fn clock() -> i64 {
        jiff::Timestamp::now().as_second()
    }

    /// Whether nobody has asked it to stop. Calling this tells systemd that the loop still turns.
    pub fn goes_on(&mut self) -> bool {
        if self.fed.elapsed() >= WATCHDOG {
            self.fed = Instant::now();
            #[cfg(target_os = "linux")]
            let _ = sd_notify::notify(&[sd_notify::NotifyState::Watchdog]);
        }
        !self.is_stopped.load(Ordering::Relaxed)
    }

    /// What comes within `wait`, and what waits behind it. There is nothing once the sender has gone.
    pub fn receive<T>(inbox: &Receiver<T>, wait: Duration) -> Option<Vec<T>> {
        match inbox.recv_timeout(wait) {
            Ok(first) => Some([first].into_iter().chain(inbox.try_iter()).take(BATCH).collect()),
            Err(RecvTimeoutError::Timeout) => Some(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => None,
        }
    }
}

/// Unmaps the program's code, between pieces of work that are rare and have little of it in common.
///
/// Linux maps 64 KiB around each function that runs. So starting, connecting, saving and writing the report would
/// leave most of the program resident, though waiting for states takes a small part of it.
pub(super) fn release_code() {
    #[cfg(target_os = "linux")]
    unmap_code();
}

#[cfg(target_os = "linux")]
fn unmap_code() -> Option<()> {
    let (maps, program) = (std::fs::read_to_string("/proc/self/maps").ok()?, std::env::current_exe().ok()?);
    let line = maps.lines().find(|line| {
        line.contains(" r-xp ")
            && line.split_once(" /").is_some_and(|(_, path)| std::path::Path::new("/").join(path) == program)
    })?;
    let (start, end) = line.split_once(' ')?.0.split_once('-')?;
    let (start, end) = (usize::from_str_radix(start, 16).ok()?, usize::from_str_radix(end, 16).ok()?);
    let pages = std::ptr::with_exposed_provenance_mut(start);
    // SAFETY: these pages map the program's file and are never written, so they read the same when they come back.
    unsafe { rustix::mm::madvise(pages, end - start, rustix::mm::Advice::LinuxDontNeed) }.ok()
}
