//! When a line is in a zone, as positions along the line as it was given.

use super::contact::{Contact, Lie};
use super::lines::Lines;
use super::local_overlay::LocalOverlay;
use super::{Shape, ShapeIndex, Surface};
use crate::Error;
use crate::geometry::doubles::Doubles;
use crate::region::{Coordinates, Doubts, Region, Rules};
use crate::sorting::sort_stably;
use crate::spatial::arcs::nearest_on;
use crate::spatial::edge_index::Role;
use alloc::{vec, vec::Vec};

/// A stretch of a [`Track`] that is in a zone or on its border.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The zone's number in its index.
    pub zone: usize,
    /// The position at which the track comes in.
    pub start: f64,
    /// The position at which it leaves.
    pub end: f64,
}

/// Lines that remember their vertices as they were given, repeated ones too.
///
/// A *position* is a vertex's number, counted from 0 through all the lines, plus a share of the next edge's length.
/// So times or altitudes that belong to the vertices can be interpolated at it.
///
/// ```
/// use ratsphere::LatLon;
/// use ratsphere::region::{Coordinates, Rules};
/// use ratsphere::shape::{Shape, ShapeIndex, Surface, Track};
///
/// let at = |(lat, lon)| LatLon::new(lat, lon);
/// let port = Coordinates::polygon([[(-1.0, 179.0), (-1.0, -179.0), (1.0, -179.0), (1.0, 179.0)].map(at)]);
/// let zones = ShapeIndex::new(vec![Shape::new(port, Rules::default())?]);
/// let there_and_back = Coordinates::line([(0.0, 178.0), (0.0, 180.0), (0.0, 180.0), (0.0, 176.0)].map(at));
/// let visits = zones.visits(&Track::new(there_and_back, Rules::default(), &Surface::EARTH)?)?;
/// assert!(visits.len() == 1 && (visits[0].start - 0.5).abs() < 1e-6 && (visits[0].end - 2.25).abs() < 1e-6);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Debug)]
pub struct Track<'a> {
    legs: Vec<Leg>,
    surface: &'a Surface,
    doubts: Doubts,
}

/// One line of a track.
#[derive(Debug)]
struct Leg {
    shape: Shape,
    /// For each vertex of the shape, the positions at which the line arrives there and departs.
    stops: Vec<[f64; 2]>,
}

/// The first and the last position of each stretch so far.
#[derive(Default)]
struct Stretches(Vec<[f64; 2]>);

impl Stretches {
    fn add(&mut self, [start, end]: [f64; 2]) {
        match self.0.last_mut() {
            Some(last) if start <= last[1] => last[1] = last[1].max(end),
            _ if start < end => self.0.push([start, end]),
            _ => {}
        }
    }
}

impl Leg {
    /// `vertices` has the shape's vertex for each given one, and the first of those has the position `first`.
    fn new(shape: Shape, vertices: &[usize], first: usize, surface: &Surface) -> Self {
        let (mut stops, places) = (vec![[first as f64; 2]], &shape.lines.places);
        for (ends, position) in vertices.windows(2).zip((first..).map(|own| own as f64)) {
            if ends[0] == ends[1] {
                stops[ends[0]][1] = position + 1.0;
                continue;
            }
            if ends[1] > ends[0] + 1 {
                let mut sum = 0.0;
                for arc in places[ends[0]..=ends[1]].windows(2) {
                    sum += surface.arc_length([arc[0].to_vector(), arc[1].to_vector()]);
                    stops.push([sum; 2]);
                }
                stops.pop();
                stops[ends[0] + 1..].iter_mut().for_each(|own| *own = [position + own[0] / sum; 2]);
            }
            stops.push([position + 1.0; 2]);
        }
        Self { shape, stops }
    }

    /// The position of a point beside the edge that starts at a vertex.
    fn position_of(&self, point: Doubles, edge: usize, surface: &Surface) -> f64 {
        let arc = [edge, edge + 1].map(|end| self.shape.lines.places[end].to_vector());
        let share =
            surface.arc_length([arc[0], nearest_on(arc, point).0]) / surface.arc_length(arc);
        let [start, end] = [self.stops[edge][1], self.stops[edge + 1][0]];
        start + share.min(1.0) * (end - start)
    }

    /// The same line, with the vertices that `joined` has gained on its flat edges.
    fn with_vertices_of(&self, joined: Shape, surface: &Surface) -> Self {
        let mut next = 0;
        let stop = |(point, place): (_, &crate::LatLon)| {
            if self.shape.lines.points.get(next) != Some(point) {
                return [self.position_of(place.to_vector(), next - 1, surface); 2];
            }
            next += 1;
            self.stops[next - 1]
        };
        let stops = joined.lines.points.iter().zip(&joined.lines.places).map(stop).collect();
        Self { shape: joined, stops }
    }

    /// Adds what is in the zone of an edge that an overlay has led through a chain of vertices.
    fn add_near_edge(
        &self,
        (local, chain): (&LocalOverlay, &[u32]),
        edge: usize,
        surface: &Surface,
        found: &mut Stretches,
    ) {
        // A rest on the border is a visit, even if the line never goes in.
        let rest = |vertex: u32, stop: usize| {
            local.at_vertex(vertex)[1].meets_region().then_some(self.stops[stop])
        };
        rest(chain[0], edge).into_iter().for_each(|rest| found.add(rest));
        let mut start = self.stops[edge][1];
        for (index, link) in chain.windows(2).enumerate() {
            let end = match index + 2 == chain.len() {
                true => self.stops[edge + 1][0],
                false => self.position_of(local.overlay.at(link[1]), edge, surface).max(start),
            };
            if local.at_link([link[0], link[1]]).0[1].meets_region() {
                found.add([start, end]);
            }
            start = end;
        }
        rest(chain[chain.len() - 1], edge + 1).into_iter().for_each(|rest| found.add(rest));
    }

    fn stretches_in(&self, zone: &Shape, surface: &Surface) -> Result<Vec<[f64; 2]>, Error> {
        if let Some(place) = self.shape.only_place() {
            let precision = self.shape.precision.max(zone.precision);
            let label = zone.label_at((&self.shape.lines.points[0], place), precision);
            return Ok(Vec::from_iter(label.meets_region().then_some(self.stops[0])));
        }
        let [line, zone] = Shape::joined([&self.shape, zone])?;
        let has_gained = line.vertex_count() > self.stops.len();
        let joined = has_gained.then(|| self.with_vertices_of(line.into_owned(), surface));
        let leg = joined.as_ref().unwrap_or(self);
        let contact = Contact::of([&leg.shape, &zone]);
        let local =
            contact.near_edges(0).next().map(|_| LocalOverlay::new(&contact)).transpose()?;
        let (mut found, mut chain) = (Stretches::default(), Vec::new());
        // The slots of a single line are its vertices.
        contact.any_stretch(0, &mut |slots, lie| {
            match (lie, &local) {
                (Lie::Near(number), Some(local)) => {
                    local.chain(0, number, &mut chain);
                    leg.add_near_edge((local, &chain), slots.start, surface, &mut found);
                }
                (Lie::Inside, _) if leg.shape.index.role(slots.start) == Role::Line => {
                    let last = slots.end.min(leg.stops.len() - 1);
                    found.add([leg.stops[slots.start][0], leg.stops[last][1]]);
                }
                _ => {}
            }
            false
        });
        Ok(found.0)
    }
}

impl<'a> Track<'a> {
    /// Snaps a feature's lines, whose edges are measured on a surface. Each of its points counts as one more line of
    /// a single vertex.
    ///
    /// # Errors
    /// As for [`Shape::new`], and [`Error::NotALine`] if it has a polygon.
    pub fn new(
        mut feature: Coordinates,
        rules: Rules,
        surface: &'a Surface,
    ) -> Result<Self, Error> {
        if feature.polygons.iter().flatten().any(|ring| !ring.is_empty()) {
            return Err(Error::NotALine);
        }
        let (doubts, mut legs, mut first) = (rules.review(&mut feature), Vec::new(), 0);
        let lines = feature.lines.iter().map(Vec::as_slice).chain(feature.points.chunks(1));
        for line in lines.filter(|line| !line.is_empty()) {
            let (lines, vertices) = Lines::read_numbered(line, rules)?;
            let flat = lines.flat_edges(&Coordinates::line(line), rules);
            let shape =
                Shape::of_parts(Region::empty(), lines, rules.precision).with_lines_of(&flat);
            legs.push(Leg::new(shape, &vertices, first, surface));
            first += line.len();
        }
        Ok(Self { legs, surface, doubts })
    }

    /// What may have been misread in its coordinates, to [warn of](crate::region::DoubtCounts).
    pub fn doubts(&self) -> Doubts {
        self.doubts
    }
}

impl ShapeIndex {
    /// Each stretch of a track that is in one of the shapes' regions, by its start and then by its zone.
    ///
    /// A zone includes its border. A track that only touches one has no visit, unless it rests there. No visit goes
    /// on from one of a track's lines to the next.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn visits(&self, track: &Track<'_>) -> Result<Vec<Visit>, Error> {
        let mut visits = Vec::new();
        for leg in &track.legs {
            for zone in self.candidates(&leg.shape, 0.0) {
                let stretches = leg.stretches_in(&self.shapes()[zone], track.surface)?;
                visits.extend(stretches.into_iter().map(|[start, end]| Visit { zone, start, end }));
            }
        }
        sort_stably(&mut visits, &|a, b| a.start.total_cmp(&b.start));
        Ok(visits)
    }
}
