//! What a header's names say about its columns.

use super::cells::Splitter;
use crate::io::Fault;
use crate::io::fault::quoted;
use crate::io::read::{Kind, Options};
use std::{format, string::String, vec::Vec};

/// Starts the names of the columns that `--to csv` appends.
pub(in crate::io) const EXACT_PREFIX: &str = "exact_";

const LATITUDES: [&str; 7] =
    ["lat", "latitude", "latitud", "latitudine", "breite", "breitengrad", "lati"];
const LONGITUDES: [&str; 10] = [
    "lon",
    "lng",
    "long",
    "longitude",
    "longitud",
    "longitudine",
    "länge",
    "längengrad",
    "laenge",
    "longi",
];

/// Words that change nothing about a coordinate.
const FILLERS: [&str; 10] =
    ["deg", "degree", "degrees", "decimal", "dd", "dms", "wgs", "wgs84", "84", "in"];

/// With one of these a column is not the coordinate in degrees.
const OTHER_MEANINGS: [&str; 16] = [
    "rad",
    "radian",
    "radians",
    "e7",
    "e6",
    "e5",
    "error",
    "err",
    "accuracy",
    "precision",
    "sigma",
    "uncertainty",
    "delta",
    "offset",
    "min",
    "max",
];

/// With one of these a column is the sign or the fraction of a coordinate, or has the other sign.
const PARTS: [&str; 15] = [
    "ref",
    "dir",
    "direction",
    "hem",
    "hemisphere",
    "ns",
    "ew",
    "min",
    "minutes",
    "sec",
    "seconds",
    "s",
    "south",
    "w",
    "west",
];

/// A name's words in lower case: `stopLat (deg)` has `stop` and `lat`.
fn words(name: &[u8]) -> Vec<String> {
    // What is not UTF-8 is most likely Latin-1, and a wrong guess only fails to match.
    let letters: Vec<char> = core::str::from_utf8(name).map_or_else(
        |_| name.iter().map(|&byte| byte.into()).collect(),
        |text| text.chars().collect(),
    );
    let mut spaced = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let is_lower =
            |index: usize| letters.get(index).is_some_and(|letter| letter.is_lowercase());
        let starts_word =
            letter.is_uppercase() && (is_lower(index.wrapping_sub(1)) || is_lower(index + 1));
        let numbers_name = letter.is_ascii_digit()
            && LATITUDES.iter().chain(&LONGITUDES).any(|known| spaced.ends_with(known));
        spaced.extend((starts_word || numbers_name).then_some(' '));
        spaced.extend(letter.to_lowercase());
    }
    let all = spaced.split(|letter: char| !letter.is_alphanumeric() || letter == 'º');
    let mut words: Vec<String> =
        all.filter(|word| !word.is_empty() && !FILLERS.contains(word)).map(String::from).collect();
    // Odd capitals, as in `lATitude`, are no word breaks.
    if LATITUDES.iter().chain(&LONGITUDES).any(|known| *known == words.concat()) {
        words = std::vec![words.concat()];
    }
    words
}

pub(super) struct Header {
    raw: Vec<Vec<u8>>,
    words: Vec<Vec<String>>,
}

/// The columns that hold coordinates, in the order of their kind.
pub(super) type Selection = (Kind, Vec<usize>);

impl Header {
    pub(super) fn new(cells: &Splitter) -> Self {
        let raw: Vec<Vec<u8>> = (0..cells.len()).map(|index| cells.cell(index).to_vec()).collect();
        Self { words: raw.iter().map(|name| words(name)).collect(), raw }
    }

    pub(super) fn names(&self) -> &[Vec<u8>] {
        &self.raw
    }

    fn matching(&self, accepts: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.raw.len()).filter(|&index| accepts(index)).collect()
    }

    fn named(&self, names: &[&str]) -> Vec<usize> {
        self.matching(
            |index| matches!(&self.words[index][..], [only] if names.contains(&only.as_str())),
        )
    }

    /// One column of each group, if every group has any.
    fn one_of_each(&self, groups: &[Vec<usize>]) -> Result<Option<Vec<usize>>, Fault> {
        if groups.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        if let Some([first, second, ..]) =
            groups.iter().map(Vec::as_slice).find(|group| group.len() > 1)
        {
            let [first, second] = [first, second]
                .map(|&index| format!("{} ({})", index + 1, quoted(&self.raw[index])));
            return Err(Fault::usage(format!(
                "columns {first} and {second} could hold the same coordinate; choose with --columns"
            )));
        }
        Ok(Some(groups.iter().map(|group| group[0]).collect()))
    }

    /// A name's other words, if one of them is among `names`.
    fn qualifiers(&self, index: usize, names: &[&str]) -> Option<Vec<&str>> {
        let all = self.words[index].iter().map(String::as_str);
        let others: Vec<&str> = all.filter(|word| !names.contains(word)).collect();
        (others.len() + 1 == self.words[index].len()
            && !others.iter().any(|word| OTHER_MEANINGS.contains(word)))
        .then_some(others)
    }

    /// Refuses a table that spreads an angle over several columns, or counts it south or west.
    fn check_whole_angles(&self) -> Result<(), Fault> {
        let has = |words: &[String], names: &[&str]| {
            words.iter().any(|word| names.contains(&word.as_str()))
        };
        let is_part = |words: &Vec<String>| {
            ["ns", "ew", "hemisphere"].contains(&words.concat().as_str())
                || (has(words, &PARTS) && (has(words, &LATITUDES) || has(words, &LONGITUDES)))
        };
        // A title, or a line split by the wrong delimiter, has both in one cell.
        let names_only = |own: &[&str], other: &[&str]| {
            self.words.iter().any(|words| has(words, own) && !has(words, other))
        };
        let names_both = names_only(&LATITUDES, &LONGITUDES) && names_only(&LONGITUDES, &LATITUDES);
        self.words.iter().position(is_part).filter(|_| names_both).map_or(Ok(()), |index| {
            let column = format!("column {} ({})", index + 1, quoted(&self.raw[index]));
            Err(Fault::usage(format!("{column} seems to hold a sign or a part of an angle; put each angle in one cell, as in 33.5 S, or ignore it by picking with --columns")))
        })
    }

    /// What the user should know if these columns were a guess.
    pub(super) fn doubt(&self, (kind, columns): &Selection) -> Option<String> {
        let name = |role: usize| quoted(&self.raw[columns[role]]);
        match kind {
            Kind::Geo if self.words[columns[0]].len() > 1 => Some(format!(
                "read {} as latitude and {} as longitude; see --columns",
                name(0),
                name(1)
            )),
            // GIS tools write their columns in capitals.
            Kind::Cartesian if self.raw[columns[0]] == b"X" => Some(
                "read X, Y and Z as a vector; for longitude, latitude and height say --from lonlat"
                    .into(),
            ),
            _ => None,
        }
    }

    /// Plain names first, and then pairs such as `stop_lat` and `stop_lon`.
    fn geographic(&self) -> Result<Option<Vec<usize>>, Fault> {
        self.check_whole_angles()?;
        if let Some(columns) =
            self.one_of_each(&[self.named(&LATITUDES), self.named(&LONGITUDES)])?
        {
            return Ok(Some(columns));
        }
        let [latitudes, longitudes] = [&LATITUDES[..], &LONGITUDES].map(|names| {
            (0..self.raw.len())
                .filter_map(|index| Some((index, self.qualifiers(index, names)?)))
                .take(64)
                .collect::<Vec<_>>()
        });
        let paired = |own: &[(usize, Vec<&str>)], others: &[(usize, Vec<&str>)]| {
            let is_partner = |a: &[&str], b: &[&str]| {
                a == b || matches!((a, b), (["n"], ["e"]) | (["e"], ["n"]))
            };
            own.iter()
                .filter(|(_, words)| others.iter().any(|(_, other)| is_partner(words, other)))
                .map(|&(index, _)| index)
                .collect()
        };
        self.one_of_each(&[paired(&latitudes, &longitudes), paired(&longitudes, &latitudes)])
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

    fn cartesian(&self) -> Result<Option<Vec<usize>>, Fault> {
        self.one_of_each(&["x", "y", "z"].map(|name| self.named(&[name])))
    }

    fn by_meaning(&self, kind: Option<Kind>) -> Result<Option<Selection>, Fault> {
        let wants = |kinds: &[Kind]| kind.is_none_or(|kind| kinds.contains(&kind));
        if let Some(columns) = self.exact().filter(|_| wants(&[Kind::Homogeneous])) {
            return Ok(Some((Kind::Homogeneous, columns)));
        }
        if wants(&[Kind::Geo, Kind::Lonlat])
            && let Some(columns) = self.geographic()?
        {
            return Ok(Some((Kind::Geo, columns)));
        }
        if wants(&[Kind::Spherical])
            && let Some(columns) =
                self.one_of_each(&[self.named(&["theta", "θ"]), self.named(&["phi", "φ"])])?
        {
            return Ok(Some((Kind::Spherical, columns)));
        }
        let plane = self.one_of_each(&["x", "y"].map(|name| self.named(&[name])));
        Ok(match kind {
            Some(Kind::Lonlat) => plane?.map(|columns| (Kind::Lonlat, columns)),
            Some(Kind::Geo) if plane?.is_some() => {
                return Err(Fault::usage(
                    "x is usually the longitude; say --from lonlat, or pick with --columns",
                ));
            }
            // With a fourth letter they are not plainly a vector of three.
            None | Some(Kind::Cartesian | Kind::Rational) if self.named(&["w"]).is_empty() => {
                self.cartesian()?.map(|columns| (kind.unwrap_or(Kind::Cartesian), columns))
            }
            _ => None,
        })
    }

    /// The columns that the user picked, if this header has all the names among them.
    pub(super) fn picked(&self, picks: &[String]) -> Result<Option<Vec<usize>>, Fault> {
        let find = |pick: &String| {
            let same = self.matching(|index| self.raw[index] == pick.as_bytes());
            let alike =
                || self.matching(|index| self.raw[index].eq_ignore_ascii_case(pick.as_bytes()));
            column_number(pick).map_or_else(
                || if same.is_empty() { alike() } else { same },
                |index| std::vec![index],
            )
        };
        self.one_of_each(&picks.iter().map(find).collect::<Vec<_>>())
    }

    /// What the picked columns are by their names alone.
    fn kind_of(&self, columns: &[usize]) -> Option<Kind> {
        let is = |column: usize, names: &[&str]| {
            column < self.raw.len() && self.qualifiers(column, names).is_some()
        };
        match *columns {
            [a, b] if is(a, &LATITUDES) && is(b, &LONGITUDES) => Some(Kind::Geo),
            [a, b] if is(a, &LONGITUDES) && is(b, &LATITUDES) => Some(Kind::Lonlat),
            [x, y, z] if is(x, &["x"]) && is(y, &["y"]) && is(z, &["z"]) => Some(Kind::Cartesian),
            _ => None,
        }
    }

    /// The coordinates' columns, if this row is a header that names them.
    pub(super) fn select(&self, options: &Options) -> Result<Option<Selection>, Fault> {
        if options.columns.is_empty() {
            return self.by_meaning(options.kind);
        }
        let Some(columns) = self.picked(&options.columns)? else { return Ok(None) };
        let is_by_name = options.columns.iter().any(|pick| column_number(pick).is_none());
        match (options.kind, self.kind_of(&columns)) {
            (Some(Kind::Geo), Some(Kind::Lonlat)) | (Some(Kind::Lonlat), Some(Kind::Geo)) => {
                Err(Fault::usage(
                    "by their names, --columns has latitude and longitude in the other order than --from",
                ))
            }
            (None, Some(kind)) | (Some(kind), Some(_)) => Ok(Some((kind, columns))),
            (Some(kind), None) => Ok(is_by_name.then_some((kind, columns))),
            (None, None) if is_by_name => {
                Err(Fault::usage("say with --from what the picked columns are"))
            }
            (None, None) => Ok(None),
        }
    }
}

/// The index of a column that was picked by its number.
pub(super) fn column_number(pick: &str) -> Option<usize> {
    pick.parse::<usize>().ok()?.checked_sub(1)
}
