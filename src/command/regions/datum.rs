//! The coordinate reference system that the inputs state, for the output to state too. Datums are
//! not converted.

use crate::command::tell;
use crate::io::read::crs::is_wgs_84;
use std::{string::String, sync::OnceLock};

/// The command runs once in a process.
static FIRST: OnceLock<String> = OnceLock::new();

pub fn note(system: &str) {
    let first = FIRST.get_or_init(|| system.into());
    if first != system && !(is_wgs_84(first) && is_wgs_84(system)) {
        let [first, second] = [first, system].map(|text| text.split('"').nth(1).unwrap_or(text));
        tell!(
            "warning: the inputs state different systems, {first} and {second}, and datums are not converted"
        );
    }
}

pub fn of_inputs() -> Option<&'static str> {
    FIRST.get().map(String::as_str)
}
