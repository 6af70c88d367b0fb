//! The degrees that vertices are written with.
//!
//! A place is up to √2 steps of 2^-e from its vertex. The written rings are valid if no vertex
//! passes over a link on the way there, so those that might are written with all their digits.

use super::Overlay;
use super::near::{CLEARANCE, Pair, distance_to_arc};
use crate::geometry::doubles::{Doubles, cross, dot, length, minus};
use crate::{LatLon, SpherePoint};
use alloc::vec::Vec;

/// Far more than the error of the doubles here, or of those that a reader computes.
const MARGIN: f64 = 1e-13;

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

    /// Whether the pair's places might not lie as its vertices do.
    fn is_endangered(&mut self, overlay: &Overlay, pair: &Pair) -> bool {
        let vertices = [pair.vertex, pair.link[0], pair.link[1]];
        let exact = vertices.map(|vertex| overlay.at(vertex));
        let written @ [point, from, to] =
            vertices.map(|vertex| self.of(overlay, vertex).to_vector());
        let is_left = |[point, from, to]: [Doubles; 3]| {
            dot(point, cross(minus(from, point), minus(to, from))) > 0.0
        };
        // Beyond the end of a link that is longer than any shift, a vertex may change sides.
        let is_beside = |[point, from, to]: [Doubles; 3]| {
            dot(minus(from, point), minus(to, from)) < 0.0
                && dot(minus(to, point), minus(to, from)) > 0.0
        };
        let is_short = length(minus(to, from)) < CLEARANCE * overlay.step;
        distance_to_arc(point, [from, to]) < MARGIN
            || is_left(exact) != is_left(written)
                && (is_short || is_beside(exact) || is_beside(written))
    }

    /// Each round makes some vertices exact for good, so it ends.
    pub(super) fn keep_apart(&mut self, overlay: &Overlay, is_used: impl Fn(u32) -> bool) {
        let vertices = |pair: &Pair| [pair.vertex, pair.link[0], pair.link[1]];
        let is_close = |pair: &&Pair| {
            pair.distance < 4.0 * overlay.step && vertices(pair).into_iter().all(&is_used)
        };
        let (pairs, mut has_moved) = (Vec::from_iter(overlay.near.iter().filter(is_close)), true);
        while core::mem::take(&mut has_moved) {
            for &pair in &pairs {
                let is_endangered = self.is_endangered(overlay, pair);
                for vertex in vertices(pair).into_iter().filter(|_| is_endangered) {
                    let place = &mut self.0[vertex as usize];
                    if length(minus(place.to_vector(), overlay.at(vertex))) > MARGIN / 16.0 {
                        (*place, has_moved) = (LatLon::of_vector(overlay.at(vertex)), true);
                    }
                }
            }
        }
    }
}
