//! A region's boundary at the local spacing.
//!
//! Samples are taken from the boundary, about a spacing apart along it and nowhere much nearer to
//! each other than half of one. Each face of their Delaunay triangulation is then given to the
//! inside or the outside, and the new boundary is the edges between the two. So it cannot cross
//! itself, and what is too narrow to hold a face is gone.
//!
//! Which samples and faces are taken is a proposal. The triangulation is exact, so any choice is a valid boundary.

mod faces;
mod samples;

use super::outline::{Boundary, Domain, Kept};
use super::spacing::FINEST;
use super::spacing::cones::{Cone, Cones};
use super::{Dropped, MeshError, Report};
use crate::SpherePoint;
use crate::geometry::doubles::Doubles;
use alloc::{collections::BTreeSet, vec::Vec};
use faces::Faces;
use samples::Sample;

/// How fast the spacing comes back from where it was lowered about a kept vertex.
const DIP_SLOPE: f64 = 0.25;

/// The faces of some samples with the number of pools that were drained, or else the kept vertices that no
/// face near them can hold.
type Outcome = Result<(Faces, usize), Vec<Sample>>;

/// A wanted vertex that the new boundary would leave outside becomes a sample, and then stays in.
fn faces_with(
    domain: &Domain<'_>,
    (mut samples, mut wanted): (Vec<Sample>, Vec<SpherePoint>),
    spacing: &dyn Fn(Doubles) -> f64,
    report: Report<'_>,
) -> Result<Outcome, MeshError> {
    loop {
        report(0)?;
        let mut faces = Faces::new(&samples, domain)?;
        let stranded = faces.reach_kept();
        if !stranded.is_empty() {
            return Ok(Err(stranded));
        }
        faces.trim();
        let (pools, count) = (faces.drain_pools(), samples.len());
        let lost = wanted.extract_if(.., |point| !faces.holds(point));
        samples.extend(lost.map(|point| Sample::kept(point, spacing)));
        if samples.len() == count {
            return Ok(Ok((faces, pools)));
        }
    }
}

/// The new boundary and what it lacks, unless nothing at all is left inside.
pub(super) fn coarsen(
    domain: &Domain<'_>,
    kept: &Kept,
    spacing: &dyn Fn(Doubles) -> f64,
    limit: usize,
    report: Report<'_>,
) -> Result<Option<(Boundary, Dropped)>, MeshError> {
    let mut wanted = Vec::from_iter(kept.vertices().copied());
    let mut holds = domain.holds(&wanted)?.into_iter();
    wanted.retain(|_| holds.next() == Some(true));
    // Where a kept vertex is in a part that would vanish, the boundary about it is sampled more finely.
    let mut dips = Vec::new();
    let (faces, pools) = loop {
        let cones = Cones::new(dips.clone());
        let lowered = |at: Doubles| {
            cones.least(at, spacing(at), |height, distance| height + DIP_SLOPE * distance)
        };
        let samples = samples::take(domain, &lowered, limit, report)?;
        match faces_with(domain, (samples, wanted.clone()), &lowered, report)? {
            Ok(found) => break found,
            Err(stranded) if stranded.iter().any(|own| own.spacing < FINEST) => return Ok(None),
            Err(stranded) => {
                dips.extend(stranded.iter().map(|own| Cone::at(own.at, own.spacing / 4.0)))
            }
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
