//! Building anew, with the crossings among the points.
//!
//! Embedding a segment inserts each of its crossings in another part of the mesh, and so waits for
//! memory. Where crossings outnumber the points it is faster to [find](super::crossing_pairs) them
//! first, connect them in bulk and then link them. Those that are crowded or in doubt are left out,
//! and snap rounding meets them as ever. It is a shortcut: each chain keeps the bound of snap rounding,
//! and where nothing is crowded the chains are the same.

use super::connect::{PROGRESS_STEP, Plan, connect_all};
use super::crossing_pairs::{self, Segment};
use super::hilbert_sort::arrange;
use super::insertion_order::in_rounds;
use crate::delaunay::constraints::Arrangement;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::grid::Role;
use crate::delaunay::storage::sites::Sites;
use crate::delaunay::storage::topology::{GHOST, NONE};
use crate::geometry::doubles::{Doubles, scaled};
use crate::geometry::{Vector, approximate_any};
use crate::sorting::{grouped, sort_numbers};
use crate::threads::split_among;
use crate::word::power_of_two;
use crate::{Error, SpherePoint, Word};
use alloc::{vec, vec::Vec};

/// In steps of 2^-e, how far the crossings that are found keep from other ends and crossings. It is
/// beyond the 2.5 of a [tube](crate::delaunay::constraints::tube), so snap rounding would make them too.
const GAP: f64 = 4.0;

/// On a finer grid the gap stays at 2^-38, which is far above the errors of doubles.
const FINEST_GAP_BITS: u32 = 40;

type KeepGoing<'a> = &'a mut dyn FnMut() -> Result<(), Error>;

type Snapped<W> = (Vec<SpherePoint<3, W>>, Vec<Doubles>);

/// The items at these numbers.
fn permuted<T: Copy>(items: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&old| items[old as usize]).collect()
}

impl<W: Word> Mesh<W> {
    /// Gives the inputs their numbers back, and the crossings those that follow. `vertices` has the
    /// inputs' first, and gets the new numbers too.
    fn put_inputs_first(&mut self, vertices: &mut [u32], input_count: usize) {
        let (mut order, mut numbers) =
            ([&[GHOST], &vertices[..input_count]].concat(), vec![NONE; self.sites.slots.len()]);
        order.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        for (number, old) in numbers.iter_mut().zip(0..).filter(|entry| *entry.0 == NONE) {
            *number = order.len() as u32;
            order.push(old);
        }
        self.sites.slots = permuted(&self.sites.slots, &order);
        if self.sites.has_fine() {
            self.sites.fine = permuted(&self.sites.fine, &order);
        }
        // An input may have been merged into a crossing at the same point.
        (1..=input_count as u32).for_each(|input| self.sites.set_role(input, Role::Input));
        self.topology.leaving = permuted(&self.topology.leaving, &order);
        let origins = self.topology.half_edges.iter_mut().map(|edge| &mut edge.origin);
        origins.for_each(|vertex| *vertex = numbers[*vertex as usize]);
        vertices
            .iter_mut()
            .chain([&mut self.recent])
            .for_each(|vertex| *vertex = numbers[*vertex as usize]);
    }
}

impl<W: Word> Arrangement<W> {
    /// The segments that own links, in an order that does not depend on their numbers.
    fn distinct_segments(&self, rough: &[Doubles]) -> Vec<Segment> {
        let ends = |id: u32| self.chains.ordered_ends(id);
        let owns_links = |&id: &u32| self.chains.original(id) == id && ends(id)[0] != ends(id)[1];
        let mut ids = Vec::from_iter(self.chains.ids().filter(owns_links));
        sort_numbers(&mut ids, &|a, b| ends(a).cmp(&ends(b)));
        ids.into_iter().map(|id| Segment::new(id, ends(id), rough)).collect()
    }

    /// The snap of the exact crossing of each pair, and that in doubles.
    fn snap_crossings(
        &self,
        segments: &[Segment],
        pairs: &[[u32; 2]],
        threads: usize,
        keep_going: KeepGoing<'_>,
    ) -> Result<Snapped<W>, Error> {
        let sites = &self.mesh.sites;
        let normal = |&Segment { ends: [a, b], .. }: &Segment| {
            Vector::<W::Wide>::normal(&sites.point(a), &sites.point(b))
        };
        let normals = Vec::from_iter(segments.iter().map(normal));
        let snap = |&[first, second]: &[u32; 2]| {
            let direction = normals[first as usize].cross(&normals[second as usize]).0;
            let point = SpherePoint::snap(direction, self.precision)?;
            let at = approximate_any(&point);
            Ok(if segments[first as usize].faces(at) {
                (point, at)
            } else {
                (point.antipode(), scaled(at, -1.0))
            })
        };
        let (mut points, mut at, mut batch) =
            (Vec::with_capacity(pairs.len()), Vec::with_capacity(pairs.len()), Vec::new());
        for pairs in pairs.chunks(PROGRESS_STEP) {
            batch.resize(pairs.len(), Err(Error::ZeroVector));
            split_among(threads, 0, &mut batch, &|first, crossings| {
                crossings
                    .iter_mut()
                    .zip(&pairs[first..])
                    .for_each(|(crossing, pair)| *crossing = snap(pair));
            });
            for crossing in batch.drain(..) {
                let (point, rough) = crossing?;
                points.push(point);
                at.push(rough);
            }
            keep_going()?;
        }
        Ok((points, at))
    }

    /// Embeds all segments afresh, and returns whether it has. It does not if it finds few crossings,
    /// or far more than `expected`. The first `input_count` vertices keep their numbers.
    pub(crate) fn rebuild_with_crossings(
        &mut self,
        [input_count, expected]: [usize; 2],
        plan: Plan,
        keep_going: KeepGoing<'_>,
    ) -> Result<bool, Error> {
        let gap = GAP * power_of_two(-(self.precision.bits().min(FINEST_GAP_BITS) as i32));
        let rough = self.mesh.rough_vertices();
        let segments = self.distinct_segments(&rough);
        let most = expected.saturating_mul(4).min(self.capacity.saturating_sub(input_count));
        let pairs = crossing_pairs::find(
            (&self.mesh.topology, &rough),
            &segments,
            (gap, most),
            keep_going,
        )?;
        if pairs.is_empty() || pairs.len() < expected / 8 {
            return Ok(false);
        }
        let (points, at) = self.snap_crossings(&segments, &pairs, plan.threads, keep_going)?;
        let (stops, is_kept) = crossing_pairs::in_order(&segments, &pairs, &at, gap);
        drop((pairs, at, rough));

        let (mut sites, free) = (Sites::new(), &mut Vec::new());
        (1..=input_count as u32)
            .for_each(|input| _ = sites.add(&self.mesh.sites.point(input), Role::Input, free));
        let add =
            |(point, is_kept)| if is_kept { sites.add(&point, Role::Crossing, free) } else { NONE };
        let slots = Vec::from_iter(points.into_iter().zip(is_kept).map(add));
        keep_going()?;
        let mut vertices = arrange(&mut sites, 0, plan.threads);
        self.mesh = Mesh::with_sites(sites);
        self.mesh.topology.half_edges.reserve_exact(6 * (vertices.len() + vertices.len() / 32));
        connect_all(&mut self.mesh, plan, &mut |_| keep_going())?;
        self.mesh.put_inputs_first(&mut vertices, input_count);

        let (mut stops, mut inner) = (stops.into_iter().peekable(), Vec::new());
        for (segment, number) in segments.iter().zip(0..) {
            let own = core::iter::from_fn(|| stops.next_if(|stop| stop[0] == number));
            inner.clear();
            inner.extend(own.map(|[_, crossing]| vertices[slots[crossing as usize] as usize]));
            self.chains.splice(segment.id, 0..self.chains.get(segment.id).inner.len(), &inner);
        }
        drop((stops, slots, vertices));
        self.link_chains(&segments, keep_going).map(|()| true)
    }

    /// Puts the links of all chains into a mesh that has none, in the order of their vertices.
    fn link_chains(
        &mut self,
        segments: &[Segment],
        keep_going: KeepGoing<'_>,
    ) -> Result<(), Error> {
        let links_of = |segment: &Segment| {
            let id = segment.id;
            self.chains.get(id).links().map(move |[a, b]| (a.max(b), [a.max(b), a.min(b), id]))
        };
        let (mut links, ends) =
            grouped(self.mesh.sites.slots.len(), segments.iter().flat_map(links_of));
        let (mesh, mut is_edge) = (&mut self.mesh, vec![false; links.len()]);
        mesh.links.reserve(mesh.sites.slots.len(), links.len() + links.len() / 32);
        keep_going()?;
        // One sweep over the faces finds most that are edges already.
        for [a, b, c] in mesh.topology.half_edges.as_chunks::<3>().0 {
            for (from, to) in [(a.origin, b.origin), (b.origin, c.origin), (c.origin, a.origin)] {
                if from > to {
                    let own = ends[from as usize - 1] as usize..ends[from as usize] as usize;
                    own.take(4).for_each(|index| is_edge[index] |= links[index][1] == to);
                }
            }
        }
        let (mut is_edge, mut last) = (is_edge.into_iter(), [NONE; 4]);
        links.retain(|&[from, to, id]| {
            // A long link has to be checked for bulging.
            let is_plain = is_edge.next() == Some(true) && mesh.sites.are_near([from, to]);
            if is_plain && last.contains(&to) {
                mesh.links.add([from, to], id);
            } else if is_plain {
                mesh.links.add_new(from, to, id);
            }
            last = [to, last[0], last[1], last[2]];
            !is_plain
        });
        let (mut is_rerouted, mut noted) = (vec![false; self.chains.len()], 0);
        for (step, number) in in_rounds(links.len() as u32).enumerate() {
            let [from, to, id] = links[number as usize - 1];
            let is_done = if is_rerouted[id as usize] {
                self.mesh.links.owners([from, to]).contains(&id)
            } else {
                self.mesh.sites.are_near([from, to]) && self.mesh.link([from, to], id).is_ok()
            };
            if !is_done {
                self.pending.push((id, [from, to]));
                self.settle()?;
                for id in self.rerouted_since(&mut noted) {
                    is_rerouted[id as usize] = true;
                }
            }
            if step % 4096 == 0 {
                keep_going()?;
            }
        }
        // Only now does a vertex with no link belong to no chain.
        self.commit();
        Ok(())
    }
}
