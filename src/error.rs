//! The crate's one error type: a sentence for a person, naming the file and the cause.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// Why an operation failed. Its text names the file concerned and the cause.
#[derive(Debug, Clone)]
pub struct Error {
    message: String,
    usage: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), usage: false }
    }

    /// A fault in what was asked for, as opposed to one in carrying it out.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { usage: true, ..Self::new(message) }
    }

    pub(crate) fn is_usage(&self) -> bool {
        self.usage
    }

    /// Puts the thing that the error is about in front of its cause.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(describe(&error))
    }
}

/// The system's words for an error, without the trailing error number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_owned()
}

/// The words of the error that lies beneath all others. Those above it say only that a request failed.
pub(crate) fn deepest_cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), deepest_cause)
}

/// Names the file in an error.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<Error>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|error| error.into().about(path.display()))
    }
}
