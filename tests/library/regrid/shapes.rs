//! Seeded grids, meshes and polygons.

use crate::random_place;
use fastrand::Rng;
use ratsphere::LatLon;
use ratsphere::region::{Region, Rules};
use ratsphere::regrid::Cells;

pub type Ring = Vec<(f64, f64)>;

pub struct Mesh {
    lat: Vec<f64>,
    lon: Vec<f64>,
    corners: usize,
}

impl Mesh {
    pub fn of(rings: &[Ring]) -> Self {
        let corners = rings.iter().map(Vec::len).max().unwrap().max(3);
        let padded =
            |ring: &Ring| Vec::from_iter((0..corners).map(|i| ring[i.min(ring.len() - 1)]));
        let (lat, lon) = rings.iter().flat_map(padded).unzip();
        Self { lat, lon, corners }
    }

    pub fn cells(&self) -> Cells<'_> {
        Cells::mesh(&self.lat, &self.lon, self.corners).unwrap()
    }
}

pub fn places(ring: &Ring) -> Vec<LatLon> {
    ring.iter().map(|&(lat, lon)| LatLon::new(lat, lon)).collect()
}

pub fn region(ring: &Ring) -> Region {
    Region::from_polygons([[places(ring)]], Rules::default()).unwrap()
}

pub fn lines(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|i| from + (to - from) * i as f64 / count as f64).collect()
}

pub fn global(rows: usize, columns: usize, west: f64) -> Cells<'static> {
    Cells::lat_lon(&lines(-90.0, 90.0, rows), &lines(west, west + 360.0, columns)).unwrap()
}

pub fn quadrilaterals(lat: &[f64], lon: &[f64]) -> Vec<Ring> {
    let cell = |y: &[f64], x: &[f64]| vec![(y[0], x[0]), (y[0], x[1]), (y[1], x[1]), (y[1], x[0])];
    lat.windows(2).flat_map(|y| lon.windows(2).map(move |x| cell(y, x))).collect()
}

pub fn vector((lat, lon): (f64, f64)) -> [f64; 3] {
    let (lat, lon) = (lat.to_radians(), lon.to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

pub fn place([x, y, z]: [f64; 3]) -> (f64, f64) {
    (z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees())
}

/// A ring about the north pole, moved so that the pole comes to `centre`.
pub fn moved(ring: &Ring, centre: LatLon) -> Ring {
    let (sin, cos) = (90.0 - centre.lat).to_radians().sin_cos();
    let tilted = |[x, y, z]: [f64; 3]| place([x * cos + z * sin, y, z * cos - x * sin]);
    ring.iter().map(|&at| tilted(vector(at))).map(|(lat, lon)| (lat, lon + centre.lon)).collect()
}

/// A tiling whose cells run either way, and some of which are not convex.
pub fn tiling(rng: &mut Rng, rows: usize) -> Vec<Ring> {
    let (step, centre) = (180.0 / rows as f64, random_place(rng));
    let mut jitter = || (rng.f64() - 0.5) * 0.7 * step;
    let shifts = Vec::from_iter((0..(rows + 1) * 2 * rows).map(|_| jitter()));
    let node = |row: usize, column: usize| {
        let (column, is_inner) = (column % (2 * rows), row > 1 && row < rows - 1);
        let shift = if is_inner { shifts[row * 2 * rows + column] } else { 0.0 };
        (
            row as f64 * step - 90.0 + shift,
            if row.is_multiple_of(rows) { 0.0 } else { column as f64 * step + shift },
        )
    };
    let cell = |index: usize| {
        let (j, i) = (index / (2 * rows), index % (2 * rows));
        let mut ring =
            moved(&vec![node(j, i), node(j, i + 1), node(j + 1, i + 1), node(j + 1, i)], centre);
        if index.is_multiple_of(3) {
            ring.reverse();
        }
        ring
    };
    (0..2 * rows * rows).map(cell).collect()
}

pub fn star(rng: &mut Rng, centre: LatLon, degrees: f64, corners: usize) -> Ring {
    let corner = |i| (90.0 - degrees * (0.3 + 0.7 * rng.f64()), 360.0 * i as f64 / corners as f64);
    moved(&(0..corners).map(corner).collect(), centre)
}
