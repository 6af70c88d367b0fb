//! A layer's borders for an atlas: each link of its overlay once, with the features that hold just one side of it.

use super::Layer;
use super::shortcuts::batches_of;
use super::shortcuts::convex_ring::turn_to_the_left;
use crate::atlas::write::Contents;
use crate::atlas::write::chains::Chains;
use crate::atlas::{AtlasError, BuiltAtlas, Labels};
use crate::delaunay::mesh::locate::{Locus, next_random};
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::geometry::{approximate, doubles::Doubles};
use crate::key::grid::{CHART_COUNT, GridPoint};
use crate::lists::{keep_odd, span, spans};
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::overlay::places::NO_PLACE;
use crate::overlay::{Joining, Operand, Overlay};
use crate::shortcuts::Shortcut;
use crate::sorting::grouped;
use crate::spatial::Bounds;
use crate::threads::map_in_order;
use crate::{Error, Precision, SpherePoint, cancellation};
use alloc::{borrow::Cow, vec::Vec};

/// A vertex as a point of a precision's grid, which is its snap unless it is one already.
pub(crate) fn on_grid(point: &SpherePoint, precision: Precision) -> Result<GridPoint, Error> {
    match GridPoint::exactly(point).filter(|own| own.has_precision(precision)) {
        Some(own) => Ok(own),
        None => SpherePoint::snap(point, precision).map(|snap| grid_point(&snap)),
    }
}

fn grid_point(point: &SpherePoint) -> GridPoint {
    GridPoint::exactly(point).expect("vertices and crossings have been snapped")
}

impl Operand {
    /// The same features, with all vertices and crossings on a precision's grid.
    fn at_precision(&self, precision: Precision) -> Result<Cow<'_, Self>, Error> {
        let is_on_grid =
            |point| GridPoint::exactly(point).is_some_and(|own| own.has_precision(precision));
        if self.precision <= precision && self.points.iter().all(is_on_grid) {
            return Ok(Cow::Borrowed(self));
        }
        let (mut own, precision) = (self.clone(), precision.min(self.precision));
        let mut ring = Vec::new();
        own.points.clear();
        for (range, end) in spans(&self.ring_ends).zip(&mut own.ring_ends) {
            self.points[range]
                .iter()
                .try_for_each(|point| on_grid(point, precision).map(|own| ring.push(own)))?;
            ring.dedup();
            if ring.first() == ring.last() {
                ring.pop();
            }
            own.points.extend(ring.drain(..).map(GridPoint::to_point));
            *end = own.points.len() as u32;
        }
        own.places.clear();
        own.places.resize(own.points.len(), NO_PLACE);
        own.cycles.iter_mut().for_each(|cycle| cycle.is_repaired = false);
        (own.precision, own.coarsest) = (precision, precision.min(self.coarsest));
        Ok(Cow::Owned(own))
    }

    fn feature_of_each_point(&self) -> Vec<u32> {
        let mut features = Vec::with_capacity(self.points.len());
        for (&end, &cycle) in self.ring_ends.iter().zip(&self.cycle_of_ring) {
            features.resize(end as usize, self.feature_of_cycle(cycle));
        }
        features
    }

    /// The borders of one overlay of all its features, in the order of the rings, so that chains are long.
    fn overlaid_borders(&self) -> Result<Chains, Error> {
        let overlay = Overlay::new(&[self], Joining::All.into())?;
        let (mesh, segments, domains) =
            (&overlay.arrangement.mesh, &overlay.arrangement.chains, &overlay.domains);
        let changes = (0..domains.count() as u32)
            .flat_map(|domain| domains.changes(domain).iter().map(move |&own| (own, domain)));
        let (changes, change_ends) = grouped(self.len(), changes);
        let holds = |feature: u32, edge: u32| {
            let own = &changes[span(&change_ends, feature as usize)];
            own.partition_point(|&domain| domain <= domains.of(edge)) % 2 == 1
        };
        let vertex = |vertex: u32| grid_point(&overlay.point(vertex));
        let (feature_of, mut chains, mut features) =
            (self.feature_of_each_point(), Chains::default(), Vec::new());
        for segment in (0..self.points.len() as u32).filter(|&own| segments.original(own) == own) {
            let (chain, is_reversed) = (segments.get(segment), segments.is_reversed(segment));
            for index in 0..chain.link_count() {
                let [from, to] =
                    chain.link(if is_reversed { chain.link_count() - 1 - index } else { index });
                let owners = mesh.links.owners([from, to]);
                if owners[0] != segment {
                    continue;
                }
                let edge = mesh.topology.find_edge(from, to).expect("a link is an edge");
                let along = owners.iter().flat_map(|&owner| segments.with_repeats(owner));
                features.clear();
                features.extend(along.map(|own| feature_of[own as usize]));
                features.sort_unstable();
                features.dedup();
                features.retain(|&own| holds(own, edge) != holds(own, mesh.topology.twin(edge)));
                if !features.is_empty() {
                    let ends = if is_reversed { [to, from] } else { [from, to] };
                    chains.add_edge(ends.map(vertex), &features, false);
                }
            }
        }
        chains.check_size()?;
        for chart in 0..CHART_COUNT {
            let (point, domain) = overlay.point_inside_domain(chart);
            let mut holders =
                domains.changes[..domains.change_ends[domain as usize] as usize].to_vec();
            keep_odd(&mut holders);
            chains.set_holders(point, holders);
        }
        Ok(chains)
    }

    /// A shortcut: adds a feature that is near no other, if it is one plainly convex ring about no chart's centre.
    /// An overlay would give the same edges. `ring` is scratch space.
    fn add_if_convex(
        &self,
        (feature, bounds): (u32, &Bounds),
        ring: &mut Vec<Doubles>,
        chains: &mut Chains,
    ) -> bool {
        let parts = self.parts_of(feature);
        let points = &self.points[parts.points];
        let meets_axis = |axis: usize| {
            (0..3).all(|i| i == axis || (bounds.low[i]..=bounds.high[i]).contains(&0.0))
        };
        ring.clear();
        ring.extend(points.iter().map(approximate));
        let is_plain = (parts.cycles.len(), parts.rings.len()) == (1, 1)
            && ring.len() >= 3
            && !(0..3).any(meets_axis)
            && turn_to_the_left(ring, self.precision).is_some();
        if is_plain {
            let first = grid_point(&points[0]);
            points[1..].iter().map(grid_point).chain([first]).fold(first, |from, to| {
                chains.add_edge([from, to], &[feature], false);
                to
            });
        }
        is_plain
    }

    /// For features whose vertices are all on the grid.
    fn borders(&self) -> Result<Chains, Error> {
        let (mut all, mut ring) = (Chains::default(), Vec::new());
        let take_lone =
            &mut |feature, bounds: &_| self.add_if_convex((feature, bounds), &mut ring, &mut all);
        let Some(mut batches) =
            Shortcut::Clusters.attempt(|| batches_of(&[self], self.threads, take_lone))
        else {
            return self.overlaid_borders();
        };
        batches.iter_mut().for_each(|features| features.sort_unstable());
        let flag = cancellation::Flag::current();
        let work = |batch: usize| {
            (batch, flag.watched(|| self.subset(&batches[batch]).overlaid_borders()))
        };
        let keep = |all: &mut Chains, (batch, part): (usize, Result<Chains, Error>)| {
            all.append(&part?, &batches[batch])
        };
        map_in_order((batches.len(), self.threads), &mut all, |_, batch| batch, work, keep)
            .map(|()| all)
    }
}

impl Overlay {
    /// A point of a chart that is on no edge of the mesh, and its domain. That is the chart's centre if it can be.
    fn point_inside_domain(&self, chart: u32) -> (GridPoint, u32) {
        let (mut point, mut state) = (GridPoint { chart, steps: [0; 2] }, 0);
        loop {
            if let Locus::Face(edge) | Locus::Beyond(edge) =
                self.arrangement.mesh.locate(&point.to_point(), None)
            {
                return (point, self.domains.of(edge));
            }
            point.steps = [(); 2].map(|()| next_random(&mut state).cast_signed() >> 1);
        }
    }
}

impl Layer {
    /// The layer as an [atlas](crate::atlas), which is read in place with no allocator.
    ///
    /// It is repaired as for its [`index`](Self::index), so shared borders stay shared. At the layer's own
    /// precision the two give the same answers, unless edges are flat or vertices are off the grid. A coarser precision
    /// makes it smaller. It stores no finer one than the layer's.
    ///
    /// # Errors
    /// If the precision is beyond 31, there are labels but not one for each feature, or it would be too large.
    pub fn to_atlas(
        &self,
        precision: Precision,
        labels: &Labels,
    ) -> Result<BuiltAtlas, AtlasError> {
        labels.check_count(self.len())?;
        precision.check_fits::<i64>()?;
        let precision = if self.operand.points.is_empty() {
            precision
        } else {
            precision.min(self.operand.precision)
        };
        self.atlas_contents(precision, (precision, 0.0))?.write(labels)
    }

    /// `of_lines` are the coarsest precision and the greatest tolerance of any lines that are to be added.
    pub(crate) fn atlas_contents(
        &self,
        precision: Precision,
        of_lines: (Precision, f64),
    ) -> Result<Contents, Error> {
        let joined = self.joined_to(&[self]);
        let operand = joined.operand.at_precision(precision)?;
        let mut has_rings = alloc::vec![false; self.len()];
        for &cycle in &operand.cycle_of_ring {
            has_rings[operand.feature_of_cycle(cycle) as usize] = true;
        }
        let coarsest = precision.min(operand.coarsest).min(of_lines.0);
        let most_shift_metres = MOST_SHIFT * step(coarsest) * EARTH_RADIUS_METRES
            + self.edge_kind.tolerance.max(of_lines.1);
        Ok(Contents { chains: operand.borders()?, precision, most_shift_metres, has_rings })
    }
}
