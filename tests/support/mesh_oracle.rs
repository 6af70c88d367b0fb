//! Checks a triangulation through its public calls, with arithmetic of its own.

use super::oracle::{Exact, cross, dot, height, parse, turn};
use num_traits::{Signed, ToPrimitive, Zero};
use ratsphere::Word;
use ratsphere::delaunay::{Triangulation, VertexId};
use ratsphere::num_rational::BigRational;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

/// The angle at `a` from `b` to `c`.
fn corner(a: &Exact, b: &Exact, c: &Exact) -> f64 {
    let (y, x) = (turn(a, b, c) * &a[3], dot(&cross(a, b), &cross(a, c)));
    let scale = x.abs().max(y.abs());
    let [y, x] = [y, x].map(|value| BigRational::new_raw(value, scale.clone()).to_f64().unwrap());
    y.atan2(x)
}

pub fn check<W: Word, V>(mesh: &Triangulation<W, V>) {
    assert_eq!(mesh.validate(), Ok(()));
    let points: BTreeMap<VertexId, Exact> =
        mesh.vertices().map(|v| (v, parse(mesh.point(v).unwrap().reduced()))).collect();
    assert_eq!(
        points.values().collect::<BTreeSet<_>>().len(),
        mesh.vertex_count(),
        "vertices coincide"
    );

    let mut linked = BTreeSet::new();
    for constraint in mesh.constraints() {
        let chain: Vec<VertexId> = mesh.chain(constraint).collect();
        let (start, end) = (&points[&chain[0]], &points[chain.last().unwrap()]);
        let normal = cross(start, end);
        for pair in chain.windows(2) {
            let edge = mesh.edge(pair[0], pair[1]).expect("a link is an edge");
            assert!(mesh.edge_constraints(edge).any(|owner| owner == constraint));
            linked.insert(edge);
            let (from, to) = (&points[&pair[0]], &points[&pair[1]]);
            assert!(turn(from, to, &normal).is_positive(), "the chain turns back");
            // Both an end and about the middle of the link are within 5 · 2^-e.
            for probe in
                [to[..3].to_vec(), (0..3).map(|i| &from[i] * &to[3] + &to[i] * &from[3]).collect()]
            {
                let stray = dot(&normal, &probe).pow(2) << (2 * mesh.precision().bits());
                assert!(
                    stray <= dot(&normal, &normal) * dot(&probe, &probe) * 25_u32,
                    "the chain strays"
                );
            }
        }
    }
    assert_eq!(mesh.constrained_edges().collect::<BTreeSet<_>>(), linked);

    let (mut apex, mut angle) = (BTreeMap::new(), BTreeMap::new());
    for [i, j, k] in mesh.faces().map(|face| mesh.face_vertices(face).unwrap()) {
        assert!(turn(&points[&i], &points[&j], &points[&k]).is_positive());
        for [a, b, c] in [[i, j, k], [j, k, i], [k, i, j]] {
            assert!(apex.insert((a, b), c).is_none());
            *angle.entry(a).or_insert(0.0) += corner(&points[&a], &points[&b], &points[&c]);
        }
    }
    assert_eq!(apex.len(), 3 * mesh.face_count());
    if apex.is_empty() {
        let first = points.values().next();
        let normal = points
            .values()
            .map(|point| cross(first.unwrap(), point))
            .find(|n| !dot(n, n).is_zero());
        assert!(
            normal.is_none_or(|normal| points.values().all(|point| dot(&normal, point).is_zero()))
        );
        return;
    }
    let rim: BTreeMap<VertexId, VertexId> =
        apex.keys().copied().filter(|&(a, b)| !apex.contains_key(&(b, a))).collect();
    for (a, b) in &rim {
        assert!(
            !turn(&points[a], &points[b], &points[&rim[b]]).is_negative(),
            "the hull is concave"
        );
    }
    for vertex in points.keys() {
        let total: f64 = angle[vertex];
        assert!(if rim.contains_key(vertex) {
            total < PI + 1e-6
        } else {
            (total - TAU).abs() < 1e-6
        });
    }
    let edges = mesh.edges().count();
    assert_eq!(2 * edges, apex.len() + rim.len());
    assert_eq!(points.len() + mesh.face_count(), edges + if rim.is_empty() { 2 } else { 1 });
    for (&(a, b), c) in
        apex.iter().filter(|((a, b), _)| a < b && !linked.contains(&mesh.edge(*a, *b).unwrap()))
    {
        let is_delaunay =
            |d| !height(&points[&a], &points[&b], &points[c], &points[d]).is_positive();
        assert!(apex.get(&(b, a)).is_none_or(is_delaunay));
    }
}
