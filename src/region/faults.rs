//! What was wrong with the rings of a feature.

use super::Layer;
use super::overlay::Overlay;
use super::polygons::span;
use crate::delaunay::storage::grid::Role;
use alloc::vec;

/// What [`Region::repair`](super::Region::repair) found. A ring's direction is no fault, and nor is
/// a cut along the antimeridian or a pole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Faults {
    /// Two edges cross.
    pub crossings: bool,
    /// A vertex lies on an edge, or a ring comes to a vertex twice.
    pub touches: bool,
    /// Two edges run along each other, as in a spike.
    pub doubled_edges: bool,
    /// A point follows itself.
    pub repeated_points: bool,
    /// A ring has fewer than three points.
    pub short_rings: bool,
    /// Holes overlap, or one is not inside its shell.
    pub stray_holes: bool,
    /// Two polygons overlap.
    pub overlapping_polygons: bool,
    /// No fault, but the only case in which a second repair can differ.
    pub(crate) is_crowded: bool,
}

impl Faults {
    /// The name of each fault that was found, such as `"crossing edges"`.
    pub fn names(self) -> impl Iterator<Item = &'static str> + Clone {
        let all = [
            (self.crossings, "crossing edges"),
            (self.touches, "rings that touch"),
            (self.doubled_edges, "spikes or doubled edges"),
            (self.repeated_points, "repeated points"),
            (self.short_rings, "rings of fewer than three points"),
            (self.stray_holes, "holes that overlap or stick out"),
            (self.overlapping_polygons, "overlapping polygons"),
        ];
        all.into_iter().filter_map(|(is_found, name)| is_found.then_some(name))
    }

    /// Those of a layer's one feature. `note` gets each vertex at which there is one.
    pub(super) fn find(layer: &Layer, overlay: &Overlay, note: &mut dyn FnMut(u32)) -> Self {
        let (mesh, chains) = (&overlay.arrangement.mesh, &overlay.arrangement.chains);
        let Self { stray_holes, overlapping_polygons, .. } = overlay.cells.faults;
        let mut faults = Self {
            stray_holes,
            overlapping_polygons,
            is_crowded: overlay.is_crowded(),
            ..layer.faults
        };
        let is_on_cut = |vertex: u32| matches!(overlay.at(vertex), [..=0.0, 0.0, _]);
        let mut last_ring = vec![usize::MAX; overlay.rough.len()];
        let mut found = |fault: &mut bool, vertex: u32| {
            *fault = true;
            note(vertex);
        };
        for ring in 0..layer.ring_ends.len() {
            for segment in span(&layer.ring_ends, ring) {
                let (vertex, chain) = (overlay.vertex_of[segment], chains.get(segment as u32));
                if core::mem::replace(&mut last_ring[vertex as usize], ring) == ring
                    && !is_on_cut(vertex)
                {
                    found(&mut faults.touches, vertex);
                }
                if chain.ends.iter().all(|&end| is_on_cut(end)) {
                    continue;
                }
                for &vertex in chain.inner {
                    let is_crossing = mesh.sites.role(vertex) == Role::Crossing;
                    found(
                        if is_crossing { &mut faults.crossings } else { &mut faults.touches },
                        vertex,
                    );
                }
                let is_shared = |link: &[u32; 2]| mesh.links.owners(*link) != [segment as u32];
                chain
                    .links()
                    .filter(is_shared)
                    .flatten()
                    .for_each(|end| found(&mut faults.doubled_edges, end));
            }
        }
        faults
    }
}
