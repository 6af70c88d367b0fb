//! Polygons as flat arrays, which `npm/full/geojson.js` makes from GeoJSON and turns back into it.
//!
//! Positions are longitude and latitude. Counts give, for each feature, its number of polygons, for
//! each of those its number of rings, and for each of those its number of positions.

use crate::region::{Layer, Region, Rules};
use crate::{Error, LatLon};
use js_sys::{Array, Float64Array, Uint32Array};
use std::vec::Vec;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Polygon features, and how to read them.
    pub type Features;
    #[wasm_bindgen(method, getter)]
    fn positions(this: &Features) -> Vec<f64>;
    #[wasm_bindgen(method, getter)]
    fn counts(this: &Features) -> Vec<u32>;
    #[wasm_bindgen(method, getter, js_name = flatTolerance)]
    fn flat_tolerance(this: &Features) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn oriented(this: &Features) -> bool;
}

pub(super) type Polygons<'a> = [Vec<&'a [LatLon]>];

pub(super) fn places(positions: &[f64]) -> Vec<LatLon> {
    positions.as_chunks().0.iter().map(|&[lon, lat]| LatLon::new(lat, lon)).collect()
}

impl Features {
    pub(super) fn rules(&self) -> Rules {
        let rules = Rules::default().oriented(self.oriented());
        self.flat_tolerance().map_or(rules, |metres| rules.flat_edges(metres))
    }

    pub(super) fn for_each(
        &self,
        visit: &mut dyn FnMut(&Polygons<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let places = places(&self.positions());
        let (mut rest, mut counts) = (&places[..], self.counts().into_iter());
        while let Some(polygon_count) = counts.next() {
            let mut polygons = Vec::new();
            for _ in 0..polygon_count {
                let mut rings = Vec::new();
                for _ in 0..counts.next().unwrap_or(0) {
                    rings.extend(rest.split_off(..counts.next().unwrap_or(0) as usize));
                }
                polygons.push(rings);
            }
            visit(&polygons)?;
        }
        Ok(())
    }

    pub(super) fn layer(&self) -> Result<Layer, Error> {
        let mut layer = Layer::new(self.rules());
        self.for_each(&mut |polygons| layer.add_polygons(polygons).map(drop))?;
        Ok(layer)
    }
}

/// Results. Here each ring's count is followed by the numbers of its positions, so that cells can
/// share their corners.
#[derive(Default)]
pub(super) struct Shapes {
    positions: Vec<f64>,
    pub(super) counts: Vec<u32>,
}

impl Shapes {
    pub(super) fn reserve(&mut self, positions: usize, counts: usize) {
        self.positions.reserve(2 * positions);
        self.counts.reserve(counts);
    }

    /// Returns the position's number.
    pub(super) fn add_position(&mut self, place: LatLon) -> u32 {
        self.positions.extend_from_slice(&[place.lon, place.lat]);
        (self.positions.len() / 2 - 1) as u32
    }

    pub(super) fn add_ring(&mut self, ring: &[LatLon]) {
        self.counts.push(ring.len() as u32);
        for &place in ring {
            let number = self.add_position(place);
            self.counts.push(number);
        }
    }

    fn add_polygons(&mut self, polygons: &[Vec<impl AsRef<[LatLon]>>]) {
        self.counts.push(polygons.len() as u32);
        for rings in polygons {
            self.counts.push(rings.len() as u32);
            rings.iter().for_each(|ring| self.add_ring(ring.as_ref()));
        }
    }

    /// With a tolerance it is cut for a flat map, and without one it is left whole.
    pub(super) fn add_region(&mut self, region: &Region, map_tolerance: Option<f64>) {
        match map_tolerance {
            Some(metres) => self.add_polygons(&region.flat_polygons(metres)),
            None => self.add_polygons(&region.polygons()),
        }
    }

    pub(super) fn into_arrays(self) -> Array {
        Array::of2(&Float64Array::from(&self.positions[..]), &Uint32Array::from(&self.counts[..]))
    }
}
