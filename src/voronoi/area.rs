//! The areas of cells, as sums of the wedges between the site and each edge.

use super::Cell;
use super::cell::middle_of_edge;
use super::circumcircle::{Circle, circumcircle};
use crate::Word;
use crate::geometry::area::{SPHERE_AREA, double_angle, fan_area, small_double_angle};
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, unit};
use crate::word::sqrt;

impl<W: Word> Cell<'_, W> {
    /// Its area in steradians, which is positive. All add up to 4π.
    pub fn area(self) -> f64 {
        self.diagram.areas[self.index()]
    }

    /// From its corners: the area, unless the cell is thin or large, and the shortest edge's chord.
    ///
    /// Corners are within 2^-45 and mostly far better, which moves that area by at most 2·10^-6 of
    /// itself. Neighbours move alike, so the sum stays.
    #[inline]
    pub(super) fn measure(self, corners: &[Doubles]) -> (Option<f64>, f64) {
        let site = self.diagram.mesh.sites.rough(self.vertex);
        let Some(mut last) = corners.last().map(|&corner| minus(corner, site)) else {
            return (Some(SPHERE_AREA / self.diagram.cells().len() as f64), 2.0);
        };
        let (mut area, mut last_square) = (0.0, dot(last, last));
        let (mut reach, mut shortest) = (0.0, 4.0);
        // For chords a and b of the unit sphere, the divisor in `triangle_area` is 4 less half of
        // |a|² + |b|² + |a − b|². With no call in it, the loop stays in the registers.
        for next in corners.iter().map(|&corner| minus(corner, site)) {
            let (square, side) = (dot(next, next), dot(minus(next, last), minus(next, last)));
            let divisor = 4.0 - 0.5 * (last_square + square + side);
            area += small_double_angle(dot(site, cross(last, next)) / divisor);
            reach = if square > reach { square } else { reach };
            shortest = if side < shortest { side } else { shortest };
            (last, last_square) = (next, square);
        }
        // Each ratio is at most reach / (4 − 3 · reach).
        if reach > 1.0 / 65.0 {
            let ring = corners.last().into_iter().chain(corners);
            area = fan_area(site, ring.map(|&corner| minus(corner, site)));
        }
        // The perimeter of a convex cell is at most 2π·√reach.
        ((reach < 1.0 && area > 0.0 && area * area > 4e-14 * reach).then_some(area), sqrt(shortest))
    }

    /// Takes each wedge from the sites' own differences, which keep their digits at any scale.
    #[inline(never)]
    pub(super) fn area_from_sites(self) -> f64 {
        self.spokes().map(|spoke| self.wedge(spoke)).sum()
    }

    /// Let the neighbour be 2α away, and the edge reach β and β′ to either side of their midpoint.
    /// A right triangle with legs α and β has tan(E/2) = tan(α/2) · tan(β/2), and the wedge is two.
    fn wedge(self, spoke: u32) -> f64 {
        let (sites, topology) = (&self.diagram.mesh.sites, &self.diagram.mesh.topology);
        let (site, across) = (sites.rough(self.vertex), self.chord_to(topology.target(spoke)));
        let (sine, sides) = (length(across) / 2.0, [topology.twin(spoke), spoke]);
        let circles = sides.map(|edge| circumcircle(sites, topology.corners(edge)));
        if sine > 0.5 {
            // The midpoint may be undefined, but the edge's own middle serves.
            let ends @ [from, to] = circles.map(|circle| circle.centre);
            let below = length(plus(from, to)) / 2.0 + dot(site, middle_of_edge(ends, across));
            return double_angle(sine * length(minus(to, from)) / 2.0, below);
        }
        // A multiple of (cos β/2, sin β/2). With γ at the face's apex, tan β = radius · cos γ / height.
        let half_angle = |edge: u32, Circle { centre, radius }: Circle| {
            let [a, b, apex] = topology.corners(edge).map(|corner| sites.probe(corner));
            let sine = radius * dot(unit(apex.chord_to(a)), unit(apex.chord_to(b)));
            let cosine = dot(centre, site);
            let sum = sqrt(sine * sine + cosine * cosine) + cosine.abs();
            if cosine > 0.0 { [sum, sine] } else { [sine, sum] }
        };
        let ([a, b], [c, d]) = (half_angle(sides[0], circles[0]), half_angle(sides[1], circles[1]));
        let tangent = sine / (1.0 + sqrt(1.0 - sine * sine));
        // Half the edge is from 0 to 90°, which fixes the multiples' sign.
        let sign = (a * d + b * c + (a * c - b * d)).signum();
        let above = tangent * sign * (a * d + b * c);
        double_angle(above.max(0.0), sign * (a * c - tangent * tangent * b * d))
    }
}

#[cfg(test)]
mod tests {
    use crate::{LatLon, Precision, SpherePoint, voronoi::Voronoi};

    #[test]
    fn both_ways_agree_down_to_where_the_quick_one_gives_up() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0, 0]);
        for size in [90.0, 1.0, 1e-3, 2e-4, 1e-4, 5e-5, 1e-6] {
            let mut site = |_| {
                let place =
                    LatLon::new(35.0 + size * (rng.f64() - 0.5), 45.0 + size * (rng.f64() - 0.5));
                SpherePoint::<3, i64>::snap(place, Precision::DEFAULT).unwrap()
            };
            for cell in Voronoi::new((0..100).map(&mut site), 1).unwrap().cells() {
                let (quick, _) = cell.measure(&cell.outline());
                assert!(
                    quick.is_none_or(|area| (area / cell.area_from_sites() - 1.0).abs() < 1e-8)
                );
                counts[usize::from(quick.is_some())] += 1;
            }
        }
        assert!(counts[0] > 200 && counts[1] > 200, "{counts:?}");
    }
}
