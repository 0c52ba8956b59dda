//! Ctrl-C, for a command that it should end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The status of a process that Ctrl-C has ended.
pub const STATUS: u8 = 130;

/// How long a run has to notice. One that takes longer is waiting for input or for a reader.
const GRACE: Duration = Duration::from_secs(2);

static PRESSED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C sets `attention`, and ends the process if the run does not stop by itself.
pub fn watch(attention: Arc<AtomicBool>) {
    // Without a handler Ctrl-C still ends the process, only with less to say.
    let _ = ctrlc::set_handler(move || {
        PRESSED.store(true, Ordering::SeqCst);
        attention.store(true, Ordering::SeqCst);
        std::thread::sleep(GRACE);
        super::terminal::show_error("interrupted while waiting for input or output");
        std::process::exit(STATUS.into());
    });
}

pub fn was_pressed() -> bool {
    PRESSED.load(Ordering::SeqCst)
}
