//! Answers questions about shapes on the sphere by brute force in exact integers, sharing no code
//! with the library. Angles become doubles only after every decision is made.

#![allow(dead_code, reason = "each test that includes this file uses only part of it")]

use std::prelude::rust_2024::*;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// A direction from the centre of the sphere, of any length.
type Vector = [BigInt; 3];

fn dot(a: &Vector, b: &Vector) -> BigInt {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

fn cross(a: &Vector, b: &Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i])
}

fn is_zero(a: &Vector) -> bool {
    a.iter().all(Zero::is_zero)
}

/// The sine and cosine of the angle between two directions, both times the same positive factor.
/// The products of up to six 64-bit coordinates that arise here are within the range of a double.
fn sine_and_cosine(a: &Vector, b: &Vector) -> (f64, f64) {
    let normal = cross(a, b);
    (dot(&normal, &normal).to_f64().unwrap().sqrt(), dot(a, b).to_f64().unwrap())
}

/// An exact point of the unit sphere. Only its direction is kept, which fixes the denominator.
#[derive(Clone, Debug)]
pub struct Point(Vector);

impl Point {
    pub fn new(numerators: [i64; 3], denominator: i64) -> Self {
        let vector = numerators.map(BigInt::from);
        let is_unit = denominator > 0 && dot(&vector, &vector) == BigInt::from(denominator).pow(2);
        assert!(is_unit, "{numerators:?} / {denominator} is not a point of the unit sphere");
        Self(vector)
    }
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        is_zero(&cross(&self.0, &other.0)) && dot(&self.0, &other.0).is_positive()
    }
}

impl Eq for Point {}

/// An arc with a normal that points to its left. The normal is zero if the ends are equal.
struct Edge<'a> {
    ends: [&'a Vector; 2],
    normal: Vector,
}

impl<'a> Edge<'a> {
    fn new([a, b]: [&'a Point; 2]) -> Self {
        Self::between(&a.0, &b.0)
    }

    fn between(a: &'a Vector, b: &'a Vector) -> Self {
        let normal = cross(a, b);
        assert!(!is_zero(&normal) || dot(a, b).is_positive(), "an arc joins opposite points");
        Self { ends: [a, b], normal }
    }

    /// This is 1 on the left of the great circle, -1 on its right and 0 on it.
    fn side(&self, p: &Vector) -> i8 {
        let height = dot(&self.normal, p);
        i8::from(height.is_positive()) - i8::from(height.is_negative())
    }

    /// Whether the foot of the perpendicular from a point is strictly between the ends.
    fn spans(&self, p: &Vector) -> bool {
        self.side(&cross(self.ends[0], p)) > 0 && self.side(&cross(p, self.ends[1])) > 0
    }

    fn holds(&self, p: &Vector) -> bool {
        let is_at = |end| is_zero(&cross(end, p)) && dot(end, p).is_positive();
        self.side(p) == 0 && (self.spans(p) || self.ends.into_iter().any(is_at))
    }

    /// Arcs that straddle each other's great circles either cross or pass through opposite points.
    /// They cross if one goes to the left of the other while the other goes to its right.
    fn crosses(&self, other: &Edge) -> bool {
        let ([a, b], [c, d]) = (self.ends, other.ends);
        let side = self.side(d);
        side != 0 && self.side(c) == -side && other.side(a) == side && other.side(b) == -side
    }

    fn meets(&self, other: &Edge) -> bool {
        self.crosses(other)
            || other.ends.iter().any(|end| self.holds(end))
            || self.ends.iter().any(|end| other.holds(end))
    }

    fn distance(&self, p: &Vector) -> f64 {
        if self.spans(p) {
            let (along, height) = sine_and_cosine(&self.normal, p);
            return height.abs().atan2(along);
        }
        least(self.ends.map(|end| sine_and_cosine(end, p)).map(|(sine, cosine)| sine.atan2(cosine)))
    }
}

fn edges<'a>(arcs: impl IntoIterator<Item = [&'a Point; 2]>) -> Vec<Edge<'a>> {
    arcs.into_iter().map(Edge::new).collect()
}

fn least(angles: impl IntoIterator<Item = f64>) -> f64 {
    angles.into_iter().fold(f64::INFINITY, f64::min)
}

/// Whether two arcs have any point in common. An arc may have equal ends.
pub fn arcs_meet(a: [&Point; 2], b: [&Point; 2]) -> bool {
    Edge::new(a).meets(&Edge::new(b))
}

/// Whether two arcs have a single common point, which is an end of neither.
pub fn arcs_cross(a: [&Point; 2], b: [&Point; 2]) -> bool {
    Edge::new(a).crosses(&Edge::new(b))
}

/// The angle in radians to the nearest point of an arc. It is zero only on the arc.
pub fn distance_to_arc(point: &Point, arc: [&Point; 2]) -> f64 {
    Edge::new(arc).distance(&point.0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Outside,
    Boundary,
    Inside,
}

/// The union of a closed region, lines and points. Edges are shortest great-circle arcs.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// The rings do not repeat their first vertex, and each has the inside on its left.
    pub rings: Vec<Vec<Point>>,
    /// With no rings, this says whether the region is the whole sphere or nothing.
    pub is_sphere: bool,
    /// A path of one vertex is a point, and a longer one is a line.
    pub paths: Vec<Vec<Point>>,
}

impl Shape {
    pub fn vertices(&self) -> impl Iterator<Item = &Point> {
        self.rings.iter().chain(&self.paths).flatten()
    }

    /// The edges of the rings and then of the paths. A point is an arc with equal ends.
    pub fn arcs(&self) -> Vec<[&Point; 2]> {
        let path_arcs = self.paths.iter().flat_map(|path| {
            path.iter().zip(path.iter().skip(usize::from(path.len() > 1))).map(|(a, b)| [a, b])
        });
        self.ring_arcs().chain(path_arcs).collect()
    }

    fn ring_arcs(&self) -> impl Iterator<Item = [&Point; 2]> {
        let pairs = self.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        pairs.map(|(a, b)| [a, b])
    }

    fn is_empty(&self) -> bool {
        !self.is_sphere && self.vertices().next().is_none()
    }

    /// Walks from the point to the interior of one edge, and counts the edges crossed on the way.
    pub fn locate_in_region(&self, Point(p): &Point) -> Place {
        let edges = edges(self.ring_arcs());
        if edges.is_empty() {
            return if self.is_sphere { Place::Inside } else { Place::Outside };
        }
        if edges.iter().any(|edge| edge.holds(p)) {
            return Place::Boundary;
        }
        // A valid ring made only of meridians passes through both poles, so a point that is off
        // the rings is off the great circle of some edge.
        let goal = edges.iter().find(|edge| edge.side(p) != 0).expect("a ring encloses nothing");
        let [a, b] = goal.ends;
        // The walk must pass through no vertex, and each vertex rules out at most one target.
        let mut targets = (1..=edges.len()).map(|k| [0, 1, 2].map(|i| &a[i] + &b[i] * k));
        let is_clear = |target: &Vector| {
            let walk = Edge::between(p, target);
            !edges.iter().any(|edge| walk.holds(edge.ends[0]))
        };
        let target = targets.find(is_clear).expect("there are more targets than obstacles");
        let walk = Edge::between(p, &target);
        let is_even = edges.iter().filter(|edge| walk.crosses(edge)).count() % 2 == 0;
        if is_even == (goal.side(p) > 0) { Place::Inside } else { Place::Outside }
    }

    /// Whether a point is in the closed region, on a line or at one of the points.
    pub fn holds(&self, point: &Point) -> bool {
        self.locate_in_region(point) != Place::Outside
            || edges(self.arcs()).iter().any(|edge| edge.holds(&point.0))
    }

    pub fn intersects(&self, other: &Shape) -> bool {
        // If no edges meet, each ring or path is wholly inside or outside the other region.
        let enters = |a: &Shape, b: &Shape| {
            let mut starts = a.rings.iter().chain(&a.paths).filter_map(|part| part.first());
            starts.any(|start| b.locate_in_region(start) != Place::Outside)
        };
        let (ours, theirs) = (edges(self.arcs()), edges(other.arcs()));
        [self, other].iter().all(|shape| shape.is_sphere && shape.rings.is_empty())
            || enters(self, other)
            || enters(other, self)
            || ours.iter().any(|a| theirs.iter().any(|b| a.meets(b)))
    }

    /// The angle to the nearest ring, line or point. It is infinite if there is none.
    pub fn distance_to_edges(&self, point: &Point) -> f64 {
        least(self.arcs().into_iter().map(|arc| distance_to_arc(point, arc)))
    }

    /// The angle to the nearest ring. It is infinite if there is none.
    pub fn distance_to_rings(&self, point: &Point) -> f64 {
        least(self.ring_arcs().map(|arc| distance_to_arc(point, arc)))
    }

    /// The least angle between two shapes, or `None` if either is empty. It is zero just if they
    /// intersect.
    pub fn distance(&self, other: &Shape) -> Option<f64> {
        if self.is_empty() || other.is_empty() {
            return None;
        }
        // Two arcs that do not meet are nearest at an end of one of them.
        let gap = |a: &Shape, b: &Shape| {
            least(edges(a.arcs()).iter().flat_map(|edge| b.vertices().map(|p| edge.distance(&p.0))))
        };
        Some(if self.intersects(other) { 0.0 } else { gap(self, other).min(gap(other, self)) })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hull {
    Empty,
    Point(Point),
    /// The points lie within less than half of one great circle. The ends are in input order.
    Arc([Point; 2]),
    /// The points lie in a closed hemisphere but in no open one.
    Degenerate,
    /// The strict corners run counter-clockwise from the one that comes first in the input.
    Polygon(Vec<Point>),
    /// The points lie in no closed hemisphere.
    Sphere,
}

/// Finds the convex hull by trying every pair of points as a side.
pub fn hull(points: &[Point]) -> Hull {
    let firsts = points.iter().enumerate().filter(|(i, p)| !points[..*i].contains(p));
    let points: Vec<&Point> = firsts.map(|(_, p)| p).collect();
    let pairs = points.iter().flat_map(|&a| points.iter().map(move |&b| [a, b]));
    let mut sides = edges(pairs.filter(|[a, b]| !is_zero(&cross(&a.0, &b.0))));
    match points[..] {
        [] => return Hull::Empty,
        [point] => return Hull::Point(point.clone()),
        _ if sides.is_empty() => return Hull::Degenerate,
        _ => sides.retain(|side| points.iter().all(|p| side.side(&p.0) >= 0)),
    }
    if sides.is_empty() {
        return Hull::Sphere;
    }
    // A whole side holds every point that is on its great circle. No side of a lune or of a
    // hemisphere does, because those sides are at least half a circle long.
    sides.retain(|side| points.iter().all(|p| side.side(&p.0) > 0 || side.holds(&p.0)));
    let Some(first) = sides.first() else { return Hull::Degenerate };
    let next = |side: &&Edge| sides.iter().find(|next| next.ends[0] == side.ends[1]);
    let ring = std::iter::successors(Some(first), next).take(sides.len());
    let corners: Vec<Point> = ring.map(|side| Point(side.ends[0].clone())).collect();
    corners.try_into().map_or_else(Hull::Polygon, Hull::Arc)
}

#[cfg(test)]
mod tests {
    use super::{Hull, Place, Point, Shape, arcs_cross, arcs_meet, distance_to_arc, hull};
    use std::f64::consts::{FRAC_PI_2, PI};
    use std::prelude::rust_2024::*;

    /// The letters x, y and z are the axes, and their capitals are opposite them. The points a and
    /// b are on the arc xy, c is inside the octant xyz, and d is c mirrored in the equator.
    fn at(name: char) -> Point {
        let axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]];
        let others = [([4, 3, 0], 5), ([3, 4, 0], 5), ([2, 2, 1], 3), ([2, 2, -1], 3)];
        let mut all = "xyzXYZabcd".chars().zip(axes.map(|v| (v, 1)).into_iter().chain(others));
        let (_, (numerators, denominator)) = all.find(|entry| entry.0 == name).unwrap();
        Point::new(numerators, denominator)
    }

    fn points(names: &str) -> Vec<Point> {
        names.chars().map(at).collect()
    }

    fn shape(rings: &str, paths: &str) -> Shape {
        let [rings, paths] = [rings, paths].map(|all| all.split_whitespace().map(points).collect());
        Shape { rings, is_sphere: false, paths }
    }

    #[test]
    fn locates_points() {
        for (rings, inside, boundary, outside) in [
            ("xyz", "c", "xyzab", "XYZd"),
            ("zyx", "XYZd", "xyzab", "c"),
            ("xyXY", "zc", "xyXYab", "Zd"),
            ("zxZy", "abcd", "xyzZ", "XY"),
            ("xyz XZY", "c", "xyzXYZab", "d"),
        ] {
            let places = [Place::Inside, Place::Boundary, Place::Outside];
            for (names, place) in [inside, boundary, outside].into_iter().zip(places) {
                assert!(
                    points(names).iter().all(|p| shape(rings, "").locate_in_region(p) == place)
                );
            }
        }
    }

    #[test]
    fn tells_touching_from_crossing() {
        for (names, expected) in [
            ("xycd", (true, true)),
            ("XYcd", (false, false)),
            ("xbay", (true, false)),
            ("xaby", (false, false)),
            ("xyaz", (true, false)),
            ("aaxy", (true, false)),
            ("xxXX", (false, false)),
        ] {
            let p = points(names);
            let (a, b) = ([&p[0], &p[1]], [&p[2], &p[3]]);
            assert_eq!((arcs_meet(a, b), arcs_cross(a, b)), expected, "{names}");
        }
    }

    #[test]
    fn measures_distances() {
        for (rings, path, expected) in [
            ("xyz", "c", 0.0),
            ("xyz", "d", (1.0_f64 / 3.0).asin()),
            ("xyz", "XY", FRAC_PI_2),
            ("xyXY", "Z", FRAC_PI_2),
        ] {
            let found = shape(rings, "").distance(&shape("", path)).unwrap();
            assert!((found - expected).abs() <= 1e-15 * expected, "{rings} {path}");
        }
        assert_eq!(shape("", "x").distance(&shape("", "X")), Some(PI));
        let sphere = Shape { is_sphere: true, ..Shape::default() };
        assert_eq!(sphere.distance(&sphere), Some(0.0));
        assert_eq!(sphere.distance(&Shape::default()), None);
        let n = 1_000_000_000;
        let near = Point::new([n * n - 1, 0, 2 * n], n * n + 1);
        assert!((distance_to_arc(&near, [&at('Y'), &at('a')]) / 2e-9 - 1.0).abs() < 1e-15);
    }

    #[test]
    fn classifies_hulls() {
        assert_eq!(hull(&[]), Hull::Empty);
        assert_eq!(hull(&[at('x'), Point::new([7, 0, 0], 7)]), Hull::Point(at('x')));
        assert_eq!(hull(&points("axby")), Hull::Arc([at('x'), at('y')]));
        assert_eq!(hull(&points("cxazy")), Hull::Polygon(points("xyz")));
        assert_eq!(hull(&points("xyzXYZ")), Hull::Sphere);
        for names in ["xX", "xyX", "aXY", "xyXY", "xyzX", "xyXYz"] {
            assert_eq!(hull(&points(names)), Hull::Degenerate, "{names}");
        }
    }
}
