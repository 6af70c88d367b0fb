//! Checks a quality mesh with arithmetic of its own.

use ratsphere::meshing::Mesh;
use std::collections::{BTreeMap, BTreeSet};

pub type Vector = [f64; 3];

fn minus(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[i] - b[i])
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

pub fn distance(a: Vector, b: Vector) -> f64 {
    dot(minus(a, b), minus(a, b)).sqrt()
}

fn pole(from: Vector, to: Vector) -> Vector {
    let normal = cross(from, minus(to, from));
    normal.map(|x| x / dot(normal, normal).sqrt())
}

fn degrees(at: Vector, a: Vector, b: Vector) -> f64 {
    2.0 * (distance(pole(at, a), pole(at, b)) / 2.0).min(1.0).asin().to_degrees()
}

pub struct Measures {
    pub area: f64,
    pub least_angle: f64,
    pub greatest_angle: f64,
    pub mean_quality: f64,
    pub thin_faces: usize,
}

/// The faces make a surface with the mesh's boundary, and are thin only where they may be.
pub fn check(mesh: &Mesh) -> Measures {
    let at = Vec::from_iter(mesh.points().map(|point| point.to_f64()));
    let sides = mesh.faces().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let sides = BTreeSet::from_iter(sides);
    assert_eq!(sides.len(), 3 * mesh.faces().len());
    assert_eq!(BTreeSet::from_iter(sides.iter().map(|side| side[0])).len(), at.len());
    let rings =
        mesh.boundaries().iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let rim = BTreeSet::from_iter(rings.map(|(&a, &b)| [a, b]));
    assert!(sides.iter().filter(|&&[a, b]| !sides.contains(&[b, a])).eq(&rim));
    assert!(mesh.lines().iter().flatten().all(|edge| sides.contains(edge) && !rim.contains(edge)));

    let mut fixed = BTreeMap::<u32, Vec<Vector>>::new();
    for &[a, b] in rim.iter().chain(mesh.lines().iter().flatten()) {
        fixed.entry(a).or_default().push(at[b as usize]);
        fixed.entry(b).or_default().push(at[a as usize]);
    }
    let mut sharp_corners = Vec::new();
    for (&tip, ends) in &fixed {
        let pairs =
            ends.iter().enumerate().flat_map(|(i, &a)| ends[..i].iter().map(move |&b| [a, b]));
        let tip = at[tip as usize];
        sharp_corners
            .extend(pairs.filter(|&[a, b]| degrees(tip, a, b) < 25.1).map(|ends| (tip, ends)));
    }
    // A tiny feature is a short edge, or a fixed vertex that is as near to another's fixed edge.
    let tiny = 0.5_f64.powi(26);
    let is_at_gap = |vertex: &u32| {
        let point = at[*vertex as usize];
        let is_near = |ends: &[u32; 2]| {
            let [a, b] = ends.map(|end| at[end as usize]);
            !ends.contains(vertex)
                && dot(minus(a, point), minus(b, point)) <= 0.0
                && dot(pole(a, b), minus(point, a)).abs() < tiny
        };
        fixed.contains_key(vertex) && rim.iter().chain(mesh.lines().iter().flatten()).any(is_near)
    };
    let is_excused = |face: &[u32; 3], corners: [Vector; 3]| {
        let is_on = |tip: Vector, end: Vector, point: Vector| {
            let slack = 3e-9 * (1.0 + distance(tip, point) / distance(tip, end));
            dot(pole(tip, end), minus(point, tip)).abs() < slack
        };
        let holds = |&(tip, ends): &(Vector, [Vector; 2])| {
            corners.iter().all(|&point| ends.iter().any(|&end| is_on(tip, end, point)))
        };
        (0..3).any(|i| distance(corners[i], corners[(i + 1) % 3]) < tiny)
            || face.iter().any(is_at_gap)
            || (face.iter().all(|v| fixed.contains_key(v)) && sharp_corners.iter().any(holds))
    };

    let bound = if fixed.is_empty() { 30.0 } else { 25.0 };
    let mut all = Measures {
        area: 0.0,
        least_angle: 180.0,
        greatest_angle: 0.0,
        mean_quality: 0.0,
        thin_faces: 0,
    };
    for face in mesh.faces() {
        let corners @ [a, b, c] = face.map(|vertex| at[vertex as usize]);
        let angles = [degrees(a, b, c), degrees(b, c, a), degrees(c, a, b)];
        let least = angles.into_iter().fold(180.0, f64::min);
        assert!(least >= bound || is_excused(face, corners), "{least}° at {corners:?}");
        let normal = cross(minus(b, a), minus(c, a));
        let squares = [(a, b), (b, c), (c, a)].map(|(p, q)| distance(p, q).powi(2));
        let quality = (12.0 * dot(normal, normal)).sqrt() / squares.iter().sum::<f64>();
        all.area += 2.0 * dot(a, normal).atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a));
        all.least_angle = all.least_angle.min(least);
        all.greatest_angle = angles.into_iter().fold(all.greatest_angle, f64::max);
        all.mean_quality += quality / mesh.faces().len() as f64;
        all.thin_faces += usize::from(least < 25.0);
    }
    all
}
