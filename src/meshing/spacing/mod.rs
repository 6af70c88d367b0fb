//! The wanted length of an edge, everywhere.
//!
//! It only steers where vertices go, so every decision in this folder is a proposal.

pub(super) mod cones;
mod quadtree;
mod raster;
mod sampler;

use super::outline::Domain;
use super::{MeshError, Report};
use crate::LatLon;
use crate::geometry::doubles::Doubles;
use crate::word::power_of_two;
use alloc::{vec, vec::Vec};
use cones::{Cone, Cones};
use core::fmt;
use quadtree::Quadtree;
use raster::Raster;
use sampler::Sampler;

/// A coarser spacing is taken as this one, at which flat triangles still resemble the sphere's.
pub(super) const COARSEST: f64 = 0.5;

/// 128 steps of the grid, so that snapping moves no angle by much over a degree.
pub(super) const FINEST: f64 = power_of_two(-24);

/// The slope away from a coast, unless another is given.
const COAST_SLOPE: f64 = 0.1;

/// The area that a vertex has in a lattice of spacing 1.
const VERTEX_AREA: f64 = 0.866_025_403_784_438_6;

/// The wanted length of the edges, in radians. Any above 0.5 is taken as 0.5, but a uniform one
/// of 10 or more is refused, since it was surely meant as metres.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Spacing<'a> {
    /// The same everywhere.
    Uniform(f64),
    /// Interpolated bilinearly. Longitudes that go round the sphere wrap, and beyond any other
    /// edge of the raster its nearest values hold.
    Raster {
        /// The degrees of the rows, rising or falling.
        lat: &'a [f64],
        /// The degrees of the columns, rising or falling.
        lon: &'a [f64],
        /// Row after row.
        values: &'a [f64],
    },
    /// Writes the spacing at each place into the second slice. It is called on batches of places,
    /// in the region and outside it, at most three times its own value apart within the region.
    Function(&'a dyn Fn(&[LatLon], &mut [f64])),
}

impl fmt::Debug for Spacing<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform(spacing) => write!(out, "Uniform({spacing})"),
            Self::Raster { lat, lon, .. } => write!(out, "Raster({} by {})", lat.len(), lon.len()),
            Self::Function(_) => out.write_str("Function"),
        }
    }
}

fn checked(spacing: f64, place: Option<LatLon>) -> Result<f64, MeshError> {
    let is_valid = spacing > 0.0 && spacing.is_finite();
    is_valid.then(|| spacing.min(COARSEST)).ok_or(MeshError::InvalidSpacing(place))
}

/// What a [`Spacing`] is lowered to.
pub(super) struct Grading {
    pub(super) slope: Option<f64>,
    pub(super) coast_spacing: Option<f64>,
    pub(super) coast: Vec<[Doubles; 2]>,
}

pub(super) enum Field {
    Uniform(f64),
    Sampled(Quadtree),
}

impl Field {
    #[inline]
    pub(super) fn at(&self, point: Doubles) -> f64 {
        match self {
            Self::Uniform(spacing) => *spacing,
            Self::Sampled(tree) => tree.at(point),
        }
    }

    /// The field, and about how many vertices it asks for, which is within the limit.
    pub(super) fn new(
        spacing: Spacing<'_>,
        grading: Grading,
        domain: &Domain<'_>,
        limit: usize,
        report: Report<'_>,
    ) -> Result<(Self, f64), MeshError> {
        let coast_spacing = grading.coast_spacing.map(|value| checked(value, None)).transpose()?;
        let slope = grading.slope.or(coast_spacing.map(|_| COAST_SLOPE)).unwrap_or(f64::INFINITY);
        if slope.is_nan() || slope <= 0.0 {
            return Err(MeshError::InvalidSlope);
        }
        let mut sampler = Sampler::new(domain, limit, report);
        let (mut cones, (mut field, mut estimate)) = match spacing {
            Spacing::Uniform(10.0..) => return Err(MeshError::InvalidSpacing(None)),
            Spacing::Uniform(spacing) => {
                let (spacing, region) = (checked(spacing, None)?, domain.region);
                let estimate = region.area() / VERTEX_AREA / spacing / spacing;
                sampler.check(estimate, spacing)?;
                (Vec::new(), (Self::Uniform(spacing), estimate))
            }
            Spacing::Raster { lat, lon, values } => {
                let raster = Raster::new(lat, lon, values)?;
                let (dips, at) = (raster.dips(), |point| raster.at(LatLon::of_vector(point)));
                let values = &mut |points: &[Doubles]| Ok(points.iter().copied().map(at).collect());
                (dips.clone(), sampler.sample(values, &Cones::new(dips))?)
            }
            Spacing::Function(function) => {
                let values = &mut |points: &[Doubles]| {
                    let places = Vec::from_iter(points.iter().map(|&p| LatLon::of_vector(p)));
                    let mut values = vec![f64::NAN; places.len()];
                    function(&places, &mut values);
                    values.into_iter().zip(places).map(|(h, at)| checked(h, Some(at))).collect()
                };
                (Vec::new(), sampler.sample(values, &Cones::new(Vec::new()))?)
            }
        };
        if let Self::Sampled(tree) = &field {
            cones.extend(tree.steep_points(slope));
        }
        for (&arc, height) in grading.coast.iter().zip(coast_spacing.into_iter().cycle()) {
            cones.extend(Cone::along(arc, height));
        }
        if !cones.is_empty() && (slope.is_finite() || coast_spacing.is_some()) {
            // Beyond this slope, angles and not the spacing decide how fast triangles grow.
            let (cones, slope) = (Cones::new(cones), slope.min(2.0));
            let at = |&point: &Doubles| cones.least(point, field.at(point), |h, d| h + slope * d);
            let values = &mut |points: &[Doubles]| Ok(points.iter().map(at).collect());
            (field, estimate) = sampler.sample(values, &cones)?;
        }
        Ok((field, estimate))
    }
}
