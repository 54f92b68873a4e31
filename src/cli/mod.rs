//! The command line.
//!
//! [`args`] declares the commands, and [`flags`] the groups of flags that they share. [`run`]
//! parses them, calls the command's module and turns its [`Outcome`] or error into an exit status.
//! Each command is a few calls to the layers below, and prints only through [`console`].

mod args;
mod bags;
mod compare;
mod console;
mod droid;
mod explain;
mod export;
mod extract;
mod flags;
mod import;
mod listed_output;
mod manual;
mod mark;
mod output_checks;
mod package;
#[cfg(feature = "queue")]
mod queue;
mod relocate;
mod scan;
mod signatures;
mod stream;
mod summary;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use args::{Arguments, Command};
use clap::Parser;

use crate::error::{Error, ErrorKind, Result};
use crate::platform::SmallPages;
use crate::settings::Home;

// The exit statuses other than 0. Scripts rely on them, and the help lists them.
const EXIT_FAILED: u8 = 1;
const EXIT_BAD_USAGE: u8 = 2;
const EXIT_INCOMPLETE: u8 = 3;
const EXIT_DIFFERENT: u8 = 4;

/// A scan of one small file has ended by this time.
const SHORT_COMMAND: Duration = Duration::from_millis(20);

/// How a command ended, if it did not fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Done,
    /// Something could not be read, listed or compared.
    Incomplete,
    /// A comparison listed something, and `--exit-code` is on.
    Different,
}

/// Runs the command in the process's arguments. With none, `window` is given the paths to open.
pub(crate) fn run(window: impl FnOnce(Vec<OsString>) -> Result<()>) -> ExitCode {
    let small_pages = SmallPages::new();
    crate::sync::silence_caught_panics();
    crate::output::clean_up_on_interrupt();
    crate::settings::use_proxy_for_object_stores();
    let arguments = Arguments::try_parse().unwrap_or_else(|error| console::exit_with(&error));
    let outcome = match arguments.command {
        // Only the window needs the main thread.
        Some(command) => {
            small_pages.end_after(SHORT_COMMAND);
            crate::sync::on_deep_stack(|| run_command(command))
        }
        None => {
            drop(small_pages);
            open_window(arguments.open, window)
        }
    };
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Incomplete) => ExitCode::from(EXIT_INCOMPLETE),
        Ok(Outcome::Different) => ExitCode::from(EXIT_DIFFERENT),
        // A program such as `head` closes the pipe once it has all it wants. That is no failure.
        Err(error) if console::stdout_is_closed() && error.kind() != ErrorKind::Incomplete => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            console::say(format_args!("stocktake: {error}"));
            let is_usage = error.kind() == ErrorKind::Usage;
            ExitCode::from(if is_usage { EXIT_BAD_USAGE } else { EXIT_FAILED })
        }
    }
}

fn run_command(command: Command) -> Result<Outcome> {
    remove_password_from_settings();
    warn_of_unreadable_settings();
    output_checks::check_command(&command)?;
    match command {
        // These have several outcomes.
        Command::Scan(args) => return scan::scan(*args),
        Command::Resume(args) => return scan::resume(args),
        Command::Rescan(args) => return scan::rescan(args),
        Command::Import(args) => return import::import(args),
        Command::Extract(args) => return extract::extract(args),
        Command::Diff(args) => return compare::diff(args),
        Command::Verify(args) => return compare::verify(args),
        #[cfg(feature = "queue")]
        Command::Queue(command) => return queue::run(*command),
        // These are either done or fail.
        Command::Export(args) => export::export(args)?,
        Command::Report(args) => export::report(args)?,
        Command::Mark(args) => mark::mark(args)?,
        Command::Relocate(args) => relocate::relocate(args)?,
        Command::Package(args) => package::package(args)?,
        Command::Explain(args) => explain::explain(args)?,
        Command::Droid { flags } => droid::run(flags)?,
        Command::Signatures(command) => signatures::run(command)?,
        Command::Completions { shell } => manual::completions(shell)?,
        Command::Manual { output } => manual::pages(&output)?,
    }
    Ok(Outcome::Done)
}

fn open_window(
    paths: Vec<OsString>,
    window: impl FnOnce(Vec<OsString>) -> Result<()>,
) -> Result<Outcome> {
    if let Some(first) = paths.first() {
        check_not_a_mistyped_command(Path::new(first))?;
    }
    window(paths)?;
    Ok(Outcome::Done)
}

/// A single word that names no file is probably a mistyped command, and should open no window.
fn check_not_a_mistyped_command(path: &Path) -> Result<()> {
    let is_one_word = path.components().count() == 1;
    if is_one_word && !crate::platform::verbatim(path).exists() {
        return Err(Error::usage(format!(
            "\"{}\" is not a command, a profile or a folder; see stocktake --help",
            path.display()
        )));
    }
    Ok(())
}

fn remove_password_from_settings() {
    let Ok(home) = Home::locate() else { return };
    if let Some(warning) = home.move_proxy_password() {
        console::warn(warning);
    }
}

/// Warns of single settings that cannot be read. If the whole file cannot be read, this says
/// nothing, because each command that needs the file fails with that error.
fn warn_of_unreadable_settings() {
    let Ok(home) = Home::locate() else { return };
    let Ok(preferences) = home.preferences() else { return };
    if let Some(warning) = home.settings_warning(&preferences) {
        console::warn(warning);
    }
}
