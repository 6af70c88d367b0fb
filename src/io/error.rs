//! What went wrong with a file, and where.

use std::string::{String, ToString};
use std::{boxed::Box, fmt, format, io};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, from 1.
    Line(u64),
    /// Within a feature of GeoJSON.
    Feature {
        /// The line, from 1.
        line: u64,
        /// The feature, from 1.
        number: u32,
    },
    /// A record of a `bin` file, from 1.
    Record(u64),
    /// A block of a PBF file, from 1.
    Block(u64),
    /// An OpenStreetMap node, by its id.
    Node(i64),
    /// An OpenStreetMap way, by its id.
    Way(i64),
    /// An OpenStreetMap relation, by its id.
    Relation(i64),
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(out, "line {number}"),
            Self::Feature { line, number } => write!(out, "line {line}, feature {number}"),
            Self::Relation(id) => write!(out, "relation {id}"),
            Self::Record(number) => write!(out, "record {number}"),
            Self::Block(number) => write!(out, "block {number}"),
            Self::Node(id) => write!(out, "node {id}"),
            Self::Way(id) => write!(out, "way {id}"),
        }
    }
}

/// What kind of thing went wrong, for programs to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file's content is faulty.
    Content,
    /// It is unclear how to read a table. An option of the [`Reader`](super::Reader) may say.
    Layout,
    /// An option is out of range, or does not suit the file.
    Option,
    /// The library refused a value.
    Value(crate::Error),
    /// The system failed to read or write.
    Io(io::ErrorKind),
}

#[derive(Clone, Debug)]
struct Details {
    file: Option<String>,
    file_place: Option<Place>,
    cause: String,
    kind: ErrorKind,
    /// Whether the user must change the call, and not the file.
    is_usage: bool,
}

/// What went wrong with a file, and where. It displays as `file, line 3: cause`.
#[derive(Clone, Debug)]
pub struct FileError(Box<Details>);

impl FileError {
    pub(crate) fn keys_on_ellipsoid() -> Self {
        Self::usage("keys are points of the sphere, and take no --ellipsoid")
    }

    /// An error of your own, with which to stop a reader.
    #[cold]
    pub fn new(cause: impl ToString) -> Self {
        Self(Box::new(Details {
            file: None,
            file_place: None,
            cause: cause.to_string(),
            kind: ErrorKind::Content,
            is_usage: false,
        }))
    }

    pub(crate) fn usage(cause: impl ToString) -> Self {
        let mut fault = Self::new(cause).of_kind(ErrorKind::Option);
        fault.0.is_usage = true;
        fault
    }

    #[must_use]
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Marks a fault in a table as one that its options may mend, unless it has a kind of its own.
    #[must_use]
    pub(crate) fn of_layout(self) -> Self {
        let has_own = !matches!(self.kind(), ErrorKind::Content | ErrorKind::Option);
        if has_own { self } else { self.of_kind(ErrorKind::Layout) }
    }

    /// Adds to the cause.
    #[must_use]
    pub(crate) fn with_advice(mut self, advice: &str) -> Self {
        self.0.cause = format!("{}; {advice}", self.0.cause);
        self
    }

    /// Names the place, unless one is named already.
    #[must_use]
    pub fn at(mut self, file_place: Place) -> Self {
        self.0.file_place.get_or_insert(file_place);
        self
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_string());
        self
    }

    /// Turns a line into that line of a feature.
    #[must_use]
    pub(super) fn in_feature(mut self, number: u32, id: Option<&str>) -> Self {
        if let Some(Place::Line(line)) = self.0.file_place {
            self.0.file_place = Some(Place::Feature { line, number });
        }
        if let Some(id) = id {
            self.0.cause =
                format!("{} (the feature's id is {})", self.0.cause, quoted(id.as_bytes()));
        }
        self
    }

    /// Where in the file, if that is known.
    pub fn place(&self) -> Option<Place> {
        self.0.file_place
    }

    /// What kind of thing went wrong.
    ///
    /// ```
    /// use ratsphere::io::{ErrorKind, Reader};
    ///
    /// let kind = |text: &str| Reader::new(text.as_bytes()).for_each_feature(|_| Ok(())).unwrap_err().kind();
    /// assert_eq!([kind("1 2"), kind("POINT (1)")], [ErrorKind::Layout, ErrorKind::Content]);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn is_usage(&self) -> bool {
        self.0.is_usage
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.file_place) {
            (Some(file), Some(file_place)) => write!(out, "{file}, {file_place}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some(file_place)) => write!(out, "{file_place}: ")?,
            (None, None) => {}
        }
        out.write_str(&self.0.cause)
    }
}

impl std::error::Error for FileError {}

impl From<crate::Error> for FileError {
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
        .of_kind(ErrorKind::Value(error))
    }
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::new(format!("the file is cut off ({error})")),
            _ => Self::new(&error),
        }
        .of_kind(ErrorKind::Io(error.kind()))
    }
}

/// Text from a file, fit for a message: short, and without anything that a terminal would obey.
pub(super) fn quoted(text: &[u8]) -> String {
    const LONGEST: usize = 60;
    let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST)])
        .replace(char::is_control, "\u{fffd}");
    format!("`{shown}{}`", if text.len() > LONGEST { "…" } else { "" })
}
