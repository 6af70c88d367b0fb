//! The cells of features: for each, the places that are nearer to it than to any other.
//!
//! 1. One overlay gives the [sites]: points, the edges of lines, and the outer edges of the polygons.
//! 2. The sphere is [bisected](bisection) into triangles, until each has one nearest feature.
//! 3. The [borders] between unlike triangles are linked, thinned and closed into rings.
//! 4. Another overlay gives each place of the mask to the polygon that holds it, or else to its ring.
//!
//! A place may go to a feature that is further than the nearest by the tolerance, so each decision within that is a
//! proposal. The steps below use 0.81 of it, and a map may move a border by 0.09, which counts twice.

mod bisection;
mod borders;
mod candidates;
mod distances;
mod outer_sites;
mod sites;
#[cfg(test)]
mod tests;

use super::{Shape, ShapeLayer, Surface};
use crate::Error;
use crate::delaunay::storage::topology::NONE;
use crate::geometry::approximate;
use crate::region::Region;
use crate::region::tiling::Tiling;
use crate::spatial::Bounds;
use crate::voronoi::Voronoi;
use crate::word::sqrt;
use alloc::{vec, vec::Vec};

/// The shares of the tolerance by which an edge is shortened, a distance is interpolated, a geodesic is estimated and a
/// border is thinned. The last two change two distances, and so count twice.
const SHORTENING_SHARE: f64 = 0.04;
const INTERPOLATION_SHARE: f64 = 0.5;
const ESTIMATING_SHARE: f64 = 0.01;
const THINNING_SHARE: f64 = 0.125;

/// The default tolerance is this share of the layer's width, between two angles: 10 cm and 10 m on Earth.
const DEFAULT_SHARE: f64 = 1e-4;
const DEFAULT_ANGLES: [f64; 2] = [1.56e-8, 1.56e-6];

/// No smaller angle is used as the tolerance, since corners are snapped. It is 1 cm on Earth.
const FINEST: f64 = 1.56e-9;

impl ShapeLayer {
    /// Whether no feature has more than one point.
    fn has_single_points(&self) -> bool {
        self.polygons.operand.points.is_empty()
            && self.polygons.operand.cycles.is_empty()
            && self.lines.points.len() == self.feature_of_path.len()
            && self.feature_of_path.is_sorted_by(|a, b| a < b)
    }

    /// The exact diagram of single points on a sphere.
    fn cells_of_points(&self, mask: &Region) -> Result<Vec<Region>, Error> {
        let diagram: Voronoi = Voronoi::new(&self.lines.points, self.polygons.operand.threads)?;
        let (mut cells, mut regions) = (diagram.clipped(mask)?, vec![Region::empty(); self.len()]);
        for (point, &feature) in self.feature_of_path.iter().enumerate() {
            if let Some(cell) = diagram.cell_of(point) {
                core::mem::swap(&mut regions[feature as usize], &mut cells[cell.index()]);
            }
        }
        Ok(regions)
    }
}

impl Surface {
    /// The tolerance that [`voronoi_polygons`](Self::voronoi_polygons) takes if it is given none. That is a ten
    /// thousandth of the layer's width, and on Earth from 10 cm to 10 m.
    pub fn voronoi_tolerance(&self, layer: &ShapeLayer) -> f64 {
        let points = layer.polygons.operand.points.iter().chain(&layer.lines.points);
        let width = 2.0 * sqrt(Bounds::of_points(points.map(approximate)).radius_squared());
        self.radii[1] * (DEFAULT_SHARE * width).clamp(DEFAULT_ANGLES[0], DEFAULT_ANGLES[1])
    }

    /// For each feature, the places of a mask that are nearer to it than to any other. The cells tile the mask, and
    /// neighbours have the same vertices. [Write them together](Region::written_together) to keep that on a map.
    ///
    /// No place goes to a feature that is further than the nearest by more than the tolerance. As in any overlay,
    /// snapping can move a border by 16 · 2^-31 more. A polygon's cell has all of it that no earlier polygon has.
    /// Of equal points or edges the first has the cell, and an empty feature has none. Where features meet at a
    /// vertex, the bisector of their edges parts what is nearest to that vertex.
    ///
    /// # Errors
    /// [`Error::ToleranceTooFine`], or [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Region, Rules}, shape::{ShapeLayer, Surface}};
    ///
    /// let (mut layer, at) = (ShapeLayer::default(), |lat, lon| LatLon::new(lat, lon));
    /// layer.add(Coordinates::point(at(90.0, 0.0)), Rules::default())?;
    /// layer.add(Coordinates::line([0.0, 90.0, 180.0, -90.0, 0.0].map(|lon| at(0.0, lon))), Rules::default())?;
    /// let cells = Surface::EARTH.voronoi_polygons(&layer, &Region::sphere(), Some(100.0))?;
    /// let north_of_45 = std::f64::consts::TAU * (1.0 - 0.5_f64.sqrt());
    /// assert!((cells[0].area() / north_of_45 - 1.0).abs() < 1e-4);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn voronoi_polygons(
        &self,
        layer: &ShapeLayer,
        mask: &Region,
        tolerance: Option<f64>,
    ) -> Result<Vec<Region>, Error> {
        let tolerance = tolerance.unwrap_or_else(|| self.voronoi_tolerance(layer));
        if tolerance.is_nan() || tolerance <= 0.0 {
            return Err(Error::ToleranceTooFine);
        }
        if self.radii[0] == self.radii[1] && layer.has_single_points() {
            return layer.cells_of_points(mask);
        }
        let angle = (tolerance / self.radii[1]).clamp(FINEST, bisection::WIDEST_TOLERANCE);
        let sites = sites::sites_of(layer, SHORTENING_SHARE * angle)?;
        let within = Shape::from(mask.clone());
        let borders = bisection::borders_of(&sites, self, &within, layer.len(), angle)?;
        let cells = borders.into_layer(THINNING_SHARE * angle)?;

        let mut polygons = layer.polygons.clone();
        let count = polygons.add_region(mask)? as u32;
        Tiling::of(&[&polygons, &cells], &|tiling| {
            let mut owners = Vec::new();
            tiling.overlay.visit_holders(&mut |_, [polygons, cells]| {
                owners.push(match (polygons.contains(count), polygons.least(), cells.least()) {
                    (true, polygon, _) if polygon < count => polygon,
                    (true, _, cell) if cell != NONE => cell - count - 1,
                    _ => NONE,
                });
            });
            tiling.regions(count as usize, &owners)
        })
    }
}
