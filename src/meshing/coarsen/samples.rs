//! Choosing the points of a boundary that a coarser one may run through.
//!
//! Each is taken only if it is clear of those before it. Corners come first, so that a plain polygon
//! keeps its shape, then even steps between them, and then whatever is still far from all.

use crate::SpherePoint;
use crate::delaunay::Triangulation;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, dot, minus, unit};
use crate::meshing::outline::Domain;
use crate::meshing::shape::{corner_angle, distance, snap};
use crate::meshing::{MeshError, Report};
use crate::sorting::sort_stably;
use crate::spatial::arcs::{angle_between, point_at};
use alloc::vec::Vec;
use core::f64::consts::{PI, TAU};

// All lengths are in spacings.

/// No two samples are nearer, but across an exact corner.
const SEPARATION: f64 = 0.5;

/// How far a bend of a ragged boundary keeps from other samples, and looks along its ring.
const BEND_SEPARATION: f64 = 0.75;

/// The cosine of the least turn that is a bend, which is 45°.
const BEND_COSINE: f64 = 0.7;

/// No point of the boundary is much farther from a sample.
const COVER: f64 = 0.8;

/// A corner between edges this long is no detail, and is kept however sharp, down to 1°.
const LONG_EDGE: f64 = 2.0;
const SHARPEST: f64 = PI / 180.0 * 0.99;

/// The most between two candidates.
const STEP: f64 = 0.25;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) point: SpherePoint,
    pub(super) at: Doubles,
    pub(super) spacing: f64,
    /// A kept vertex has none.
    pub(super) ring: Option<usize>,
    pub(super) is_exact_corner: bool,
    /// Whether two rings touch there.
    pub(super) is_shared: bool,
}

impl Sample {
    pub(super) fn kept(point: SpherePoint, spacing: &dyn Fn(Doubles) -> f64) -> Self {
        let at = approximate(&point);
        Self {
            point,
            at,
            spacing: spacing(at),
            ring: None,
            is_exact_corner: false,
            is_shared: false,
        }
    }
}

/// A vertex of a ring, or a point on one of its long edges.
#[derive(Clone, Copy)]
struct Candidate {
    at: Doubles,
    spacing: f64,
    /// How far along the ring it is, not counting what winds about within half a spacing.
    progress: f64,
    /// The vertex at or before it.
    vertex: u32,
    is_vertex: bool,
    is_taken: bool,
}

/// A ring's candidates, with the first again at the end.
fn candidates(ring: &[SpherePoint], spacing: &dyn Fn(Doubles) -> f64) -> Vec<Candidate> {
    let (mut all, mut mark) = (Vec::<Candidate>::new(), 0);
    let mut push = |at: Doubles, vertex: usize, is_vertex: bool| {
        let (spacing, mut progress) = (spacing(at), 0.0);
        if let (Some(from), Some(last)) = (all.get(mark), all.last()) {
            let gap = 2.0 * distance(from.at, at) / (spacing + from.spacing);
            progress = last.progress.max(from.progress + gap);
            mark = if gap >= SEPARATION { all.len() } else { mark };
        }
        all.push(Candidate {
            at,
            spacing,
            progress,
            vertex: vertex as u32,
            is_vertex,
            is_taken: false,
        });
        spacing
    };
    for (vertex, point) in ring.iter().enumerate() {
        let (from, to) = (approximate(point), approximate(&ring[(vertex + 1) % ring.len()]));
        let mut done = STEP * push(from, vertex, true);
        let length = if 2.0 * distance(from, to) > done { angle_between([from, to]) } else { 0.0 };
        while done < length {
            done += STEP * push(point_at([from, to], done), vertex, false);
        }
    }
    push(approximate(&ring[0]), 0, true);
    all
}

/// The cosine of the turn at a candidate, seen from some way before and after it.
fn bend(ring: &[Candidate], index: usize) -> f64 {
    let (own, whole) = (ring[index], ring[ring.len() - 1].progress);
    let reach = BEND_SEPARATION.min(whole / 3.0) * 0.8;
    let [before, after] = [own.progress - reach + whole, own.progress + reach].map(|progress| {
        ring[ring.partition_point(|c| c.progress < progress % whole).min(ring.len() - 1)].at
    });
    dot(unit(minus(own.at, before)), unit(minus(after, own.at)))
}

struct Chooser<'a> {
    rings: &'a [Vec<SpherePoint>],
    spacing: &'a dyn Fn(Doubles) -> f64,
    samples: Vec<Sample>,
    /// The samples so far, each with its number.
    taken: Triangulation<i64, usize>,
}

impl Chooser<'_> {
    fn nearest(&self, point: &SpherePoint) -> Option<usize> {
        self.taken.data(self.taken.nearest_vertex(point)?).copied()
    }

    fn is_clear(&self, sample: &Sample, separation: f64) -> bool {
        self.nearest(&sample.point).is_none_or(|other| {
            distance(self.samples[other].at, sample.at) >= separation * sample.spacing
        })
    }

    fn push(&mut self, sample: Sample) -> Result<(), MeshError> {
        self.taken.insert_with_data(&sample.point, self.samples.len())?;
        self.samples.push(sample);
        Ok(())
    }

    fn sample(&self, ring: usize, point: SpherePoint) -> Sample {
        Sample { ring: Some(ring), ..Sample::kept(point, self.spacing) }
    }

    /// Takes a candidate if it is clear, and says whether there is now a sample just there.
    fn offer(
        &mut self,
        ring: usize,
        candidate: &Candidate,
        separation: f64,
    ) -> Result<bool, MeshError> {
        let vertex = self.rings[ring][candidate.vertex as usize];
        let sample =
            self.sample(ring, if candidate.is_vertex { vertex } else { snap(candidate.at)? });
        if self.is_clear(&sample, separation) {
            return self.push(sample).map(|()| true);
        }
        let same = self.nearest(&sample.point).filter(|&i| self.samples[i].point == sample.point);
        same.into_iter()
            .for_each(|i| self.samples[i].is_shared |= self.samples[i].ring != Some(ring));
        Ok(same.is_some())
    }

    /// The ends of the edges before and after a vertex, and the length of the shorter.
    fn legs(&self, ring: usize, corner: &Candidate) -> ([Doubles; 2], f64) {
        let (ring, vertex) = (&self.rings[ring], corner.vertex as usize);
        let ends = [ring.len() - 1, 1].map(|step| approximate(&ring[(vertex + step) % ring.len()]));
        (ends, distance(ends[0], corner.at).min(distance(ends[1], corner.at)))
    }

    /// Samples both legs of a sharp corner in pairs, for as long as they are near each other.
    fn follow_corner(&mut self, ring: usize, corner: &Candidate) -> Result<(), MeshError> {
        let (ends, length) = self.legs(ring, corner);
        let angle = corner_angle(corner.at, ends[0], ends[1]);
        let (angle, mut done) = (angle.min(TAU - angle), corner.spacing);
        if length < LONG_EDGE * corner.spacing || angle < SHARPEST {
            return Ok(());
        }
        let own = self.nearest(&self.rings[ring][corner.vertex as usize]);
        own.into_iter().for_each(|own| self.samples[own].is_exact_corner = true);
        while angle < 1.0 && done < length {
            let [a, b] = ends.map(|end| snap(point_at([corner.at, end], done)));
            let pair =
                [a?, b?].map(|point| Sample { is_exact_corner: true, ..self.sample(ring, point) });
            let clear = pair.map(|sample| self.is_clear(&sample, SEPARATION));
            pair.iter().zip(clear).filter(|pair| pair.1).try_for_each(|pair| self.push(*pair.0))?;
            if distance(pair[0].at, pair[1].at) > pair[0].spacing {
                break;
            }
            done += pair[0].spacing;
        }
        Ok(())
    }

    /// Offers even steps between each two candidates that are taken.
    fn fill(&mut self, number: usize, ring: &[Candidate]) -> Result<(), MeshError> {
        let whole = ring[ring.len() - 1].progress;
        let mut stops = Vec::from_iter(ring.iter().filter(|c| c.is_taken).map(|c| c.progress));
        if stops.is_empty() {
            self.offer(number, &ring[0], SEPARATION)?;
            stops.push(0.0);
        }
        stops.push(stops[0] + whole);
        for pair in stops.windows(2).filter(|_| whole > 0.0) {
            let count =
                libm::round(pair[1] - pair[0]).max(if stops.len() == 2 { 3.0 } else { 1.0 });
            for step in 1..count as u32 {
                let progress = (pair[0] + (pair[1] - pair[0]) * f64::from(step) / count) % whole;
                let after = ring.partition_point(|c| c.progress <= progress);
                let (a, b) = (ring[after - 1], ring[after]);
                let share = (progress - a.progress) / (b.progress - a.progress);
                let at = point_at([a.at, b.at], share * distance(a.at, b.at));
                let on_edge = Candidate { at, is_vertex: false, ..a };
                let nearer = if share < 0.5 { a } else { b };
                let is_long = !(a.is_vertex && b.is_vertex) && a.at != b.at;
                self.offer(number, if is_long { &on_edge } else { &nearer }, SEPARATION)?;
            }
        }
        Ok(())
    }
}

pub(super) fn take(
    domain: &Domain<'_>,
    spacing: &dyn Fn(Doubles) -> f64,
    limit: usize,
    report: Report<'_>,
) -> Result<Vec<Sample>, MeshError> {
    let steps = |[a, b]: [Doubles; 2]| angle_between([a, b]) / spacing(a).max(spacing(b));
    let estimate: f64 = domain.arcs().map(steps).sum();
    if estimate > limit as f64 && estimate > domain.region.vertex_count() as f64 {
        return Err(MeshError::TooManyVertices { estimate, limit });
    }
    let mut rings = Vec::from_iter(domain.rings.iter().map(|ring| candidates(ring, spacing)));
    let taken = Triangulation::default();
    let mut chooser = Chooser { rings: &domain.rings, spacing, samples: Vec::new(), taken };
    // Long rings go first, so that an islet does not displace the mainland.
    let mut order = Vec::from_iter(0..rings.len());
    let length_of = |ring: usize| rings[ring][rings[ring].len() - 1].progress;
    sort_stably(&mut order, &|&a, &b| length_of(b).total_cmp(&length_of(a)));

    let mut corners = Vec::new();
    for &number in &order {
        let (ring, start) = (&rings[number], corners.len());
        for (index, candidate) in
            ring[..ring.len() - 1].iter().enumerate().filter(|c| c.1.is_vertex)
        {
            let is_plain = chooser.legs(number, candidate).1 >= SEPARATION * candidate.spacing;
            let cosine = bend(ring, index);
            if is_plain || cosine < BEND_COSINE {
                corners.push((number, index, is_plain, cosine));
            }
        }
        sort_stably(&mut corners[start..], &|a, b| a.3.total_cmp(&b.3));
    }
    for (number, index, is_plain, _) in corners.iter().copied() {
        let separation = if is_plain { SEPARATION } else { BEND_SEPARATION };
        rings[number][index].is_taken = chooser.offer(number, &rings[number][index], separation)?;
    }
    for (number, index, ..) in corners.into_iter().filter(|c| c.2 && rings[c.0][c.1].is_taken) {
        chooser.follow_corner(number, &rings[number][index])?;
    }
    for &number in &order {
        report(0)?;
        chooser.fill(number, &rings[number])?;
    }
    for &number in &order {
        report(0)?;
        let mut last = f64::NEG_INFINITY;
        for candidate in &rings[number] {
            if candidate.progress >= last + STEP / 2.0 {
                last = candidate.progress;
                chooser.offer(number, candidate, COVER)?;
            }
        }
    }
    Ok(chooser.samples)
}
