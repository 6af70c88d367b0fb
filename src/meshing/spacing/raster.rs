//! A spacing on a grid of latitudes and longitudes.

use super::cones::Cone;
use super::{COARSEST, checked};
use crate::LatLon;
use crate::meshing::MeshError;
use alloc::vec::Vec;

/// Rising degrees, each with its row or column.
struct Axis(Vec<(f64, usize)>);

impl Axis {
    fn new(degrees: &[f64]) -> Result<Self, MeshError> {
        let mut nodes = Vec::from_iter(degrees.iter().copied().zip(0..));
        if degrees.first() > degrees.last() {
            nodes.reverse();
        }
        let is_valid =
            degrees.iter().all(|x| x.is_finite()) && nodes.is_sorted_by(|a, b| a.0 < b.0);
        (is_valid && !nodes.is_empty()).then_some(Self(nodes)).ok_or(MeshError::InvalidRaster)
    }

    fn ends(&self) -> [f64; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
    }

    /// The rows or columns on either side, with their weights.
    fn around(&self, degrees: f64) -> [(usize, f64); 2] {
        let after = self.0.partition_point(|node| node.0 <= degrees);
        let (a, b) = (self.0[after.saturating_sub(1)], self.0[after.min(self.0.len() - 1)]);
        let share = if b.0 > a.0 { (degrees - a.0) / (b.0 - a.0) } else { 0.0 };
        [(a.1, 1.0 - share), (b.1, share)]
    }
}

pub(super) struct Raster<'a> {
    axes: [&'a [f64]; 2],
    lat: Axis,
    lon: Axis,
    values: &'a [f64],
    /// Longitudes are taken within the turn that starts here.
    west: f64,
}

impl<'a> Raster<'a> {
    pub(super) fn new(
        lat: &'a [f64],
        lon: &'a [f64],
        values: &'a [f64],
    ) -> Result<Self, MeshError> {
        let (axes, lat, mut lon) = ([lat, lon], Axis::new(lat)?, Axis::new(lon)?);
        let ([south, north], [mut west, east]) = (lat.ends(), lon.ends());
        // Axes that were made by adding up steps may overshoot a little.
        let (gap, slack) = (360.0 - (east - west), 1e-3);
        let is_full = lat.0.len().checked_mul(lon.0.len()) == Some(values.len());
        if !is_full || south.abs().max(north.abs()) > 90.0 + slack || gap < -slack {
            return Err(MeshError::InvalidRaster);
        }
        let widest = lon.0.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(0.0, f64::max);
        if gap > 1.5 * widest {
            west -= gap / 2.0;
        } else if gap > 0.0 {
            lon.0.push((west + 360.0, lon.0[0].1));
        }
        let raster = Self { axes, lat, lon, values, west };
        for (index, &value) in values.iter().enumerate() {
            checked(value, Some(raster.place(index)))?;
        }
        Ok(raster)
    }

    fn place(&self, index: usize) -> LatLon {
        let [lat, lon] = self.axes;
        LatLon::new(lat[index / lon.len()], lon[index % lon.len()])
    }

    pub(super) fn at(&self, place: LatLon) -> f64 {
        let lon = place.lon - 360.0 * libm::floor((place.lon - self.west) / 360.0);
        let [(west, west_weight), (east, east_weight)] = self.lon.around(lon);
        let in_row = |(row, weight): (usize, f64)| {
            let row = &self.values[row * self.axes[1].len()..];
            weight * (west_weight * row[west] + east_weight * row[east])
        };
        self.lat.around(place.lat).map(in_row).iter().sum::<f64>().min(COARSEST)
    }

    /// The bottoms of hollows and of valleys, which samples of the raster could step over.
    pub(super) fn dips(&self) -> Vec<Cone> {
        let (values, width) = (self.values, self.axes[1].len());
        let is_dip = |&index: &usize| {
            let (column, own) = (index % width, values[index]);
            let beside = [(column + width - 1) % width, (column + 1) % width];
            let in_row = beside.map(|other| index - column + other);
            let in_column = [index.wrapping_sub(width), index + width];
            [in_row, in_column].iter().any(|pair| {
                let [a, b] = pair.map(|other| values.get(other).copied().unwrap_or(own));
                own <= a.min(b) && own < 0.99 * a.max(b)
            })
        };
        let cone = |index| Cone::at(self.place(index).to_vector(), values[index].min(COARSEST));
        (0..values.len()).filter(is_dip).map(cone).collect()
    }
}
