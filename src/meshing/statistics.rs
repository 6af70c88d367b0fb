//! Figures that tell how good a mesh is.

use super::Mesh;
use super::shape::{Triangle, corner_angle};
use crate::spatial::arcs::angle_between;

/// A mesh's shapes and sizes, in radians. Those of an empty mesh are NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The least angle of any face, on the sphere.
    pub least_angle: f64,
    /// The greatest.
    pub greatest_angle: f64,
    /// How many faces have an angle under 25°, for which see the module's guarantees.
    pub thin_faces: usize,
    /// The least of 4√3 · area / Σ edge² over the flat faces. An equilateral one has 1.
    pub least_quality: f64,
    /// Its mean.
    pub mean_quality: f64,
    /// The shortest edge, which sets a model's time step.
    pub shortest_edge: f64,
    /// The longest.
    pub longest_edge: f64,
    /// The least of an edge's length over the mean of the spacings at its ends.
    pub least_relative_length: f64,
    /// Its mean.
    pub mean_relative_length: f64,
    /// Its greatest.
    pub greatest_relative_length: f64,
}

struct Summary {
    least: f64,
    greatest: f64,
    sum: f64,
    count: f64,
}

impl Summary {
    const EMPTY: Self = Self { least: f64::NAN, greatest: f64::NAN, sum: 0.0, count: 0.0 };

    fn add(&mut self, value: f64) {
        (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }
}

impl Statistics {
    pub(super) fn of(mesh: &Mesh) -> Self {
        let [mut angles, mut qualities, mut lengths, mut shares] = [Summary::EMPTY; 4];
        let (sites, mut thin_faces) = (&mesh.triangulation().arrangement.mesh.sites, 0);
        for face in mesh.faces() {
            let (at, mut is_thin) = (face.map(|vertex| sites.rough(vertex + 1)), false);
            qualities.add(Triangle::new(at).quality());
            for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
                let angle = corner_angle(at[i], at[j], at[k]);
                // Rounding can turn the angle of a sliver negative.
                let angle = angle.min(core::f64::consts::TAU - angle);
                angles.add(angle);
                is_thin |= angle < 25_f64.to_radians();
            }
            thin_faces += usize::from(is_thin);
        }
        for [a, b] in mesh.edges() {
            let length = angle_between([sites.rough(a + 1), sites.rough(b + 1)]);
            let spacing = (mesh.spacings[a as usize] + mesh.spacings[b as usize]) / 2.0;
            lengths.add(length);
            shares.add(length / f64::from(spacing));
        }
        Self {
            least_angle: angles.least,
            greatest_angle: angles.greatest,
            thin_faces,
            least_quality: qualities.least,
            mean_quality: qualities.sum / qualities.count,
            shortest_edge: lengths.least,
            longest_edge: lengths.greatest,
            least_relative_length: shares.least,
            mean_relative_length: shares.sum / shares.count,
            greatest_relative_length: shares.greatest,
        }
    }
}
