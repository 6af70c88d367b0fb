//! Lists of points in every form.

use super::geojson;
use super::numbers::{push_float, push_fractions, push_homogeneous, push_joined};
use crate::geometry::Ellipsoid;
use crate::io::read::BinaryHeader;
use crate::io::read::table::{EXACT_PREFIX, push_csv_field};
use crate::io::{FileError, Points, Records};
use crate::point::View;
use crate::{DynSpherePoint, Error, Key, LatLon, SpherePoint, Word};
use num_bigint::BigInt;
use std::{format, io::Write, vec::Vec};

/// A form in which to write points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum PointFormat {
    /// Fractions in lowest terms: 3/5 -4/5 0
    Rational,
    /// The same as pairs of integers: 3 5 -4 5 0 1
    Split,
    /// Numerators and their denominator: 3 -4 0 5
    Homogeneous,
    /// Binary: a header, then 32 bytes a point in 3 dimensions at e ≤ 31
    Bin,
    /// The input's columns, then the numerators and their denominator
    Csv,
    /// Point features, with the exact integers as strings
    Geojson,
    /// The nearest doubles; not exact
    #[cfg_attr(feature = "cli", value(alias = "cartesian"))]
    Float,
    /// Latitude and longitude in degrees; not exact
    Geo,
    /// Longitude and latitude in degrees; not exact
    Lonlat,
    /// θ and φ in radians; not exact
    Spherical,
    /// The exact point as one integer below 2^64, which sorts by locality
    Key,
    /// The key less 2^63, for databases
    SignedKey,
}

impl PointFormat {
    /// The one that `ratsphere snap --to` calls so.
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "rational" => Self::Rational,
            "split" => Self::Split,
            "homogeneous" => Self::Homogeneous,
            "bin" => Self::Bin,
            "csv" => Self::Csv,
            "geojson" => Self::Geojson,
            "float" | "cartesian" => Self::Float,
            "geo" => Self::Geo,
            "lonlat" => Self::Lonlat,
            "spherical" => Self::Spherical,
            "key" => Self::Key,
            "signed-key" => Self::SignedKey,
            _ => return None,
        })
    }

    /// The one that a file's extension implies, if any. That is in small letters, without its dot.
    ///
    /// # Errors
    /// If it is that of a mesh or a picture.
    #[doc(hidden)]
    pub fn from_extension(extension: &str) -> Result<Option<Self>, FileError> {
        match extension {
            "bin" | "csv" | "geojson" => Ok(Self::from_name(extension)),
            "json" => Ok(Some(Self::Geojson)),
            "png" | "svg" | "obj" | "ply" | "mesh" => Err(FileError::usage(format!(
                "snap does not write .{extension} files; triangulate does"
            ))),
            _ => Ok(None),
        }
    }

    /// Writes points of one dimension, as `ratsphere snap` does.
    ///
    /// # Errors
    /// If `out` fails, a point has another dimension, angles or keys are asked of other than three, or a point has no key.
    pub fn write<W: Word>(
        self,
        points: &[DynSpherePoint<W>],
        dimension: usize,
        mut out: impl Write,
    ) -> Result<(), FileError> {
        crate::point::check_dimension(dimension)?;
        if let Some(other) = points.iter().find(|point| point.dimension() != dimension) {
            return Err(
                Error::DimensionMismatch { expected: dimension, found: other.dimension() }.into()
            );
        }
        let bits =
            points.iter().map(|point| point.denominator().bit_length() as usize).max().unwrap_or(0);
        let (writer, word_bytes) =
            (PointWriter { format: self, ellipsoid: None }, (bits + 1).div_ceil(64) * 8);
        let header =
            BinaryHeader { dimension, word_bytes, count: points.len() as u64, ellipsoid: None };
        out.write_all(&if self == Self::Bin {
            header.to_bytes()
        } else {
            writer.head(dimension, &[])
        })?;
        let (mut text, mut skipped) = (Vec::new(), writer.separator_len());
        for block in points.chunks(4096) {
            text.clear();
            block.iter().try_for_each(|point| writer.push(&mut text, &point.view(), word_bytes))?;
            out.write_all(&text[core::mem::take(&mut skipped)..])?;
        }
        Ok(out.write_all(writer.tail()).and_then(|()| out.flush())?)
    }
}

pub struct PointWriter {
    pub format: PointFormat,
    pub ellipsoid: Option<Ellipsoid>,
}

impl PointWriter {
    /// What comes before the first point, but for a `bin` header, which needs their count.
    pub fn head(&self, dimension: usize, column_names: &[u8]) -> Vec<u8> {
        match self.format {
            PointFormat::Geojson => geojson::HEAD.into(),
            PointFormat::Csv => {
                let mut head = column_names.to_vec();
                for index in 0..dimension {
                    let axis = if dimension <= 3 {
                        ["x", "y", "z"][index].into()
                    } else {
                        format!("{}", index + 1)
                    };
                    push_csv_field(&mut head, format!("{EXACT_PREFIX}{axis}").as_bytes());
                }
                [head, format!("{EXACT_PREFIX}denominator\n").into_bytes()].concat()
            }
            _ => Vec::new(),
        }
    }

    /// How many bytes to leave out at the start of the first point.
    pub fn separator_len(&self) -> usize {
        if self.format == PointFormat::Geojson { geojson::SEPARATOR.len() } else { 0 }
    }

    pub fn tail(&self) -> &'static [u8] {
        if self.format == PointFormat::Geojson { geojson::TAIL.as_bytes() } else { &[] }
    }

    pub fn write(
        &self,
        records: &Records,
        points: &Points,
        word_bytes: usize,
    ) -> Result<Vec<u8>, FileError> {
        let mut out = Vec::with_capacity(records.rows.len() + 84 * points.count());
        for (index, &file_place) in records.file_places.iter().enumerate() {
            out.extend_from_slice(records.row(index));
            match points {
                Points::Narrow(points) => self.push(&mut out, &points[index].view(), word_bytes),
                Points::Wide(points) => self.push(&mut out, &points[index].view(), word_bytes),
            }
            .map_err(|fault| fault.at(file_place))?;
        }
        Ok(out)
    }

    fn lat_lon<W: Word>(&self, point: &View<'_, W>) -> Result<LatLon, FileError> {
        let point = three_dimensional(point)?;
        match &self.ellipsoid {
            Some(ellipsoid) => ellipsoid.to_geodetic(&point).map_err(FileError::usage),
            None => Ok(point.to_lat_lon()),
        }
    }

    #[inline]
    fn push<W: Word>(
        &self,
        out: &mut Vec<u8>,
        point: &View<'_, W>,
        word_bytes: usize,
    ) -> Result<(), FileError> {
        let angles = match self.format {
            PointFormat::Bin => {
                self.ellipsoid.as_ref().map(|_| three_dimensional(point)).transpose()?;
                return push_binary(out, point, word_bytes);
            }
            PointFormat::Key | PointFormat::SignedKey if self.ellipsoid.is_some() => {
                return Err(FileError::keys_on_ellipsoid());
            }
            PointFormat::Geo | PointFormat::Lonlat | PointFormat::Geojson => self.lat_lon(point)?,
            _ => LatLon::default(),
        };
        let Some(ellipsoid) = &self.ellipsoid else { return self.push_text(out, point, angles) };
        let (numerators, denominator) = ellipsoid.homogeneous(&three_dimensional(point)?);
        self.push_text(out, &View { numerators: &numerators, denominator: &denominator }, angles)
    }

    #[inline]
    fn push_text<W: Word>(
        &self,
        out: &mut Vec<u8>,
        point: &View<'_, W>,
        LatLon { lat, lon }: LatLon,
    ) -> Result<(), FileError> {
        let floats = (0..point.numerators.len()).map(|index| point.coordinate(index));
        match self.format {
            PointFormat::Rational => push_fractions(out, point, b'/'),
            PointFormat::Split => push_fractions(out, point, b' '),
            PointFormat::Homogeneous | PointFormat::Bin => push_homogeneous(out, point, " "),
            PointFormat::Csv => push_homogeneous(out, point, ","),
            PointFormat::Geojson => {
                geojson::push_point(out, "", point, [lon, lat]);
                return Ok(());
            }
            PointFormat::Float => push_joined(out, floats, " ", push_float),
            PointFormat::Geo => push_joined(out, [lat, lon], " ", push_float),
            PointFormat::Lonlat => push_joined(out, [lon, lat], " ", push_float),
            PointFormat::Key => push_integer(out, key_of(point)?.to_u64()),
            PointFormat::SignedKey => push_integer(out, key_of(point)?.to_i64()),
            PointFormat::Spherical => {
                let [x, y, z] = three_dimensional(point)?.to_f64();
                push_joined(
                    out,
                    [libm::atan2(libm::hypot(x, y), z), libm::atan2(y, x)],
                    " ",
                    push_float,
                );
            }
        }
        out.push(b'\n');
        Ok(())
    }
}

/// The integers as an array. They need not be on the unit sphere for reading coordinates off it.
fn three_dimensional<W: Word>(point: &View<'_, W>) -> Result<SpherePoint<3, W>, FileError> {
    match point.numerators {
        [x, y, z] => Ok(SpherePoint::trusted([x, y, z].map(W::clone), point.denominator.clone())),
        other => Err(FileError::usage(format!(
            "angles, keys and ellipsoids need 3 dimensions, not {}",
            other.len()
        ))),
    }
}

fn key_of<W: Word>(point: &View<'_, W>) -> Result<Key, FileError> {
    Ok(Key::try_from(three_dimensional(point)?)?)
}

fn push_integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

#[inline]
fn push_binary<W: Word>(
    out: &mut Vec<u8>,
    point: &View<'_, W>,
    word_bytes: usize,
) -> Result<(), FileError> {
    let fits = |denominator: &W| (denominator.bit_length() as usize) < 8 * word_bytes;
    let divisor = (!fits(point.denominator)).then(|| point.common_divisor());
    for value in point.numerators.iter().chain([point.denominator]) {
        let value = divisor.as_ref().map_or_else(|| value.clone(), |divisor| value.over(divisor));
        if !fits(&value) {
            return Err(FileError::new(format!(
                "{} of {word_bytes} bytes; a higher -e gives wider words",
                Error::WordTooSmall
            )));
        }
        let end = out.len() + word_bytes;
        match value.converted::<i64>() {
            Some(word) => out.extend_from_slice(&word.to_le_bytes()),
            None => out.extend(value.widened::<BigInt>().to_signed_bytes_le()),
        }
        out.resize(end, if value.below_zero() { 0xff } else { 0 });
    }
    Ok(())
}
