//! The process that renders. It ends itself when it is over a limit, and when its parent has gone.

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::Value;

use super::json_e::{prepared, render};
use super::{MOST_BYTES, MOST_MEMORY, Over};

/// A complaint may quote all the rest of a text.
const LONGEST_COMPLAINT: usize = 200;

/// `None` between requests.
static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

fn end(over: Over) -> ! {
    std::process::exit(over as i32)
}

fn set_deadline(deadline: Option<Instant>) {
    DEADLINE.lock().iter_mut().for_each(|slot| **slot = deadline);
}

fn watch() {
    loop {
        std::thread::sleep(Duration::from_millis(10));
        if DEADLINE.lock().is_ok_and(|deadline| deadline.is_some_and(|time| time < Instant::now())) {
            end(Over::Time);
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem > MOST_MEMORY) {
            end(Over::Memory);
        }
    }
}

fn reply_with(rendered: Result<String, String>) -> String {
    match rendered {
        Ok(json) if json.len() > MOST_BYTES => end(Over::Size),
        Ok(json) => json + "\n",
        Err(complaint) => {
            format!(
                "!{}\n",
                complaint[..complaint.floor_char_boundary(LONGEST_COMPLAINT)].split_whitespace().join(" ")
            )
        }
    }
}

pub fn serve() -> io::Result<()> {
    std::thread::spawn(watch);
    let (mut template, mut out) = (Ok(Value::Null), io::stdout().lock());
    for (request, context) in io::stdin().lock().lines().tuples() {
        let request = request?;
        let (time, json) = request.split_once(' ').unwrap_or_default();
        set_deadline(Instant::now().checked_add(Duration::from_millis(time.parse().unwrap_or_default())));
        if !json.is_empty() {
            template = prepared(json);
        }
        let context = serde_json::from_str(&context?)?;
        // The crate panics on some dates.
        let outcome = catch_unwind(AssertUnwindSafe(|| render(template.as_ref()?, context)));
        let reply = reply_with(outcome.unwrap_or_else(|_| Err("a value is out of range".to_owned())));
        set_deadline(None);
        out.write_all(reply.as_bytes())?;
    }
    Ok(())
}
