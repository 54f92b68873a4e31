//! Removes working files when the program is ended by Ctrl-C or SIGTERM.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::platform;
use crate::sync::lock;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Whether a handler is wanted and not yet installed. Most commands never need one.
static WANTS_HANDLER: AtomicBool = AtomicBool::new(false);

/// Only the program calls this. The library leaves signals to its caller.
pub(crate) fn clean_up_on_interrupt() {
    WANTS_HANDLER.store(true, Ordering::Relaxed);
}

/// While this lives, an interrupt removes the file at its path.
pub(crate) struct RemovedOnInterrupt(PathBuf);

impl RemovedOnInterrupt {
    pub fn new(path: &Path) -> Self {
        if WANTS_HANDLER.swap(false, Ordering::Relaxed) {
            platform::on_interrupt(remove_all);
        }
        lock(&PATHS).push(path.to_owned());
        Self(path.to_owned())
    }
}

impl Drop for RemovedOnInterrupt {
    fn drop(&mut self) {
        lock(&PATHS).retain(|path| *path != self.0);
    }
}

fn remove_all() {
    let paths = lock(&PATHS);
    for path in paths.iter() {
        let _ = std::fs::remove_file(path);
    }
    // The list stays locked until the process ends, so that no thread makes another file.
    std::mem::forget(paths);
}
