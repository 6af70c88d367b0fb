//! Connecting all the sorted vertices of a bulk build.
//!
//! A large build first connects a sample of them. [Patches](super::patch) of that coarse mesh are
//! then filled on any number of threads, and Lawson's flips mend the seams. The few vertices that
//! fell between the patches come last. The patches depend on the vertices alone, so the mesh does.

use super::cavity::Cavity;
use super::insertion_order::in_rounds;
use super::patch::Patch;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::mesh::locate::Locus;
use crate::delaunay::storage::collinear::{Collinear, spanning_pair};
use crate::delaunay::storage::topology::NONE;
use crate::threads::map_in_order;
use crate::{Error, Word};
use alloc::{vec, vec::Vec};

pub(crate) const PROGRESS_STEP: usize = 1 << 16;

/// How a build is divided.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The coarse mesh has the multiples of this power of 8.
    pub(crate) stride: u32,
    /// The vertices of a patch, a multiple of `stride`.
    pub(crate) patch: u32,
    pub(crate) threads: usize,
    /// The crossings beyond twice the points from which they are [connected in bulk](super::crossings).
    pub(crate) many_crossings: usize,
}

impl Plan {
    /// A fuzzer's input is small, so its patches are.
    pub(crate) const DEFAULT: Self = if cfg!(fuzzing) {
        Self { stride: 8, patch: 64, threads: 1, many_crossings: 0 }
    } else {
        Self { stride: 64, patch: 1 << 17, threads: 1, many_crossings: 4096 }
    };
}

struct Job<'a, W> {
    mesh: &'a mut Mesh<W>,
    report: &'a mut dyn FnMut(usize) -> Result<(), Error>,
}

impl<W: Word> Job<'_, W> {
    /// Every vertex adds two faces, and the ghost is one of them while it lasts.
    fn report(&mut self) -> Result<(), Error> {
        (self.report)(self.mesh.topology.live_count() / 6)
    }

    /// Connects the multiples of `stride` that are not yet.
    fn connect_multiples(&mut self, stride: u32) -> Result<(), Error> {
        let (count, mut cavity) = (self.mesh.vertex_count() as u32, Cavity::new());
        for (step, vertex) in in_rounds(count / stride).map(|number| number * stride).enumerate() {
            let mesh = &mut *self.mesh;
            let leaving = |vertex: u32| mesh.topology.leaving[vertex as usize];
            if leaving(vertex) == NONE {
                let start = mesh.start_of_walk(vertex).unwrap_or_else(|| leaving(mesh.recent));
                if !mesh.connect_in_chart(vertex, start, &mut cavity) {
                    let locus = mesh.walk(start, mesh.sites.probe(vertex));
                    mesh.connect(vertex, locus);
                }
            }
            if step % PROGRESS_STEP == 0 {
                self.report()?;
            }
        }
        Ok(())
    }

    fn fill_patches(&mut self, Plan { stride, patch, threads, .. }: Plan) -> Result<(), Error> {
        let count = self.mesh.vertex_count() as u32;
        let mut faces = vec![Vec::new(); count.div_ceil(patch) as usize];
        for face in self.mesh.faces() {
            let [a, b, c] = self.mesh.topology.corners(face).map(|corner| (corner - 1) / patch);
            if a == b && b == c {
                faces[a as usize].push(face);
            }
        }
        // Along lines of points most faces reach into other patches, which would leave too much.
        let inside: usize = faces.iter().map(Vec::len).sum();
        if 10 * inside < 9 * self.mesh.topology.live_count() / 3 {
            return Ok(());
        }
        let patches = faces.len();
        let cut = |job: &Self, index: usize| {
            let first = index as u32 * patch + 1;
            Patch::cut(
                job.mesh,
                first..(first + patch).min(count + 1),
                core::mem::take(&mut faces[index]),
            )
        };
        let paste = |job: &mut Self, filled: Patch<W>| {
            filled.paste(&mut job.mesh.topology, &mut job.mesh.suspects);
            job.report()
        };
        map_in_order((patches, threads), self, cut, |patch| patch.fill(stride), paste)?;
        self.mesh.restore_delaunay();
        Ok(())
    }
}

pub(crate) fn connect_all<W: Word>(
    mesh: &mut Mesh<W>,
    plan: Plan,
    report: &mut dyn FnMut(usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let (count, sites) = (mesh.vertex_count() as u32, &mesh.sites);
    let seed = spanning_pair(sites, 1..=count)
        .and_then(|[a, b]| Some([a, b, (1..=count).find(|&c| sites.turn(a, b, c).is_ne())?]));
    let Some([a, b, c]) = seed else {
        mesh.collinear = Collinear::new(sites, (1..=count).collect());
        return Ok(());
    };
    let has_patches = count >= 2 * plan.patch && sites.are_all_on_grid();
    mesh.collinear = Collinear::new(sites, vec![a, b]);
    mesh.connect(c, Locus::OffCircle);
    let mut job = Job { mesh, report };
    if has_patches {
        job.connect_multiples(plan.stride)?;
        job.fill_patches(plan)?;
    }
    job.connect_multiples(1)
}
