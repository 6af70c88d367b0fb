//! The smallest cap and the smallest box of latitudes and longitudes about a shape.

use super::Shape;
use crate::geometry::doubles::{dot, minus, scaled, unit};
use crate::lists::edges;
use crate::region::Form;
use crate::region::reading::rules::is_pole;
use crate::sorting::sort_stably;
use crate::spatial::arcs::{angle_between, nearest_on};
use crate::spatial::smallest_cap::centre_with;
use crate::{Error, LatLon};
use alloc::vec::Vec;
use core::f64::consts::PI;

/// All that is within an angle of a place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cap {
    /// Its middle.
    pub center: LatLon,
    /// In radians.
    pub radius: f64,
}

/// A box in degrees, as RFC 7946 has it. Over the antimeridian, `west` is greater than `east`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundingBox {
    /// The longitude at which it starts.
    pub west: f64,
    /// Its least latitude.
    pub south: f64,
    /// The longitude at which it ends, going east.
    pub east: f64,
    /// Its greatest latitude.
    pub north: f64,
}

impl Shape {
    /// The smallest cap that holds it, up to the roundings of its centre. If its
    /// [hull](Self::convex_hull) is the whole sphere, so is the cap. An empty shape has none.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::Shape};
    ///
    /// let line = Shape::new(Coordinates::line([LatLon::new(0.0, 170.0), LatLon::new(0.0, -160.0)]), Rules::default())?;
    /// let (cap, bounds) = (line.enclosing_cap()?.unwrap(), line.bounding_box().unwrap());
    /// assert!((cap.center.lon + 175.0).abs() < 1e-9 && (cap.radius.to_degrees() - 15.0).abs() < 1e-9);
    /// assert_eq!([bounds.west, bounds.east], [170.0, -160.0]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn enclosing_cap(&self) -> Result<Option<Cap>, Error> {
        let hull = self.convex_hull()?;
        let corners = Vec::from_iter(
            hull.region.places.iter().chain(&hull.lines.places).map(|place| place.to_vector()),
        );
        if corners.is_empty() {
            return Ok(hull
                .region
                .is_sphere()
                .then_some(Cap { center: LatLon::new(90.0, 0.0), radius: PI }));
        }
        // In the order of a ring the method takes cubic time.
        let order = crate::delaunay::bulk::insertion_order::in_rounds(corners.len() as u32);
        let proposed =
            centre_with(&Vec::from_iter(order.map(|number| corners[number as usize - 1])), &[]);
        let radius_of = |centre| {
            self.region
                .places
                .iter()
                .chain(&self.lines.places)
                .map(|place| angle_between([centre, place.to_vector()]))
                .fold(0.0, f64::max)
        };
        // Welzl's method breaks down with opposite points on the rim. The hull's centroid is a positive sum
        // of its edges' normals, and so within 90° of all of it.
        let centroid = hull.centroid().map(LatLon::to_vector);
        // The centroid of a thin lune is ill-conditioned, so it is also turned square to the furthest corner.
        let squared = centroid.and_then(|at| {
            let far = *corners.iter().min_by(|a, b| dot(**a, at).total_cmp(&dot(**b, at)))?;
            Some(unit(minus(at, scaled(far, dot(far, at)))))
        });
        let centres = [Some(proposed), centroid, squared].into_iter().flatten();
        let caps = centres
            .filter(|centre| centre.iter().all(|x| x.is_finite()))
            .map(|centre| (centre, radius_of(centre)))
            .filter(|&(centre, _)| hull.region.is_empty() || !hull.holds_opposite_of(centre));
        let whole = Cap { center: LatLon::new(90.0, 0.0), radius: PI };
        let least = caps.min_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Some(
            least.map_or(whole, |(centre, radius)| Cap {
                center: LatLon::of_vector(centre),
                radius,
            }),
        ))
    }

    /// The smallest box that holds it, arcs included. About a pole that goes from −180° to 180°. An
    /// empty shape has none.
    pub fn bounding_box(&self) -> Option<BoundingBox> {
        if let ([LatLon { lat, lon }], true) = (&self.lines.places[..], self.region.is_empty()) {
            return Some(BoundingBox { west: *lon, south: *lat, east: *lon, north: *lat });
        }
        let flat = self.coordinates(Form::Map(f64::INFINITY));
        let paths = flat
            .polygons
            .iter()
            .map(|rings| &rings[0][..])
            .chain(flat.lines.iter().map(Vec::as_slice))
            .chain(flat.points.chunks(1));
        let range = |values: &mut dyn Iterator<Item = f64>| {
            values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
                [low.min(x), high.max(x)]
            })
        };
        // A point at a pole is in every box that reaches it.
        let has_longitude =
            |path: &&[LatLon]| path.len() > 1 || !is_pole(path[0]) || self.vertex_count() == 1;
        let mut spans = Vec::from_iter(
            paths
                .clone()
                .filter(has_longitude)
                .map(|path| range(&mut path.iter().map(|place| place.lon))),
        );
        sort_stably(&mut spans, &|a, b| a[0].total_cmp(&b[0]));
        spans.dedup_by(|next, last| {
            (next[0] <= last[1]).then(|| last[1] = last[1].max(next[1])).is_some()
        });
        let gaps = edges(&spans).map(|[from, to]| {
            (to[0] - from[1] + if to[0] <= from[0] { 360.0 } else { 0.0 }, [to[0], from[1]])
        });
        let [west, east] =
            gaps.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 2], |widest| widest.1);

        let rings = self.region.rings().flat_map(|ring| edges(&self.region.places[ring]));
        let arcs = rings
            .chain(self.paths().flat_map(|path| path.windows(2).map(|ends| [ends[0], ends[1]])));
        let bulges = arcs
            .flat_map(|ends| [1.0, -1.0].map(|z| (ends.map(LatLon::to_vector), [0.0, 0.0, z])))
            .filter_map(|(arc, pole)| {
                Some(nearest_on(arc, pole).0)
                    .filter(|foot| !arc.contains(foot))
                    .map(|foot| LatLon::of_vector(foot).lat)
            });
        let [south, north] = range(&mut paths.flatten().map(|place| place.lat).chain(bulges));
        let [west, east] = if west > east && west == 180.0 {
            [-180.0, east]
        } else if west > east && east == -180.0 {
            [west, 180.0]
        } else {
            [west, east]
        };
        (south <= north).then_some(BoundingBox { west, south, east, north })
    }
}
