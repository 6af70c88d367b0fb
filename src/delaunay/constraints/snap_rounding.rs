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
use crate::geometry::{approximate, compare_distances};
use crate::{Error, SpherePoint, Word};

/// A link of a chain, with the geometry of its segment.
struct ChainLink<W: Word> {
    id: u32,
    index: usize,
    segment: Tube<W>,
    ends: [u32; 2],
    points: [SpherePoint<3, W>; 2],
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
                Some(own) if own.segment.may_bulge(own.points.each_ref(), self.precision) => None,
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

    fn chain_link(&self, id: u32, index: usize) -> ChainLink<W> {
        let (chain, point) =
            (self.chains.get(id), |vertex| self.mesh.sites.point(vertex).into_owned());
        let ends = chain.link(index);
        let segment = Tube::new([point(chain.ends[0]), point(chain.ends[1])]);
        ChainLink { id, index, segment, ends, points: [point(ends[0]), point(ends[1])] }
    }

    /// Bends one or both of two crossing links.
    fn resolve_crossing(&mut self, own: &ChainLink<W>, crossed: [u32; 2]) -> Result<bool, Error> {
        let owner = *self.mesh.links.owners(crossed).last().expect("a link has an owner");
        let other = &self.chain_link(
            owner,
            self.chains.get(owner).find_link(crossed).expect("and is in its chain"),
        );
        let offers = [
            (own, other.ends[0]),
            (own, other.ends[1]),
            (other, own.ends[0]),
            (other, own.ends[1]),
        ];
        if offers.into_iter().any(|(link, vertex)| self.offer(link, vertex)) {
            return Ok(true);
        }
        if let Some(crossing) = own.segment.crossing(&other.segment, self.precision)? {
            // The segments' circles meet twice. The floats only say which point to try first.
            let (near, at) = (approximate(&own.points[0]), approximate(&crossing));
            let is_near = (0..3).map(|i| near[i] * at[i]).sum::<f64>() >= 0.0;
            let opposite = crossing.antipode();
            for point in if is_near { [crossing, opposite] } else { [opposite, crossing] } {
                let takers = [other, own].map(|link| self.wants(link, &point).then_some(link));
                if takers.iter().any(Option::is_some) {
                    let vertex = self.add_vertex(&point, Role::Crossing, Some(crossed[0]))?;
                    takers.into_iter().flatten().for_each(|link| self.take(link, vertex));
                    return Ok(true);
                }
            }
        }
        let own_is_longer =
            compare_distances(own.points.each_ref(), other.points.each_ref()).is_ge();
        let [longer, shorter] = if own_is_longer { [own, other] } else { [other, own] };
        Ok(self.halve(longer)? || self.halve(shorter)?)
    }

    /// Bends a link at its breakpoint, unless it is too short for that.
    fn halve(&mut self, link: &ChainLink<W>) -> Result<bool, Error> {
        let point = link.segment.breakpoint(link.points.each_ref(), self.precision)?;
        if !self.wants(link, &point) {
            return Ok(false);
        }
        let vertex = self.add_vertex(&point, Role::Crossing, Some(link.ends[0]))?;
        self.take(link, vertex);
        Ok(true)
    }

    /// Whether a link would take a vertex at this point, whatever its rank.
    fn wants(&self, link: &ChainLink<W>, point: &SpherePoint<3, W>) -> bool {
        link.segment.admits(point, self.precision)
            && link.segment.is_strictly_above([&link.points[0], &link.points[1], point])
    }

    fn is_above(&self, link: &ChainLink<W>, index: usize, vertex: u32) -> bool {
        let (sites, [u, v]) = (&self.mesh.sites, self.chains.get(link.id).link(index));
        link.segment
            .is_above([&sites.point(u), &sites.point(v), &sites.point(vertex)], [u, v, vertex])
    }

    /// Makes a chain take a vertex, if that is in its tube and above the link.
    fn offer(&mut self, link: &ChainLink<W>, vertex: u32) -> bool {
        let is_taken = link.segment.admits(&self.mesh.sites.point(vertex), self.precision)
            && self.is_above(link, link.index, vertex);
        if is_taken {
            self.take(link, vertex);
        }
        is_taken
    }

    /// Puts a vertex into a chain, which drops what is then inside its hull.
    fn take(&mut self, link: &ChainLink<W>, vertex: u32) {
        let (count, is_above) = (self.chains.get(link.id).link_count(), |&index: &usize| {
            self.is_above(link, index, vertex)
        });
        let first = link.index - (0..link.index).rev().take_while(is_above).count();
        let last = link.index + (link.index + 1..count).take_while(is_above).count();
        self.reroute(link.id, first..last, &[vertex]);
    }
}
