//! The shortcuts of operations on regions, and the order in which they are tried.
//!
//! Each stands for [`select`](crate::overlay::select) on all rings, says at its head how its result
//! differs from that, and is off with [the switch](crate::shortcuts). Which to try is a proposal.

mod clusters;
pub(crate) mod convex_pair;
pub(crate) mod convex_ring;
mod order;
mod plain;
mod pruning;
mod redundant;
mod rough_rings;
#[cfg(all(test, feature = "std"))]
mod tests;

pub(crate) use clusters::clusters_of;
pub(super) use clusters::{batches_of, in_batches};
pub(super) use rough_rings::{Cover, locate_plainly};

use crate::Error;
use crate::overlay::{Finish, Joining, Operand, Overlay, Setup, Traced, Tracer};
use crate::shortcuts::Shortcut;
use alloc::vec::Vec;
use pruning::Stacking;

/// What `is_wanted` holds of, by whether each layer covers it, in one overlay of as few edges as are
/// worth finding. That overlay comes back too, if it has all edges.
pub(super) fn select_sparingly(
    layers: &[&Operand],
    (cover, (joining, finish)): (Cover, (Joining, Finish)),
    is_wanted: &dyn Fn([bool; 2]) -> bool,
) -> Result<(Traced, Option<Overlay>), Error> {
    let whole = |layers: &[&Operand], spare_crossings| {
        let overlay = Overlay::new(layers, Setup { spare_crossings, ..joining.into() })?;
        let uncovered = if cover == Cover::Insides { 0 } else { layers[0].len() };
        let domains =
            overlay.domains_where(|counts| is_wanted(counts.map(|count| count != uncovered)));
        Ok((Tracer::new(&overlay, layers, finish).polygons_of(&domains), Some(overlay)))
    };
    let is_one_ring = layers.iter().map(|layer| layer.cycles.len()).sum::<usize>() == 1;
    // A repair reads its faults off the whole overlay, so it leaves out no feature or polygon.
    let are_many = finish != Finish::AsGiven
        && layers
            .iter()
            .any(|layer| layer.feature_of_polygon.len().max(layer.len()) > redundant::GROUP);
    if !(is_one_ring || are_many) {
        return whole(layers, None);
    }
    let limited = || {
        Some(whole(layers, Some(0))).filter(|built| !matches!(built, Err(Error::TooManyVertices)))
    };
    let pruned = |layers: &[&Operand]| {
        let traced = Shortcut::Pruning
            .attempt(|| pruning::select(layers, (cover, finish), is_wanted).transpose());
        Some(traced?.map(|traced| (traced, None)))
    };
    let thinned = |may_prune: bool| {
        Shortcut::Redundant.applies(|| are_many).then(|| {
            let fewer = layers.iter().map(|layer| layer.without_redundant(cover));
            let fewer = fewer.collect::<Result<Vec<_>, _>>()?;
            let fewer = Vec::from_iter(&fewer);
            let found = may_prune.then(|| pruned(&fewer)).flatten();
            found.unwrap_or_else(|| whole(&fewer, None)).map(|(traced, _)| (traced, None))
        })
    };
    let found = match are_many.then(|| pruning::stacking_of(layers)) {
        Some(Stacking::Coincident) if layers.iter().any(|own| own.has_many_redundant(cover)) => {
            thinned(true)
        }
        Some(Stacking::Coincident | Stacking::Deep) => pruned(layers).or_else(limited),
        Some(Stacking::Shallow) | None => limited().or_else(|| pruned(layers)),
    };
    found.or_else(|| thinned(false)).unwrap_or_else(|| whole(layers, None))
}
