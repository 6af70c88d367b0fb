//! Which features of a layer hold a point.

use super::flat_edges::Pieces;
use super::{Containment, Layer};
use crate::delaunay::bulk::query_order::map_in_curve_order;
use crate::delaunay::mesh::locate::Locus;
use crate::geometry::{approximate, doubles::Doubles};
use crate::lists::{keep_odd, span};
use crate::overlay::domains::FeatureSet;
use crate::overlay::{Joining, Operand, Overlay};
use crate::spatial::Bounds;
use crate::spatial::holder_grid::HolderGrid;
use crate::threads::split_among;
use crate::{Error, Precision, SpherePoint};
use alloc::{borrow::Cow, vec, vec::Vec};
use core::fmt;

/// A feature that holds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The point's number in its batch.
    pub point: usize,
    /// The feature's number in its layer.
    pub feature: usize,
    /// Never [`Containment::Outside`].
    pub containment: Containment,
}

impl Hit {
    fn inside(point: usize, feature: u32) -> Self {
        Self { point, feature: feature as usize, containment: Containment::Inside }
    }
}

/// A triangulated [`Layer`], which finds the features at a point in about log n steps.
///
/// The answers are exact for the boundaries as an overlay has them, so neighbours leave no gap. A point
/// on a [flat edge](super::Rules::flat_edges) is on the boundary too.
///
/// ```
/// use ratsphere::region::{Containment, Layer, Region};
///
/// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
/// let mut layer = Layer::default();
/// let (first, second) = (layer.add_region(&octant)?, layer.add_region(&Region::sphere())?);
/// let index = layer.index()?;
///
/// let hits = index.locate(&"0 0 1".parse()?);
/// assert!(hits.iter().map(|hit| (hit.feature, hit.containment))
///     .eq([(first, Containment::Boundary), (second, Containment::Inside)]));
/// assert_eq!(index.locate_batch(&["0 0 -1".parse()?], 1).len(), 1);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct LayerIndex {
    overlay: Overlay,
    /// Some domains list all their features, in order. A domain does so once that takes hardly more
    /// than the changes since the last that did, so these lists are no longer than all changes.
    lists: Vec<u32>,
    list_ends: Vec<u32>,
    /// For each domain, the last one up to it that has a list.
    listed: Vec<u32>,
    /// It answers most points, if the edges leave room between them.
    grid: Option<HolderGrid>,
    /// The pieces of flat edges, and the layer that they are of.
    flat: Option<(Pieces, Operand)>,
}

impl fmt::Debug for LayerIndex {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("LayerIndex")
            .field("features", &self.overlay.feature_ends[0])
            .finish_non_exhaustive()
    }
}

impl Layer {
    /// Prepares to find the features that hold points.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn index(&self) -> Result<LayerIndex, Error> {
        LayerIndex::new(&self.joined_to(&[self]), Joining::All)
    }
}

impl LayerIndex {
    pub(super) fn new(layer: &Layer, joining: Joining) -> Result<Self, Error> {
        let mut overlay = Overlay::new(&[&layer.operand], joining.into())?;
        overlay
            .arrangement
            .mesh
            .index_vertices(overlay.vertex_of.iter().copied().max().unwrap_or(0));
        let (mut lists, mut list_ends, mut listed) = (Vec::new(), Vec::new(), Vec::new());
        let (mut holders, mut last, mut changes) = (FeatureSet::new(overlay.feature_ends[1]), 0, 0);
        for domain in 0..overlay.domains.count() as u32 {
            overlay.domains.changes(domain).iter().for_each(|&feature| _ = holders.toggle(feature));
            changes += overlay.domains.changes(domain).len();
            if holders.members.len() <= changes + 4 {
                let start = lists.len();
                lists.extend_from_slice(&holders.members);
                lists[start..].sort_unstable();
                (last, changes) = (domain, 0);
            }
            list_ends.push(lists.len() as u32);
            listed.push(last);
        }
        let flat =
            Pieces::of(layer, layer.operand.precision).map(|own| (own, layer.operand.clone()));
        let own = Self { overlay, lists, list_ends, listed, grid: None, flat };
        Ok(Self { grid: own.new_grid(), ..own })
    }

    fn new_grid(&self) -> Option<HolderGrid> {
        let links = &self.overlay.arrangement.mesh.links;
        let arcs = links.iter().map(|link| link.map(|end| self.overlay.at(end)));
        let bounds = arcs.clone().fold(Bounds::EMPTY, |all, arc| all.with(&Bounds::of_arc(arc)));
        let holders_at = |at: Doubles| {
            let hits = SpherePoint::snap(at, Precision::DEFAULT).map(|point| self.locate(&point));
            hits.iter().flatten().map(|hit| hit.feature as u32).collect()
        };
        let margin = self.flat.as_ref().map_or(0.0, |(pieces, _)| pieces.margin());
        HolderGrid::new((bounds.grown(margin), links.len()), &mut { arcs }, margin, &holders_at)
    }

    /// In rising order.
    fn features_of(&self, domain: u32) -> Cow<'_, [u32]> {
        let (last, domains) = (self.listed[domain as usize] as usize, &self.overlay.domains);
        let list = &self.lists[span(&self.list_ends, last)];
        if last == domain as usize {
            return Cow::Borrowed(list);
        }
        let since =
            domains.change_ends[last] as usize..domains.change_ends[domain as usize] as usize;
        let mut all = [list, &domains.changes[since]].concat();
        keep_odd(&mut all);
        Cow::Owned(all)
    }

    /// Adds the hits of a point, which has this number and locus.
    fn add_hits(&self, (number, point): (usize, &SpherePoint), locus: Locus, hits: &mut Vec<Hit>) {
        let start = hits.len();
        self.add_hits_by_arcs(number, locus, hits);
        let Some((pieces, layer)) = &self.flat else { return };
        pieces.visit_features(approximate(point), layer, &mut |feature| {
            let (feature, containment) = (feature as usize, Containment::Boundary);
            match hits[start..].binary_search_by_key(&feature, |hit| hit.feature) {
                Ok(at) => hits[start + at].containment = containment,
                Err(at) => hits.insert(start + at, Hit { point: number, feature, containment }),
            }
        });
    }

    fn add_hits_by_arcs(&self, point: usize, locus: Locus, hits: &mut Vec<Hit>) {
        let (domains, topology) = (&self.overlay.domains, &self.overlay.arrangement.mesh.topology);
        let hit = |feature: u32, containment| Hit { point, feature: feature as usize, containment };
        let around: Vec<u32> = match locus {
            Locus::Face(edge) | Locus::Beyond(edge) => {
                let features = self.features_of(domains.of(edge));
                return hits.extend(features.iter().map(|&feature| Hit::inside(point, feature)));
            }
            Locus::Edge(edge) => [edge, topology.twin(edge)].into(),
            Locus::Vertex(vertex) => topology.spokes(vertex).collect(),
            Locus::OnCircle(_) | Locus::OffCircle => unreachable!("an overlay has faces"),
        };
        let mut all = Vec::new();
        around.iter().for_each(|&edge| all.extend_from_slice(&self.features_of(domains.of(edge))));
        all.sort_unstable();
        hits.extend(all.chunk_by(|a, b| a == b).map(|run| {
            hit(
                run[0],
                if run.len() == around.len() { Containment::Inside } else { Containment::Boundary },
            )
        }));
    }

    #[inline]
    fn holders_by_grid(&self, point: &SpherePoint) -> Option<&[u32]> {
        self.grid.as_ref()?.holders_at(approximate(point))
    }

    /// The features that hold a point, in rising order.
    pub fn locate(&self, point: &SpherePoint) -> Vec<Hit> {
        if let Some(features) = self.holders_by_grid(point) {
            return Vec::from_iter(features.iter().map(|&feature| Hit::inside(0, feature)));
        }
        let mut hits = Vec::new();
        self.add_hits((0, point), self.overlay.arrangement.mesh.locate(point, None), &mut hits);
        hits
    }

    /// The features that hold each point, in the points' order, on up to `threads` threads.
    pub fn locate_batch(&self, points: &[SpherePoint], threads: usize) -> Vec<Hit> {
        let mut known = vec![None; points.len()];
        split_among(threads, 0, &mut known, &|first, known| {
            known
                .iter_mut()
                .zip(&points[first..])
                .for_each(|(known, point)| *known = self.holders_by_grid(point));
        });
        let others = Vec::from_iter(
            points.iter().zip(&known).filter(|entry| entry.1.is_none()).map(|entry| *entry.0),
        );
        let (mesh, mut hits) = (&self.overlay.arrangement.mesh, Vec::new());
        let locate = |point: &SpherePoint, last: &mut _| mesh.locate_after(point, last);
        let mut loci = map_in_curve_order(&others, threads, Locus::OffCircle, locate).into_iter();
        for (point, features) in known.into_iter().enumerate() {
            let inside = |&feature: &u32| Hit::inside(point, feature);
            match features {
                Some(features) => hits.extend(features.iter().map(inside)),
                None => loci
                    .next()
                    .into_iter()
                    .for_each(|locus| self.add_hits((point, &points[point]), locus, &mut hits)),
            }
        }
        hits
    }
}
