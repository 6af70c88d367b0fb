//! Bending chains until none crosses another or passes over a vertex.
//!
//! Each step makes one chain take a vertex that is in its tube and above one of its links (see
//! [`segment`](super::segment)). **That ends**: a chain's hull only grows, so it takes each vertex
//! at most once, and there are finitely many, since new ones lie on the grid.
//!
//! **A step is always possible.** If two links cross, the ray through the crossing meets one chord
//! beyond the other, so an end of the outer chord is above the inner link's plane. A vertex on a
//! link is above it too. If that link's cap is no wider than a snap's ε, the vertex is in the tube.
//! If it is wider, the snap of its centre, the breakpoint, is in the tube and above the link.
//!
//! Breakpoints are the last resort. Vertices that exist come first, and then the snapped crossing
//! of the two *original* segments, so errors never add up.

use super::carve::Obstacle;
use super::grid::Role;
use super::network::Network;
use super::segment::Segment;
use crate::geometry::{approximate, compare_distances};
use crate::{Error, SpherePoint, Word};

/// A link of a chain, with the geometry of its segment.
struct Party<W: Word> {
    id: u32,
    index: usize,
    segment: Segment<W>,
    ends: [u32; 2],
    points: [SpherePoint<3, W>; 2],
}

impl<W: Word> Network<W> {
    /// Puts every pending link into the mesh. On failure, the links not yet in are still pending.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        while let Some((id, ends)) = self.pending.pop() {
            let chain = self.chains.get(id);
            let Some(index) = chain.find_link(ends) else { continue };
            let is_bent_and_long = !chain.inner.is_empty() && !self.surface.sites.are_near(ends);
            let mut own = is_bent_and_long.then(|| self.party(id, index));
            let obstacle = match &own {
                Some(own) if own.segment.may_bulge(own.points.each_ref(), self.precision) => None,
                _ => match self.surface.link(ends, id) {
                    Ok(()) => continue,
                    Err(obstacle) => Some(obstacle),
                },
            };
            self.pending.push((id, ends));
            let own = own.take().unwrap_or_else(|| self.party(id, index));
            let progressed = match obstacle {
                None => self.halve(&own)?,
                Some(Obstacle::Vertex(vertex)) => self.offer(&own, vertex) || self.halve(&own)?,
                Some(Obstacle::Link(crossed)) => self.untangle(&own, crossed)?,
            };
            assert!(progressed, "a step is always possible");
        }
        Ok(())
    }

    fn party(&self, id: u32, index: usize) -> Party<W> {
        let (chain, point) =
            (self.chains.get(id), |vertex| self.surface.sites.point(vertex).into_owned());
        let ends = chain.link(index);
        let segment = Segment::new([point(chain.ends[0]), point(chain.ends[1])]);
        Party { id, index, segment, ends, points: [point(ends[0]), point(ends[1])] }
    }

    /// Bends one or both of two crossing links.
    fn untangle(&mut self, own: &Party<W>, crossed: [u32; 2]) -> Result<bool, Error> {
        let owner = *self.surface.links.owners(crossed).last().expect("a link has an owner");
        let other = &self
            .party(owner, self.chains.get(owner).find_link(crossed).expect("and is in its chain"));
        let offers = [
            (own, other.ends[0]),
            (own, other.ends[1]),
            (other, own.ends[0]),
            (other, own.ends[1]),
        ];
        if offers.into_iter().any(|(party, vertex)| self.offer(party, vertex)) {
            return Ok(true);
        }
        if let Some(crossing) = own.segment.crossing(&other.segment, self.precision)? {
            // The segments' circles meet twice. The floats only say which point to try first.
            let (near, at) = (approximate(&own.points[0]), approximate(&crossing));
            let is_near = (0..3).map(|i| near[i] * at[i]).sum::<f64>() >= 0.0;
            let opposite = crossing.antipode();
            for point in if is_near { [crossing, opposite] } else { [opposite, crossing] } {
                let takers = [other, own].map(|party| self.wants(party, &point).then_some(party));
                if takers.iter().any(Option::is_some) {
                    let vertex = self.add_vertex(&point, Role::Crossing, Some(crossed[0]))?;
                    takers.into_iter().flatten().for_each(|party| self.take(party, vertex));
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
    fn halve(&mut self, party: &Party<W>) -> Result<bool, Error> {
        let point = party.segment.breakpoint(party.points.each_ref(), self.precision)?;
        if !self.wants(party, &point) {
            return Ok(false);
        }
        let vertex = self.add_vertex(&point, Role::Crossing, Some(party.ends[0]))?;
        self.take(party, vertex);
        Ok(true)
    }

    /// Whether a link would take a vertex at this point, whatever its rank.
    fn wants(&self, party: &Party<W>, point: &SpherePoint<3, W>) -> bool {
        party.segment.admits(point, self.precision)
            && party.segment.is_strictly_above([&party.points[0], &party.points[1], point])
    }

    fn is_above(&self, party: &Party<W>, index: usize, vertex: u32) -> bool {
        let (sites, [u, v]) = (&self.surface.sites, self.chains.get(party.id).link(index));
        party
            .segment
            .is_above([&sites.point(u), &sites.point(v), &sites.point(vertex)], [u, v, vertex])
    }

    /// Makes a chain take a vertex, if that is in its tube and above the link.
    fn offer(&mut self, party: &Party<W>, vertex: u32) -> bool {
        let is_taken = party.segment.admits(&self.surface.sites.point(vertex), self.precision)
            && self.is_above(party, party.index, vertex);
        if is_taken {
            self.take(party, vertex);
        }
        is_taken
    }

    /// Puts a vertex into a chain, which drops what is then inside its hull.
    fn take(&mut self, party: &Party<W>, vertex: u32) {
        let (count, is_above) = (self.chains.get(party.id).link_count(), |&index: &usize| {
            self.is_above(party, index, vertex)
        });
        let first = party.index - (0..party.index).rev().take_while(is_above).count();
        let last = party.index + (party.index + 1..count).take_while(is_above).count();
        self.reroute(party.id, first..last, &[vertex]);
    }
}
