//! Cutting the lines and points of one shape by what each of their links lies on in another.

use super::contact::{Contact, Lie};
use super::label::Label;
use super::lines::{Lines, Vertex};
use super::local_overlay::LocalOverlay;
use super::{Location, Predicate, Shape, Surface};
use crate::geometry::approximate;
use crate::geometry::doubles::{plus, scaled, squared_distance, unit};
use crate::overlay::margins::{MOST_SHIFT, SEPARATION, SNAP_SHIFT, joins, step};
use crate::overlay::places::short_place;
use crate::region::Region;
use crate::sorting::sort_stably;
use crate::spatial::arcs::{Arc, nearest_on, normal_of};
use crate::spatial::edge_index::{Probe, Role};
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// Whether a link or a point of one shape stays, by its role and what the other has there.
pub(super) type Keeps = fn(Role, Label) -> bool;

pub(super) const NOTHING: Keeps = |_, _| false;
pub(super) const INSIDE: Keeps = |_, other| other.location() != Location::Exterior;
pub(super) const OUTSIDE: Keeps = |_, other| other.location() == Location::Exterior;

/// Which places become points, where a line just meets the other shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meetings {
    None,
    WithLines,
    All,
}

/// Where each vertex that stays must be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strictness {
    /// In the other region, or within reach of it.
    WithinReach,
    /// In it exactly.
    Inside,
    /// In it exactly, and on the very edge of a ring that the line runs along.
    OnOwnEdge,
}

/// The lines and points that stay, as they are collected.
struct Cut<'a> {
    contact: &'a Contact<'a>,
    local: Option<LocalOverlay>,
    /// Whether a link that several edges share stays just once.
    is_dissolved: bool,
    strictness: Strictness,
    /// For each vertex of the overlay, how it is written, and whether the result has it.
    vertices: Vec<Option<Vertex>>,
    is_taken: Vec<bool>,
    kept: Lines,
    /// For each path, the shape and the vertex that it comes from.
    origins: Vec<(usize, u32)>,
    /// For each path, whether all its links are only glued to the other shape.
    is_glued: Vec<bool>,
    /// The slot at whose start the last path ends, if it does at one.
    open_slot: Option<usize>,
}

impl<'a> Cut<'a> {
    fn new(contact: &'a Contact<'a>, is_dissolved: bool) -> Result<Self, Error> {
        let has_near_line = |side: usize| {
            contact
                .near_edges(side)
                .any(|(_, slot)| contact.shapes[side].index.role(slot) == Role::Line)
        };
        let local = (0..2).any(has_near_line).then(|| LocalOverlay::new(contact)).transpose()?;
        let (count, mut chain) =
            (local.as_ref().map_or(0, |local| local.overlay.rough.len()), Vec::new());
        let mut vertices = vec![None; count];
        for (local, side) in local.iter().flat_map(|local| [(local, 1), (local, 0)]) {
            for (number, slot) in contact.near_edges(side) {
                local.chain(side, number, &mut chain);
                let ends =
                    contact.shapes[side].ends_of(slot).map(|(point, place)| Some((*point, place)));
                [vertices[chain[0] as usize], vertices[chain[chain.len() - 1] as usize]] = ends;
            }
        }
        let (is_taken, kept, origins) = (vec![false; count], Lines::default(), Vec::new());
        Ok(Self {
            contact,
            local,
            is_dissolved,
            strictness: Strictness::WithinReach,
            vertices,
            is_taken,
            kept,
            origins,
            is_glued: Vec::new(),
            open_slot: None,
        })
    }

    fn start_path(&mut self, origin: (usize, u32), vertex: Vertex) {
        self.origins.push(origin);
        self.is_glued.push(true);
        self.kept.add_vertices([vertex]);
    }

    fn extend_path(&mut self, (point, place): Vertex, is_glued: bool) {
        self.is_glued.last_mut().into_iter().for_each(|all| *all &= is_glued);
        // Vertices that are put back onto a ring can fall together.
        if self.kept.points.last() != Some(&point) {
            self.kept.points.push(point);
            self.kept.places.push(place);
        }
        self.kept.ends.last_mut().into_iter().for_each(|end| *end = self.kept.points.len() as u32);
    }

    /// A vertex of the overlay for a line of the shape on `side`, which may have digits of its own for it.
    /// If the line runs `along` an edge of the other's ring there, the vertex must be on that very edge.
    fn take_vertex(
        &mut self,
        local: &LocalOverlay,
        (side, vertex): (usize, u32),
        own: Option<LatLon>,
        along: Option<Arc>,
    ) -> Vertex {
        let precision = self.contact.precision();
        self.is_taken[vertex as usize] = true;
        let (point, place) = *self.vertices[vertex as usize].get_or_insert_with(|| {
            let point = local.overlay.point(vertex);
            (point, short_place(&point, precision))
        });
        let (place, other) = (own.unwrap_or(place), self.contact.shapes[1 - side]);
        let (at, is_strict) =
            (local.overlay.at(vertex), self.strictness != Strictness::WithinReach);
        let has_left = |edge: Arc| !edge.contains(&at) && !joins(at, edge, precision);
        let has_strayed = along.is_some_and(has_left)
            || (is_strict || local.is_inside_ring_edge(vertex, 1 - side))
                && !other.has_vertex((point, place), precision, is_strict);
        let moved = has_strayed.then(|| other.onto_ring(&point, along, precision, is_strict));
        moved.flatten().unwrap_or((point, place))
    }

    fn add_far_edge(&mut self, side: usize, slot: usize) {
        let shape = self.contact.shapes[side];
        let [from, to] = shape.ends_of(slot).map(|(point, place)| (*point, place));
        if self.open_slot.take() != Some(slot) {
            self.start_path((side, shape.index.slots[slot].source), from);
        }
        if shape.index.role(slot) == Role::Line {
            self.extend_path(to, false);
            self.open_slot = Some(slot + 1);
        }
    }

    fn add_near_line_edge(
        &mut self,
        local: &LocalOverlay,
        (side, number): (usize, usize),
        chain: &[u32],
        keeps: Keeps,
    ) {
        let (shape, slot) = (self.contact.shapes[side], self.contact.near[side][number] as usize);
        let (ends, segment) = (shape.ends_of(slot), local.segments[side][number]);
        let mut is_open = self.open_slot.take() == Some(slot);
        for (index, link) in chain.windows(2).map(|ends| [ends[0], ends[1]]).enumerate() {
            let is_repeat = self.is_dissolved
                && local.segments_along(link).any(|other| other < segment && local.is_line(other));
            let was_open = core::mem::replace(
                &mut is_open,
                !is_repeat && keeps(Role::Line, local.at_link(link).0[1 - side]),
            );
            if !is_open {
                continue;
            }
            let own = [
                (index == 0).then_some(ends[0].1),
                (index + 2 == chain.len()).then_some(ends[1].1),
            ];
            let along = (self.strictness == Strictness::OnOwnEdge)
                .then(|| local.ring_edge_along(link, 1 - side))
                .flatten();
            let to = self.take_vertex(local, (side, link[1]), own[1], along);
            let other = local.at_vertex(link[0])[1 - side];
            if !was_open {
                let from = self.take_vertex(local, (side, link[0]), own[0], along);
                self.start_path((side, shape.index.slots[slot].source), from);
            } else if along.is_some() {
                let from = self.take_vertex(local, (side, link[0]), own[0], along);
                self.extend_path(from, true);
            } else if index > 0
                && self.kept.last_path_has_edge()
                && !(other.is_on_ring || other.is_on_line)
            {
                // Only its own shape met it here, so the edge stays straight.
                self.kept.points.pop();
                self.kept.places.pop();
            }
            self.extend_path(to, local.is_glued(link));
        }
        self.open_slot = is_open.then_some(slot + 1);
    }

    fn add_lines(&mut self, side: usize, keeps: Keeps) {
        let (contact, local, mut chain) = (self.contact, self.local.take(), Vec::new());
        let role = |slot: usize| contact.shapes[side].index.role(slot);
        self.open_slot = None;
        contact.any_stretch(side, &mut |slots, lie| {
            match (lie, &local) {
                (Lie::Near(number), Some(local)) if role(slots.start) == Role::Line => {
                    local.chain(side, number, &mut chain);
                    self.add_near_line_edge(local, (side, number), &chain, keeps);
                }
                (Lie::Near(_), _) if role(slots.start) == Role::Point => {
                    let point = contact.shapes[side].ends_of(slots.start)[0];
                    if keeps(
                        Role::Point,
                        contact.shapes[1 - side].label_at(point, contact.precision()),
                    ) {
                        self.add_far_edge(side, slots.start);
                    }
                }
                (Lie::Near(_), _) => {}
                _ if !keeps(
                    Role::Line,
                    Label { is_in_region: lie == Lie::Inside, ..Label::default() },
                ) => {}
                _ => slots
                    .filter(|&slot| matches!(role(slot), Role::Line | Role::Point))
                    .for_each(|slot| self.add_far_edge(side, slot)),
            }
            false
        });
        self.local = local;
    }

    /// Adds the places where a line just meets the other shape, and the result has nothing yet.
    fn add_meetings(&mut self, meetings: Meetings) {
        let (Some(local), mut chain) = (self.local.take(), Vec::new()) else { return };
        for (side, shape) in self.contact.shapes.into_iter().enumerate() {
            for (number, slot) in
                self.contact.near_edges(side).filter(|edge| shape.index.role(edge.1) == Role::Line)
            {
                local.chain(side, number, &mut chain);
                for &vertex in &chain {
                    let [own, other] = [side, 1 - side].map(|side| local.at_vertex(vertex)[side]);
                    let stays = match meetings {
                        Meetings::None => false,
                        Meetings::WithLines => other.is_on_line,
                        Meetings::All => other.is_on_line || other.is_on_ring && !own.is_on_ring,
                    };
                    if stays && !self.is_taken[vertex as usize] {
                        let point = self.take_vertex(&local, (side, vertex), None, None);
                        self.start_path((side, shape.index.slots[slot].source), point);
                    }
                }
            }
        }
    }

    /// The paths that stay, in the order of what they come from.
    fn run(mut self, keeps: [Keeps; 2], meetings: Meetings) -> Lines {
        (0..2)
            .filter(|&side| !self.contact.shapes[side].lines.is_empty())
            .for_each(|side| self.add_lines(side, keeps[side]));
        self.add_meetings(meetings);
        let is_meeting = |(range, is_glued): &(Range<usize>, bool)| {
            *is_glued && range.len() > 1 && meetings == Meetings::All
        };
        let paths = || self.kept.ranges().zip(self.is_glued.iter().copied());
        let has_meetings = paths().any(|path| is_meeting(&path));
        if self.origins.is_sorted() && !has_meetings {
            return self.kept;
        }
        let (mut paths, mut ordered) =
            (Vec::from_iter(self.origins.iter().zip(paths())), Lines::default());
        sort_stably(&mut paths, &|a, b| a.0.cmp(b.0));
        for (_, path) in paths {
            // A path that is only glued to the other shape meets it in one point.
            let least = path
                .0
                .clone()
                .min_by_key(|&vertex| &self.kept.points[vertex])
                .filter(|_| is_meeting(&path));
            ordered.add_path(&self.kept, least.map_or(path.0, |least| least..least + 1));
        }
        if has_meetings { ordered.without_repeated_points() } else { ordered }
    }
}

pub(super) fn cut(
    shapes: [&Shape; 2],
    keeps: [Keeps; 2],
    meetings: Meetings,
) -> Result<Lines, Error> {
    if shapes.iter().all(|shape| shape.lines.is_empty()) {
        return Ok(Lines::default());
    }
    Ok(Cut::new(&Contact::of(shapes), false)?.run(keeps, meetings))
}

impl Shape {
    /// Its lines and points, each link and each point just once.
    pub(super) fn dissolved_lines(&self) -> Result<Lines, Error> {
        let nothing = Self::default();
        let all = Cut::new(&Contact::whole([self, &nothing]), true)?
            .run([OUTSIDE, NOTHING], Meetings::None);
        Ok(all.without_repeated_points())
    }

    /// Whether the region has a vertex: exactly, or else as an overlay would have it.
    fn has_vertex(&self, (point, place): Vertex, precision: Precision, is_exact: bool) -> bool {
        if is_exact {
            self.region_holds(approximate(&point), &point)
        } else {
            self.label_at((&point, place), precision).meets_region()
        }
    }

    /// A vertex that the region [has](Self::has_vertex), for a point that an overlay has bent a ring out to.
    /// Alone, that point would be outside, and so would a line that was clipped at it. The vertex is on the edge
    /// that the line runs `along`, or else on the nearest.
    fn onto_ring(
        &self,
        point: &SpherePoint,
        along: Option<Arc>,
        precision: Precision,
        is_exact: bool,
    ) -> Option<Vertex> {
        let (at, step, mut best) = (approximate(point), step(precision), None::<(f64, _, _)>);
        self.index.any_near(&Probe::new([at; 2], MOST_SHIFT * step), |slot| {
            let (foot, square) = nearest_on(self.index.arc(slot), at);
            // The overlay's doubles of a vertex can differ from the index's in their last bits.
            let is_same = |(a, b)| squared_distance(a, b) < SEPARATION * SEPARATION;
            let is_meant =
                along.is_none_or(|edge| edge.into_iter().zip(self.index.arc(slot)).all(is_same));
            if self.index.role(slot) == Role::Ring
                && is_meant
                && best.is_none_or(|(least, ..)| square < least)
            {
                best = Some((square, foot, slot));
            }
            false
        });
        let (_, foot, slot) = best?;
        let (arc, ends) = (self.index.arc(slot), self.ends_of(slot));
        let snapped = |steps: f64| {
            let point = SpherePoint::snap(
                plus(foot, scaled(unit(normal_of(arc)), steps * step)),
                precision,
            )
            .ok()?;
            Some((point, short_place(&point, precision)))
                .filter(|&vertex| self.has_vertex(vertex, precision, is_exact))
        };
        // A snap of the foot joins any edge but one of a few steps, and that has an end nearby.
        let nearer_end =
            ends[usize::from(squared_distance(arc[1], at) < squared_distance(arc[0], at))];
        snapped(0.0).or_else(|| snapped(SNAP_SHIFT)).or(Some((*nearer_end.0, nearer_end.1)))
    }
}

/// A proposal: how often a crowded clip is repeated at most. Each round leaves less.
const MOST_CLIPS: usize = 8;

/// What of a shape's lines and points is in a mask, and whether the two are crowded.
fn inside(shapes: [&Shape; 2], strictness: Strictness) -> Result<(Lines, bool), Error> {
    let contact = Contact::of(shapes);
    let cut = Cut { strictness, ..Cut::new(&contact, false)? };
    let is_crowded = cut.local.as_ref().is_some_and(|local| local.overlay.is_crowded());
    Ok((cut.run([INSIDE, NOTHING], Meetings::None), is_crowded))
}

/// The lines and points of a shape that are in a mask. Where the two are crowded, what an overlay joined to
/// the mask need not be joined again without the rest. If the mask then fails to cover the result, joined
/// vertices are moved into it, which keeps the length. What is still not covered is clipped again. Should that
/// lose a stretch, the vertices are moved another way, and the longer result is taken.
pub(super) fn clipped_lines(shape: &Shape, mask: &Shape) -> Result<Lines, Error> {
    let precision = shape.precision.max(mask.precision);
    let part_of = |lines: Lines| Shape::of_parts(Region::empty(), lines, precision);
    let is_covered = |part: &Shape| {
        Ok::<_, Error>(part.is_empty() || Contact::of([mask, part]).matrix()?.is(Predicate::Covers))
    };
    let (lines, is_crowded) = inside([shape, mask], Strictness::WithinReach)?;
    if !is_crowded {
        return Ok(lines);
    }
    let first = part_of(lines);
    if is_covered(&first)? {
        return Ok(first.lines);
    }
    let settled = |strictness: Strictness| {
        let mut last = None;
        for _ in 0..MOST_CLIPS {
            let (lines, is_crowded) = inside([last.as_ref().unwrap_or(shape), mask], strictness)?;
            let part = last.insert(part_of(lines));
            if !is_crowded || is_covered(part)? {
                break;
            }
        }
        let part = last.unwrap_or_default();
        Ok::<_, Error>((Surface::UNIT.line_length(&part), part.lines))
    };
    let slack = 2.0 * MOST_SHIFT * step(precision) * first.vertex_count() as f64;
    let (length, lines) = settled(Strictness::Inside)?;
    if length + slack >= Surface::UNIT.line_length(&first) {
        return Ok(lines);
    }
    let other = settled(Strictness::OnOwnEdge)?;
    Ok(if other.0 > length { other.1 } else { lines })
}
