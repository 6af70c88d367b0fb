//! Reading the chosen columns as their header says, and telling where the flags say otherwise.

use super::angles::{AngleColumn, Angles, Sense};
use super::meaning::{Meaning, Naming};
use super::names::Header;
use super::notation::Axis;
use super::unit::Unit;
use crate::io::FileError;
use crate::io::read::{Kind, Options};
use std::{format, string::String, vec::Vec};

/// The coordinates of a table.
pub(super) struct Coordinates {
    /// Never `Lonlat`.
    pub(super) kind: Kind,
    /// Latitude first.
    pub(super) columns: Vec<usize>,
    pub(super) angles: Angles,
    pub(super) notes: Vec<String>,
}

impl Header {
    fn sense(&self, index: usize, partner: usize, axis: Axis, found: &mut Coordinates) -> Sense {
        let meaning = self.meaning(index);
        let (negative, positive) =
            if axis == Axis::Latitude { ("s south", "n north") } else { ("w west", "e east") };
        // `s_lat` beside `s_lon` is a start, and `lon_west` beside `lon_east` is a bound.
        let is_side = meaning.has(negative)
            && !self.meaning(partner).has(negative)
            && self.matching(&|other| other.axis == Some(axis) && other.has(positive)).is_empty();
        match meaning.hemisphere {
            _ if meaning.naming == Naming::Colatitude => Sense::FromNorthPole,
            Some(letter) if letter == negative.as_bytes()[0] => {
                if meaning.is_signed {
                    Sense::SignedSouthOrWest
                } else {
                    Sense::SouthOrWest
                }
            }
            None if is_side => {
                found.notes.push({
                    format!("read {} as counting to the {}", self.name(index), &negative[2..])
                });
                Sense::SouthOrWest
            }
            _ => Sense::NorthOrEast,
        }
    }

    /// Settles which of two columns is which.
    fn order(&self, found: &mut Coordinates, options: &Options) {
        let [first, second] = [0, 1].map(|role| self.meaning(found.columns[role]));
        let [a, b] = [0, 1].map(|role| self.name(found.columns[role]));
        let are_named = first.axis.is_some() && second.axis.is_some();
        let have = |unit: Unit| first.unit == Some(unit) && second.unit == Some(unit);
        let contradiction =
            |outcome: &str| format!("the header's {a} and {b} contradict --from; {outcome}");
        if found.kind == Kind::Spherical {
            let is_polar = first.naming == Naming::Colatitude || !are_named;
            if first.unit == Some(Unit::Degrees)
                || second.unit == Some(Unit::Degrees)
                || (!is_polar && have(Unit::Radians))
            {
                found.kind = Kind::Geo;
                found.angles.columns[0].sense =
                    if is_polar { Sense::FromNorthPole } else { Sense::NorthOrEast };
                if first.axis == Some(Axis::Longitude) {
                    found.columns.reverse();
                }
                if options.kind().is_some() {
                    found.notes.push(contradiction("the header is followed"));
                }
            } else if !is_polar {
                found.notes.push(contradiction("they are read as θ and φ all the same"));
            }
            return;
        }
        let is = |meaning: &Meaning, axis: Axis| meaning.likely_axis() == Some(axis);
        let is_swapped = (is(first, Axis::Longitude) || is(second, Axis::Latitude))
            && !(is(first, Axis::Latitude) || is(second, Axis::Longitude));
        let is_positional = options.columns().is_empty();
        let comes_first = found.columns[0] < found.columns[1];
        if is_swapped && is_positional && (first.axis.is_some() || second.axis.is_some()) {
            found.columns.reverse();
            found.notes.push(contradiction("the header is followed"));
        } else if is_swapped || first.is("theta θ") || second.is("theta θ") {
            found.notes.push(contradiction("they are read as latitude and longitude all the same"));
        } else if are_named
            && is_positional
            && options.kind().is_some_and(|kind| (kind == Kind::Geo) != comes_first)
        {
            found.notes.push(contradiction("the header is followed"));
        }
    }

    /// The JavaScript package refuses what it would take more code to read.
    fn check_plain_degrees(&self, columns: &[usize]) -> Result<(), FileError> {
        let is_plain = |index: usize, axis: Axis| {
            let meaning = self.meaning(index);
            meaning.axis.is_none_or(|named| named == axis)
                && meaning.unit.is_none_or(|unit| unit == Unit::Degrees)
                && matches!(meaning.naming, Naming::Geographic | Naming::ByUnit)
                && !matches!(meaning.hemisphere, Some(b's' | b'w'))
                && !meaning.has("s south w west")
        };
        if is_plain(columns[0], Axis::Latitude) && is_plain(columns[1], Axis::Longitude) {
            return Ok(());
        }
        Err(FileError::new("by its header, the table is not in degrees north and east"))
    }

    pub(super) fn interpret(
        &self,
        found: &mut Coordinates,
        options: &Options,
    ) -> Result<(), FileError> {
        if !cfg!(feature = "io") {
            return self.check_plain_degrees(&found.columns);
        }
        if !matches!(found.kind, Kind::Geo | Kind::Spherical) {
            let has = |axis| {
                found.columns.iter().any(|&column| self.meaning(column).coordinate() == Some(axis))
            };
            if has(Axis::Latitude) && has(Axis::Longitude) {
                found.notes.push("the header names a latitude and a longitude, which contradicts --from; they are read as --from says".into());
            }
            return Ok(());
        }
        self.order(found, options);
        if found.kind == Kind::Spherical {
            return Ok(());
        }
        for (role, axis) in [Axis::Latitude, Axis::Longitude].into_iter().enumerate() {
            let (index, partner) = (found.columns[role], found.columns[1 - role]);
            let meaning = self.meaning(index);
            let is_right_ascension =
                meaning.naming == Naming::Celestial && meaning.axis == Some(Axis::Longitude);
            let unit = meaning
                .unit
                .or(is_right_ascension.then_some(Unit::RightAscension))
                .unwrap_or_default();
            let sense = match found.angles.columns[role].sense {
                Sense::FromNorthPole => Sense::FromNorthPole,
                _ => self.sense(index, partner, axis, found),
            };
            found.angles.columns[role] = AngleColumn { unit, sense, parts: self.parts(index) };
        }
        found.angles.hemispheres = self.matching(&Meaning::is_hemisphere_column);
        let [lat, lon] = found.angles.columns;
        if (lat.unit == Unit::Radians || lon.unit == Unit::Radians) && lat.unit != lon.unit {
            let [a, b] = [0, 1].map(|role| self.name(found.columns[role]));
            return Err(FileError::new(format!(
                "{a} and {b} must both be in degrees, or both in radians"
            )));
        }
        if lat.unit == Unit::Radians && lat.sense == Sense::FromNorthPole {
            if lon.sense != Sense::NorthOrEast {
                return Err(FileError::new(
                    "a colatitude in radians needs a longitude that counts to the east",
                ));
            }
            (found.kind, found.angles) = (Kind::Spherical, Angles::default());
        }
        Ok(())
    }
}
