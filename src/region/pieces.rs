//! The pieces that two layers cut each other into.

use super::flat_edges::FlatEdges;
use super::operations::with_joined;
use super::{Layer, Region};
use crate::Error;
use crate::overlay::domains::FeatureSet;
use crate::overlay::{Finish, Joining, Overlay, Tracer};
use crate::sorting::sort_by_number;
use crate::word::power_of_two;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// What a feature of one layer has in common with a feature of another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// The feature's number in the first layer.
    pub first: usize,
    /// The feature's number in the second layer.
    pub second: usize,
    /// In steradians.
    pub area: f64,
}

/// The areas of all overlaps of two layers: the weights of conservative regridding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlaps {
    /// Sorted by the first feature, and then by the second.
    pub pairs: Vec<Overlap>,
    /// The area of each feature of the first layer, as it stands in the overlay. Where the second
    /// covers it once, its overlaps add up to that but for their last digit.
    pub first_areas: Vec<f64>,
    /// The same for the second layer.
    pub second_areas: Vec<f64>,
}

/// A feature of each layer, and domains that both hold.
type Run = ([u32; 2], Range<u32>);

/// Areas are summed as integers in this unit, so that differences of long sums lose nothing.
const AREA_UNIT: f64 = power_of_two(-120);

/// The area of all domains before each, and of all.
fn areas_before(overlay: &Overlay) -> Vec<u128> {
    let sums = overlay.domain_areas().into_iter().scan(0, |sum, area| {
        *sum += (area / AREA_UNIT) as u128;
        Some(*sum)
    });
    [0].into_iter().chain(sums).collect()
}

/// The runs, sorted. `held` gets each feature with each range of domains that it holds.
fn find_runs(overlay: &Overlay, mut held: impl FnMut(u32, Range<u32>)) -> Vec<Run> {
    let ([split, count], end) = (overlay.feature_ends, overlay.domains.count() as u32);
    let mut holders = [0, 1].map(|_| FeatureSet::new(count));
    let (mut since, mut runs) = (vec![0; count as usize], Vec::new());
    for domain in 0..=end {
        let last = (domain == end).then(|| [&holders[0].members[..], &holders[1].members].concat());
        for &feature in last.as_deref().unwrap_or_else(|| overlay.domains.changes(domain)) {
            let layer = usize::from(feature >= split);
            let start = core::mem::replace(&mut since[feature as usize], domain);
            if holders[layer].toggle(feature) {
                continue;
            }
            held(feature, start..domain);
            for &other in
                holders[1 - layer].members.iter().filter(|&&other| since[other as usize] < domain)
            {
                let pair = [feature.min(other), feature.max(other) - split];
                runs.push((pair, start.max(since[other as usize])..domain));
            }
        }
    }
    sort_by_number(&mut runs, |&([first, second], _)| u128::from(first) << 32 | u128::from(second));
    runs
}

fn overlap_of(runs: &[Run], before: &[u128]) -> Overlap {
    let area: u128 = runs
        .iter()
        .map(|(_, domains)| before[domains.end as usize] - before[domains.start as usize])
        .sum();
    let [first, second] = runs[0].0;
    Overlap { first: first as usize, second: second as usize, area: area as f64 * AREA_UNIT }
}

impl Layer {
    /// The area that each feature shares with each feature of another layer, where there is any.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::region::{Layer, Region};
    ///
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// let (mut parts, mut whole) = (Layer::default(), Layer::default());
    /// parts.add_region(&octant)?;
    /// parts.add_region(&octant.complement()?)?;
    /// whole.add_region(&Region::sphere())?;
    ///
    /// let overlaps = parts.overlaps(&whole)?;
    /// assert!((overlaps.pairs[1].area / overlaps.second_areas[0] - 0.875).abs() < 1e-15);
    /// assert!(parts.pieces(&whole)?[0].1.covers(&octant)?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn overlaps(&self, other: &Self) -> Result<Overlaps, Error> {
        let overlay = with_joined(&[self, other], &|both| Overlay::new(both, Joining::All.into()))?;
        let (before, mut totals) = (areas_before(&overlay), vec![0; self.len() + other.len()]);
        let runs = find_runs(&overlay, |feature, domains| {
            totals[feature as usize] +=
                before[domains.end as usize] - before[domains.start as usize];
        });
        let areas =
            |totals: &[u128]| totals.iter().map(|&total| total as f64 * AREA_UNIT).collect();
        Ok(Overlaps {
            pairs: runs.chunk_by(|a, b| a.0 == b.0).map(|runs| overlap_of(runs, &before)).collect(),
            first_areas: areas(&totals[..self.len()]),
            second_areas: areas(&totals[self.len()..]),
        })
    }

    /// The pairs of [`overlaps`](Self::overlaps), each with its region. Pieces that are neighbours
    /// have the same vertices along their border.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn pieces(&self, other: &Self) -> Result<Vec<(Overlap, Region)>, Error> {
        self.partition(other, false).map(|(pieces, _)| pieces)
    }

    /// The [pieces](Self::pieces), and `with_rests` what each feature has outside the other layer. They come
    /// from one overlay, so all that are neighbours have the same vertices along their border.
    pub(crate) fn partition(&self, other: &Self, with_rests: bool) -> Result<Partition, Error> {
        let flat = FlatEdges::of_layers(&[self, other]);
        with_joined(&[self, other], &|both| {
            let overlay = Overlay::new(both, Joining::All.into())?;
            let (before, mut held) = (areas_before(&overlay), Vec::new());
            let runs = find_runs(&overlay, |own, domains| {
                held.extend(with_rests.then_some((own, domains)))
            });
            let mut tracer = Tracer::new(&overlay, both, Finish::Whole);
            let mut region_of = |domains: &[u32]| {
                Region::of_traced(tracer.polygons_of(domains)).with_flat_edges(&flat)
            };
            let piece = |runs: &[Run]| {
                let domains = Vec::from_iter(runs.iter().flat_map(|(_, domains)| domains.clone()));
                (overlap_of(runs, &before), region_of(&domains))
            };
            let pieces = runs.chunk_by(|a, b| a.0 == b.0).map(piece).collect();
            let rests = if with_rests { domains_of_rests(&overlay, &held) } else { Vec::new() };
            Ok((pieces, rests.iter().map(|domains| region_of(domains)).collect()))
        })
    }
}

/// The pieces of two layers, and the rest of each feature of the first and then of the second.
pub(crate) type Partition = (Vec<(Overlap, Region)>, Vec<Region>);

/// For each feature, the domains that it holds and no feature of the other layer does.
fn domains_of_rests(overlay: &Overlay, held: &[(u32, Range<u32>)]) -> Vec<Vec<u32>> {
    let [split, count] = overlay.feature_ends;
    let free = [1, 0].map(|other| {
        let mut domains = overlay.domains_where(|counts| counts[other] == 0);
        domains.sort_unstable();
        domains
    });
    let mut rests = vec![Vec::new(); count as usize];
    for (feature, domains) in held {
        let free = &free[usize::from(*feature >= split)];
        let before = |end: u32| free.partition_point(|&domain| domain < end);
        rests[*feature as usize]
            .extend_from_slice(&free[before(domains.start)..before(domains.end)]);
    }
    rests
}
