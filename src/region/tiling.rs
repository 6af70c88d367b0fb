//! The regions that the features of one layer cut the sphere into.

use super::flat_edges::FlatEdges;
use super::operations::with_joined;
use super::{Layer, Region};
use crate::delaunay::storage::topology::NONE;
use crate::lists::span;
use crate::overlay::{Finish, Joining, Operand, Overlay, Tracer};
use crate::sorting::{grouped, sort_numbers};
use crate::{Error, cancellation};
use alloc::{vec, vec::Vec};

/// The pieces of a layer list no more features than this in all, which take 2 GB.
const MOST_HOLDERS: usize = 250_000_000;

/// The places that just the same features of a layer hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SharedPiece {
    /// The numbers of those features, in rising order. There is at least one.
    pub features: Vec<usize>,
    /// It is never empty, and may have several polygons.
    pub region: Region,
}

/// An overlay whose domains are to be shared out among regions.
pub(crate) struct Tiling<'a> {
    pub(crate) overlay: Overlay,
    operands: &'a [&'a Operand],
    flat: &'a FlatEdges,
}

impl Tiling<'_> {
    /// Gives `work` the overlay of one layer or two.
    pub(crate) fn of<T>(
        layers: &[&Layer],
        work: &dyn Fn(Tiling<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let flat = &FlatEdges::of_layers(layers);
        with_joined(layers, &|operands| {
            work(Tiling { overlay: Overlay::new(operands, Joining::All.into())?, operands, flat })
        })
    }

    /// So many regions, from the number of each domain's, or [`NONE`]. Neighbours have the same vertices along
    /// their border.
    pub(crate) fn regions(&self, count: usize, owners: &[u32]) -> Result<Vec<Region>, Error> {
        let owned = owners.iter().copied().zip(0..).filter(|&(owner, _)| owner != NONE);
        let (domains, ends) = grouped(count, owned);
        let mut tracer = Tracer::new(&self.overlay, self.operands, Finish::Whole);
        let region = |number: usize| {
            cancellation::check()?;
            let traced = tracer.polygons_of(&domains[span(&ends, number)]);
            Ok(Region::of_traced(traced).with_flat_edges(self.flat))
        };
        (0..count).map(region).collect()
    }

    /// How many features hold each domain.
    fn depths(&self) -> Vec<u32> {
        let mut depths = Vec::new();
        self.overlay
            .visit_holders(&mut |_, [holders, _]| depths.push(holders.members.len() as u32));
        depths
    }

    fn shared_pieces(&self) -> Result<Vec<SharedPiece>, Error> {
        if self.depths().iter().map(|&depth| u64::from(depth)).sum::<u64>() > MOST_HOLDERS as u64 {
            return Err(Error::TooManyHolders);
        }
        let (mut lists, mut ends) = (Vec::new(), Vec::new());
        self.overlay.visit_holders(&mut |_, [holders, _]| {
            let start = lists.len();
            lists.extend_from_slice(&holders.members);
            lists[start..].sort_unstable();
            ends.push(lists.len() as u32);
        });
        let list = |domain: u32| &lists[span(&ends, domain as usize)];
        let mut held = Vec::from_iter((0..ends.len() as u32).filter(|&own| !list(own).is_empty()));
        sort_numbers(&mut held, &|a, b| list(a).cmp(list(b)));
        let (mut owners, mut features) = (vec![NONE; ends.len()], Vec::new());
        for group in held.chunk_by(|&a, &b| list(a) == list(b)) {
            group.iter().for_each(|&domain| owners[domain as usize] = features.len() as u32);
            features.push(Vec::from_iter(list(group[0]).iter().map(|&own| own as usize)));
        }
        let regions = self.regions(features.len(), &owners)?;
        let piece = |(features, region)| SharedPiece { features, region };
        Ok(features.into_iter().zip(regions).map(piece).collect())
    }
}

impl Layer {
    /// A piece for each set of features that together, and with no others, hold some area. The pieces are in the
    /// order of those sets, and tile the layer's union.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`], or [`Error::TooManyHolders`] where very many features lie on each other.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::Layer};
    ///
    /// let mut swaths = Layer::default();
    /// for west in [178.0, 179.0] {
    ///     let corners = [(0.0, west), (0.0, west + 3.0), (1.0, west + 3.0), (1.0, west)];
    ///     swaths.add_polygons([[corners.map(|(lat, lon)| LatLon::new(lat, lon))]])?;
    /// }
    /// let pieces = swaths.self_overlay()?;
    /// assert!(pieces.len() == 3 && pieces[1].features == [0, 1]);
    /// assert_eq!(swaths.overlap_counts()?[1], (2, pieces[1].region.clone()));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn self_overlay(&self) -> Result<Vec<SharedPiece>, Error> {
        Tiling::of(&[self], &|tiling| tiling.shared_pieces())
    }

    /// Each number of features that hold some area, from 1 upwards, with all places that just so many hold.
    /// The features are never listed, so the work does not grow with how deep they lie.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn overlap_counts(&self) -> Result<Vec<(usize, Region)>, Error> {
        Tiling::of(&[self], &|tiling| {
            let depths = tiling.depths();
            let most = depths.iter().copied().max().unwrap_or(0) as usize;
            let owners =
                Vec::from_iter(depths.iter().map(|own| own.checked_sub(1).unwrap_or(NONE)));
            let regions = (1..).zip(tiling.regions(most, &owners)?);
            Ok(regions.filter(|(_, region)| !region.is_empty()).collect())
        })
    }
}
