//! The rings and lines of many shapes as one network: equal points are one vertex, an edge takes the
//! vertices that an overlay would join to it, and what runs between two junctions is one chain.

use super::Span;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, dot, minus};
use crate::region::edge_index::arcs::{cross_by, nearest_on};
use crate::region::edge_index::{EdgeIndex, Path, Role};
use crate::shape::Shape;
use crate::word::power_of_two;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};

const NONE: u32 = u32::MAX;

/// A vertex is numbered as the first of its equals, among the vertices of all paths.
pub(super) struct Network {
    given: Vec<(SpherePoint, LatLon)>,
    vectors: Vec<Doubles>,
    /// Each shape's rings and then its lines, with rings closed, and each vertex's own number too.
    paths: Vec<(Role, Vec<[u32; 2]>)>,
    pub(super) stays: Vec<bool>,
    /// The vertices of all chains, and where each chain is among them.
    pub(super) chains: Vec<u32>,
    pub(super) spans: Vec<Span>,
}

impl Network {
    pub(super) fn new(shapes: &[Shape], precision: Precision) -> Result<Self, Error> {
        let (mut given, mut paths) = (Vec::new(), Vec::<Path>::new());
        for Shape { region, lines, .. } in shapes {
            let rings = Vec::from_iter(region.rings().map(|ring| (Role::Ring, ring)));
            for (own, points, places) in [
                (rings, &region.points, &region.places),
                (lines.paths().collect(), &lines.points, &lines.places),
            ] {
                paths.extend(own.into_iter().map(|(role, range)| {
                    (role, given.len() + range.start..given.len() + range.end)
                }));
                given.extend(points.iter().copied().zip(places.iter().copied()));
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

        let index = EdgeIndex::new(&paths, |_, vertex| &given[vertex].0);
        let mut own = Self {
            stays: vec![false; given.len()],
            given,
            vectors,
            paths: Vec::new(),
            chains: Vec::new(),
            spans: Vec::new(),
        };
        let joins = own.find_meetings(&index, &first_of, precision);
        for (role, range) in paths {
            let mut path = Vec::with_capacity(range.len() + 1);
            for vertex in range.clone().map(|vertex| vertex as u32) {
                let taken = joins[joins.partition_point(|join| join.0 < vertex)..]
                    .iter()
                    .take_while(|join| join.0 == vertex);
                path.push([first_of[vertex as usize], vertex]);
                path.extend(taken.map(|join| [join.2; 2]));
            }
            path.extend((role == Role::Ring).then(|| path[0]));
            own.paths.push((role, path));
        }
        own.mark_junctions();
        own.find_chains();
        Ok(own)
    }

    #[inline]
    pub(super) fn at(&self, vertex: u32) -> Doubles {
        self.vectors[vertex as usize]
    }

    /// Marks the ends of edges that cross. Returns, in order, the start of each edge that a vertex
    /// joins, how far along, and that vertex.
    fn find_meetings(
        &mut self,
        index: &EdgeIndex,
        first_of: &[u32],
        precision: Precision,
    ) -> Vec<(u32, u64, u32)> {
        let (reach, mut joins) = (3.5 * power_of_two(-(precision.bits() as i32)), Vec::new());
        index.any_own_pair(reach, &mut |first, second| {
            let ends = [first, second].map(|slot| {
                [slot, index.end_of(slot)].map(|end| first_of[index.slots[end].source as usize])
            });
            let count = joins.len();
            for (slot, own, others) in [(first, ends[0], ends[1]), (second, ends[1], ends[0])] {
                let arc @ [from, to] = index.arc(slot);
                for (vertex, point) in others
                    .into_iter()
                    .filter(|other| !own.contains(other))
                    .map(|other| (other, self.at(other)))
                {
                    let (back, side) = (minus(from, point), minus(to, from));
                    if dot(back, minus(to, point)) < 0.0
                        && nearest_on(arc, point).1 < (reach * reach).min(dot(side, side) / 64.0)
                    {
                        joins.push((index.slots[slot].source, dot(back, back).to_bits(), vertex));
                    }
                }
            }
            let are_apart =
                joins.len() == count && !ends[0].iter().any(|end| ends[1].contains(end));
            if are_apart && cross_by(index.arc(first), index.arc(second), 0.0) {
                ends.as_flattened().iter().for_each(|&end| self.stays[end as usize] = true);
            }
            false
        });
        joins.sort_unstable();
        joins.dedup();
        joins
    }

    /// Marks where a line ends or turns back, and where a vertex has over two neighbours.
    fn mark_junctions(&mut self) {
        let mut neighbours = vec![[NONE; 2]; self.stays.len()];
        for (role, path) in &self.paths {
            let turns =
                path.windows(3).filter(|three| three[0][0] == three[2][0]).map(|three| three[1]);
            let ends = [path[0], path[path.len() - 1]].into_iter().filter(|_| *role != Role::Ring);
            turns.chain(ends).for_each(|[vertex, _]| self.stays[vertex as usize] = true);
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
    pub(super) fn kept_paths(&self) -> impl Iterator<Item = Vec<(SpherePoint, LatLon)>> {
        self.paths.iter().map(|(role, path)| {
            let kept = path[..path.len() - usize::from(*role == Role::Ring)]
                .iter()
                .filter(|vertex| self.stays[vertex[0] as usize]);
            kept.map(|vertex| self.given[vertex[1] as usize]).collect()
        })
    }
}
