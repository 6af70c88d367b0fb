//! Sibson's weights.
//!
//! Inserting the point would replace the faces whose circles hold it. What its cell would take from
//! a vertex of that cavity's rim is a polygon: the centres of the cavity's faces about that vertex,
//! between those of the two new faces.

use crate::delaunay::mesh::Mesh;
use crate::delaunay::mesh::locate::Locus;
use crate::delaunay::storage::probe::Probe;
use crate::delaunay::storage::topology::next;
use crate::geometry::approximate_any;
use crate::geometry::area::triangle_area;
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled, unit};
use crate::word::sqrt;
use crate::{SpherePoint, Word};
use alloc::vec::Vec;

/// The chord from a corner to the centre of its circle with two more, which these chords lead to.
fn to_centre(corner: Doubles, first: Doubles, second: Doubles) -> Doubles {
    let normal = cross(first, second);
    let lever = minus(scaled(second, dot(first, first)), scaled(first, dot(second, second)));
    // To the flat triangle's centre. Going on from there keeps the digits of a small circle.
    let flat = scaled(cross(lever, normal), 0.5 / dot(normal, normal));
    match dot(flat, flat) {
        square @ ..0.25 => {
            let height = sqrt(1.0 - square);
            plus(flat, scaled(plus(corner, flat), square / (height * (1.0 + height))))
        }
        _ => minus(unit(normal), corner),
    }
}

/// Returns `false` where the weights are the linear ones: at a vertex, on the hull or a constraint,
/// or too near those for doubles.
pub(super) fn stolen_areas<W: Word>(
    mesh: &Mesh<W>,
    locus: Locus,
    point: &SpherePoint<3, W>,
    weights: &mut Vec<(u32, f64)>,
) -> bool {
    let (topology, sites, probe, at) =
        (&mesh.topology, &mesh.sites, Probe::new(point), approximate_any(point));
    let is_inner = |edge: u32| {
        let corners @ [a, b, _] = topology.corners(topology.twin(edge));
        topology.is_real(topology.twin(edge))
            && sites.circle_holds(corners, probe)
            && !mesh.links.contains([a, b])
    };
    let mut first = match locus {
        Locus::Face(edge) => edge - edge % 3,
        Locus::Edge(edge) if is_inner(edge) => edge.min(topology.twin(edge)),
        _ => return false,
    };
    while is_inner(first) {
        first = next(topology.twin(first));
    }
    let chord = |vertex: u32| probe.chord_to(sites.probe(vertex));
    let new_centre =
        |edge: u32| to_centre(at, chord(topology.origin(edge)), chord(topology.target(edge)));
    let (mut edge, mut start) = (first, new_centre(first));
    // The cavity has each face once, so its rim is no longer than this.
    while weights.len() < topology.half_edges.len() {
        let vertex = topology.target(edge);
        let (own, offset, mut last, mut area) = (sites.probe(vertex), chord(vertex), start, 0.0);
        let mut pass = |centre: Doubles| {
            area -= triangle_area(at, core::mem::replace(&mut last, centre), centre)
        };
        edge = next(edge);
        loop {
            let [second, third] = [topology.target(edge), topology.apex(edge)]
                .map(|end| own.chord_to(sites.probe(end)));
            pass(plus(offset, to_centre(plus(at, offset), second, third)));
            if !is_inner(edge) {
                break;
            }
            edge = next(topology.twin(edge));
        }
        let end = new_centre(edge);
        pass(end);
        pass(core::mem::replace(&mut start, end));
        if !area.is_finite() {
            return false;
        }
        weights.push((vertex, area.max(0.0)));
        if edge == first {
            return weights.iter().any(|entry| entry.1 > 0.0);
        }
    }
    false
}
