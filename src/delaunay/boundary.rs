//! Constraints that part the inside from the outside, and splitting them.

use super::{ConstraintId, FaceId, Triangulation, VertexId};
use crate::{Error, SpherePoint, Word};
use alloc::{collections::BTreeMap, vec, vec::Vec};

impl<W: Word, V> Triangulation<W, V> {
    /// Says whether a constraint is a piece of boundary, with the inside on its left. A new
    /// constraint is not. See [`inside_faces`](Self::inside_faces).
    ///
    /// # Errors
    /// [`Error::UnknownConstraint`].
    pub fn set_boundary(&mut self, id: ConstraintId, is_boundary: bool) -> Result<(), Error> {
        self.arrangement.chains.given_ends(id.0).ok_or(Error::UnknownConstraint)?;
        self.boundaries.resize(self.boundaries.len().max(id.index() + 1), false);
        self.boundaries[id.index()] = is_boundary;
        Ok(())
    }

    /// Whether a constraint is a piece of [boundary](Self::set_boundary).
    pub fn is_boundary(&self, id: ConstraintId) -> bool {
        self.boundaries.get(id.index()).is_some_and(|&is_boundary| is_boundary)
    }

    /// The faces inside the [boundary](Self::set_boundary), in rising order, or `None` if that does
    /// not close up into rings. With no boundary, all faces are inside.
    ///
    /// The rings may cross. A face is inside if they wind about it more often than about some other
    /// part of the sphere. That is worked out anew, in linear time, so it is right after any edits.
    ///
    /// ```
    /// let mut mesh: ratsphere::delaunay::Triangulation = Default::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let ring = [add("1 0 0")?, add("0 1 0")?, add("0 0 1")?];
    /// add("-1/3 -2/3 -2/3")?;
    /// for side in 0..3 {
    ///     let constraint = mesh.insert_constraint(ring[side], ring[(side + 1) % 3])?;
    ///     mesh.set_boundary(constraint, true)?;
    /// }
    /// assert_eq!(mesh.inside_faces().unwrap().len(), 1);
    ///
    /// let first = mesh.constraints().next().unwrap();
    /// mesh.split_constraint(first, &"3/5 4/5 0".parse()?)?;
    /// assert_eq!(mesh.inside_faces().unwrap().len(), 2);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn inside_faces(&self) -> Option<Vec<FaceId>> {
        if !self.boundaries.contains(&true) {
            return Some(self.faces().collect());
        }
        // By how much the winding number on an edge's left exceeds that on its right.
        let mut steps = BTreeMap::<[u32; 2], i32>::new();
        let mut surplus = vec![0_i32; self.vertex_index_bound()];
        for id in self.constraints().filter(|&id| self.is_boundary(id)) {
            for (from, to) in self.chain(id).zip(self.chain(id).skip(1)) {
                *steps.entry([from.0, to.0]).or_default() += 1;
                *steps.entry([to.0, from.0]).or_default() -= 1;
                surplus[from.index()] += 1;
                surplus[to.index()] -= 1;
            }
        }
        if surplus.iter().any(|&count| count != 0) {
            return None;
        }
        let mesh = &self.arrangement.mesh;
        let mut windings = vec![None; mesh.topology.half_edges.len() / 3];
        let mut stack = Vec::from_iter(mesh.faces().next().map(|edge| edge / 3));
        stack.iter().for_each(|&face| windings[face as usize] = Some(0));
        while let Some(face) = stack.pop() {
            for edge in 3 * face..3 * face + 3 {
                let across = mesh.topology.twin(edge) / 3;
                if windings[across as usize].is_none() {
                    let ends = [mesh.topology.origin(edge), mesh.topology.target(edge)];
                    let step = if mesh.links.contains(ends) { steps.get(&ends) } else { None };
                    windings[across as usize] = Some(windings[face as usize]? - step.unwrap_or(&0));
                    stack.push(across);
                }
            }
        }
        let least = windings.iter().flatten().min().copied();
        Some(self.faces().filter(|face| windings[face.index()] > least).collect())
    }
}

impl<W: Word, V: Default> Triangulation<W, V> {
    /// Replaces a constraint by two that meet at a point, and returns that vertex and those two, in
    /// order. The point need not be on the arc, and a snapped midpoint rarely is. If the constraint
    /// was a piece of [boundary](Self::set_boundary), they are too.
    ///
    /// # Errors
    /// If the constraint is unknown, or the point is opposite one of its ends, or beyond the limits
    /// on vertices and constraints.
    pub fn split_constraint(
        &mut self,
        id: ConstraintId,
        point: &SpherePoint<3, W>,
    ) -> Result<(VertexId, [ConstraintId; 2]), Error> {
        let ends = self.arrangement.chains.given_ends(id.0).ok_or(Error::UnknownConstraint)?;
        let ([from, to], opposite) = (ends.map(VertexId), Some(point.antipode()));
        if self.point(from) == opposite || self.point(to) == opposite {
            return Err(Error::Antipodal);
        }
        let is_input = |vertex| self.data(vertex).is_some();
        let was_input = matches!(self.locate(point), super::Location::Vertex(v) if is_input(v));
        let vertex = self.insert(point)?;
        let halves = self.insert_constraint(from, vertex).and_then(|first| {
            let second = self.insert_constraint(vertex, to);
            Ok([first, second.inspect_err(|_| _ = self.remove_constraint(first))?])
        });
        if halves.is_err() && !was_input {
            _ = self.remove(vertex);
        }
        let (halves, is_boundary) = (halves?, self.is_boundary(id));
        halves.iter().try_for_each(|&half| self.set_boundary(half, is_boundary))?;
        self.remove_constraint(id).map(|()| (vertex, halves))
    }
}
