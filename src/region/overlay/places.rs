//! The degrees that vertices are written with.
//!
//! A place is up to √2 steps of 2^-e from its vertex. The written rings are valid if no vertex
//! passes over a link on the way there, so those that might are written with all their digits.

use super::Overlay;
use super::near::bulge_factor;
use crate::geometry::doubles::{length, minus};
use crate::{LatLon, SpherePoint};
use alloc::vec::Vec;

/// By vertex; NaN for one that came with none and has not been asked for.
pub(super) struct Places(Vec<LatLon>);

impl Places {
    pub(super) fn new(given: Vec<LatLon>) -> Self {
        Self(given)
    }

    /// A new vertex gets few digits, if they snap back to it.
    pub(super) fn of(&mut self, overlay: &Overlay, vertex: u32) -> LatLon {
        let place = &mut self.0[vertex as usize];
        if place.lon.is_nan() {
            let (exact, point) = (LatLon::of_vector(overlay.at(vertex)), overlay.point(vertex));
            let snaps_back = |place: &LatLon| {
                SpherePoint::snap(place, overlay.arrangement.precision) == Ok(point)
            };
            *place = [1e7, 1e9]
                .map(|scale| exact.rounded(scale))
                .into_iter()
                .find(snaps_back)
                .unwrap_or(exact);
        }
        *place
    }

    pub(super) fn keep_apart(&mut self, overlay: &Overlay, is_used: impl Fn(u32) -> bool) {
        // Far more than the error of the doubles here, or of those that a reader computes.
        const MARGIN: f64 = 1e-13;
        let mut endangered = Vec::new();
        for pair in overlay.near.iter().filter(|pair| pair.distance < 4.0 * overlay.step) {
            let vertices = [pair.vertex, pair.link[0], pair.link[1]];
            if vertices.iter().all(|&vertex| is_used(vertex)) {
                let shifts @ [own, from, to] = vertices.map(|vertex| {
                    length(minus(self.of(overlay, vertex).to_vector(), overlay.at(vertex)))
                });
                if own + from.max(to) / bulge_factor(overlay.arc(pair.link)) + MARGIN
                    >= pair.distance
                {
                    endangered
                        .extend((0..3).filter(|&i| shifts[i] > MARGIN / 16.0).map(|i| vertices[i]));
                }
            }
        }
        for vertex in endangered {
            self.0[vertex as usize] = LatLon::of_vector(overlay.at(vertex));
        }
    }
}
