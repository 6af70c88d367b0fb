//! The values of properties.

use super::FileError;
use super::read::json;
use std::string::{String, ToString};
use std::{borrow::Cow, boxed::Box, format};

/// The value of a property, or an id: JSON, or text such as a table's cell.
///
/// ```
/// use ratsphere::io::Value;
///
/// assert_eq!((Value::from(2.5).as_json(), Value::from("2.5").as_json()), (Some("2.5"), None));
/// assert_eq!(Value::from_json(r#""Zo\u00eb""#)?.text(), "Zoë");
/// assert!(["Zoë", "[1,", "1 2", ""].into_iter().all(|text| Value::from_json(text).is_err()));
/// assert_eq!([Value::from(f64::NAN), 7.into(), true.into()].map(|value| value.text().into_owned()), ["", "7", "true"]);
/// # Ok::<(), ratsphere::io::FileError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    written: Box<str>,
    is_json: bool,
}

impl Value {
    /// The length of what was written.
    #[cfg(feature = "io")]
    pub(crate) fn byte_count(&self) -> usize {
        self.written.len()
    }

    /// From text that is known to be one JSON value.
    pub(crate) fn json(written: impl Into<Box<str>>) -> Self {
        Self { written: written.into(), is_json: true }
    }

    /// A decimal number, with its own digits as far as JSON allows them.
    #[cfg(feature = "io")]
    pub(crate) fn of_number(text: &[u8]) -> Option<Self> {
        let mut json = std::vec::Vec::new();
        super::position::Angle::parse(text)
            .ok()
            .filter(|_| !text.contains(&b'/'))?
            .push_text(&mut json);
        String::from_utf8(json).ok().map(Self::json)
    }

    /// The same for values that are equal in JSON, such as `1` and `1.0`, and not for `"1"`.
    #[cfg(feature = "cli")]
    pub(crate) fn identity(&self) -> (bool, String) {
        match self.as_json().filter(|json| !json.starts_with('"')) {
            Some(json) if json.contains(['.', 'e', 'E']) => {
                (true, json.parse::<f64>().map_or(json.into(), |number| (number + 0.0).to_string()))
            }
            other => other.map_or((false, self.text().into()), |json| (true, json.into())),
        }
    }

    /// Any one JSON value, such as an array or `null`.
    ///
    /// # Errors
    /// If a GeoJSON file could not have it as a property.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        json::check_value(text.as_bytes()).map(|()| Self::json(text.trim_ascii()))
    }

    /// A JSON value exactly as it was written, with its quotes, escapes and spacing. Like its file,
    /// it may bend the grammar with `NaN` or a bad escape. Plain text gives `None`.
    pub fn as_json(&self) -> Option<&str> {
        self.is_json.then_some(&self.written)
    }

    /// As a table would show it: a JSON string's content, nothing for `null`, else what was written.
    pub fn text(&self) -> Cow<'_, str> {
        match self.as_json() {
            Some("null") => "".into(),
            Some(json) => {
                let content = json.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                content.map_or(json.into(), json::unescaped)
            }
            None => Cow::Borrowed(&self.written),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self { written: text.into(), is_json: false }
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self { written: text.into(), is_json: false }
    }
}

/// `null` unless it is finite.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::json(format!("{number:?}")) } else { Self::json("null") }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::json(number.to_string())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::json(truth.to_string())
    }
}
