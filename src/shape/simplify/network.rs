//! The rings and lines of many shapes as one network: equal points are one vertex, an edge takes the
//! vertices that an overlay would join to it, and what runs between two junctions is one chain.

use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, dot, squared_distance};
use crate::overlay::margins::{LONGEST_EDGE_COSINE, REACH, SEPARATION, is_at_end, joins, step};
use crate::shape::Shape;
use crate::shape::lines::Vertex;
use crate::sorting::{sort_numbers, sort_stably};
use crate::spatial::arcs::{Crossing, are_within, crossing, nearest_on};
use crate::spatial::edge_index::{EdgeIndex, Path, Role};
use crate::{Error, LatLon, Precision};
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// The first and the last position of a part of a path.
pub(super) type Span = [usize; 2];

const NONE: u32 = u32::MAX;

/// A vertex is numbered as the first of its equals, among the vertices of all paths.
pub(super) struct Network {
    given: Vec<Vertex>,
    vectors: Vec<Doubles>,
    /// Each shape's rings and then its lines, with rings closed, and each vertex's own number too. One that
    /// was only joined to an edge has [`NONE`] for that.
    paths: Vec<(Role, Vec<[u32; 2]>)>,
    pub(super) stays: Vec<bool>,
    /// If shortcuts are flat, whether each vertex only follows a flat edge. Otherwise it is empty.
    pub(super) is_added: Vec<bool>,
    /// The vertices of all chains, and where each chain is among them.
    pub(super) chains: Vec<u32>,
    pub(super) spans: Vec<Span>,
}

/// For each path, the start of the first that has the same vertices. Only that one's edges need be searched.
fn originals_of(paths: &[Path], first_of: &[u32]) -> Vec<usize> {
    let key = |path: u32| (paths[path as usize].0 as u8, &first_of[paths[path as usize].1.clone()]);
    let (mut order, mut originals) = (Vec::from_iter(0..paths.len() as u32), vec![0; paths.len()]);
    sort_numbers(&mut order, &|a, b| (key(a), a).cmp(&(key(b), b)));
    for copies in order.chunk_by(|&a, &b| key(a) == key(b)) {
        copies.iter().for_each(|&own| originals[own as usize] = paths[copies[0] as usize].1.start);
    }
    originals
}

impl Network {
    pub(super) fn new(
        shapes: &[Shape],
        precision: Precision,
        is_flat: bool,
    ) -> Result<Self, Error> {
        let (mut given, mut paths) = (Vec::new(), Vec::<Path>::new());
        let (mut regions, mut is_added) = (Vec::new(), Vec::new());
        for Shape { region, lines, .. } in shapes {
            regions.push(given.len() as u32..(given.len() + region.points.len()) as u32);
            let rings = Vec::from_iter(region.rings().map(|ring| (Role::Ring, ring)));
            for (own, points, places) in [
                (rings, &region.points, &region.places),
                (lines.paths().collect(), &lines.points, &lines.places),
            ] {
                paths.extend(own.into_iter().map(|(role, range)| {
                    (role, given.len() + range.start..given.len() + range.end)
                }));
                given.extend(points.iter().copied().zip(places.iter().copied()));
                is_added
                    .extend(places.iter().filter(|_| is_flat).map(|own| region.flat.is_added(own)));
            }
        }
        if given.len() > crate::delaunay::MAX_VERTICES {
            return Err(Error::TooManyVertices);
        }
        // Equal grid points differ only by a power of two, and so have equal doubles.
        let vectors =
            Vec::from_iter(given.iter().map(|vertex| approximate(&vertex.0).map(|x| x + 0.0)));
        let mut order =
            Vec::from_iter(vectors.iter().map(|vector| vector.map(f64::to_bits)).zip(0_u32..));
        order.sort_unstable();
        let mut first_of = vec![0; given.len()];
        order.chunk_by(|a, b| a.0 == b.0).for_each(|equals| {
            equals.iter().for_each(|equal| first_of[equal.1 as usize] = equals[0].1)
        });
        drop(order);
        (0..is_added.len()).for_each(|own| is_added[first_of[own] as usize] &= is_added[own]);

        let originals = originals_of(&paths, &first_of);
        let distinct = paths.iter().zip(&originals).filter(|(path, start)| path.1.start == **start);
        let distinct = Vec::from_iter(distinct.map(|(path, _)| path.clone()));
        let index = EdgeIndex::new(&distinct, |_, vertex| &given[vertex].0);
        let mut own = Self {
            stays: vec![false; given.len()],
            is_added,
            given,
            vectors,
            paths: Vec::new(),
            chains: Vec::new(),
            spans: Vec::new(),
        };
        let joined = own.find_meetings(&index, &first_of, &regions, precision);
        for ((role, range), original) in paths.into_iter().zip(originals) {
            let mut path = Vec::with_capacity(range.len() + 1);
            for vertex in range.clone().map(|vertex| vertex as u32) {
                let start = vertex - (range.start - original) as u32;
                let taken = joined[joined.partition_point(|join| join.0 < start)..]
                    .iter()
                    .take_while(|join| join.0 == start);
                path.push([first_of[vertex as usize], vertex]);
                path.extend(taken.map(|join| [join.2, NONE]));
            }
            path.extend((role == Role::Ring).then(|| path[0]));
            own.paths.push((role, path));
        }
        own.mark_junctions();
        own.keep_edges_at_junctions();
        own.find_chains();
        Ok(own)
    }

    #[inline]
    pub(super) fn at(&self, vertex: u32) -> Doubles {
        self.vectors[vertex as usize]
    }

    pub(super) fn place(&self, vertex: u32) -> LatLon {
        self.given[vertex as usize].1
    }

    pub(super) fn is_flat(&self) -> bool {
        !self.is_added.is_empty()
    }

    /// The number of edges in a span, where the pieces of a flat edge count as one.
    pub(super) fn edge_count(&self, [first, last]: Span) -> usize {
        if !self.is_flat() {
            return last - first;
        }
        1 + self.chains[first + 1..last].iter().filter(|&&own| !self.is_added[own as usize]).count()
    }

    /// Marks the ends of edges that cross, and corners that touch. Returns, in order, the start of each edge that a vertex
    /// joins, how far along, and that vertex. As in an overlay, a region takes none of its own vertices;
    /// `regions` has the vertices of each.
    fn find_meetings(
        &mut self,
        index: &EdgeIndex,
        first_of: &[u32],
        regions: &[Range<u32>],
        precision: Precision,
    ) -> Vec<(u32, u64, u32)> {
        let (reach, mut joined) = (REACH * step(precision), Vec::new());
        let (mut is_joined, mut corners) = (vec![false; self.stays.len()], Vec::new());
        index.any_own_pair(reach, &mut |first, second| {
            let sources = [first, second].map(|slot| index.slots[slot].source);
            let region = regions.get(regions.partition_point(|own| own.end <= sources[0]));
            if region.is_some_and(|own| sources.iter().all(|source| own.contains(source))) {
                return false;
            }
            let ends = [first, second].map(|slot| {
                [slot, index.end_of(slot)].map(|end| first_of[index.slots[end].source as usize])
            });
            let count = joined.len();
            for (slot, own, others) in [(first, ends[0], ends[1]), (second, ends[1], ends[0])] {
                let arc = index.arc(slot);
                for (vertex, point) in others
                    .into_iter()
                    .filter(|other| !own.contains(other))
                    .map(|other| (other, self.at(other)))
                {
                    if joins(point, arc, precision) {
                        joined.push((
                            index.slots[slot].source,
                            squared_distance(arc[0], point).to_bits(),
                            vertex,
                        ));
                        is_joined[vertex as usize] = true;
                    } else if !is_joined[vertex as usize] && is_at_end(point, arc, precision) {
                        let [to_start, to_end] = arc.map(|end| squared_distance(end, point));
                        corners.push([vertex, own[usize::from(to_end < to_start)]]);
                    }
                }
            }
            let are_apart =
                joined.len() == count && !ends[0].iter().any(|end| ends[1].contains(end));
            let [one, two] = [first, second].map(|slot| index.arc(slot));
            if are_apart
                && crossing(one, two, 0.0) != Crossing::Apart
                && are_within(one, two, SEPARATION)
            {
                ends.as_flattened().iter().for_each(|&end| self.stays[end as usize] = true);
            }
            false
        });
        // Two corners touch if they are within reach, although neither may be abreast of an edge.
        for pair in corners {
            if !pair.iter().any(|&corner| is_joined[corner as usize]) {
                pair.iter().for_each(|&corner| self.stays[corner as usize] = true);
            }
        }
        sort_stably(&mut joined, &Ord::cmp);
        joined.dedup();
        joined
    }

    /// Marks where a line ends or turns back, and where a vertex has over two neighbours.
    fn mark_junctions(&mut self) {
        let mut neighbours = vec![[NONE; 2]; self.stays.len()];
        for (role, path) in &self.paths {
            let turns =
                path.windows(3).filter(|three| three[0][0] == three[2][0]).map(|three| three[1]);
            let ends = [path[0], path[path.len() - 1]].into_iter().filter(|_| *role != Role::Ring);
            turns.chain(ends).for_each(|[vertex, _]| self.stays[vertex as usize] = true);
            // Dropping a vertex between two joined ones would add both in its place.
            let before_last = path.len().checked_sub(2).filter(|_| *role == Role::Ring);
            let round = before_last.map(|last| [path[last], path[0], path[1]]);
            for three in path.windows(3).chain(round.as_ref().map(|three| &three[..])) {
                self.stays[three[1][0] as usize] |=
                    three[1][1] != NONE && [three[0][1], three[2][1]] == [NONE; 2];
            }
            for [vertex, other] in path
                .windows(2)
                .flat_map(|ends| [[ends[0][0], ends[1][0]], [ends[1][0], ends[0][0]]])
            {
                match neighbours[vertex as usize]
                    .iter_mut()
                    .find(|known| [NONE, other].contains(known))
                {
                    Some(known) => *known = other,
                    None => self.stays[vertex as usize] = true,
                }
            }
        }
    }

    /// Keeps the ends of each edge that a junction has joined. Otherwise the junction would take the place of
    /// an end, and move the rest of the edge.
    fn keep_edges_at_junctions(&mut self) {
        let mut ends = Vec::new();
        for (_, path) in &self.paths {
            let (mut start, mut has_junction) = (path[0][0], false);
            for &[vertex, own] in &path[1..] {
                if own == NONE {
                    has_junction |= self.stays[vertex as usize];
                } else {
                    ends.extend([start, vertex].into_iter().filter(|_| has_junction));
                    (start, has_junction) = (vertex, false);
                }
            }
        }
        ends.into_iter().for_each(|end| self.stays[end as usize] = true);
    }

    fn find_chains(&mut self) {
        let mut is_taken = vec![false; self.stays.len()];
        for (role, path) in &self.paths {
            let count = path.len() - 1;
            let start = path.iter().position(|vertex| self.stays[vertex[0] as usize]).unwrap_or(0);
            // A ring with no junction gets one, which all that share it then have.
            self.stays[path[start][0] as usize] = true;
            let vertex = |index: usize| {
                path[if *role == Role::Ring { (start + index) % count } else { index }][0]
            };
            let mut first = 0;
            for last in (1..=count).filter(|&index| self.stays[vertex(index) as usize]) {
                if last == first + 1 || !is_taken[vertex(first + 1) as usize] {
                    self.spans.push([self.chains.len(), self.chains.len() + last - first]);
                    self.chains.extend(
                        (first..=last)
                            .map(vertex)
                            .inspect(|&vertex| is_taken[vertex as usize] = true),
                    );
                }
                first = last;
            }
        }
    }

    /// Each path with the vertices that stay. Rings are open.
    pub(super) fn kept_paths(&self, precision: Precision) -> impl Iterator<Item = Vec<Vertex>> {
        self.paths.iter().map(move |(role, path)| {
            let open = path[..path.len() - usize::from(*role == Role::Ring)].iter().copied();
            let mut kept = Vec::from_iter(open.filter(|vertex| self.stays[vertex[0] as usize]));
            self.drop_needless_joins(&mut kept, *role == Role::Ring, precision);
            let vertex = |[shared, own]: [u32; 2]| {
                self.given[if own == NONE { shared } else { own } as usize]
            };
            kept.into_iter().map(vertex).collect()
        })
    }

    /// Takes joined vertices out of a path again, wherever an overlay would join them to the edge that is left.
    fn drop_needless_joins(&self, path: &mut Vec<[u32; 2]>, is_ring: bool, precision: Precision) {
        let (count, mut is_needed) =
            (path.len(), Vec::from_iter(path.iter().map(|own| own[1] != NONE)));
        if !is_needed.contains(&false) {
            return;
        }
        let first = is_needed.iter().position(|&is_own| is_own).unwrap_or(0);
        let at = |index: usize| self.at(path[index % count][0]);
        let mut fixed =
            Vec::from_iter((first + 1..first + count).filter(|&index| is_needed[index % count]));
        fixed.insert(0, first);
        fixed.extend(is_ring.then_some(first + count));
        is_needed[first] = true;
        let mut runs = Vec::from_iter(fixed.windows(2).map(|ends| [ends[0], ends[1]]));
        while let Some([from, to]) = runs.pop() {
            let arc = [at(from), at(to)];
            let is_short = dot(arc[0], arc[1]) >= LONGEST_EDGE_COSINE;
            let astray =
                (from + 1..to).filter(|&index| !(is_short && joins(at(index), arc, precision)));
            if let Some(index) = astray.max_by_key(|&index| nearest_on(arc, at(index)).1.to_bits())
            {
                is_needed[index % count] = true;
                runs.extend([[from, index], [index, to]]);
            }
        }
        let mut is_needed = is_needed.into_iter();
        path.retain(|_| is_needed.next() == Some(true));
    }
}
