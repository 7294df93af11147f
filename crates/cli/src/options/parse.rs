//! Reads the command line, and says what is wrong with it.

use std::ffi::OsString;
use std::io::Write;

use audit::spelling::nearest_to;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches};

use super::Command;
use crate::output::{Exit, terminal};

/// A flag may be repeated. A value may not, since only the last would count, and the others would seem checked.
pub fn parser() -> clap::Command {
    let repeatable = |option: Arg| match option.get_action() {
        ArgAction::SetTrue => option.clone().overrides_with(option.get_id()),
        _ => option,
    };
    Command::command().mut_subcommands(|command| command.mut_args(repeatable))
}

fn parse_words(words: impl IntoIterator<Item: Into<OsString> + Clone>) -> Result<Command, clap::Error> {
    Command::from_arg_matches(&parser().try_get_matches_from(words)?)
}

/// clap finds nothing near `-json` or a part of a name, such as `--scope`. It advises passing those as values.
fn with_nearest_name(mut error: clap::Error, words: &[String]) -> Option<clap::Error> {
    let parser = parser();
    let (typed, names, kind, prefix): (_, Vec<&str>, _, _) = match error.kind() {
        ErrorKind::InvalidSubcommand => {
            let names = parser.get_subcommands().map(clap::Command::get_name).collect();
            (ContextKind::InvalidSubcommand, names, ContextKind::SuggestedSubcommand, "")
        }
        ErrorKind::UnknownArgument => {
            let names =
                parser.find_subcommand(words.get(1)?)?.get_arguments().filter_map(Arg::get_long).collect();
            (ContextKind::InvalidArg, names, ContextKind::SuggestedArg, "--")
        }
        _ => return None,
    };
    let start = error.get(typed)?.to_string();
    let word = words[1..].iter().find(|word| word.starts_with(&start))?.split('=').next()?;
    let nearest = format!("{prefix}{}", nearest_to(word.trim_start_matches('-'), names).first()?);
    error.remove(ContextKind::Suggested);
    error.insert(kind, ContextValue::String(nearest));
    Some(error)
}

/// The message quotes the words, so they are escaped first: a line break in one would pass for its own.
fn mistake_in_words() -> Option<clap::Error> {
    let words: Vec<String> =
        std::env::args_os().map(|word| terminal::escaped(&word.to_string_lossy()).into()).collect();
    with_nearest_name(parse_words(&words).err()?, &words).or_else(|| parse_words(&words).err())
}

/// If there is nothing to run, it has printed the help or the mistake.
pub fn parse() -> Result<Command, Exit> {
    parse_words(std::env::args_os()).map_err(|error| match error.kind() {
        ErrorKind::DisplayVersion => {
            terminal::write(|out| writeln!(out, env!("CARGO_PKG_VERSION")), Exit::Yes)
        }
        ErrorKind::DisplayHelp => terminal::write(|out| write!(out, "{error}"), Exit::Yes),
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            terminal::write(|out| write!(out, "{error}"), Exit::CannotAnswer)
        }
        _ => {
            terminal::tell(
                mistake_in_words().unwrap_or(error).to_string().trim_start_matches("error: ").trim_end(),
            );
            Exit::CannotAnswer
        }
    })
}
