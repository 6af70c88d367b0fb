//! An overlay of just the stretches of edges that nothing covers: no other feature, and not many
//! laps of their own ring.
//!
//! 1. A [`partition`] of the sphere finds the rectangles in which the result may have a boundary.
//! 2. The stretches of edges near those go to one overlay, as lines.
//! 3. Each of its domains is wholly in the result or outside. The winding numbers at a rectangle's seed
//!    tell which, with the links between the domain and that seed.
//!
//! **Errors do not add up.** A stretch stays within 0.072 steps of its edge, and nothing else moves before
//! the overlay. That bends it by less than the [`MARGIN`], so it passes no seed, and enters no rectangle
//! that it was not listed in. The result is within an overlay's bound of the whole one.

mod bundles;
mod covering;
mod depth;
mod halving;
mod partition;
mod pixels;
mod stretches;
mod zone;

pub(super) use depth::{Stacking, stacking_of};

use super::rough_rings::{Cover, RoughRings};
use crate::overlay::margins::{MOST_BEND, step};
use crate::overlay::{Finish, Joining, Operand, Overlay, Setup, Traced, Tracer};
use crate::{Error, Precision};
use alloc::vec::Vec;
use covering::Pruned;
use stretches::Kept;

/// In steps: beyond how far a stretch is from its edge, and how far an overlay bends it.
const MARGIN: f64 = MOST_BEND + 1.6;

/// On a coarser grid, twice the margin would reach over 2% beyond a face of the cube.
const LEAST_BITS: u32 = 12;

/// A proposal, as the rest: a face whose centre is this far from its sides stands for its domain.
const WIDE_FACE: f64 = 1e-10;

/// Pruning one ring does not pay if more than this share of it stays.
const MOST_KEPT_SHARE: f64 = 0.4;

/// So many crossings in each leaf are taken to be what the result needs.
const LEAF_CROSSINGS: usize = 64;

/// With more in a leaf on average, the edges run within a few margins of each other.
const MOST_LEAF_EDGES: usize = 128;

/// An overlay of up to this many stretches costs little, however crowded they are.
const FEW_STRETCHES: usize = 8192;

/// What `is_wanted` holds of, by whether each layer covers it. There is no answer if the edges are
/// too crowded to prune, or if those that remain are most of one ring or still cross far too often.
pub(super) fn select(
    layers: &[&Operand],
    (cover, finish): (Cover, Finish),
    is_wanted: &dyn Fn([bool; 2]) -> bool,
) -> Result<Option<Traced>, Error> {
    let precision = layers.iter().fold(Precision::MIN, |finest, layer| finest.max(layer.precision));
    let has_empty_feature = |layer: &&Operand| {
        let features =
            layer.cycles.iter().map(|cycle| layer.feature_of_polygon[cycle.polygon as usize]);
        Vec::from_iter(features).chunk_by(|a, b| a == b).count() < layer.len()
    };
    // A feature with no ring is in no list, and covers all outsides.
    if cover == Cover::Outsides && layers.iter().any(has_empty_feature) {
        return Ok(Some(Traced::default()));
    }
    if precision.bits() < LEAST_BITS {
        return Ok(None);
    }
    let (rings, step) = (RoughRings::new(layers, cover), step(precision));
    let Some(mut partition) = halving::partition(&rings, MARGIN * step, is_wanted) else {
        return crate::cancellation::check().map(|()| None);
    };
    let kept_share: f64 = partition.stretches.iter().map(|(_, [start, end])| end - start).sum();
    let is_crowded =
        partition.stretches.len() > MOST_LEAF_EDGES * partition.leaves.len() + FEW_STRETCHES;
    if is_crowded || rings.is_one_cycle() && kept_share > MOST_KEPT_SHARE * rings.ends.len() as f64
    {
        return Ok(None);
    }
    let kept = Kept::new(layers, &rings, &mut core::mem::take(&mut partition.stretches), precision);
    let mut no_rings = Operand::empty(precision);
    no_rings.threads = layers[0].threads;
    let setup = Setup {
        line_edges: &kept.ends,
        covers_sphere: true,
        spare_crossings: Some(partition.leaves.len().saturating_mul(LEAF_CROSSINGS)),
        ..Joining::All.into()
    };
    let overlay = match Overlay::new(&[&no_rings], setup) {
        Err(Error::TooManyVertices) => return Ok(None),
        built => built?,
    };
    let pruned = Pruned {
        rings: &rings,
        partition: &partition,
        overlay: &overlay,
        cycle_of_segment: &kept.cycles,
    };
    let (mut chosen, mut numbers) = (Vec::new(), Vec::new());
    for (face, domain) in overlay.wide_face_of_each_domain(WIDE_FACE).into_iter().zip(0..) {
        let centre = overlay.centre_of(face);
        let in_leaf = |leaf| is_wanted(pruned.covering(leaf, face, centre, &mut numbers));
        if partition.find(centre).map(in_leaf).unwrap_or_else(|is_wanted| is_wanted) {
            chosen.push(domain);
        }
        crate::cancellation::check()?;
    }
    let places = overlay.chosen_places(layers, kept.places.as_flattened().iter());
    Ok(Some(Tracer::with_places(&overlay, places, finish).polygons_of(&chosen)))
}
