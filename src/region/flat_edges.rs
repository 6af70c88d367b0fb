//! What is remembered of flat edges, so that the arcs which follow them do not show.
//!
//! A flat edge becomes a chain of short arcs, the *pieces*, through *added* places on it. A piece strays
//! from the edge by up to the tolerance, and so misses a vertex that is on the edge as written. Before an
//! operation, such a vertex is [inserted](insert) into the piece, by the reach with which an overlay joins
//! a vertex to an arc. [Writing](super::writing) drops the added places again.

use super::Layer;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, squared_distance};
use crate::geometry::flat_edge::{
    EARTH_RADIUS_METRES, distance_to_flat_edge, most_stray, unwrapped,
};
use crate::lists::{edges, span, spans};
use crate::overlay::Operand;
use crate::overlay::margins::{REACH, joins, step};
use crate::overlay::places::within_half_turn;
use crate::sorting::sort_stably;
use crate::spatial::arcs::{Arc, is_near};
use crate::spatial::edge_index::{EdgeIndex, Probe, Role, Slot};
use crate::{LatLon, Precision, SpherePoint};
use alloc::{borrow::Cow, vec::Vec};
use core::cmp::Ordering;

/// In steps. An overlay joins any vertex of a piece that strays less: both snap by up to 1.42 steps, which
/// leaves 0.66 of its reach.
const SLIGHT_STRAY: f64 = 0.5;

/// The flat edges that a region's or a shape's arcs stand for. The default is that there are none.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlatEdges {
    /// The metres to which they were followed, or 0.
    pub(crate) tolerance: f64,
    /// Whether some edges are true arcs, which cannot be told from pieces.
    pub(crate) has_arcs: bool,
    /// The added places, in order.
    pub(crate) added: Vec<LatLon>,
}

fn by_place(a: &LatLon, b: &LatLon) -> Ordering {
    (a.lat + 0.0).total_cmp(&(b.lat + 0.0)).then((a.lon + 0.0).total_cmp(&(b.lon + 0.0)))
}

impl FlatEdges {
    /// How far the edges as written can be from their pieces, as a chord. It is 0 unless all are flat.
    #[inline]
    pub(crate) fn margin(&self) -> f64 {
        if self.has_arcs { 0.0 } else { self.tolerance / EARTH_RADIUS_METRES }
    }

    pub(crate) fn is_added(&self, place: &LatLon) -> bool {
        self.added.binary_search_by(|own| by_place(own, place)).is_ok()
    }

    /// Takes in the kind of another's edges, if it `has_edges`.
    pub(crate) fn include(&mut self, other: &Self, has_edges: bool) {
        if has_edges {
            self.tolerance = self.tolerance.max(other.tolerance);
            self.has_arcs |= other.has_arcs || other.tolerance == 0.0;
        }
    }

    /// The same kind of edges, with these added places.
    pub(crate) fn with_added(&self, places: &mut dyn Iterator<Item = LatLon>) -> Self {
        if self.tolerance == 0.0 {
            return Self::default();
        }
        let mut added = Vec::from_iter(places);
        sort_stably(&mut added, &by_place);
        added.dedup();
        Self { tolerance: self.tolerance, has_arcs: self.has_arcs, added }
    }

    /// A list in which to look up given places, as they are once they are read.
    pub(crate) fn listing(&self, given: &[LatLon]) -> Self {
        self.with_added(&mut given.iter().map(|&place| within_half_turn(place)))
    }

    /// The same, for a result that has these places.
    pub(crate) fn among(&self, places: &[LatLon]) -> Self {
        self.with_added(&mut places.iter().copied().filter(|place| self.is_added(place)))
    }

    /// Those of all the layers. A place that one was given counts as added in none.
    pub(crate) fn of_layers(layers: &[&Layer]) -> Self {
        let mut kind = Self::default();
        layers.iter().for_each(|own| kind.include(&own.edge_kind, !own.operand.points.is_empty()));
        let places = |is_added: bool| {
            layers.iter().flat_map(move |layer| {
                let mut added = layer.added_points.iter().peekable();
                let all = layer.operand.places.iter().zip(0_u32..);
                all.filter(move |own| added.next_if_eq(&&own.1).is_some() == is_added)
                    .map(|own| *own.0)
            })
        };
        let mut all = kind.with_added(&mut places(true));
        if !all.added.is_empty() {
            let given = kind.with_added(&mut places(false).filter(|place| all.is_added(place)));
            all.added.retain(|place| !given.is_added(place));
        }
        all
    }
}

/// Whether a vertex is on the flat edge that a piece with this `margin` follows.
pub(crate) fn is_on_flat_edge(
    at: Doubles,
    (arc, ends): (Arc, [LatLon; 2]),
    (margin, precision): (f64, Precision),
) -> bool {
    let reach = REACH * step(precision);
    is_near(arc, at, (margin + reach) * (margin + reach))
        && distance_to_flat_edge(LatLon::of_vector(at), unwrapped(ends)) < reach
}

/// A vertex that goes into the edge after another.
pub(crate) struct Insertion {
    after: u32,
    /// The square of its distance from that.
    square: f64,
    vertex: (SpherePoint, LatLon),
}

impl Insertion {
    /// There is none unless the vertex is on the flat edge of the piece at a slot, and an overlay would miss it.
    pub(crate) fn of(
        (point, place): (&SpherePoint, LatLon),
        (index, slot, ends): (&EdgeIndex, usize, [LatLon; 2]),
        margins: (f64, Precision),
    ) -> Option<Self> {
        let (at, arc) = (approximate(point), index.arc(slot));
        let reach = REACH * step(margins.1);
        let is_missed = arc.iter().all(|&end| squared_distance(end, at) > reach * reach)
            && is_on_flat_edge(at, (arc, ends), margins)
            && !joins(at, arc, margins.1);
        is_missed.then(|| Self {
            after: index.slots[slot].source,
            square: squared_distance(arc[0], at),
            vertex: (*point, place),
        })
    }
}

/// Inserts vertices into paths that are stored end to end.
pub(crate) fn insert(
    mut insertions: Vec<Insertion>,
    (points, places): (&mut Vec<SpherePoint>, &mut Vec<LatLon>),
    ends: &mut [u32],
) {
    sort_stably(&mut insertions, &|a, b| a.after.cmp(&b.after).then(a.square.total_cmp(&b.square)));
    insertions.dedup_by(|a, b| a.after == b.after && a.vertex.0 == b.vertex.0);
    for end in ends {
        *end += insertions.partition_point(|own| own.after < *end) as u32;
    }
    let (old_points, old_places) = (core::mem::take(points), core::mem::take(places));
    let mut waiting = insertions.into_iter().peekable();
    for (vertex, number) in old_points.into_iter().zip(old_places).zip(0..) {
        let mut next = Some(vertex);
        while let Some((point, place)) = next {
            points.push(point);
            places.push(place);
            next = waiting.next_if(|own| own.after == number).map(|own| own.vertex);
        }
    }
}

/// The pieces of a layer's flat edges, with an index.
#[derive(Clone)]
pub(super) struct Pieces {
    index: EdgeIndex,
    margins: (f64, Precision),
}

impl Pieces {
    /// There are none unless all its edges are flat.
    pub(super) fn of(layer: &Layer, precision: Precision) -> Option<Self> {
        let (operand, margin) = (&layer.operand, layer.edge_kind.margin());
        (margin > 0.0).then(|| {
            let rings = spans(&operand.ring_ends).filter(|ring| !ring.is_empty());
            let paths = Vec::from_iter(rings.map(|ring| (Role::Ring, ring)));
            let index = EdgeIndex::new(&paths, |_, vertex| &operand.points[vertex]);
            Self { index, margins: (margin, precision) }
        })
    }

    pub(super) fn margin(&self) -> f64 {
        self.margins.0 + REACH * step(self.margins.1)
    }

    /// Visits the slot and the ends of each piece that may be near a point. `places` are the layer's.
    fn visit_near(
        &self,
        at: Doubles,
        places: &[LatLon],
        visit: &mut dyn FnMut(usize, [LatLon; 2]),
    ) {
        self.index.any_near(&Probe::new([at; 2], self.margin()), |slot| {
            visit(slot, [slot, slot + 1].map(|end| places[self.index.slots[end].source as usize]));
            false
        });
    }

    /// Visits each feature on one of whose flat edges a point is.
    pub(super) fn visit_features(&self, at: Doubles, layer: &Operand, visit: &mut dyn FnMut(u32)) {
        self.visit_near(at, &layer.places, &mut |slot, ends| {
            if is_on_flat_edge(at, (self.index.arc(slot), ends), self.margins) {
                let cycle = layer.cycle_of_ring[ring_of(layer, self.index.slots[slot].source)];
                visit(layer.feature_of_cycle(cycle));
            }
        });
    }
}

fn ring_of(layer: &Operand, vertex: u32) -> usize {
    layer.ring_ends.partition_point(|&end| end <= vertex)
}

impl Layer {
    /// With each vertex of some layers that is on one of its flat edges inserted there.
    pub(crate) fn joined_to(&self, layers: &[&Self]) -> Cow<'_, Self> {
        let precision =
            layers.iter().fold(Precision::MIN, |most, own| most.max(own.operand.precision));
        let (places, slight) = (&self.operand.places, SLIGHT_STRAY * step(precision));
        let strays = |ring| edges(&places[ring]).any(|ends| most_stray(ends) > slight);
        let can_miss =
            self.edge_kind.margin() > slight && spans(&self.operand.ring_ends).any(strays);
        let Some(pieces) = can_miss.then(|| Pieces::of(self, precision)).flatten() else {
            return Cow::Borrowed(self);
        };
        if layers.len() == 1 && self.operand.len() == 1 && !self.has_vertex_inside_edge(&pieces) {
            return Cow::Borrowed(self);
        }
        let mut insertions = Vec::new();
        for Self { operand, .. } in layers {
            for (point, &place) in operand.points.iter().zip(&operand.places) {
                pieces.visit_near(approximate(point), places, &mut |slot, ends| {
                    let piece = (&pieces.index, slot, ends);
                    insertions.extend(Insertion::of((point, place), piece, pieces.margins));
                });
            }
        }
        if insertions.is_empty() { Cow::Borrowed(self) } else { Cow::Owned(self.with(insertions)) }
    }

    /// Whether a given vertex is on a flat edge and not at its end. If none is, the edges of one feature that
    /// run together have the same ends, and so the same pieces.
    fn has_vertex_inside_edge(&self, pieces: &Pieces) -> bool {
        let (index, places) = (&pieces.index, &self.operand.places);
        let is_given = |vertex: u32| self.added_points.binary_search(&vertex).is_err();
        (0..places.len() as u32).filter(|&vertex| is_given(vertex)).any(|vertex| {
            let (at, mut is_inside) = (approximate(&self.operand.points[vertex as usize]), false);
            pieces.visit_near(at, places, &mut |slot, ends| {
                let is_end = |end: &Slot| end.at == at && is_given(end.source);
                is_inside |= !index.slots[slot..slot + 2].iter().any(is_end)
                    && is_on_flat_edge(at, (index.arc(slot), ends), pieces.margins);
            });
            is_inside
        })
    }

    /// A copy with these vertices, which is for one operation and has forgotten what was added.
    pub(crate) fn with(&self, insertions: Vec<Insertion>) -> Self {
        let mut own = Self { added_points: Vec::new(), ..self.clone() };
        let operand = &mut own.operand;
        for insertion in &insertions {
            // The ring bends, and may then meet another of its region.
            let cycle = operand.cycle_of_ring[ring_of(operand, insertion.after)];
            operand.cycles[cycle as usize].is_repaired = false;
        }
        insert(insertions, (&mut operand.points, &mut operand.places), &mut operand.ring_ends);
        own
    }

    /// Notes which points of the last ring are added places: those that the `given` ring does not have.
    pub(super) fn note_added_points(&mut self, given: &[LatLon]) {
        let (ends, places) = (&self.operand.ring_ends, &self.operand.places);
        let (ring, given) = (span(ends, ends.len() - 1), self.rules.edge_kind().listing(given));
        let added = ring.filter(|&own| !given.is_added(&places[own]));
        self.added_points.extend(added.map(|own| own as u32));
    }
}
