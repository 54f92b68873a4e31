//! Standard output for results, and standard error for everything else.
//!
//! All that goes to a terminal passes through [`crate::terminal`].

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::bag;
use crate::error::{InFile, Result};
use crate::profile::check_target;
use crate::scan::Monitor;
use crate::terminal::{self, SafeWriter};
use crate::text::printable;

/// The size of a pipe's buffer on Linux, so that one write can fill it.
const STDOUT_BUFFER_BYTES: usize = 64 * 1024;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
const PROGRESS_STEPS: u64 = 1000;

static STDOUT_IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether a write has failed because the program that reads standard output closed the pipe.
pub(super) fn stdout_is_closed() -> bool {
    STDOUT_IS_CLOSED.load(Relaxed)
}

/// Drops the error of a closed pipe. It would end the command with exit status 0, and so hide a
/// failure from a script that pipes the output into `head`.
pub(super) fn unless_closed<T>(written: Result<T>) -> Result<()> {
    if stdout_is_closed() { Ok(()) } else { written.map(drop) }
}

/// Standard output, with no buffer of its own.
pub(super) fn stdout() -> impl Write + Send {
    SafeWriter::new(Stdout, io::stdout().is_terminal())
}

/// Records a closed pipe for [`stdout_is_closed`].
struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).inspect_err(record_closed_pipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().inspect_err(record_closed_pipe)
    }
}

fn record_closed_pipe(error: &io::Error) {
    STDOUT_IS_CLOSED.store(error.kind() == io::ErrorKind::BrokenPipe, Relaxed);
}

/// Writes one line on standard error.
pub(super) fn say(line: impl Display) {
    write_stderr(&format!("{}\n", printable(&line.to_string())));
}

fn write_stderr(text: &str) {
    let mut out = SafeWriter::new(io::stderr(), io::stderr().is_terminal());
    // A failure is ignored, because standard error is the only place where it could be reported.
    let _ = out.write_all(text.as_bytes());
}

/// Prints the help, the version or what is wrong with the arguments, and ends the process.
pub(super) fn exit_with(error: &clap::Error) -> ! {
    // clap quotes arguments as they are, and a shell's `*` can make one of any file's name.
    let has_commands =
        std::env::args_os().any(|arg| arg.to_string_lossy().contains(terminal::is_command));
    if has_commands && error.use_stderr() && io::stderr().is_terminal() {
        write_stderr(&error.render().to_string());
        std::process::exit(error.exit_code());
    }
    error.exit()
}

/// Writes one line on standard error, marked as a warning.
pub(super) fn warn(warning: impl Display) {
    say(format_args!("warning: {warning}"));
}

/// Writes lines on standard output.
pub(super) fn print(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    write_to(None, |out| {
        for line in lines {
            let line = line.to_string();
            writeln!(out, "{}", printable(line.trim_end()))?;
        }
        Ok(())
    })
}

/// The file that `-o` names, or `None` for standard output, which may also be named as `-`.
pub(super) fn output_file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| path.as_os_str() != "-")
}

/// Writes to a file, whole or not at all, or to standard output.
pub(super) fn write_to<T>(
    output: Option<&Path>,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let Some(path) = output_file(output) else { return write_buffered(stdout(), write) };
    check_target(path)?;
    if !crate::platform::is_device(path) {
        return crate::output::write_file(path, write);
    }
    // A name such as /dev/stdout may lead to a terminal too.
    let device = File::options().write(true).open(path).in_file(path)?;
    write_buffered(SafeWriter::new(&device, device.is_terminal()), write).in_file(path)
}

fn write_buffered<T>(
    out: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let mut out = BufWriter::with_capacity(STDOUT_BUFFER_BYTES, out);
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}

/// Runs a scan with a progress bar, if standard error is a terminal.
pub(super) fn with_progress<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let state = || {
        let progress = monitor.progress();
        (progress.fraction(), progress.describe(started.elapsed()))
    };
    with_bar(state, work)
}

/// As [`with_progress`], for checking or writing a bag.
pub(super) fn with_file_progress<T>(progress: &bag::Progress, work: impl FnOnce() -> T) -> T {
    with_bar(|| (progress.fraction(), progress.describe()), work)
}

/// `state` gives the share of the work that is done, and the text beside the bar.
fn with_bar<T>(state: impl Fn() -> (f32, String) + Send, work: impl FnOnce() -> T) -> T {
    let bar = ProgressBar::new(PROGRESS_STEPS);
    if bar.is_hidden() {
        return work();
    }
    let style = ProgressStyle::with_template("[{bar:24}] {wide_msg}")
        .unwrap_or(ProgressStyle::default_bar());
    bar.set_style(style.progress_chars("=> "));
    std::thread::scope(|scope| {
        // Nothing is sent. Dropping the sender, when `work` returns or panics, stops the thread.
        let (_sender, receiver) = mpsc::channel();
        scope.spawn(move || draw_until_disconnected(&bar, state, &receiver));
        work()
    })
}

fn draw_until_disconnected(
    bar: &ProgressBar,
    state: impl Fn() -> (f32, String),
    receiver: &Receiver<()>,
) {
    while receiver.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let (fraction, text) = state();
        bar.set_position((fraction * PROGRESS_STEPS as f32) as u64);
        bar.set_message(terminal::escaped(&printable(&text)));
    }
    bar.finish_and_clear();
}
