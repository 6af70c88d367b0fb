//! From an outline to the first triangulation, and from the last one to a mesh.

use super::{Kind, Piece, Refiner, Segment};
use crate::SpherePoint;
use crate::delaunay::{Builder, VertexId};
use crate::geometry::approximate;
use crate::meshing::mesh::Parts;
use crate::meshing::outline::{Boundary, Kept, far_points};
use crate::meshing::spacing::Field;
use crate::meshing::{MeshError, Report};
use alloc::{vec, vec::Vec};

impl<'a> Refiner<'a> {
    /// The refiner, and whether each kept vertex is outside.
    pub(in crate::meshing) fn new(
        boundary: &Boundary,
        kept: &Kept,
        field: &'a Field,
        limit: usize,
        report: Report<'a>,
    ) -> Result<(Self, Vec<bool>), MeshError> {
        let (mut builder, mut lines) = (Builder::default(), Vec::new());
        let mut arcs = Vec::from_iter(kept.vertices().map(|point| [approximate(point); 2]));
        kept.vertices().try_for_each(|point| builder.add_point(point).map(drop))?;
        let kept_count = builder.point_count();
        let edges = |(line, points): (u32, &'_ Vec<SpherePoint>)| {
            Vec::from_iter(points.windows(2).map(|ends| ([ends[0], ends[1]], Some(line))))
        };
        let kept_edges = (0..).zip(&kept.lines).flat_map(edges);
        for ([a, b], line) in boundary.iter().map(|&ends| (ends, None)).chain(kept_edges) {
            let ends = (builder.add_point(&a)?, builder.add_point(&b)?);
            lines.push((builder.add_constraint(ends.0, ends.1)?, line));
            arcs.push([approximate(&a), approximate(&b)]);
        }
        let given_count = builder.point_count();
        far_points(&arcs)?.iter().try_for_each(|point| builder.add_point(point).map(drop))?;
        let (mut triangulation, vertices) = builder.build()?;
        lines.iter().try_for_each(|&(id, line)| triangulation.set_boundary(id, line.is_none()))?;

        let mut is_inside = vec![false; triangulation.face_index_bound()];
        let inside = triangulation.inside_faces().expect("the boundary is made of rings");
        inside.into_iter().for_each(|face| is_inside[face.index()] = true);
        let (mut segments, mut links) = (Vec::new(), Vec::new());
        for edge in triangulation.constrained_edges() {
            let ends @ [a, b] = edge.ends().map(|end| end.0);
            let line =
                triangulation.edge_constraints(edge).filter_map(|id| lines[id.index()].1).min();
            let sides =
                triangulation.edge_faces(edge).map(|f| f.is_some_and(|f| is_inside[f.index()]));
            segments.extend(match sides {
                [true, false] => Some(Segment { ends, line: None }),
                [false, true] => Some(Segment { ends: [b, a], line: None }),
                [true, true] => line.map(|_| Segment { ends, line }),
                [false, false] => None,
            });
            links.push(ends);
        }

        let mut mesh = triangulation.arrangement.mesh;
        (mesh.quadtree, mesh.links) = (None, Default::default());
        (0..).zip(&segments).for_each(|(owner, segment)| mesh.links.add(segment.ends, owner));
        let piece = |(segment, &Segment { ends, .. })| Piece { segment, from: ends[0] };
        let (pieces, stack) = ((0..).zip(&segments).map(piece).collect(), Vec::new());
        let mut refiner = Self {
            mesh,
            vertices: Vec::new(),
            segments,
            pieces,
            field,
            scale: 1.0,
            limit,
            report,
            stack,
        };
        for vertex in Vec::from_iter(refiner.mesh.vertices()) {
            let spokes = refiner.mesh.topology.spokes(vertex);
            let kind = match spokes.fold([false; 2], |[any_in, any_out], spoke| {
                let is_inside = is_inside[spoke as usize / 3];
                [any_in | is_inside, any_out | !is_inside]
            }) {
                [true, true] => Kind::Boundary,
                [true, false] => Kind::Kept,
                [false, _] => Kind::Unused,
            };
            refiner.record(vertex, kind);
        }
        for far in &vertices[given_count..] {
            let kind = &mut refiner.vertices[far.0 as usize].kind;
            *kind = if *kind == Kind::Kept { Kind::Free } else { *kind };
        }
        let mesh = &mut refiner.mesh;
        mesh.suspects.extend(links.iter().filter_map(|&[a, b]| mesh.topology.find_edge(a, b).ok()));
        mesh.restore_delaunay();
        refiner.join_touching();
        refiner.mark_acute_corners();
        let is_outside = |vertex: &VertexId| refiner.kind(vertex.0) == Kind::Unused;
        let outside = vertices[..kept_count].iter().map(is_outside).collect();
        Ok((refiner, outside))
    }

    /// Whether no face is inside.
    pub(in crate::meshing) fn is_empty(&self) -> bool {
        self.inside_faces().next().is_none()
    }

    /// Whether any edge has the inside on just one side.
    pub(in crate::meshing) fn has_boundary(&self) -> bool {
        self.segments.iter().any(|segment| segment.line.is_none())
    }

    /// Makes room at once for about so many vertices, so that the large arrays need not move.
    pub(in crate::meshing) fn reserve(&mut self, estimate: f64) {
        let count = (1.15 * estimate) as usize;
        // If the system refuses, they grow as needed.
        _ = self.vertices.try_reserve_exact(count);
        _ = self.mesh.sites.slots.try_reserve_exact(count);
        _ = self.mesh.topology.leaving.try_reserve_exact(count);
        _ = self.mesh.topology.half_edges.try_reserve_exact(count.saturating_mul(6));
    }

    /// What is inside, for a bulk build to connect again. That drops what is outside, and numbers
    /// the vertices along a Hilbert curve.
    pub(in crate::meshing) fn finish(self) -> Result<Parts, MeshError> {
        let (mut parts, mut numbers) = (Parts::default(), vec![0; self.vertices.len()]);
        for vertex in self.mesh.vertices().filter(|&vertex| self.kind(vertex) != Kind::Unused) {
            numbers[vertex as usize] =
                parts.builder.add_point(&self.mesh.sites.point(vertex))? as u32;
        }
        for ends @ [a, b] in self.mesh.links.iter() {
            let Some(piece) = self.piece(ends) else { continue };
            let ends = if piece.from == a { [a, b] } else { [b, a] };
            parts.edges.push((ends.map(|end| numbers[end as usize]), self.segment(piece).line));
        }
        Ok(parts)
    }
}
