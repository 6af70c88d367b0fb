//! Making regions, and the Boolean operations.

use super::flat_edges::FlatEdges;
use super::measure::ring_length;
use super::shortcuts::convex_pair::{self, SmallRing};
use super::shortcuts::{self, Cover};
use super::{Faults, Layer, Region, Rules};
use crate::geometry::area::signed_area;
use crate::lists::span;
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::overlay::{Finish, Joining, Operand, Overlay, select};
use crate::spatial::Bounds;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::vec::Vec;

/// How [`Layer::overlay`] combines two layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// What is in either.
    Union,
    /// What is in both.
    Intersection,
    /// What is in the first and not in the second.
    Difference,
    /// What is in just one.
    Xor,
}

/// Runs an operation on layers whose flat edges have taken the vertices that are on them.
fn on_joined(
    layers: &[&Layer],
    operation: &dyn Fn(&[&Operand]) -> Result<Region, Error>,
) -> Result<Region, Error> {
    let region = with_joined(layers, operation)?;
    Ok(region.with_flat_edges(&FlatEdges::of_layers(layers)))
}

/// The same for any result, of one layer or two.
pub(super) fn with_joined<T>(layers: &[&Layer], operation: &dyn Fn(&[&Operand]) -> T) -> T {
    let first = layers[0].joined_to(layers);
    match layers.get(1) {
        Some(second) => operation(&[&first.operand, &second.joined_to(layers).operand]),
        None => operation(&[&first.operand]),
    }
}

/// What `is_wanted` holds of, by whether each layer covers it.
fn select_covered(
    layers: &[&Operand],
    cover: Cover,
    is_wanted: &(dyn Fn([bool; 2]) -> bool + Sync),
) -> Result<Region, Error> {
    let at_once = |layers: &[&Operand]| {
        let how = (Joining::All, Finish::Simplified);
        shortcuts::select_sparingly(layers, (cover, how), is_wanted).map(|(traced, _)| traced)
    };
    let traced = if cover == Cover::Insides {
        shortcuts::in_batches(layers, &at_once)
    } else {
        at_once(layers)
    };
    traced.map(Region::of_traced)
}

#[allow(clippy::missing_errors_doc, reason = "the module's guarantees name the one error")]
impl Layer {
    /// What is in any feature.
    pub fn union(&self) -> Result<Region, Error> {
        on_joined(&[self], &|own| select_covered(own, Cover::Insides, &|[is_in_any, _]| is_in_any))
    }

    /// What is in every feature. Of none, that is the whole sphere.
    pub fn intersection(&self) -> Result<Region, Error> {
        on_joined(&[self], &|own| {
            select_covered(own, Cover::Outsides, &|[is_outside_any, _]| !is_outside_any)
        })
    }

    /// What is in an odd number of features.
    pub fn xor(&self) -> Result<Region, Error> {
        let at_once = |layers: &[&Operand]| {
            select(layers, (Joining::All.into(), Finish::Simplified), &|[count, _]| count % 2 == 1)
        };
        on_joined(&[self], &|own| shortcuts::in_batches(own, &at_once).map(Region::of_traced))
    }

    /// Combines the union of this layer with that of another, in one pass.
    ///
    /// ```
    /// use ratsphere::region::{Layer, Operation, Region};
    ///
    /// let (mut all, mut octant) = (Layer::default(), Layer::default());
    /// all.add_region(&Region::sphere())?;
    /// octant.add_region(&Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?)?;
    /// assert_eq!(all.overlay(&octant, Operation::Difference)?, octant.union()?.complement()?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn overlay(&self, other: &Self, operation: Operation) -> Result<Region, Error> {
        on_joined(&[self, other], &|both| {
            if operation == Operation::Intersection
                && let Some(region) =
                    convex_pair::intersection([both[0], both[1]].map(SmallRing::of_layer))
            {
                return Ok(region);
            }
            select_covered(both, Cover::Insides, &|[first, second]| match operation {
                Operation::Union => first || second,
                Operation::Intersection => first && second,
                Operation::Difference => first && !second,
                Operation::Xor => first != second,
            })
        })
    }

    /// The union, with the vertices and the order that the rings came with. Of one feature, that is
    /// its [repair](Region::from_polygons).
    pub fn repaired(&self) -> Result<Region, Error> {
        let own = self.joined_to(&[self]);
        let region = match own.plain_region() {
            Some((region, _)) => region,
            None => own.traced_with_overlay()?.0,
        };
        Ok(region.with_flat_edges(&FlatEdges::of_layers(&[self])))
    }

    /// The [repair](Self::repaired), by an overlay in any case, and the boxes of the edges that it has bent.
    pub(crate) fn traced(&self) -> Result<(Region, Vec<Bounds>), Error> {
        let (region, overlay) = self.traced_with_overlay()?;
        let Some(overlay) = overlay else { return Ok((region, Vec::from([Bounds::SPHERE]))) };
        let chains = &overlay.arrangement.chains;
        let bent = chains.ids().map(|id| chains.get(id)).filter(|chain| !chain.inner.is_empty());
        Ok((region, bent.map(|own| Bounds::of_arc(own.ends.map(|end| overlay.at(end)))).collect()))
    }

    /// There is no overlay of a tangle whose covered edges were left out.
    fn traced_with_overlay(&self) -> Result<(Region, Option<Overlay>), Error> {
        let how = (Cover::Insides, (Joining::Inexact, Finish::AsGiven));
        let (traced, overlay) =
            shortcuts::select_sparingly(&[&self.operand], how, &|[covers, _]| covers)?;
        Ok((Region::of_traced(traced), overlay))
    }

    /// Whether the repair of a feature is empty. Without holes it is not, if a ring has more area than a
    /// repair could sweep over.
    pub(crate) fn encloses_nothing(&self, feature: usize) -> Result<bool, Error> {
        let (operand, parts) = (&self.operand, self.operand.parts_of(feature as u32));
        let is_wide = |ring: &[SpherePoint]| {
            signed_area(ring).abs() > MOST_SHIFT * step(operand.coarsest) * ring_length(ring)
        };
        let has_wide_ring = !operand.cycles[parts.cycles].iter().any(|cycle| cycle.is_hole)
            && parts.rings.map(|ring| &operand.points[span(&operand.ring_ends, ring)]).any(is_wide);
        Ok(!has_wide_ring && self.subset(&[feature as u32]).repaired()?.is_empty())
    }

    fn repair(&self) -> Result<(Region, Faults), Error> {
        let (own, flat) = (self.joined_to(&[self]), FlatEdges::of_layers(&[self]));
        if let Some((region, _)) = own.plain_region() {
            return Ok((region.with_flat_edges(&flat), self.faults));
        }
        let (region, overlay) = own.traced_with_overlay()?;
        Ok((
            region.with_flat_edges(&flat),
            overlay.map_or_else(
                || self.faults.with_those_of_tangle(&own.operand),
                |overlay| self.faults.with_those_of_overlay(&own.operand, &overlay, None),
            ),
        ))
    }

    /// Where the edges of a layer's one feature cross, touch or run along each other.
    #[cfg(feature = "wasm")]
    pub(crate) fn fault_places(&self) -> Result<Vec<LatLon>, Error> {
        let own = &self.joined_to(&[self]).operand;
        let (overlay, mut vertices) = (Overlay::new(&[own], Joining::Inexact.into())?, Vec::new());
        self.faults.with_those_of_overlay(own, &overlay, Some(&mut |vertex| vertices.push(vertex)));
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices.into_iter().map(|vertex| LatLon::of_vector(overlay.at(vertex))).collect())
    }
}

#[allow(clippy::missing_errors_doc, reason = "the module's guarantees name the one error")]
impl Region {
    /// What some polygons enclose, each a shell and then its holes. Valid ones keep their vertices
    /// and their order.
    ///
    /// # Errors
    /// As for [`Layer::add_polygons`]. No shape is an error.
    pub fn from_polygons<Ring: AsRef<[LatLon]>>(
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = Ring>>,
        rules: Rules,
    ) -> Result<Self, Error> {
        let mut layer = Layer::new(rules);
        layer.add_polygons(polygons).and_then(|_| layer.repaired())
    }

    /// As [`from_polygons`](Self::from_polygons), and what was wrong with them.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Region, Rules}};
    ///
    /// let ring = [(0, 0), (0, 1), (0, 1), (1, 1)].map(|(lat, lon)| LatLon::new(lat.into(), lon.into()));
    /// let (region, faults) = Region::repair([[ring]], Rules::default())?;
    /// assert!(region.vertex_count() == 3 && faults.repeated_points && faults.names().count() == 1);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn repair<Ring: AsRef<[LatLon]>>(
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = Ring>>,
        rules: Rules,
    ) -> Result<(Self, Faults), Error> {
        let mut layer = Layer::new(rules);
        layer.add_polygons(polygons).and_then(|_| layer.repair())
    }

    /// What lies to the left of a ring of exact points, which stay as they are.
    ///
    /// # Errors
    /// [`Error::Antipodal`] if an edge has opposite ends.
    pub fn from_ring(ring: &[SpherePoint]) -> Result<Self, Error> {
        let mut layer = Layer::default();
        layer.add_exact_rings(&[ring], None).and_then(|_| layer.repaired())
    }

    /// What lies to the left of a convex ring of points with these degrees, however thin it is. No edge
    /// may be too long for an overlay.
    pub(crate) fn of_convex_ring(
        ring: &[(SpherePoint, LatLon)],
        precision: Precision,
    ) -> Result<Self, Error> {
        let (points, places): (Vec<_>, _) = ring.iter().copied().unzip();
        let mut layer = Layer::new(Rules::default().precision(precision)?);
        layer.add_exact_rings(&[&points], Some(signed_area(&points).abs()))?;
        layer.operand.places = places;
        let how = (Joining::Unavoidable.into(), Finish::AsGiven);
        let traced =
            || select(&[&layer.operand], how, &|[count, _]| count > 0).map(Self::of_traced);
        layer.plain_region().map_or_else(traced, |(region, _)| Ok(region))
    }

    pub(crate) fn overlay(&self, other: &Self, operation: Operation) -> Result<Self, Error> {
        Layer::of(self)?.overlay(&Layer::of(other)?, operation)
    }

    /// What is in either region.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.overlay(other, Operation::Union)
    }

    /// What is in both regions. Shared edges and vertices alone leave nothing.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.overlay(other, Operation::Intersection)
    }

    /// What is in this region and not in the other.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.overlay(other, Operation::Difference)
    }

    /// What is in just one of the regions.
    pub fn xor(&self, other: &Self) -> Result<Self, Error> {
        self.overlay(other, Operation::Xor)
    }

    /// The rest of the sphere, with the very same boundary.
    pub fn complement(&self) -> Result<Self, Error> {
        let how = (Joining::None.into(), Finish::Whole);
        let rest = select(&[&Layer::of(self)?.operand], how, &|[count, _]| count == 0)?;
        Ok(Self::of_traced(rest).with_flat_edges(&self.flat))
    }
}
