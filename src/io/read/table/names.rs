//! What a header's names say about its columns.

use super::fields::Splitter;
use super::meaning::{Meaning, Naming};
use super::notation::{Axis, is_among, is_numeric};
use super::unit::Unit;
use crate::io::FileError;
use crate::io::error::quoted;
use crate::io::read::{Kind, Options};
use std::{format, string::String, vec::Vec};

/// Starts the names of the columns that `--to csv` appends.
pub(in crate::io) const EXACT_PREFIX: &str = "exact_";

/// The most candidate columns for one axis that are compared with each other.
const MAX_CANDIDATES: usize = 64;

fn is_in_degrees(meaning: &Meaning) -> bool {
    meaning.unit.is_none_or(|unit| unit == Unit::Degrees)
}

pub(super) struct Header {
    raw: Vec<Vec<u8>>,
    meanings: Vec<Meaning>,
}

/// The columns that hold coordinates, in the order of their kind.
pub(super) type Selection = (Kind, Vec<usize>);

impl Header {
    pub(super) fn new(fields: &Splitter) -> Self {
        let raw: Vec<Vec<u8>> =
            (0..fields.len()).map(|index| fields.field(index).to_vec()).collect();
        Self { meanings: raw.iter().map(|name| Meaning::of(name)).collect(), raw }
    }

    /// Takes in the row under the header, if that gives units to its angles.
    pub(super) fn add_units(&mut self, fields: &Splitter) -> bool {
        let is_unit = |index: usize| {
            let field = fields.field(index);
            let unit = Meaning::of(&[b"(", field, b")"].concat());
            matches!(field, b"h:m:s" | b"d:m:s") || unit.is_unit_only()
        };
        let has_number = |index: usize| {
            self.meaning(index).likely_axis().is_some() && is_numeric(fields.field(index))
        };
        let units: Vec<usize> = (0..fields.len().min(self.raw.len()))
            .filter(|&index| fields.field(index).len() < 40 && is_unit(index))
            .collect();
        // A row of data may have units in other columns, but its coordinates are numbers.
        let has_axis = |&index: &usize| self.meaning(index).likely_axis().is_some();
        let is_unnamed = self.matching(&|meaning| meaning.likely_axis().is_some()).is_empty();
        let has_units = units.iter().any(has_axis)
            || (is_unnamed
                && units.len() > 1
                && !(0..fields.len()).any(|index| is_numeric(fields.field(index))));
        if !has_units || (0..fields.len()).any(has_number) {
            return false;
        }
        for index in units {
            self.meanings[index] =
                Meaning::of(&[&self.raw[index], &b" ("[..], fields.field(index), b")"].concat());
        }
        true
    }

    pub(super) fn names(&self) -> &[Vec<u8>] {
        &self.raw
    }

    /// For a message.
    pub(super) fn name(&self, index: usize) -> String {
        quoted(self.raw.get(index).map_or(&[], Vec::as_slice))
    }

    pub(super) fn meaning(&self, index: usize) -> &Meaning {
        static NOTHING: Meaning = Meaning {
            axis: None,
            naming: Naming::Geographic,
            unit: None,
            hemisphere: None,
            is_signed: false,
            qualifiers: Vec::new(),
        };
        self.meanings.get(index).unwrap_or(&NOTHING)
    }

    fn indices(&self, accepts: &dyn Fn(usize) -> bool) -> Vec<usize> {
        (0..self.raw.len()).filter(|&index| accepts(index)).collect()
    }

    pub(super) fn matching(&self, accepts: &dyn Fn(&Meaning) -> bool) -> Vec<usize> {
        self.indices(&|index| accepts(&self.meanings[index]))
    }

    fn named(&self, names: &str) -> Vec<usize> {
        self.matching(&|meaning| meaning.is(names))
    }

    /// One column of each group, if every group has any.
    fn one_of_each(&self, groups: &[Vec<usize>]) -> Result<Option<Vec<usize>>, FileError> {
        if groups.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        if let Some([first, second, ..]) =
            groups.iter().map(Vec::as_slice).find(|group| group.len() > 1)
        {
            let [first, second] = [first, second]
                .map(|&index| format!("{} ({})", index + 1, quoted(&self.raw[index])));
            return Err(FileError::usage(format!(
                "columns {first} and {second} could hold the same coordinate; choose with --columns"
            )));
        }
        Ok(Some(groups.iter().map(|group| group[0]).collect()))
    }

    /// The columns of the minutes and the seconds that go with a column of degrees.
    pub(super) fn parts(&self, index: usize) -> [Option<usize>; 2] {
        let whole = self.meaning(index);
        let is_stem =
            |word: &&String| !is_among(word, "d m s min mins minutes sec secs seconds max");
        let with = |list: &str| {
            let is_part = |part: &Meaning| {
                whole.axis.is_some()
                    && part.axis == whole.axis
                    && part.has(list)
                    && !whole.has(list)
                    && part
                        .qualifiers
                        .iter()
                        .filter(is_stem)
                        .eq(whole.qualifiers.iter().filter(is_stem))
            };
            self.matching(&is_part).first().copied()
        };
        // `min` may be a bound, `m` metres and `s` the south.
        let seconds = with("s sec secs seconds");
        let is_in_parts = seconds.is_some() || whole.unit == Some(Unit::Degrees) || whole.has("d");
        let minutes = with(if is_in_parts { "m min mins minutes" } else { "min mins minutes" });
        let minutes = minutes.filter(|_| {
            with("max").is_none() && !whole.has("m min mins minutes s sec secs seconds")
        });
        [minutes, minutes.and(seconds)]
    }

    /// Refuses to guess at a table that spreads an angle over several columns.
    fn check_whole_angles(&self) -> Result<(), FileError> {
        let angles = |axis| {
            self.matching(&|meaning| {
                meaning.coordinate() == Some(axis) && meaning.naming == Naming::Geographic
            })
        };
        let (latitudes, longitudes) = (angles(Axis::Latitude), angles(Axis::Longitude));
        let minutes = latitudes
            .iter()
            .chain(&longitudes)
            .take(MAX_CANDIDATES)
            .filter_map(|&index| self.parts(index)[0]);
        let first = minutes.chain(self.matching(&Meaning::is_hemisphere_column)).min();
        first.filter(|_| !latitudes.is_empty() && !longitudes.is_empty()).map_or(Ok(()), |index| {
            let column = format!("column {} ({})", index + 1, self.name(index));
            Err(FileError::usage(format!("{column} seems to hold a sign or a part of an angle; pick the two columns of degrees with --columns, and it is read with them")))
        })
    }

    /// What the user should know if these columns were a guess.
    pub(super) fn doubt(&self, (kind, columns): &Selection) -> Option<String> {
        let name = |role: usize| self.name(columns[role]);
        match kind {
            Kind::Geo if columns.len() == 2 && !self.meaning(columns[0]).qualifiers.is_empty() => {
                Some(format!(
                    "read {} as latitude and {} as longitude; see --columns",
                    name(0),
                    name(1)
                ))
            }
            // GIS tools write their columns in capitals.
            Kind::Cartesian if self.raw[columns[0]] == b"X" => Some(
                "read X, Y and Z as a vector; for longitude, latitude and height say --from lonlat"
                    .into(),
            ),
            _ => None,
        }
    }

    /// A latitude and a longitude whose names agree in all else, as `stop_lat` and `stop_lon` do.
    fn pair(&self, accepts: &dyn Fn(&Meaning) -> bool) -> Result<Option<Vec<usize>>, FileError> {
        let candidates = |axis| {
            let mut found =
                self.matching(&|meaning| meaning.coordinate() == Some(axis) && accepts(meaning));
            found.truncate(MAX_CANDIDATES);
            found
        };
        let are_partners = |lat: usize, lon: usize| {
            let (lat, lon) = (self.meaning(lat), self.meaning(lon));
            let others = |meaning: &'_ Meaning, sides: &str| {
                meaning
                    .qualifiers
                    .iter()
                    .filter(|word| !is_among(word, sides))
                    .cloned()
                    .collect::<Vec<_>>()
            };
            (lat.naming == Naming::Celestial) == (lon.naming == Naming::Celestial)
                && (lat.qualifiers == lon.qualifiers
                    || others(lat, "n s north south y") == others(lon, "e w east west x"))
        };
        let (mut latitudes, mut longitudes) =
            (candidates(Axis::Latitude), candidates(Axis::Longitude));
        latitudes.retain(|&lat| longitudes.iter().any(|&lon| are_partners(lat, lon)));
        longitudes.retain(|&lon| latitudes.iter().any(|&lat| are_partners(lat, lon)));
        self.one_of_each(&[latitudes, longitudes])
    }

    /// The pair of the first kind that has one.
    fn first_pair(
        &self,
        kinds: &[&dyn Fn(&Meaning) -> bool],
    ) -> Result<Option<Selection>, FileError> {
        let found = kinds.iter().find_map(|accepts| self.pair(accepts).transpose()).transpose()?;
        Ok(found.map(|columns| (Kind::Geo, columns)))
    }

    /// Latitude and longitude in degrees: plain names first.
    fn geographic(&self) -> Result<Option<Selection>, FileError> {
        self.check_whole_angles()?;
        let is_usual =
            |meaning: &Meaning| meaning.naming == Naming::Geographic && is_in_degrees(meaning);
        let is_plain = |meaning: &Meaning| is_usual(meaning) && meaning.qualifiers.is_empty();
        let is_signed = |meaning: &Meaning| is_plain(meaning) && meaning.hemisphere.is_none();
        self.first_pair(&[&is_signed, &is_plain, &is_usual])
    }

    /// Angles in other units or by other names.
    fn other_angles(&self) -> Result<Option<Selection>, FileError> {
        let is_on_earth =
            |meaning: &Meaning| matches!(meaning.naming, Naming::Geographic | Naming::Colatitude);
        let is_plain = |meaning: &Meaning| {
            meaning.naming == Naming::Celestial
                && meaning.qualifiers.is_empty()
                && is_in_degrees(meaning)
        };
        self.first_pair(&[
            &is_on_earth,
            &is_plain,
            &|meaning| meaning.naming != Naming::ByUnit,
            &|_| true,
        ])
    }

    /// The columns that `--to csv` appended.
    pub(super) fn exact(&self) -> Option<Vec<usize>> {
        let last = self
            .raw
            .iter()
            .position(|name| name.strip_prefix(EXACT_PREFIX.as_bytes()) == Some(b"denominator"))?;
        let is_numerator = |name: &[u8]| {
            let axis = name.strip_prefix(EXACT_PREFIX.as_bytes());
            axis.is_some_and(|axis| {
                matches!(axis, b"x" | b"y" | b"z") || axis.iter().all(u8::is_ascii_digit)
            })
        };
        Some(
            (last - self.raw[..last].iter().rev().take_while(|name| is_numerator(name)).count()
                ..=last)
                .collect(),
        )
    }

    fn cartesian(&self) -> Result<Option<Vec<usize>>, FileError> {
        self.one_of_each(&["x", "y", "z"].map(|name| self.named(name)))
    }

    fn by_meaning(&self, options: &Options) -> Result<Option<Selection>, FileError> {
        let kind = options.kind();
        let wants = |wanted: Kind| kind.is_none_or(|kind| kind == wanted);
        let wants_degrees = wants(Kind::Geo) || wants(Kind::Lonlat);
        if let Some(columns) = wants(Kind::Homogeneous).then(|| self.exact()).flatten() {
            return Ok(Some((Kind::Homogeneous, columns)));
        }
        if wants_degrees && let Some(selection) = self.geographic()? {
            return Ok(Some(selection));
        }
        if wants(Kind::Spherical)
            && let Some(columns) =
                self.one_of_each(&[self.named("theta θ"), self.named("phi φ")])?
        {
            return Ok(Some((Kind::Spherical, columns)));
        }
        let plane = self.one_of_each(&["x", "y"].map(|name| self.named(name)));
        let is_plane_located = |columns: &Vec<usize>| {
            columns.iter().all(|&column| self.meaning(column).axis.is_some())
        };
        let is_located =
            plane.as_ref().is_ok_and(|plane| plane.as_ref().is_some_and(is_plane_located));
        let found = match kind {
            _ if is_located => None,
            Some(Kind::Lonlat) => plane.clone()?.map(|columns| (Kind::Lonlat, columns)),
            // With a fourth letter they are not plainly a vector of three.
            None | Some(Kind::Cartesian | Kind::Rational) if self.named("w").is_empty() => {
                self.cartesian()?.map(|columns| (kind.unwrap_or(Kind::Cartesian), columns))
            }
            _ => None,
        };
        if found.is_some() || !wants_degrees {
            return Ok(found);
        }
        // The JavaScript package refuses those later.
        match if cfg!(feature = "io") { self.other_angles()? } else { None } {
            None if kind == Some(Kind::Geo) && plane?.is_some() => Err(FileError::usage(
                "x is usually the longitude; say --from lonlat, or pick with --columns",
            )),
            found => Ok(found),
        }
    }

    /// The columns that the user picked, if this header has all the names among them.
    pub(super) fn picked(&self, picks: &[String]) -> Result<Option<Vec<usize>>, FileError> {
        let find = |pick: &String| {
            let same = self.indices(&|index| self.raw[index] == pick.as_bytes());
            let alike =
                || self.indices(&|index| self.raw[index].eq_ignore_ascii_case(pick.as_bytes()));
            column_number(pick).map_or_else(
                || if same.is_empty() { alike() } else { same },
                |index| std::vec![index],
            )
        };
        self.one_of_each(&picks.iter().map(find).collect::<Vec<_>>())
    }

    /// What the picked columns are by their names alone.
    fn kind_of(&self, columns: &[usize]) -> Option<Kind> {
        let axis = |column: usize| self.meaning(column).coordinate();
        let has = |column: usize, name: &str| self.meaning(column).has(name);
        match *columns {
            [a, b] if (axis(a), axis(b)) == (Some(Axis::Latitude), Some(Axis::Longitude)) => {
                Some(Kind::Geo)
            }
            [a, b] if (axis(a), axis(b)) == (Some(Axis::Longitude), Some(Axis::Latitude)) => {
                Some(Kind::Lonlat)
            }
            [x, y, z] if has(x, "x") && has(y, "y") && has(z, "z") => Some(Kind::Cartesian),
            _ => None,
        }
    }

    /// The coordinates' columns, if this row is a header that names them.
    pub(super) fn select(&self, options: &Options) -> Result<Option<Selection>, FileError> {
        if options.columns().is_empty() {
            return self.by_meaning(options);
        }
        let Some(columns) = self.picked(options.columns())? else { return Ok(None) };
        let is_by_name = options.columns().iter().any(|pick| column_number(pick).is_none());
        match (options.kind(), self.kind_of(&columns)) {
            (Some(Kind::Geo), Some(Kind::Lonlat)) | (Some(Kind::Lonlat), Some(Kind::Geo)) => {
                Err(FileError::usage(
                    "by their names, --columns has latitude and longitude in the other order than --from",
                ))
            }
            (None, Some(kind)) | (Some(kind), Some(_)) => Ok(Some((kind, columns))),
            (Some(kind), None) => Ok(is_by_name.then_some((kind, columns))),
            (None, None) if is_by_name => {
                Err(FileError::usage("say with --from what the picked columns are"))
            }
            (None, None) => Ok(None),
        }
    }
}

/// The index of a column that was picked by its number.
pub(super) fn column_number(pick: &str) -> Option<usize> {
    pick.parse::<usize>().ok()?.checked_sub(1)
}
