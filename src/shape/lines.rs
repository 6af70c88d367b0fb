//! The lines and points of a shape, snapped.

use crate::geometry::doubles::{length, plus};
use crate::limit::check_positions;
use crate::lists::spans;
use crate::overlay::places::{restore_seam_point, wrapped};
use crate::region::reading::rules::{OPPOSITE_ENDS, is_pole, middle_if_long};
use crate::region::{Coordinates, Rules};
use crate::sorting::sort_stably;
use crate::spatial::edge_index::{Path, Role};
use crate::{Error, LatLon, SpherePoint};
use alloc::vec::Vec;
use core::ops::Range;

/// A point, and the degrees that it is written with.
pub(super) type Vertex = (SpherePoint, LatLon);

/// Paths in which no vertex follows itself, and no edge is much over 90°. One of a single vertex is
/// a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Lines {
    pub(super) points: Vec<SpherePoint>,
    /// The degrees that each point is written with.
    pub(super) places: Vec<LatLon>,
    pub(super) ends: Vec<u32>,
}

impl Lines {
    pub(super) fn read(feature: &Coordinates, rules: Rules) -> Result<Self, Error> {
        let (mut own, mut arcs) = (Self::default(), Vec::new());
        for line in feature.lines.iter().map(Vec::as_slice).chain(feature.points.chunks(1)) {
            if !line.is_empty() {
                own.add_places(line, rules, &mut arcs, |_| ())?;
                own.snap_last_path(rules, |_| ())?;
            }
        }
        own.checked()
    }

    /// One line, which is not empty, and for each of its given vertices the number of the one that it has become.
    pub(super) fn read_numbered(
        line: &[LatLon],
        rules: Rules,
    ) -> Result<(Self, Vec<usize>), Error> {
        let (mut own, mut places, mut vertices) = (Self::default(), Vec::new(), Vec::new());
        own.add_places(line, rules, &mut Vec::new(), |place| places.push(place))?;
        own.snap_last_path(rules, |vertex| vertices.push(vertex))?;
        Ok((own.checked()?, places.into_iter().map(|place| vertices[place]).collect()))
    }

    fn checked(self) -> Result<Self, Error> {
        (self.points.len() < crate::delaunay::MAX_VERTICES)
            .then_some(self)
            .ok_or(Error::TooManyVertices)
    }

    /// Adds the places of a line's arcs. `note` gets the number of each that was given. `arcs` is scratch space.
    fn add_places(
        &mut self,
        line: &[LatLon],
        rules: Rules,
        arcs: &mut Vec<LatLon>,
        mut note: impl FnMut(usize),
    ) -> Result<(), Error> {
        if let Some(bad) =
            line.iter().find(|place| !(place.lat.abs() <= 90.0 && place.lon.is_finite()))
        {
            SpherePoint::<3, i64>::snap(bad, rules.precision)?;
        }
        check_positions(self.places.len() + line.len())?;
        for ends in line.windows(2) {
            arcs.clear();
            rules.follow_edge([ends[0], ends[1]], arcs);
            crate::cancellation::check()?;
            if arcs.len() > 1 {
                check_positions(self.places.len() + arcs.len())?;
            }
            note(self.places.len());
            for (index, &from) in arcs.iter().enumerate() {
                let to = arcs.get(index + 1).copied().unwrap_or(ends[1]);
                let middle = middle_if_long([from, to]);
                if middle.is_some()
                    && !is_pole(from)
                    && length(plus(from.to_vector(), to.to_vector())) < OPPOSITE_ENDS
                {
                    return Err(Error::Antipodal);
                }
                self.places.push(from);
                self.places.extend(middle.map(|middle| middle.rounded(1e9)));
            }
        }
        note(self.places.len());
        self.places.extend(line.last());
        check_positions(self.places.len())
    }

    /// Snaps the places that have no points yet, and keeps one of each run of equal snaps. `note` gets the number
    /// that each then has.
    fn snap_last_path(&mut self, rules: Rules, mut note: impl FnMut(usize)) -> Result<(), Error> {
        let (start, mut end) = (self.points.len(), self.points.len());
        self.points.resize(self.places.len(), SpherePoint::default());
        SpherePoint::snap_batch(&self.places[start..], rules.precision, &mut self.points[start..])?;
        for index in start..self.points.len() {
            let (mut point, place) = (self.points[index], self.places[index]);
            restore_seam_point(place, rules.precision, &mut point);
            if end == start || point.numerators() != self.points[end - 1].numerators() {
                let place = if place.lon.abs() <= 180.0 {
                    place
                } else {
                    wrapped(place, &point, rules.precision)
                };
                (self.points[end], self.places[end]) = (point, place);
                end += 1;
            }
            note(end - 1);
        }
        self.points.truncate(end);
        self.places.truncate(end);
        self.ends.push(end as u32);
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        spans(&self.ends)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = Path> + Clone {
        self.ranges().map(|range| (if range.len() == 1 { Role::Point } else { Role::Line }, range))
    }

    pub(super) fn add_path(&mut self, other: &Self, range: Range<usize>) {
        self.points.extend_from_slice(&other.points[range.clone()]);
        self.places.extend_from_slice(&other.places[range]);
        self.ends.push(self.points.len() as u32);
    }

    /// Adds a path of these vertices, which are not none.
    pub(super) fn add_vertices(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        for (point, place) in vertices {
            self.points.push(point);
            self.places.push(place);
        }
        self.ends.push(self.points.len() as u32);
    }

    pub(super) fn last_path_has_edge(&self) -> bool {
        self.ends
            .len()
            .checked_sub(1)
            .is_some_and(|last| crate::lists::span(&self.ends, last).len() > 1)
    }

    /// The same paths, with only the first of equal points.
    pub(super) fn without_repeated_points(&self) -> Self {
        let mut paths = Vec::from_iter(self.ranges());
        let point = |path: &Range<usize>| (path.len() == 1).then(|| &self.points[path.start]);
        sort_stably(&mut paths, &|a, b| point(a).cmp(&point(b)));
        paths.dedup_by(|a, b| a.len() == 1 && point(a) == point(b));
        sort_stably(&mut paths, &|a, b| a.start.cmp(&b.start));
        let mut own = Self::default();
        paths.into_iter().for_each(|path| own.add_path(self, path));
        own
    }

    pub(super) fn append(&mut self, other: &Self) {
        other.ranges().for_each(|range| self.add_path(other, range));
    }

    /// Only the lines, or only the points.
    pub(super) fn of_role(&self, role: Role) -> Self {
        let mut own = Self::default();
        self.paths().filter(|path| path.0 == role).for_each(|path| own.add_path(self, path.1));
        own
    }

    /// The vertices at which an odd number of lines end, which are their boundary. In order.
    pub(super) fn boundary(&self) -> Vec<u32> {
        let ends = self
            .ranges()
            .filter(|range| range.len() > 1)
            .flat_map(|range| [range.start, range.end - 1]);
        let (mut ends, point) =
            (Vec::from_iter(ends.map(|end| end as u32)), |end: &u32| &self.points[*end as usize]);
        sort_stably(&mut ends, &|a, b| point(a).cmp(point(b)));
        let mut odd = Vec::from_iter(
            ends.chunk_by(|a, b| point(a) == point(b))
                .filter(|run| run.len() % 2 == 1)
                .flatten()
                .copied(),
        );
        odd.sort_unstable();
        odd
    }
}
