//! What went wrong with a file, and where.

use std::string::{String, ToString};
use std::{boxed::Box, fmt, format, io};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(u64),
    Record(u64),
    Block(u64),
    Node(i64),
    Way(i64),
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(out, "line {number}"),
            Self::Record(number) => write!(out, "record {number}"),
            Self::Block(number) => write!(out, "block {number}"),
            Self::Node(id) => write!(out, "node {id}"),
            Self::Way(id) => write!(out, "way {id}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    Input,
    /// A flag is missing, or does not suit the input.
    Usage,
    /// The reader of the output has gone, which is no failure.
    ClosedPipe,
}

#[derive(Clone, Debug)]
struct Details {
    file: Option<String>,
    place: Option<Place>,
    cause: String,
    blame: Blame,
}

/// Displays as `file, line 3: cause`.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

impl Fault {
    #[cold]
    pub fn new(cause: impl ToString) -> Self {
        Self(Box::new(Details {
            file: None,
            place: None,
            cause: cause.to_string(),
            blame: Blame::Input,
        }))
    }

    pub fn usage(cause: impl ToString) -> Self {
        let mut fault = Self::new(cause);
        fault.0.blame = Blame::Usage;
        fault
    }

    /// Names the place, unless one is named already.
    #[must_use]
    pub fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_string());
        self
    }

    pub fn blame(&self) -> Blame {
        self.0.blame
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.place) {
            (Some(file), Some(place)) => write!(out, "{file}, {place}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some(place)) => write!(out, "{place}: ")?,
            (None, None) => {}
        }
        out.write_str(&self.0.cause)
    }
}

impl std::error::Error for Fault {}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        use crate::Error::{
            BitsOutOfRange, PrecisionOutOfRange, SearchTooLong, StrategyDoesNotApply,
        };
        match error {
            BitsOutOfRange | PrecisionOutOfRange | SearchTooLong | StrategyDoesNotApply { .. } => {
                Self::usage(error)
            }
            _ => Self::new(error),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        let mut fault = match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::new(format!("the file is cut off ({error})")),
            _ => Self::new(&error),
        };
        if error.kind() == io::ErrorKind::BrokenPipe {
            fault.0.blame = Blame::ClosedPipe;
        }
        fault
    }
}

/// Text from a file, fit for a message: short, and without anything that a terminal would obey.
pub(super) fn quoted(text: &[u8]) -> String {
    const LONGEST: usize = 60;
    let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST)])
        .replace(char::is_control, "\u{fffd}");
    format!("`{shown}{}`", if text.len() > LONGEST { "…" } else { "" })
}
