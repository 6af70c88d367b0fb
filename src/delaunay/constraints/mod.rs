//! A mesh with its constraints, and edits of it that succeed whole or not at all.

pub(crate) mod chains;
mod snap_rounding;
pub(crate) mod tube;

use crate::delaunay::mesh::Mesh;
use crate::delaunay::mesh::locate::Locus;
use crate::delaunay::storage::grid::Role;
use crate::sorting::sort_numbers;
use crate::{Error, Precision, SpherePoint, Word};
use alloc::vec::Vec;
use chains::Chains;
use core::ops::Range;

/// One replacement in a chain, as what would take it back.
#[derive(Clone)]
struct Reroute {
    id: u32,
    inserted: Range<usize>,
    removed: Vec<u32>,
}

#[derive(Clone)]
pub(crate) struct Arrangement<W> {
    pub(crate) mesh: Mesh<W>,
    pub(crate) chains: Chains,
    pub(crate) precision: Precision,
    /// The most vertices that there may be.
    pub(crate) capacity: usize,
    /// Links of chains that are not in the mesh yet, or were until their chain changed.
    pub(crate) pending: Vec<(u32, [u32; 2])>,
    /// What the current edit has done.
    reroutes: Vec<Reroute>,
    created: Vec<u32>,
}

impl<W: Word> Arrangement<W> {
    pub(crate) fn new(mesh: Mesh<W>, chains: Chains, precision: Precision) -> Self {
        let (pending, reroutes, created) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            mesh,
            chains,
            precision,
            capacity: crate::delaunay::MAX_VERTICES,
            pending,
            reroutes,
            created,
        }
    }

    pub(crate) fn insert_point(&mut self, point: &SpherePoint<3, W>) -> Result<u32, Error> {
        let vertex = self.add_vertex(point, Role::Input, None)?;
        self.settle().inspect_err(|_| self.undo(None))?;
        self.mesh.sites.set_role(vertex, Role::Input);
        self.commit();
        Ok(vertex)
    }

    /// Links a chain that has only its ends. On failure the chain is removed.
    #[inline]
    pub(crate) fn embed(&mut self, id: u32) -> Result<(), Error> {
        let ends = self.chains.ordered_ends(id);
        if ends[0] == ends[1] || self.mesh.link(ends, id).is_ok() {
            return Ok(());
        }
        self.pending.push((id, ends));
        if let Err(error) = self.settle() {
            self.unlink_chain(id);
            self.reroutes.retain(|reroute| reroute.id != id);
            self.chains.remove(id);
            self.undo(None);
            return Err(error);
        }
        self.commit();
        Ok(())
    }

    /// A constraint with a chain between the same ends as this one, which has none yet.
    pub(crate) fn find_original(&self, id: u32) -> Option<u32> {
        let (mesh, ends @ [a, b]) = (&self.mesh, self.chains.ordered_ends(id));
        // Of a hub and another vertex, only the other's neighbours are looked at.
        let lower_degree = mesh.neighbours(a).zip(mesh.neighbours(b)).count();
        let end = if mesh.neighbours(a).nth(lower_degree).is_none() { a } else { b };
        let mut owners = mesh.neighbours(end).flat_map(|other| mesh.links.owners([end, other]));
        owners.find(|&&owner| self.chains.ordered_ends(owner) == ends).copied()
    }

    pub(crate) fn remove_constraint(&mut self, id: u32) {
        if self.chains.original(id) != id {
            return self.chains.remove(id);
        }
        if let Some(heir) = self.chains.hand_over(id) {
            let chain = self.chains.get(heir);
            for ends in chain.links() {
                self.mesh.links.add(ends, heir);
                self.mesh.links.remove(ends, id);
            }
            return self.chains.remove(id);
        }
        self.unlink_chain(id);
        let chain = self.chains.get(id);
        let visited = [chain.inner, &chain.ends].concat();
        self.chains.remove(id);
        visited.into_iter().for_each(|vertex| self.dissolve(vertex));
    }

    /// The constraints that touch a vertex through a link, each once.
    fn constraints_at(&self, vertex: u32) -> Vec<u32> {
        let owners =
            self.mesh.neighbours(vertex).flat_map(|other| self.mesh.links.owners([vertex, other]));
        let mut ids: Vec<u32> = owners.copied().collect();
        sort_numbers(&mut ids, &|a, b| a.cmp(&b));
        ids.dedup();
        ids
    }

    pub(crate) fn is_constraint_end(&self, vertex: u32) -> bool {
        self.chains.has_loop(vertex)
            || self
                .constraints_at(vertex)
                .iter()
                .any(|&id| self.chains.get(id).ends.contains(&vertex))
    }

    /// Removes a crossing vertex, unless the chains through it would then need a new one.
    pub(crate) fn dissolve(&mut self, vertex: u32) {
        if self.mesh.sites.role(vertex) != Role::Crossing || self.is_constraint_end(vertex) {
            return;
        }
        for id in self.constraints_at(vertex) {
            let index =
                self.chains.get(id).link_from(vertex).expect("the vertex is inside the chain");
            self.reroute(id, index - 1..index, &[]);
        }
        self.mesh.disconnect(vertex);
        let capacity = core::mem::take(&mut self.capacity);
        let settled = self.settle();
        self.capacity = capacity;
        if settled.is_err() {
            return self.undo(Some(vertex));
        }
        self.mesh.release(vertex);
        self.commit();
    }

    /// The vertex at a point, which is made if there is none. Links under it become pending.
    pub(crate) fn add_vertex(
        &mut self,
        point: &SpherePoint<3, W>,
        role: Role,
        near: Option<u32>,
    ) -> Result<u32, Error> {
        let locus = self.mesh.locate(point, near);
        if let Locus::Vertex(vertex) = locus {
            return Ok(vertex);
        }
        if self.mesh.vertex_count() >= self.capacity {
            return Err(Error::TooManyVertices);
        }
        if let Some(ends) = self.mesh.edge_at(locus) {
            while let Some(&id) = self.mesh.links.owners(ends).last() {
                self.mesh.links.remove(ends, id);
                self.pending.push((id, ends));
            }
        }
        let vertex = self.mesh.allocate(point, role);
        self.mesh.connect(vertex, locus);
        self.created.push(vertex);
        Ok(vertex)
    }

    /// Makes a crossing beside an edge, and bends the edge's one chain through it, at the link of
    /// this index. That is what [`add_vertex`](Self::add_vertex), [`reroute`](Self::reroute) and
    /// settling would do, in the common case and in far fewer steps. Otherwise it does nothing.
    fn split_link(&mut self, edge: u32, index: usize, point: &SpherePoint<3, W>) -> Option<u32> {
        let (mesh, [a, b, _]) = (&self.mesh, self.mesh.topology.corners(edge));
        let &[id] = mesh.links.owners([a, b]) else { return None };
        // Parts of a long link would have to be checked for bulging.
        let is_plain = mesh.sites.are_near([a, b]) && mesh.can_split(edge, point);
        if !is_plain || mesh.vertex_count() >= self.capacity {
            return None;
        }
        let vertex = self.mesh.allocate(point, Role::Crossing);
        self.mesh.split_link(edge, vertex, id);
        self.created.push(vertex);
        let removed = self.chains.splice(id, index..index, &[vertex]);
        self.reroutes.push(Reroute { id, inserted: index..index + 1, removed });
        Some(vertex)
    }

    /// Replaces a range of a chain's inner vertices. Its new links become pending.
    pub(crate) fn reroute(&mut self, id: u32, range: Range<usize>, vertices: &[u32]) {
        for index in range.start..=range.end {
            self.mesh.unlink(self.chains.get(id).link(index), id);
        }
        let inserted = range.start..range.start + vertices.len();
        let removed = self.chains.splice(id, range, vertices);
        let chain = self.chains.get(id);
        self.pending
            .extend((inserted.start..=inserted.end).rev().map(|index| (id, chain.link(index))));
        self.reroutes.push(Reroute { id, inserted, removed });
    }

    fn unlink_chain(&mut self, id: u32) {
        let chain = self.chains.get(id);
        chain.links().for_each(|ends| self.mesh.unlink(ends, id));
    }

    /// The chains that the current edit has changed after so many changes, which then counts all.
    pub(crate) fn rerouted_since(&self, count: &mut usize) -> impl Iterator<Item = u32> {
        self.reroutes[core::mem::replace(count, self.reroutes.len())..].iter().map(|own| own.id)
    }

    /// Ends an edit. Crossing vertices that every chain has dropped go away.
    pub(crate) fn commit(&mut self) {
        self.created.clear();
        for vertex in self.reroutes.drain(..).flat_map(|reroute| reroute.removed) {
            let mesh = &mut self.mesh;
            if mesh.sites.role(vertex) == Role::Crossing
                && !self.chains.has_loop(vertex)
                && !mesh.is_linked(vertex)
            {
                mesh.disconnect(vertex);
                mesh.release(vertex);
            }
        }
    }

    /// Takes an edit back, and connects the vertex that it `disconnected`.
    fn undo(&mut self, disconnected: Option<u32>) {
        for Reroute { id, inserted, removed } in
            core::mem::take(&mut self.reroutes).into_iter().rev()
        {
            self.reroute(id, inserted, &removed);
        }
        self.reroutes.clear();
        while let Some(vertex) = self.created.pop() {
            self.mesh.disconnect(vertex);
            self.mesh.release(vertex);
        }
        if let Some(vertex) = disconnected {
            let locus = self.mesh.locate(&self.mesh.sites.point(vertex), None);
            self.mesh.connect(vertex, locus);
        }
        // A link may have become pending both before and after its chain changed.
        let mut order: Vec<u32> = (0..self.pending.len() as u32).collect();
        let link = |index: u32| {
            let (id, [a, b]) = self.pending[index as usize];
            (id, [a.min(b), a.max(b)])
        };
        sort_numbers(&mut order, &|a, b| link(a).cmp(&link(b)));
        self.pending = order.into_iter().map(link).collect();
        self.pending.dedup();
        self.settle().expect("the chains did not meet before the edit");
    }
}
