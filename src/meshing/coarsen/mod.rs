//! A region's boundary at the local spacing.
//!
//! Samples are taken from the boundary, about a spacing apart along it and nowhere much nearer to
//! each other than half of one. Each face of their Delaunay triangulation is then given to the
//! inside or the outside, and the new boundary is the edges between the two. So it cannot cross
//! itself, and what is too narrow to hold a face is gone.

mod faces;
mod samples;

use super::outline::{Boundary, Domain, Kept};
use super::{Dropped, MeshError, Report};
use crate::SpherePoint;
use crate::geometry::doubles::Doubles;
use alloc::{collections::BTreeSet, vec::Vec};
use faces::Faces;
use samples::Sample;

/// The new boundary and what it lacks, unless nothing at all is left inside.
pub(super) fn coarsen(
    domain: &Domain<'_>,
    kept: &Kept,
    spacing: &dyn Fn(Doubles) -> f64,
    limit: usize,
    report: Report<'_>,
) -> Result<Option<(Boundary, Dropped)>, MeshError> {
    let mut samples = samples::take(domain, spacing, limit, report)?;
    let mut wanted = Vec::from_iter(kept.vertices().copied());
    let mut holds = domain.holds(&wanted)?.into_iter();
    wanted.retain(|_| holds.next() == Some(true));
    // A kept vertex that the new boundary would leave outside becomes a sample, and then stays in.
    let (faces, pools) = loop {
        report(0)?;
        let mut faces = Faces::new(&samples, domain)?;
        faces.reach_kept();
        faces.trim();
        let (pools, count) = (faces.drain_pools(), samples.len());
        let lost = wanted.extract_if(.., |point| !faces.holds(point));
        samples.extend(lost.map(|point| Sample::kept(point, spacing)));
        if samples.len() == count {
            break (faces, pools);
        }
    };
    if !faces.is_inside.contains(&true) {
        return Ok(None);
    }
    let (boundary, heirs) = faces.trace();
    let [given, new] =
        [0, 1].map(|side| BTreeSet::from_iter(heirs.iter().map(|pair| pair[side])).len());
    // Each merge or split of rings is a strait that closed, or a neck of the outside that opened.
    let straits = 2 * heirs.len() - given - new + pools;
    // A ring may be left with only vertices that it shares.
    let (left, heirs) = (BTreeSet::from_iter(boundary.iter().map(|side| side[0])), &heirs);
    let is_gone = |&(number, ring): &(usize, &Vec<SpherePoint>)| {
        heirs.range([number, 0]..[number + 1, 0]).next().is_none()
            && !ring.iter().all(|p| left.contains(p))
    };
    let islands = domain.rings.iter().enumerate().filter(is_gone).count();
    Ok(Some((boundary, Dropped { islands, straits, points: 0 })))
}
