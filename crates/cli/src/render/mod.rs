//! Renders JSON-e in child processes. A template may come from a stranger, and the crate has no limits of its own.
//!
//! A child is this program again. A request is two lines. The first has the milliseconds that it may take, and then
//! the template, unless that is the same as before. The second has the context. The reply is a line of JSON, or `!`
//! and a complaint.

mod child;
mod json_e;

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use audit::templates::Renderer;
use audit::{Error, Result};
use itertools::Itertools;
use serde_json::Value;

pub use self::child::serve;

/// The child's only argument.
pub const AS_CHILD: &str = "--render-for-parent";

/// For all renderings of one template.
const MOST_TIME: Duration = Duration::from_secs(3);
/// Each template adds this to the time that they all may take together, which starts at twice the above.
const TIME_PER_TEMPLATE: Duration = Duration::from_millis(50);
/// For each of the two children.
const MOST_MEMORY: usize = 300_000_000;
/// For a template, and for what it gives.
const MOST_BYTES: usize = 4_000_000;

/// The child's exit codes.
#[derive(Clone, Copy)]
enum Over {
    Time = 3,
    Memory,
    Size,
}

impl Over {
    fn error(self) -> Error {
        Error::input(match self {
            Self::Time => {
                format!("rendering the template is over the limit of {} seconds", MOST_TIME.as_secs())
            }
            Self::Memory => format!(
                "rendering the template is over the limit of {} MB of memory",
                MOST_MEMORY / 1_000_000
            ),
            Self::Size => format!(
                "the template, or what it renders to, is over the limit of {} MB",
                MOST_BYTES / 1_000_000
            ),
        })
    }
}

struct Process {
    child: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    template: Option<Rc<str>>,
}

impl Process {
    fn start() -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        // With RUST_BACKTRACE set, each of the crate's errors would walk the stack.
        command.arg(AS_CHILD).env("RUST_LIB_BACKTRACE", "0");
        // It spends a third of its time on small allocations, and a larger cache of those saves half of that.
        command.env("GLIBC_TUNABLES", "glibc.malloc.tcache_count=65535");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (requests, replies) =
            child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { child, requests, replies: BufReader::new(replies), template: None })
    }

    fn send(&mut self, template: &Rc<str>, context: &Value, time: Duration) -> Result<()> {
        let is_new = self.template.replace(Rc::clone(template)).is_none_or(|last| last != *template);
        let mut request = format!("{} ", time.as_millis()).into_bytes();
        if is_new {
            // In JSON a line break is only ever a space.
            request.extend(template.bytes().map(|byte| if byte == b'\n' { b' ' } else { byte }));
        }
        request.push(b'\n');
        let written = serde_json::to_writer(&mut request, context).map_err(io::Error::from);
        request.push(b'\n');
        written.and_then(|()| self.requests.write_all(&request)).map_err(|_| self.cause_of_end())
    }

    fn receive(&mut self) -> Result<Result<String, String>> {
        let mut line = String::new();
        if self.replies.read_line(&mut line).is_err() || line.pop() != Some('\n') {
            return Err(self.cause_of_end());
        }
        Ok(line.strip_prefix('!').map(str::to_owned).map_or(Ok(line), Err))
    }

    fn cause_of_end(&mut self) -> Error {
        let code = self.child.wait().ok().and_then(|status| status.code());
        let over = [Over::Time, Over::Memory, Over::Size].into_iter().find(|over| code == Some(*over as i32));
        over.map_or_else(
            || Error::input("the template nests too deeply, or takes too much memory, to be rendered"),
            Over::error,
        )
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// It starts no process until it is asked.
#[derive(Default)]
pub struct Sandbox {
    /// One for each context, so that they are rendered side by side.
    processes: RefCell<Vec<Process>>,
    /// The template that is being rendered, and since when.
    current: RefCell<Option<(Rc<str>, Instant)>>,
    deadline_for_all: Cell<Option<Instant>>,
}

impl Sandbox {
    fn time_left_for(&self, template: &Rc<str>) -> Result<Duration> {
        let (now, mut current) = (Instant::now(), self.current.borrow_mut());
        let (_, since) = match &*current {
            Some(same) if Rc::ptr_eq(&same.0, template) => same,
            _ => {
                self.deadline_for_all
                    .update(|last| Some(last.unwrap_or(now + 2 * MOST_TIME) + TIME_PER_TEMPLATE));
                &*current.insert((Rc::clone(template), now))
            }
        };
        let deadline = self.deadline_for_all.get().unwrap_or(now).min(*since + MOST_TIME);
        deadline.checked_duration_since(now).ok_or_else(|| Over::Time.error())
    }
}

impl Renderer for Sandbox {
    fn render(&self, template: &Rc<str>, contexts: &[Value]) -> Result<Vec<Result<String, String>>> {
        if template.len() > MOST_BYTES {
            return Err(Over::Size.error());
        }
        let time = self.time_left_for(template)?;
        // After an error they are dropped, since another may be in the middle of a reply.
        let mut processes = self.processes.take();
        while processes.len() < contexts.len() {
            processes.push(
                Process::start()
                    .map_err(|error| Error::input(format!("cannot start the renderer: {error}")))?,
            );
        }
        processes
            .iter_mut()
            .zip(contexts)
            .try_for_each(|(process, context)| process.send(template, context, time))?;
        let replies = processes.iter_mut().take(contexts.len()).map(Process::receive).try_collect()?;
        self.processes.replace(processes);
        Ok(replies)
    }
}
