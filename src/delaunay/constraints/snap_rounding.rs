//! Bending chains until none crosses another or passes over a vertex.
//!
//! Each step makes one chain take a vertex that is in its tube and above one of its links (see
//! [`tube`](super::tube)). **That ends**: a chain's hull only grows, so it takes each vertex
//! at most once, and there are finitely many, since new ones lie on the grid.
//!
//! **A step is always possible.** If two links cross, the ray through the crossing meets one chord
//! beyond the other, so an end of the outer chord is above the inner link's plane. A vertex on a
//! link is above it too. If that link's cap is no wider than a snap's ε, the vertex is in the tube.
//! If it is wider, the snap of its centre, the breakpoint, is in the tube and above the link.
//!
//! Breakpoints are the last resort. Vertices that exist come first, and then the snapped crossing
//! of the two *original* segments, so errors never add up.

use super::Arrangement;
use super::tube::Tube;
use crate::delaunay::mesh::insert_edge::Obstacle;
use crate::delaunay::storage::grid::Role;
use crate::geometry::doubles::{Doubles, dot};
use crate::geometry::{approximate_any, compare_distances};
use crate::{Error, SpherePoint, Word};

/// A link of a chain, with the geometry of its segment.
struct ChainLink<W: Word> {
    id: u32,
    index: usize,
    tube: Tube<W>,
    ends: [u32; 2],
    rough_ends: [Doubles; 2],
}

impl<W: Word> Arrangement<W> {
    /// Puts every pending link into the mesh. On failure, the links not yet in are still pending.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        while let Some((id, ends)) = self.pending.pop() {
            let chain = self.chains.get(id);
            let Some(index) = chain.find_link(ends) else { continue };
            let is_bent_and_long = !chain.inner.is_empty() && !self.mesh.sites.are_near(ends);
            let mut own = is_bent_and_long.then(|| self.chain_link(id, index));
            let obstacle = match &own {
                Some(own) if own.tube.may_bulge(self.points(ends).each_ref(), self.precision) => {
                    None
                }
                _ => match self.mesh.link(ends, id) {
                    Ok(()) => continue,
                    Err(obstacle) => Some(obstacle),
                },
            };
            self.pending.push((id, ends));
            let own = own.take().unwrap_or_else(|| self.chain_link(id, index));
            let progressed = match obstacle {
                None => self.halve(&own)?,
                Some(Obstacle::Vertex(vertex)) => self.offer(&own, vertex) || self.halve(&own)?,
                Some(Obstacle::Link(crossed)) => self.resolve_crossing(&own, crossed)?,
            };
            assert!(progressed, "a step is always possible");
        }
        Ok(())
    }

    #[inline]
    fn points(&self, [a, b]: [u32; 2]) -> [SpherePoint<3, W>; 2] {
        [self.mesh.sites.point(a).into_owned(), self.mesh.sites.point(b).into_owned()]
    }

    fn chain_link(&self, id: u32, index: usize) -> ChainLink<W> {
        let (chain, sites) = (self.chains.get(id), &self.mesh.sites);
        let (ends, tube) = (chain.link(index), Tube::new(self.points(chain.ends)));
        ChainLink {
            id,
            index,
            tube,
            ends,
            rough_ends: [sites.rough(ends[0]), sites.rough(ends[1])],
        }
    }

    /// Bends one or both of a link and the one that it crosses at this half-edge.
    fn resolve_crossing(&mut self, own: &ChainLink<W>, edge: u32) -> Result<bool, Error> {
        self.mesh.warm_up_link(edge);
        let crossed = [self.mesh.topology.origin(edge), self.mesh.topology.target(edge)];
        let owner = *self.mesh.links.owners(crossed).last().expect("a link has an owner");
        let index = self.chains.get(owner).find_link(crossed).expect("and is in its chain");
        let other = &self.chain_link(owner, index);
        let offers = [
            (own, other.ends[0]),
            (own, other.ends[1]),
            (other, own.ends[0]),
            (other, own.ends[1]),
        ];
        if offers.into_iter().any(|(link, vertex)| self.offer(link, vertex)) {
            return Ok(true);
        }
        if let Some(crossing) = own.tube.crossing(&other.tube, self.precision)? {
            // The segments' circles meet twice. The floats only say which point to try first.
            let is_near = dot(own.rough_ends[0], approximate_any(&crossing)) >= 0.0;
            let opposite = crossing.antipode();
            for point in if is_near { [crossing, opposite] } else { [opposite, crossing] } {
                let rough = approximate_any(&point);
                let takers =
                    [other, own].map(|link| self.wants(link, &point, rough).then_some(link));
                if takers[0].is_some()
                    && self.keeps_its_vertices(other, rough)
                    && let Some(vertex) = self.split_link(edge, index, &point)
                {
                    takers[1].into_iter().for_each(|own| self.take(own, vertex));
                    return Ok(true);
                }
                if takers.iter().any(Option::is_some) {
                    let vertex = self.add_vertex(&point, Role::Crossing, Some(crossed[0]))?;
                    takers.into_iter().flatten().for_each(|link| self.take(link, vertex));
                    return Ok(true);
                }
            }
        }
        let (own_ends, other_ends) = (self.points(own.ends), self.points(other.ends));
        let own_is_longer = compare_distances(own_ends.each_ref(), other_ends.each_ref()).is_ge();
        let [longer, shorter] = if own_is_longer { [own, other] } else { [other, own] };
        Ok(self.halve(longer)? || self.halve(shorter)?)
    }

    /// Bends a link at its breakpoint, unless it is too short for that.
    fn halve(&mut self, link: &ChainLink<W>) -> Result<bool, Error> {
        let point = link.tube.breakpoint(self.points(link.ends).each_ref(), self.precision)?;
        if !self.wants(link, &point, approximate_any(&point)) {
            return Ok(false);
        }
        let vertex = self.add_vertex(&point, Role::Crossing, Some(link.ends[0]))?;
        self.take(link, vertex);
        Ok(true)
    }

    /// Whether a link would take a vertex at this point, whatever its rank.
    fn wants(&self, link: &ChainLink<W>, point: &SpherePoint<3, W>, rough: Doubles) -> bool {
        let (tube, [u, v]) = (&link.tube, link.rough_ends);
        let is_exactly_above = || {
            let [u, v] = &self.points(link.ends);
            tube.is_strictly_above([u, v, point])
        };
        tube.roughly_admits(rough, self.precision)
            .unwrap_or_else(|| tube.admits(point, self.precision))
            && tube.is_roughly_above([u, v, rough]).unwrap_or_else(is_exactly_above)
    }

    /// Whether a point is plainly not above the links before and after this one.
    fn keeps_its_vertices(&self, link: &ChainLink<W>, rough: Doubles) -> bool {
        let (chain, [u, v]) = (self.chains.get(link.id), link.rough_ends);
        let at = |index: usize| self.mesh.sites.rough(chain.vertex(index));
        let is_below = |from, to| link.tube.is_roughly_above([from, to, rough]) == Some(false);
        (link.index == 0 || is_below(at(link.index - 1), u))
            && (link.index + 1 == chain.link_count() || is_below(v, at(link.index + 2)))
    }

    fn is_above(&self, link: &ChainLink<W>, index: usize, vertex: u32) -> bool {
        let (sites, [u, v]) = (&self.mesh.sites, self.chains.get(link.id).link(index));
        let rough = [sites.rough(u), sites.rough(v), sites.rough(vertex)];
        link.tube.is_roughly_above(rough).unwrap_or_else(|| {
            let points = [&*sites.point(u), &sites.point(v), &sites.point(vertex)];
            link.tube.is_above(points, [u, v, vertex])
        })
    }

    /// Makes a chain take a vertex, if that is in its tube and above the link.
    fn offer(&mut self, link: &ChainLink<W>, vertex: u32) -> bool {
        let (sites, tube) = (&self.mesh.sites, &link.tube);
        let is_taken = (tube.roughly_admits(sites.rough(vertex), self.precision))
            .unwrap_or_else(|| tube.admits(&sites.point(vertex), self.precision))
            && self.is_above(link, link.index, vertex);
        if is_taken {
            self.take(link, vertex);
        }
        is_taken
    }

    /// Puts a vertex into a chain, which drops what is then inside its hull.
    fn take(&mut self, link: &ChainLink<W>, vertex: u32) {
        let count = self.chains.get(link.id).link_count();
        let is_above = |&index: &usize| self.is_above(link, index, vertex);
        let first = link.index - (0..link.index).rev().take_while(is_above).count();
        let last = link.index + (link.index + 1..count).take_while(is_above).count();
        self.reroute(link.id, first..last, &[vertex]);
    }
}
