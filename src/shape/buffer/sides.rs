//! Which domains of the overlay of a raw outline are inside the buffer.
//!
//! A point is *deep* if it is in the shape or nearer to it than the band, and *far* if it is beyond the
//! band. The outline runs within the band, so no domain has both. One that has a deep point is inside. The
//! way from there to the shape and along it to a path's start is deep throughout, so the domain has that
//! start, or a deep place on its border, or lies in the shape. Any other domain goes by the middle of its
//! widest face, so that no pinholes are left where snapping has crowded the outline.

use crate::delaunay::mesh::locate::Locus;
use crate::geometry::doubles::{Doubles, squared_distance};
use crate::overlay::margins::{MOST_SHIFT, apart, step};
use crate::overlay::places::NO_PLACE;
use crate::overlay::{Finish, Joining, Operand, Overlay, Setup, Tracer};
use crate::region::{Coordinates, Region, Rules};
use crate::shape::{Shape, Surface};
use crate::{Error, LatLon, Precision, SpherePoint, cancellation, lists};
use alloc::{vec, vec::Vec};

/// In steps, how far an outline moves if nothing is joined to it: 2.01 for its snap, and 3.6 for its crossings.
const UNJOINED_SHIFT: f64 = 6.0;

/// What is widened, and by how much.
pub(super) struct Sides<'a> {
    pub(super) shape: &'a Shape,
    pub(super) surface: &'a Surface,
    /// The distance less the tolerance, within which the raw outline is nowhere until it is snapped.
    pub(super) least_distance: f64,
    /// The distance within which a point is deep, and that beyond which it is far.
    pub(super) band: [f64; 2],
    /// Whether it is the rest of the sphere that is widened.
    pub(super) is_inward: bool,
}

impl Sides<'_> {
    /// The distance within which a point is deep. An outline that is too near to be joined moves less.
    fn deep_distance(&self) -> f64 {
        let spare = if self.band[0] > 0.0 { 0.0 } else { MOST_SHIFT - UNJOINED_SHIFT };
        self.band[0] + spare * step(Precision::DEFAULT) * self.surface.radii[1]
    }

    /// Whether the start of a path is in what is widened, or the path is within a distance of that.
    fn is_within(&self, path: &[Doubles], distance: f64) -> Result<bool, Error> {
        let places = Vec::from_iter(path.iter().map(|&at| LatLon::of_vector(at)));
        let own = Shape::new(Coordinates::line(places), Rules::default().arc_edges())?;
        let is_held =
            self.shape.region_holds(own.index.slots[0].at, &own.lines.points[0]) != self.is_inward;
        Ok(is_held
            || distance > 0.0 && self.surface.are_edges_within([&own, self.shape], distance)?)
    }

    /// The buffer is on the left of its raw outline. Snapping and joining can turn a link round only if it is
    /// shorter than its two ends can move.
    fn mark_left_of_long_links(overlay: &Overlay, is_inside: &mut [Option<bool>]) {
        let (mesh, chains) = (&overlay.arrangement.mesh, &overlay.arrangement.chains);
        let least = apart(Precision::DEFAULT);
        for segment in chains.ids() {
            for link @ [a, b] in chains.get(segment).links() {
                let [from, to] = if chains.is_reversed(segment) { [b, a] } else { link };
                if squared_distance(overlay.at(a), overlay.at(b)) > least * least
                    && let Ok(edge) = mesh.topology.find_edge(from, to)
                {
                    is_inside[overlay.domains.of(edge) as usize] = Some(true);
                }
            }
        }
    }

    /// Gives a side to the domains that have a point which tells. If the distance is so small that only the
    /// shape itself is deep, a domain's widest face tells as well as anything can.
    fn mark_by_centres(
        &self,
        centres: &[Doubles],
        is_inside: &mut [Option<bool>],
    ) -> Result<(), Error> {
        // The distance plus the tolerance, beyond which the raw outline is nowhere.
        let most_distance = self.band[0] + self.band[1] - self.least_distance;
        for (side, &centre) in is_inside.iter_mut().zip(centres) {
            cancellation::check()?;
            let is_within = |distance: f64| self.is_within(&[centre], distance);
            *side = match *side {
                Some(known) => Some(known),
                None if self.deep_distance() <= 0.0 => Some(is_within(most_distance)?),
                None if !is_within(self.band[1])? => Some(false),
                None => is_within(self.deep_distance())?.then_some(true),
            };
        }
        Ok(())
    }

    fn mark_at_starts_of_paths(&self, overlay: &mut Overlay, is_inside: &mut [Option<bool>]) {
        let Shape { region, lines, .. } = self.shape;
        let rings = lists::spans(&region.ring_ends).map(|ring| &region.points[ring.start]);
        let mesh = &mut overlay.arrangement.mesh;
        mesh.index_vertices(overlay.vertex_of.iter().copied().max().unwrap_or(0));
        for start in rings.chain(lines.ranges().map(|path| &lines.points[path.start])) {
            let edge = match mesh.locate(start, None) {
                Locus::Face(edge) | Locus::Edge(edge) => edge,
                Locus::Vertex(vertex) => mesh.topology.leaving[vertex as usize],
                _ => continue,
            };
            is_inside[overlay.domains.of(edge) as usize].get_or_insert(true);
        }
    }

    fn has_deep_border(&self, overlay: &Overlay, domain: u32) -> Result<bool, Error> {
        overlay.domains.borders(domain).iter().try_fold(false, |is_deep, &edge| {
            let [from, to, _] = overlay.arrangement.mesh.topology.corners(edge);
            Ok(is_deep
                || self.is_within(&[overlay.at(from), overlay.at(to)], self.deep_distance())?)
        })
    }

    /// The result, from all the edges of the raw outline that may be on its own.
    pub(super) fn traced(&self, edges: &[[LatLon; 2]]) -> Result<Region, Error> {
        let mut points = vec![[SpherePoint::default(); 2]; edges.len()];
        SpherePoint::snap_batch(
            edges.as_flattened(),
            Precision::DEFAULT,
            points.as_flattened_mut(),
        )?;
        // Joining would move an outline that is this near by more than the distance, and so into the shape.
        let joining = if self.band[0] > 0.0 { Joining::All } else { Joining::Unavoidable };
        let setup = Setup { line_edges: &points, covers_sphere: true, ..joining.into() };
        let mut overlay = Overlay::new(&[&Operand::empty(Precision::DEFAULT)], setup)?;
        let mut is_inside = vec![None; overlay.domains.count()];
        // Where nothing but the shape is deep, snapping can close the strip on the left of a link.
        if self.band[0] > 0.0 {
            Self::mark_left_of_long_links(&overlay, &mut is_inside);
        }
        let faces = overlay.wide_face_of_each_domain(2.0 * self.band[1] / self.surface.radii[0]);
        let centres = Vec::from_iter(faces.into_iter().map(|face| overlay.centre_of(face)));
        self.mark_by_centres(&centres, &mut is_inside)?;
        if is_inside.contains(&None) {
            self.mark_at_starts_of_paths(&mut overlay, &mut is_inside);
        }
        let mut chosen = Vec::new();
        for (is_inside, domain) in is_inside.into_iter().zip(0..) {
            let is_covered = || {
                let is_within_outline =
                    self.is_within(&[centres[domain as usize]], self.least_distance)?;
                Ok::<_, Error>(is_within_outline || self.has_deep_border(&overlay, domain)?)
            };
            if is_inside.map_or_else(is_covered, Ok)? != self.is_inward {
                chosen.push(domain);
            }
        }
        let mut places = vec![NO_PLACE; overlay.rough.len()];
        for (&place, &vertex) in edges.as_flattened().iter().zip(&overlay.vertex_of) {
            places[vertex as usize] = place;
        }
        Ok(Region::of_traced(
            Tracer::with_places(&overlay, places, Finish::Simplified).polygons_of(&chosen),
        ))
    }
}
