//! The `taskcluster-scopes` command. It reads, fetches and prints, and the crate `audit` works out every answer.
//!
//! | Module | Job |
//! |---|---|
//! | [`options`] | The command line and its help |
//! | [`commands`] | For each command: opens what the options name, asks `audit`, and has the answer printed |
//! | [`sources`] | Roles, clients and hooks, from files and from a deployment together |
//! | [`input`] | Files and folders |
//! | [`remote`] | A deployment's services |
//! | [`render`] | JSON-e, in a child process with limits |
//! | [`output`] | An answer as text or JSON. It can ask no further questions |
#![forbid(unsafe_code)]

mod commands;
mod input;
mod options;
mod output;
mod remote;
mod render;
mod sources;

use std::process::ExitCode;

use audit::ErrorKind;
use audit::verdict::{Caveats, Topic};

use self::options::Command;
use self::output::{Exit, progress, terminal};

fn run(command: &Command) -> Exit {
    let mut caveats = Caveats::default();
    progress::start();
    commands::run(command, &mut caveats).unwrap_or_else(|error| {
        let unchecked = caveats.unchecked(&[Topic::Roles, Topic::Refusals]);
        terminal::tell_all(caveats.notes().chain(unchecked.iter().map(String::as_str)));
        match error.kind {
            ErrorKind::Usage => terminal::tell(&format!("{error}\n{}", command.usage())),
            _ => terminal::tell(&error.message),
        }
        Exit::CannotAnswer
    })
}

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|word| word == render::AS_CHILD) {
        return render::serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
    }
    // A write past `ulimit -f` then fails as any other does, and does not end the process without a word.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    ExitCode::from(options::parse().map_or_else(|exit| exit, |command| run(&command)) as u8)
}
