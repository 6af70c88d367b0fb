//! Rings and lines for a flat map, on which edges are straight in longitude and latitude.
//!
//! Rings that are valid on the sphere come out valid in the plane:
//!
//! 1. An arc is monotone in longitude, and two arcs do not cross, so over each longitude the arcs
//!    have an order. [`follow`] adds places to them, always by choosing a longitude and computing
//!    the latitude on the original arc, to within [`follow::LATITUDE_ERROR`].
//! 2. [`sides`] adds a place over or under each vertex that may be between an edge and its arc.
//!    Then a vertex is on the right side of each edge that passes its longitude.
//! 3. Places at one longitude can be in the wrong order only if they are within twice that error.
//!    [`sides`] merges those. Now any two edges are in order, or equal, at both ends of the
//!    longitudes that they share, so they do not cross.
//! 4. [`cut`] drops edges that run there and back, closes the rest along the frame, and traces
//!    them. [`sweep`] finds which ring holds which. Both decide by exact [`plane`] predicates.

mod cut;
pub(crate) mod follow;
mod longitude_order;
mod plane;
mod point_tree;
mod sides;
mod sweep;
mod thinning;

use crate::LatLon;
use crate::lists::edges;
use crate::region::Region;
use crate::region::reading::rules::is_pole;
use crate::shortcuts::Shortcut;
use alloc::{vec, vec::Vec};
use follow::{Outline, Spacing};

type Ring = Vec<LatLon>;

/// A region's polygons, and whether the whole map is left if their rings should all vanish.
type Outlined<'a> = (Vec<Vec<&'a [LatLon]>>, bool);

/// Whether a place is on the map's frame.
fn is_on_frame(place: LatLon) -> bool {
    is_pole(place) || place.lon.abs() == 180.0
}

/// Where the map has the ends of an edge that does not cross the antimeridian. One that runs along
/// it is on the side that leaves the map to its left.
fn on_map([from, to]: [LatLon; 2]) -> [LatLon; 2] {
    let own = [
        if is_pole(from) { to.lon } else { from.lon },
        if is_pole(to) { from.lon } else { to.lon },
    ];
    let side = |own: f64, other: f64| match (own.abs() == 180.0, other.abs() == 180.0) {
        (false, _) => own,
        (true, false) => 180_f64.copysign(other),
        (true, true) => 180_f64.copysign(to.lat - from.lat),
    };
    [LatLon::new(from.lat, side(own[0], own[1])), LatLon::new(to.lat, side(own[1], own[0]))]
}

/// Valid polygons of the sphere as valid polygons of the map. If their rings should all vanish,
/// `is_large` says whether the whole map is left.
pub(crate) fn polygons_on_map(
    polygons: &[Vec<&[LatLon]>],
    spacing: Spacing,
    is_large: bool,
) -> Vec<Vec<Ring>> {
    regions_on_map(&[(polygons.to_vec(), is_large)], spacing).pop().unwrap_or_default()
}

/// The same for the polygons of several regions whose edges do not cross. An edge that two share gets the same
/// places in both, since each keeps its side of the vertices of all.
pub(super) fn regions_on_map(regions: &[Outlined<'_>], spacing: Spacing) -> Vec<Vec<Vec<Ring>>> {
    let (mut outlines, mut owners) = (Vec::new(), Vec::new());
    for ((polygons, _), number) in regions.iter().zip(0..) {
        outlines.extend(polygons.iter().flatten().map(|ring| Outline::of_ring(ring, spacing)));
        owners.resize(outlines.len(), number);
    }
    let mut have_merged = vec![false; regions.len()];
    sides::keep_sides(&mut outlines, spacing, (&owners, &mut have_merged));
    let mut rings = outlines.into_iter().map(|outline| outline.places);
    let assemble = |((polygons, is_large), has_merged): (&Outlined<'_>, bool)| {
        let own = &mut rings.by_ref().take(polygons.iter().map(Vec::len).sum());
        assembled(polygons, own, [has_merged, *is_large])
    };
    regions.iter().zip(have_merged).map(assemble).collect()
}

/// The polygons of the map that a region's rings bound, once they keep their sides.
fn assembled(
    polygons: &[Vec<&[LatLon]>],
    mut rings: &mut dyn Iterator<Item = Ring>,
    [has_merged, is_large]: [bool; 2],
) -> Vec<Vec<Ring>> {
    let (mut flat, mut is_cut) = (Vec::new(), has_merged);
    if has_merged {
        flat = cut::cut_open(&Vec::from_iter(&mut rings), is_large);
    }
    for polygon in polygons.iter().filter(|_| !has_merged) {
        let mut rings: Vec<Ring> = (&mut rings).take(polygon.len()).collect();
        let meets_frame = rings.iter().flatten().any(|&place| is_on_frame(place));
        match rings.iter().position(|ring| !meets_frame && plane::is_counter_clockwise(ring)) {
            Some(shell) => {
                rings[..=shell].rotate_right(1);
                flat.push(rings);
            }
            None => {
                flat.extend(cut::cut_open(&rings, is_large));
                is_cut = true;
            }
        }
    }
    if is_cut {
        cut::put_in_order(&mut flat);
    }
    flat
}

/// A proposal: up to so many vertices, each is held against each edge.
const FEW_PLACES: usize = 12;

/// Whether a place is between the longitudes of an edge's ends, and near enough to its latitudes to matter.
fn is_in_box(place: LatLon, edge @ [from, to]: [LatLon; 2]) -> bool {
    let [south, north] = sides::latitudes_of(edge);
    (south..north).contains(&place.lat)
        && (from.lon < place.lon) == (place.lon < to.lon)
        && place.lon != from.lon
        && place.lon != to.lon
}

/// Whether both ways round a ring run east from its least vertex, with no vertex of one
/// [in the box](is_in_box) of an edge of the other.
fn has_two_clear_chains(ring: &[LatLon]) -> bool {
    let first = plane::least(ring);
    let at = |index: usize| ring[if index < ring.len() { index } else { index - ring.len() }];
    let (mut ahead, mut behind) = (first, first + ring.len());
    while behind - ahead > 1 {
        let [lower, upper] = [[at(ahead), at(ahead + 1)], [at(behind), at(behind - 1)]];
        let is_lower_next = lower[1].lon <= upper[1].lon;
        let ([from, to], other) = if is_lower_next { (lower, upper) } else { (upper, lower) };
        if to.lon < from.lon || is_in_box(to, other) {
            return false;
        }
        if is_lower_next { ahead += 1 } else { behind -= 1 }
    }
    true
}

/// Whether [`polygons_on_map`] would leave a lone ring as it is: no edge needs a place added, and no vertex is
/// in the box of an edge that it does not end.
pub(crate) fn is_plain_on_map(ring: &[LatLon], spacing: Spacing) -> bool {
    let is_plain = |edge @ [from, to]: [LatLon; 2]| {
        !is_on_frame(from) && (to.lon - from.lon).abs() < 90.0 && spacing.allows(edge)
    };
    let is_clear = match ring.len() {
        ..=FEW_PLACES => !edges(ring).any(|edge| ring.iter().any(|&place| is_in_box(place, edge))),
        _ => has_two_clear_chains(ring),
    };
    is_clear && edges(ring).all(is_plain) && plane::is_counter_clockwise(ring)
}

/// A line as lines of the map, parted where it crosses the antimeridian or a pole.
pub(crate) fn line_on_map(line: &[LatLon], spacing: Spacing) -> Vec<Vec<LatLon>> {
    let mut lines: Vec<Vec<LatLon>> = Vec::new();
    for ends in Outline::of_line(line, spacing).places.windows(2) {
        let [mut from, mut to] = on_map([ends[0], ends[1]]);
        let last = lines.last().and_then(|line| line.last().copied());
        if from.lon.abs() == 180.0 && from.lon == to.lon {
            // Along the antimeridian it stays on its side.
            let written = if is_pole(ends[0]) { ends[1] } else { ends[0] };
            from.lon =
                last.map(|last| last.lon).filter(|lon| lon.abs() == 180.0).unwrap_or(written.lon);
            to.lon = from.lon;
        }
        match lines.last_mut() {
            Some(line) if last == Some(from) => line.push(to),
            _ => lines.push(vec![from, to]),
        }
    }
    lines
}

/// Whether open rings are as [`polygons_on_map`] leaves them: valid in the plane, in its order, and
/// with edges that follow their arcs and have no vertex on the wrong side.
pub(crate) fn is_finished_map(polygons: &[Vec<Ring>], spacing: Spacing) -> bool {
    let rings = || polygons.iter().flatten();
    let is_plain = |edge @ [from, to]: [LatLon; 2]| {
        let is_upright = from.lon == to.lon && from.lat != to.lat;
        let is_along_pole = is_pole(from) && from.lat == to.lat && from.lon != to.lon;
        let is_inner =
            !is_pole(from) && !is_pole(to) && from != to && (to.lon - from.lon).abs() < 180.0;
        from.lon.abs() <= 180.0 && (is_upright || is_along_pole || is_inner && spacing.allows(edge))
    };
    let has_plain_edges = |ring: &Ring| ring.len() >= 3 && edges(ring).all(is_plain);
    let has_directions = |rings: &Vec<Ring>| {
        !rings.is_empty()
            && rings
                .iter()
                .enumerate()
                .all(|(index, ring)| plane::is_counter_clockwise(ring) == (index == 0))
    };
    if !(rings().all(has_plain_edges) && polygons.iter().all(has_directions)) {
        return false;
    }
    let mut ordered = polygons.to_vec();
    cut::put_in_order(&mut ordered);
    if ordered != polygons && rings().flatten().any(|&place| is_on_frame(place)) {
        return false;
    }
    let all: Vec<&[LatLon]> = rings().map(Vec::as_slice).collect();
    if sweep::shells_of(&all).is_none() || sides::has_vertex_on_wrong_side(&all) {
        return false;
    }
    let mut traced = cut::polygons_of(rings().flat_map(|ring| edges(ring)).collect());
    cut::put_in_order(&mut traced);
    traced == ordered
}

impl Region {
    /// The polygons as RFC 7946 wants them: cut at the antimeridian, closed along the poles, and with
    /// arcs followed to within so many metres on Earth, but no closer than a millimetre. Rings do not
    /// repeat their first vertex.
    ///
    /// They are valid in the plane: an arc is followed more closely wherever a straight edge would
    /// pass a vertex on the wrong side.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Region, Rules}};
    ///
    /// let ring = [(0.0, 179.0), (0.0, -179.0), (1.0, 180.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    /// let region = Region::from_polygons([[ring]], Rules::default())?;
    /// assert_eq!((region.polygons().len(), region.flat_polygons(100.0).len()), (1, 2));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn flat_polygons(&self, tolerance_metres: f64) -> Vec<Vec<Vec<LatLon>>> {
        let is_plain = || is_plain_on_map(&self.places, Spacing::within(tolerance_metres));
        if self.ring_ends.len() == 1 && Shortcut::PlainMap.applies(is_plain) {
            return vec![vec![self.places.clone()]];
        }
        polygons_on_map(&self.polygons(), Spacing::within(tolerance_metres), self.is_large())
    }

    pub(super) fn is_large(&self) -> bool {
        self.area > core::f64::consts::TAU
    }
}

#[cfg(test)]
#[test]
fn the_shortcut_for_a_small_ring_gives_what_the_general_way_does() {
    let (mut rng, spacing, mut taken) =
        (fastrand::Rng::with_seed(1), Spacing::within(1000.0), [0; 2]);
    for _ in 0..2000 {
        let (centre, size) = (
            LatLon::new(160.0 * rng.f64() - 80.0, [179.9, 20.0][rng.usize(..2)]),
            [3.0, 0.2][rng.usize(..2)],
        );
        let mut offset = || size * f64::from(rng.i8(-4..5)) / 4.0;
        let ring = [(); 4].map(|()| LatLon::new(centre.lat + offset(), centre.lon + offset()));
        let region = Region::from_polygons([[ring]], crate::region::Rules::default()).unwrap();
        assert_eq!(
            region.flat_polygons(1000.0),
            polygons_on_map(&region.polygons(), spacing, false)
        );
        taken[usize::from(
            region.ring_ends.len() == 1 && is_plain_on_map(&region.places, spacing),
        )] += 1;
    }
    assert!(taken.iter().all(|&count| count > 100), "{taken:?}");
}

#[cfg(test)]
#[test]
fn two_chains_are_clear_only_if_no_vertex_is_in_the_box_of_any_edge() {
    let (mut rng, mut counts) = (fastrand::Rng::with_seed(2), [0; 2]);
    for _ in 0..4000 {
        let (count, height, noise) =
            (rng.u32(13..30), [1.0, 0.01][rng.usize(..2)], 0.4 * rng.f64());
        let ring = Vec::from_iter((0..count).map(|index| {
            let (sine, cosine) =
                libm::sincos(f64::from(index) * core::f64::consts::TAU / f64::from(count));
            let [up, across] = [sine, cosine].map(|own| own + noise * (rng.f64() - 0.5));
            LatLon::new(40.0 + height * up, libm::round(20.0 * across) / 20.0)
        }));
        let is_clear = has_two_clear_chains(&ring);
        assert!(
            !is_clear || !edges(&ring).any(|edge| ring.iter().any(|&own| is_in_box(own, edge)))
        );
        counts[usize::from(is_clear)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
}
