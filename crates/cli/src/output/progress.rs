//! On a terminal, a line that says what a wait of over a second is for.

use std::io::{self, IsTerminal, Read};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const WORKING: &str = "Working";

static LINE: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn line() -> ProgressBar {
    LINE.lock().ok().and_then(|line| line.clone()).unwrap_or_else(ProgressBar::hidden)
}

fn show(template: &str) {
    if let Ok(style) = ProgressStyle::with_template(template) {
        line().set_style(style.tick_chars(r"-\|/ "));
    }
}

pub fn start() {
    let Some(mut slot) = LINE.lock().ok().filter(|_| io::stderr().is_terminal()) else { return };
    let line = slot.insert(ProgressBar::hidden().with_message(WORKING)).clone();
    drop(slot);
    show("{spinner} {msg}: {elapsed}");
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        line.set_draw_target(ProgressDrawTarget::stderr());
        line.enable_steady_tick(Duration::from_millis(200));
    });
}

pub fn stop() {
    if let Some(line) = LINE.lock().ok().and_then(|mut line| line.take()) {
        line.finish_and_clear();
    }
}

pub struct Doing;

/// Says this until the result is dropped.
pub fn doing(status: String) -> Doing {
    line().set_message(status);
    Doing
}

impl Drop for Doing {
    fn drop(&mut self) {
        line().set_message(WORKING);
    }
}

/// From now on it also says how much has come.
pub fn counting(stream: impl Read) -> impl Read {
    show("{spinner} {msg}: {elapsed}, {decimal_bytes} read");
    line().wrap_read(stream)
}
