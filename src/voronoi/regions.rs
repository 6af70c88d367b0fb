//! Cells as regions: whole, clipped, and for Lloyd's relaxation.

use super::{Cell, Voronoi};
use crate::geometry::approximate;
use crate::overlay::places::short_place;
use crate::region::shortcuts::convex_ring::is_plainly_convex;
use crate::region::{Layer, Region};
use crate::{Error, LatLon, Precision, SpherePoint, Word};
use alloc::{vec, vec::Vec};

impl<W: Word> Cell<'_, W> {
    fn add_to(self, layer: &mut Layer) -> Result<(), Error> {
        let snap = |point| SpherePoint::snap(point, Precision::DEFAULT);
        let ring: Vec<_> = self.outline().into_iter().map(snap).collect::<Result<_, _>>()?;
        layer.add_exact_rings(&[&ring], Some(self.area())).map(drop)
    }

    /// The cell with its corners snapped at [`Precision::DEFAULT`], as its neighbours' are. A cell
    /// that is no wider than the snap may come out empty.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn region(self) -> Result<Region, Error> {
        let mut layer = Layer::default();
        self.add_to(&mut layer).and_then(|()| layer.repaired())
    }
}

/// A diagram's corners, snapped once for all the cells that share them.
pub(crate) struct SnappedCorners {
    points: Vec<SpherePoint>,
    pub(crate) places: Vec<LatLon>,
}

impl SnappedCorners {
    pub(crate) fn of<W: Word>(diagram: &Voronoi<W>) -> Result<Self, Error> {
        let mut points = vec![SpherePoint::default(); diagram.corners().len()];
        SpherePoint::snap_batch(diagram.corners(), Precision::DEFAULT, &mut points)?;
        Ok(Self {
            places: points.iter().map(|point| short_place(point, Precision::DEFAULT)).collect(),
            points,
        })
    }

    /// Whether a cell's [region](Cell::region) is just the ring of its corners, as nearly all are.
    pub(crate) fn make_ring<W: Word>(&self, cell: Cell<'_, W>) -> bool {
        is_plainly_convex(
            cell.corners().map(|corner| approximate(&self.points[corner])),
            Precision::DEFAULT,
        )
    }

    fn region_of<W: Word>(&self, cell: Cell<'_, W>) -> Result<Region, Error> {
        if !self.make_ring(cell) {
            return cell.region();
        }
        let (points, places) =
            cell.corners().map(|corner| (self.points[corner], self.places[corner])).unzip();
        Ok(Region::of_plain_ring(points, places, Precision::DEFAULT))
    }
}

impl<W: Word> Voronoi<W> {
    /// The part of each cell that is in a region, by the [cells' numbers](Cell::index), which are
    /// not the order of the input. In the whole sphere, that is each cell's [region](Cell::region).
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn clipped(&self, region: &Region) -> Result<Vec<Region>, Error> {
        if region.is_sphere() {
            let corners = SnappedCorners::of(self)?;
            return self.cells().map(|cell| corners.region_of(cell)).collect();
        }
        let (mut cells, mut clipped) =
            (Layer::default(), vec![Region::empty(); self.cells().len()]);
        self.cells().try_for_each(|cell| cell.add_to(&mut cells))?;
        for (overlap, piece) in cells.pieces(&Layer::of(region)?)? {
            clipped[overlap.first] = piece;
        }
        Ok(clipped)
    }

    /// One step of Lloyd's relaxation: the diagram of the cells' centroids, snapped at `precision`
    /// and given in the order of this one's sites.
    ///
    /// Within a region, they are the centroids of the clipped cells, which can lie outside a region
    /// that is not convex. A site whose cell misses the region stays where it is.
    ///
    /// # Errors
    /// If `W` cannot hold the precision, or [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{Precision, SpherePoint, region::Region, voronoi::Voronoi};
    ///
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// let mut diagram: Voronoi = Voronoi::new(["1 0 0", "4/5 3/5 0"].map(|text| text.parse::<SpherePoint>().unwrap()), 1)?;
    /// for _ in 0..30 {
    ///     diagram = diagram.relaxed(Some(&octant), Precision::DEFAULT)?;
    /// }
    /// let halves = diagram.clipped(&octant)?;
    /// assert!((halves[0].area() / halves[1].area() - 1.0).abs() < 0.3);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn relaxed(&self, within: Option<&Region>, precision: Precision) -> Result<Self, Error> {
        let clipped = within.map(|region| self.clipped(region)).transpose()?;
        let moved = |cell: Cell<'_, W>| match clipped
            .as_ref()
            .map(|clipped| clipped[cell.index()].centroid())
        {
            None => SpherePoint::snap(cell.centroid(), precision),
            Some(Some(centroid)) => SpherePoint::snap(centroid, precision),
            Some(None) => Ok(cell.site()),
        };
        let sites: Vec<_> = self.cells().map(moved).collect::<Result<_, _>>()?;
        Self::new(self.vertex_of.iter().map(|&vertex| &sites[vertex as usize - 1]), self.threads)
    }
}
