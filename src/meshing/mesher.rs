//! The options of a mesh, and the steps that make it.

use super::coarsen::coarsen;
use super::mesh::Parts;
use super::outline::{Boundary, Domain, Kept};
use super::refine::Refiner;
use super::spacing::{Field, Grading};
use super::{DEFAULT_MAX_VERTICES, Dropped, Mesh, MeshError, Report, Spacing};
use crate::delaunay::{MAX_VERTICES, Progress};
use crate::geometry::approximate;
use crate::region::Region;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// Says what to mesh and how finely. Lengths are in radians.
#[derive(Clone, Debug)]
#[must_use]
pub struct Mesher<'a> {
    spacing: Spacing<'a>,
    region: Option<&'a Region>,
    coast_spacing: Option<f64>,
    coast: Option<&'a Region>,
    coast_lines: Vec<&'a [LatLon]>,
    slope: Option<f64>,
    points: Vec<&'a [LatLon]>,
    lines: Vec<&'a [LatLon]>,
    coarsens: bool,
    optimizes: bool,
    max_vertices: usize,
}

fn snap_all(places: &[LatLon]) -> Result<Vec<SpherePoint>, Error> {
    places.iter().map(|place| SpherePoint::snap(place, Precision::DEFAULT)).collect()
}

impl<'a> Mesher<'a> {
    /// A mesher of the whole sphere.
    pub fn new(spacing: Spacing<'a>) -> Self {
        Self {
            spacing,
            region: None,
            coast_spacing: None,
            coast: None,
            coast_lines: Vec::new(),
            slope: None,
            points: Vec::new(),
            lines: Vec::new(),
            coarsens: true,
            optimizes: false,
            max_vertices: DEFAULT_MAX_VERTICES,
        }
    }

    /// Meshes only this region.
    pub fn region(self, region: &'a Region) -> Self {
        Self { region: Some(region), ..self }
    }

    /// Lowers the spacing to this at the coast, from where it rises by the [`slope`](Self::slope).
    /// The coast is the region's boundary, unless [`coast`](Self::coast) or
    /// [`coast_line`](Self::coast_line) gives another.
    pub fn coast_spacing(self, spacing: f64) -> Self {
        Self { coast_spacing: Some(spacing), ..self }
    }

    /// Measures the distance from the coast to this region's boundary. The mesh does not follow it.
    pub fn coast(self, region: &'a Region) -> Self {
        Self { coast: Some(region), ..self }
    }

    /// Adds a line or a single point to the [`coast`](Self::coast).
    pub fn coast_line(mut self, line: &'a [LatLon]) -> Self {
        self.coast_lines.push(line);
        self
    }

    /// Lowers the spacing until it grows by at most this much for each unit of distance. The
    /// default is 0.1 with a [`coast_spacing`](Self::coast_spacing), and otherwise no limit.
    pub fn slope(self, slope: f64) -> Self {
        Self { slope: Some(slope), ..self }
    }

    /// Makes vertices of those of these places that are in the region.
    pub fn keep_points(mut self, points: &'a [LatLon]) -> Self {
        self.points.push(points);
        self
    }

    /// Makes edges follow the part of a line that is in the region. Lines may cross, and are never
    /// coarsened.
    pub fn keep_line(mut self, line: &'a [LatLon]) -> Self {
        self.lines.push(line);
        self
    }

    /// Whether to coarsen the region's boundary to the local spacing, which is the default. If not,
    /// all its vertices stay, and the mesh gets as fine as their distances demand.
    pub fn coarsen(self, coarsens: bool) -> Self {
        Self { coarsens, ..self }
    }

    /// Whether to smooth the mesh and repair its degrees, towards a centroidal one.
    pub fn optimize(self, optimizes: bool) -> Self {
        Self { optimizes, ..self }
    }

    /// The most vertices, in place of [`DEFAULT_MAX_VERTICES`], and at most [`MAX_VERTICES`].
    pub fn max_vertices(self, count: usize) -> Self {
        Self { max_vertices: count.min(MAX_VERTICES), ..self }
    }

    /// The mesh. That of an empty region is empty.
    ///
    /// # Errors
    /// If an option or a place is invalid, or there would be too many vertices. The spacing is
    /// checked, and its vertices are estimated, before any is made.
    pub fn build(&self) -> Result<Mesh, MeshError> {
        self.run(&mut |_| ControlFlow::Continue(()))
    }

    /// As [`build`](Self::build), calling `report` with the vertices so far and their estimate.
    ///
    /// # Errors
    /// As there, and [`MeshError::Cancelled`] once `report` breaks.
    pub fn build_with_progress(
        &self,
        mut report: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Mesh, MeshError> {
        self.run(&mut report)
    }

    fn run(
        &self,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Mesh, MeshError> {
        let mut tell = |done: usize, total: f64| {
            let total = done.max(total as usize);
            progress(Progress { done, total }).continue_value().ok_or(MeshError::Cancelled)
        };
        let (sphere, limit) = (Region::sphere(), self.max_vertices);
        let domain = Domain::new(self.region.unwrap_or(&sphere));
        let kept = Kept {
            points: snap_all(&self.points.concat())?,
            lines: self.lines.iter().map(|line| snap_all(line)).collect::<Result<_, _>>()?,
        };
        let grading = self.grading(&domain)?;
        let (field, estimate) =
            Field::new(self.spacing, grading, &domain, limit, &mut |_| tell(0, 0.0))?;
        if domain.region.is_empty() {
            let dropped = Dropped { points: kept.vertices().count(), ..Dropped::default() };
            return Ok(Mesh::new(Parts::default(), &field, kept.lines.len(), dropped));
        }
        let report = &mut |done| tell(done, estimate);
        let (boundary, mut dropped) = self.boundary(&domain, &kept, &field, report)?;
        let (mut refiner, mut outside) = Refiner::new(&boundary, &kept, &field, limit, report)?;
        if self.coarsens && has_collapsed((&refiner, &outside), &domain, &kept)? {
            (refiner, outside) =
                Refiner::new(&domain.sides().collect(), &kept, &field, limit, report)?;
            dropped = Dropped::default();
        }
        drop(domain);
        dropped.points = outside.into_iter().filter(|&is_outside| is_outside).count();
        refiner.reserve(estimate);
        refiner.run(self.optimizes)?;
        Ok(Mesh::new(refiner.finish()?, &field, kept.lines.len(), dropped))
    }

    fn grading(&self, domain: &Domain<'_>) -> Result<Grading, MeshError> {
        let is_given = self.coast.is_some() || !self.coast_lines.is_empty();
        let mut coast = Vec::new();
        match (self.coast_spacing, self.coast) {
            (None, _) if is_given => return Err(MeshError::NoCoast),
            (Some(_), _) if !is_given && self.region.is_none() => return Err(MeshError::NoCoast),
            (Some(_), Some(region)) => coast.extend(Domain::new(region).arcs()),
            (Some(_), None) if !is_given => coast.extend(domain.arcs()),
            _ => {}
        }
        for line in &self.coast_lines {
            let points = snap_all(line)?;
            for (a, b) in points.iter().zip(points.iter().skip(1).chain(points.last())) {
                if *a == b.antipode() {
                    return Err(Error::Antipodal.into());
                }
                coast.push([approximate(a), approximate(b)]);
            }
        }
        Ok(Grading { slope: self.slope, coast_spacing: self.coast_spacing, coast })
    }

    /// A region that would vanish altogether is coarsened less, or at last not at all.
    fn boundary(
        &self,
        domain: &Domain<'_>,
        kept: &Kept,
        field: &Field,
        report: Report<'_>,
    ) -> Result<(Boundary, Dropped), MeshError> {
        let mut share = 1.0;
        let finest =
            |share: f64| domain.arcs().map(|arc| share * field.at(arc[0])).fold(1.0, f64::min);
        while self.coarsens && !domain.rings.is_empty() && finest(share) >= super::spacing::FINEST {
            let spacing = |point| share * field.at(point);
            if let Some(found) = coarsen(domain, kept, &spacing, self.max_vertices, report)? {
                return Ok(found);
            }
            share /= 4.0;
        }
        Ok((domain.sides().collect(), Dropped::default()))
    }
}

/// Whether a coarse boundary has lost all its inside, or that of a sliver a kept vertex. Its faces can be needles,
/// which close where a kept line crosses them.
fn has_collapsed(
    (refiner, outside): (&Refiner<'_>, &[bool]),
    domain: &Domain<'_>,
    kept: &Kept,
) -> Result<bool, MeshError> {
    if kept.lines.is_empty() {
        return Ok(false);
    }
    if domain.region.area() > super::spacing::FINEST * domain.region.perimeter() {
        return Ok(refiner.is_empty());
    }
    let holds = domain.holds(&Vec::from_iter(kept.vertices().copied()))?;
    Ok(!refiner.has_boundary()
        || holds.iter().zip(outside).any(|(&was_in, &is_out)| was_in && is_out))
}
