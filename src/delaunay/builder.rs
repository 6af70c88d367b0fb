//! Building a triangulation in bulk.

use super::bulk::connect::{PROGRESS_STEP, Plan, connect_all};
use super::bulk::existing_edges::link_existing_edges;
use super::bulk::insertion_order::in_rounds;
use super::constraints::Arrangement;
use super::constraints::chains::Chains;
use super::mesh::Mesh;
use super::storage::grid::Role;
use super::storage::sites::Sites;
use super::{ConstraintId, MAX_CONSTRAINTS, MAX_VERTICES, Triangulation, VertexId};
use crate::shortcuts::Shortcut;
use crate::{Error, Precision, SpherePoint, Word};
use alloc::vec::Vec;
use core::fmt;
use core::ops::ControlFlow;

/// The segments whose surroundings are loaded together.
const WARM_SEGMENTS: usize = 32;

/// Collects points and constraints, and triangulates them all at once.
///
/// That is much faster than inserting them one by one, and the mesh, down to the numbering of its
/// vertices and faces, does not depend on their order, on repeats or on the number of threads.
///
/// ```
/// use ratsphere::delaunay::Builder;
/// use ratsphere::{LatLon, Precision, SpherePoint};
///
/// let mut builder = Builder::default();
/// for (lat, lon) in [(0, -1), (0, 1), (-1, 0), (1, 0)] {
///     builder.add_point(&SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT)?)?;
/// }
/// builder.add_constraint(0, 1)?;
/// let meridian = builder.add_constraint(2, 3)?;
/// let (mesh, vertices) = builder.build()?;
/// let chain: Vec<_> = mesh.chain(meridian).collect();
/// assert!(chain[0] == vertices[2] && mesh.is_crossing(chain[1]) && chain[2] == vertices[3]);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct Builder<W = i64> {
    sites: Sites<W>,
    segments: Vec<[u32; 2]>,
    precision: Precision,
    pub(crate) plan: Plan,
    /// The most vertices that crossings may bring it to.
    pub(crate) capacity: usize,
}

/// An empty builder at [`Precision::DEFAULT`].
impl Default for Builder {
    fn default() -> Self {
        Self::empty(Precision::DEFAULT)
    }
}

impl<W: Word> fmt::Debug for Builder<W> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Builder");
        fields
            .field("points", &self.point_count())
            .field("constraints", &self.segments.len())
            .finish_non_exhaustive()
    }
}

/// How far [`Builder::build_with_progress`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Progress {
    /// Vertices and constraints that are in.
    pub done: usize,
    /// Vertices and constraints in all.
    pub total: usize,
}

impl<W: Word> Builder<W> {
    /// An empty builder, which will snap crossings at `precision`.
    ///
    /// # Errors
    /// If `W` cannot hold the precision.
    pub fn new(precision: Precision) -> Result<Self, Error> {
        precision.check_fits::<W>()?;
        Ok(Self::empty(precision))
    }

    fn empty(precision: Precision) -> Self {
        Self {
            sites: Sites::new(),
            segments: Vec::new(),
            precision,
            plan: Plan::DEFAULT,
            capacity: MAX_VERTICES,
        }
    }

    /// Lets the build sort and connect its points on this many threads. The default is one.
    ///
    /// # Panics
    /// The build panics if the system refuses to start a thread.
    #[cfg(feature = "std")]
    pub fn set_threads(&mut self, threads: usize) {
        self.plan.threads = threads;
    }

    /// Moves everything to a builder of a wider word.
    #[cfg(feature = "cli")]
    pub(crate) fn take_widened<V: Word>(&mut self) -> Builder<V> {
        let (sites, segments) = (
            core::mem::replace(&mut self.sites, Sites::new()),
            core::mem::take(&mut self.segments),
        );
        Builder {
            sites: sites.widened(),
            segments,
            precision: self.precision,
            plan: self.plan,
            capacity: self.capacity,
        }
    }

    /// The number of points so far, equal ones included.
    pub fn point_count(&self) -> usize {
        self.sites.slots.len()
    }

    /// Adds a point and returns its number, counting from 0.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`] beyond [`MAX_VERTICES`] points.
    #[inline]
    pub fn add_point(&mut self, point: &SpherePoint<3, W>) -> Result<usize, Error> {
        if self.point_count() >= MAX_VERTICES {
            return Err(Error::TooManyVertices);
        }
        Ok(self.sites.add(point, Role::Input, &mut Vec::new()) as usize)
    }

    /// Adds the shortest arc between the points of two numbers as a constraint. Its
    /// [`index`](ConstraintId::index) counts from 0.
    ///
    /// # Errors
    /// If a point has not been added, or the two are opposite, or beyond [`MAX_CONSTRAINTS`].
    #[inline]
    pub fn add_constraint(&mut self, from: usize, to: usize) -> Result<ConstraintId, Error> {
        let points = [from, to];
        if points.iter().any(|&point| point >= self.point_count()) {
            return Err(Error::UnknownVertex);
        }
        let ends = points.map(|point| point as u32);
        if self.sites.are_opposite(ends[0], ends[1]) {
            return Err(Error::Antipodal);
        }
        if self.segments.len() >= MAX_CONSTRAINTS {
            return Err(Error::TooManyConstraints);
        }
        self.segments.push(ends);
        Ok(ConstraintId(self.segments.len() as u32 - 1))
    }

    /// The triangulation, and the vertex of each point by its number. To put data on them, see
    /// [`Triangulation::with_data`].
    ///
    /// # Errors
    /// [`Error::TooManyVertices`] if crossings take it beyond [`MAX_VERTICES`].
    pub fn build(self) -> Result<(Triangulation<W>, Vec<VertexId>), Error> {
        self.build_with_progress(|_| ControlFlow::Continue(()))
    }

    /// As [`build`](Self::build), calling `report` many times a second.
    ///
    /// # Errors
    /// As there, and [`Error::Cancelled`] once `report` breaks.
    ///
    /// ```
    /// use ratsphere::{Error, SpherePoint, delaunay::Builder};
    /// use std::ops::ControlFlow;
    ///
    /// let mut builder = Builder::default();
    /// # #[cfg(feature = "std")]
    /// builder.set_threads(2);
    /// for text in ["1 0 0", "0 1 0", "0 0 1"] {
    ///     builder.add_point(&text.parse()?)?;
    /// }
    /// let count = builder.point_count();
    /// let result = builder.build_with_progress(|progress| {
    ///     assert!(progress.done <= count && progress.total == count);
    ///     ControlFlow::Break(())
    /// });
    /// assert_eq!(result.err(), Some(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn build_with_progress(
        self,
        mut report: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(Triangulation<W>, Vec<VertexId>), Error> {
        let report = &mut |progress| report(progress).continue_value().ok_or(Error::Cancelled);
        let (mut arrangement, vertex_of) = self.build_arrangement(report)?;
        arrangement.mesh.index_vertices(vertex_of.iter().copied().max().unwrap_or(0));
        Ok((
            Triangulation::from_arrangement(arrangement),
            vertex_of.into_iter().map(VertexId).collect(),
        ))
    }

    /// The mesh has no quadtree yet. The inputs' vertices come first, in Hilbert order.
    pub(crate) fn build_arrangement(
        mut self,
        report: &mut dyn FnMut(Progress) -> Result<(), Error>,
    ) -> Result<(Arrangement<W>, Vec<u32>), Error> {
        // Room for the crossings of a street map, so that the large arrays need not move.
        let spare = self.segments.len() / 32;
        let vertex_of =
            super::bulk::hilbert_sort::arrange(&mut self.sites, spare, self.plan.threads);
        self.segments.iter_mut().flatten().for_each(|end| *end = vertex_of[*end as usize]);
        let mut mesh = Mesh::with_sites(self.sites);
        let (vertices, segments) = (mesh.vertex_count(), self.segments.len());
        let total = vertices + segments;
        mesh.topology.half_edges.reserve_exact(6 * (vertices + spare));
        connect_all(&mut mesh, self.plan, &mut |done| report(Progress { done, total }))?;

        mesh.links
            .reserve(if segments > 0 { vertices + 1 + spare } else { 0 }, segments + 2 * spare);
        let mut chains = Chains::from_ends(self.segments);
        let missing = link_existing_edges(&mut mesh, &mut chains);
        // In plain order, each of many long parallel segments would cut the fan that the last one left.
        let missing: Vec<u32> =
            in_rounds(missing.len() as u32).map(|number| missing[number as usize - 1]).collect();
        let done = total - missing.len();
        let mut arrangement = Arrangement::new(mesh, chains, self.precision);
        arrangement.capacity = self.capacity;
        // An eighth of the segments has about a 64th of the crossings.
        let (report, sample) =
            (&mut |count| report(Progress { done: done + count, total }), missing.len() / 8);
        arrangement.embed_all(&missing[..sample], report)?;
        let expected = (arrangement.mesh.vertex_count() - vertices).saturating_mul(64);
        let is_rebuilt = expected > self.plan.many_crossings.saturating_add(2 * vertices)
            && Shortcut::BulkCrossings
                .attempt(|| {
                    let (counts, keep_going) = ([vertices, expected], &mut || report(sample));
                    Some(arrangement.rebuild_with_crossings(counts, self.plan, keep_going))
                        .filter(|outcome| *outcome != Ok(false))
                })
                .unwrap_or(Ok(false))?;
        if !is_rebuilt {
            arrangement.embed_all(&missing[sample..], &mut |count| report(sample + count))?;
        }
        Ok((arrangement, vertex_of))
    }
}

impl<W: Word> Arrangement<W> {
    /// Embeds these segments, and reports now and then how many are in.
    fn embed_all(
        &mut self,
        segments: &[u32],
        report: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (ids, count) in segments.chunks(WARM_SEGMENTS).zip((0..).step_by(WARM_SEGMENTS)) {
            let end = |index: usize| {
                self.chains.ordered_ends(*ids.get(index / 2).unwrap_or(&ids[0]))[index % 2]
            };
            self.mesh.topology.warm_up::<{ 2 * WARM_SEGMENTS }>(core::array::from_fn(end));
            let before = self.mesh.vertex_count();
            ids.iter().try_for_each(|&id| self.embed(id))?;
            if count % (PROGRESS_STEP / 64) == 0 || self.mesh.vertex_count() > before + 1024 {
                report(count)?;
            }
        }
        Ok(())
    }
}
