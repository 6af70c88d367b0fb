//! Simplifying a layer, so that nothing comes to cross and shared borders stay shared.
//!
//! [`network`] joins all rings and lines into chains between their junctions, each chain just once.
//! Douglas and Peucker's method then gives each its shortcuts. As in Saalfeld's variant, a shortcut is
//! split again while a vertex that stays is between it and its part of the chain: two shortcuts can
//! only cross, or an island change sides, if there is such a vertex. Each round keeps more vertices,
//! so it ends.

mod network;

use super::lines::Lines;
use super::{Shape, Surface};
use crate::geometry::doubles::{Doubles, cross, dot, length, plus, scaled, unit};
use crate::overlay::margins::{CLEARANCE, EDGE_SHIFT, LONGEST_EDGE_COSINE, REACH, step};
use crate::region::{Layer, Rules};
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Crossing, chord_of, crossing, distance_to_arc, nearest_on, normal_of};
use crate::spatial::box_tree::{BoxTree, local_order};
use crate::spatial::edge_index::Probe;
use crate::{Error, Precision};
use alloc::{vec, vec::Vec};
use network::{Network, Span};

/// No larger angle is used as a tolerance, so that a shortcut and its chain stay in a hemisphere.
const WIDEST: f64 = 0.2;

/// In steps, how far a shortcut keeps from other vertices. Joining can bend it and a vertex's own edges, and
/// their repair must still leave them clear of each other.
const SHORTCUT_CLEARANCE: f64 = CLEARANCE + REACH;

/// A proposal: the slant of the way out from a vertex. A map's vertices are often in line at right angles.
const SLANT: f64 = 0.37;

/// Where to split a span with vertices inside, and whether that must be done for this chord.
fn split_of([first, last]: Span, at: &impl Fn(usize) -> Doubles, chord: f64) -> (usize, bool) {
    let arc = [at(first), at(last)];
    let farthest = |range: core::ops::Range<usize>| {
        range
            .map(|index| (nearest_on(arc, at(index)).1, index))
            .fold((-1.0, first + 1), |best, next| if next.0 > best.0 { next } else { best })
    };
    let ((square, index), count) = (farthest(first + 1..last), last - first);
    // Splitting off a few vertices at a time, as along a spiral, would take quadratic time.
    let is_lopsided = count > 256 && (index - first).min(last - index) < count / 64;
    let index = if is_lopsided { farthest(first + count / 4..last - count / 4).1 } else { index };
    (index, square > chord * chord || dot(arc[0], arc[1]) < LONGEST_EDGE_COSINE)
}

/// Splits a span until each part is within the chord of its shortcut, and visits those in order.
fn shortcuts(span: Span, at: &impl Fn(usize) -> Doubles, chord: f64, visit: &mut impl FnMut(Span)) {
    let mut waiting = vec![span];
    while let Some(span @ [first, last]) = waiting.pop() {
        match (last - first > 1).then(|| split_of(span, at, chord)) {
            Some((index, true)) => waiting.extend([[index, last], [first, index]]),
            _ => visit(span),
        }
    }
}

/// A path without the vertices that are within a chord of the rest, and without repeats.
pub(super) fn thinned(mut path: Vec<Doubles>, chord: f64) -> Vec<Doubles> {
    if path.len() > 2 {
        let mut kept = vec![path[0]];
        shortcuts([0, path.len() - 1], &|index| path[index], chord, &mut |[_, last]| {
            kept.push(path[last])
        });
        path = kept;
    }
    path.dedup();
    path
}

/// Some vertices, with a tree over them.
struct Obstacles(Vec<u32>, BoxTree);

impl Obstacles {
    fn new(network: &Network, vertices: &[u32]) -> Self {
        let at = |vertex: u32| network.at(vertex);
        let ordered = Vec::from_iter(
            local_order(vertices.iter().map(|&vertex| at(vertex))).map(|index| vertices[index]),
        );
        let tree = BoxTree::new(ordered.iter().map(|&vertex| Bounds::of_point(at(vertex))));
        Self(ordered, tree)
    }

    /// Whether one is on a span's shortcut, or between that and its chain.
    fn block(&self, network: &Network, [first, last]: Span, [chord, clearance]: [f64; 2]) -> bool {
        let chain = &network.chains[first..=last];
        let ends = [chain[0], chain[chain.len() - 1]];
        let arc = ends.map(|end| network.at(end));
        let (probe, normal) = (Probe::new(arc, chord + clearance), normal_of(arc));
        let blocks = |vertex: u32| {
            let point = network.at(vertex);
            let distance = distance_to_arc(point, arc);
            if distance > chord + clearance || distance < clearance {
                return distance < clearance;
            }
            // Count the loop's edges on a way that ends further from the shortcut than the chain gets.
            let up = scaled(unit(normal), 2.0 * (chord + clearance).copysign(dot(normal, point)));
            let way = [point, unit(plus(plus(point, up), scaled(cross(up, point), SLANT)))];
            let count = |count: u32, edge: [u32; 2]| match crossing(
                way,
                edge.map(|end| network.at(end)),
                0.0,
            ) {
                Crossing::Apart => Some(count),
                Crossing::Towards(_) => Some(count + 1),
                Crossing::Unsure => None,
            };
            crate::lists::edges(chain).try_fold(0, count).is_none_or(|count| count % 2 == 1)
        };
        length(normal) == 0.0
            || !self.0.is_empty()
                && self.1.any(&|bounds| probe.meets(bounds), &mut |leaf| {
                    !ends.contains(&self.0[leaf]) && blocks(self.0[leaf])
                })
    }
}

/// Marks the vertices that stay, beside the network's junctions.
fn choose_vertices(network: &mut Network, chord: f64, clearance: f64) {
    let (mut waiting, mut settled, mut fresh) =
        (core::mem::take(&mut network.spans), Vec::<Span>::new(), Vec::new());
    while !waiting.is_empty() {
        let (at, old_count) = (|index: usize| network.at(network.chains[index]), settled.len());
        waiting
            .drain(..)
            .for_each(|span| shortcuts(span, &at, chord, &mut |span| settled.push(span)));
        fresh.clear();
        for vertex in settled[old_count..].iter().flatten().map(|&index| network.chains[index]) {
            fresh.extend(
                (!core::mem::replace(&mut network.stays[vertex as usize], true)).then_some(vertex),
            );
        }
        let all = Vec::from_iter(
            (0..network.stays.len() as u32).filter(|&vertex| network.stays[vertex as usize]),
        );
        let [all, fresh] = [&all, &fresh].map(|vertices| Obstacles::new(network, vertices));
        // Of several spans between the same two vertices, only the shortest may be one edge.
        let key = |&[first, last]: &Span| {
            let [a, b] = [first, last].map(|index| network.chains[index]);
            (a.min(b), a.max(b))
        };
        let mut spans = Vec::from_iter(
            settled
                .drain(..)
                .enumerate()
                .map(|(number, span)| (key(&span), span[1] - span[0], span, number < old_count)),
        );
        sort_stably(&mut spans, &Ord::cmp);
        for (index, &(ends, edge_count, span, is_old)) in spans.iter().enumerate() {
            let is_repeat = index > 0 && spans[index - 1].0 == ends;
            if edge_count > 1
                && (is_repeat
                    || if is_old { &fresh } else { &all }.block(network, span, [chord, clearance]))
            {
                let (middle, _) = split_of(span, &|index| network.at(network.chains[index]), chord);
                waiting.extend([[span[0], middle], [middle, span[1]]]);
            } else {
                settled.push(span);
            }
        }
    }
}

impl Surface {
    /// The shapes with fewer vertices, each of them one that a shape had.
    ///
    /// No ring or line moves by more than the tolerance, and nothing comes to cross, to touch or to
    /// change sides. What several shapes share stays shared, so polygons that tile an area still do.
    /// Lines keep their ends, their junctions and the edges at which they cross. An island or a hole
    /// that is smaller than the tolerance stays, as a triangle if nothing else is in the way.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] unless the tolerance is finite and not negative.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Shape, Surface}};
    ///
    /// let track = [(0.0, 179.0), (0.01, 180.0), (0.0, -179.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    /// let shapes = [Shape::new(Coordinates::line(track), Rules::default())?];
    /// let count = |metres| Surface::EARTH.simplify(&shapes, metres).map(|simple| simple[0].vertex_count());
    /// assert_eq!([count(1000.0)?, count(1200.0)?], [3, 2]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn simplify(&self, shapes: &[Shape], tolerance: f64) -> Result<Vec<Shape>, Error> {
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(Error::InvalidDistance);
        }
        let precision =
            shapes.iter().map(|shape| shape.precision).max().unwrap_or(Precision::DEFAULT);
        let (mut network, step) = (Network::new(shapes, precision)?, step(precision));
        // Own digits can move both a shortcut and its chain.
        let chord = chord_of((tolerance / self.radii[1]).min(WIDEST)) - 2.0 * EDGE_SHIFT * step;
        choose_vertices(&mut network, chord.max(0.0), SHORTCUT_CLEARANCE * step);

        let mut paths = network.kept_paths(precision);
        let rebuilt = |shape: &Shape| {
            let (mut layer, mut lines) = (
                Layer::new(Rules::default().oriented(true).precision(shape.precision)?),
                Lines::default(),
            );
            let ring_counts = (0..shape.region.polygon_ends.len())
                .map(|polygon| crate::lists::span(&shape.region.polygon_ends, polygon).len());
            let places =
                |ring: Vec<(_, _)>| Vec::from_iter(ring.into_iter().map(|vertex| vertex.1));
            let polygons = Vec::from_iter(
                ring_counts.map(|count| Vec::from_iter(paths.by_ref().take(count).map(places))),
            );
            paths.by_ref().take(shape.lines.ends.len()).for_each(|path| lines.add_vertices(path));
            if shape.region.vertex_count() == 0 {
                let mut own = Shape::of_parts(shape.region.clone(), lines, shape.precision);
                own.is_outline = shape.is_outline;
                return Ok(own.typed(shape.type_dimension()));
            }
            layer
                .add_polygons(polygons)
                .and_then(|_| Shape::of_layer(&layer, lines, shape.precision))
        };
        shapes.iter().map(rebuilt).collect()
    }
}
