use crate::{mesh_oracle, precision, random_place};
use fastrand::Rng;
use ratsphere::delaunay::{Builder, Defect, Triangulation, validate_mesh};
use ratsphere::num_bigint::BigInt;
use ratsphere::{Error, LatLon, SpherePoint, Strategy, Word};

type Case = (Vec<LatLon>, Vec<[usize; 2]>);

fn paired(places: Vec<LatLon>) -> Case {
    let segments = (0..places.len() / 2).map(|index| [2 * index, 2 * index + 1]).collect();
    (places, segments)
}

/// The kinds of input that break triangulators, at the scale of a grid step of `step` degrees.
fn cases(rng: &mut Rng, step: f64) -> Vec<Case> {
    let centre = LatLon::new(100.0 * rng.f64() - 50.0, 360.0 * rng.f64());
    let mut cloud = |count: usize, size: f64, at: &dyn Fn(usize) -> LatLon| -> Vec<LatLon> {
        (0..count)
            .map(|i| {
                LatLon::new(
                    at(i).lat + size * (rng.f64() - 0.5),
                    at(i).lon + size * (rng.f64() - 0.5),
                )
            })
            .collect()
    };
    let equator: Vec<LatLon> = (0..24).map(|i| LatLon::new(0.0, 15.0 * f64::from(i))).collect();
    let spoke = |i: usize| {
        let (angle, length) =
            ((i / 2) as f64, step * if i.is_multiple_of(2) { 300.0 } else { -300.0 });
        LatLon::new(centre.lat + length * angle.sin(), centre.lon + length * angle.cos())
    };
    let mut cases = vec![
        (vec![], vec![]),
        (cloud(1, 9.0, &|_| centre), vec![[0, 0]]),
        paired(cloud(2, 9.0, &|_| centre)),
        (
            vec![
                LatLon::new(90.0, 0.0),
                LatLon::new(-90.0, 0.0),
                LatLon::new(0.0, 7.0),
                LatLon::new(0.0, 70.0),
            ],
            vec![[0, 2]],
        ),
        (
            (0..7 * 13)
                .map(|i| LatLon::new(f64::from(i / 13 * 30 - 90), f64::from(i % 13 * 30 - 180)))
                .collect(),
            vec![[0, 40], [14, 60]],
        ),
        (equator.clone(), vec![[0, 5], [3, 9], [22, 1]]),
        (
            [&equator[..], &cloud(20, 80.0, &|_| LatLon::new(45.0, 0.0))].concat(),
            vec![[0, 11], [24, 12]],
        ),
        (
            [&equator[..], &cloud(2, 1.0, &|i| LatLon::new([30.0, -30.0][i], 5.0))].concat(),
            vec![[22, 2], [0, 4], [2, 22], [1, 1], [24, 25]],
        ),
        ((0..40).map(|i| LatLon::new(centre.lat, 9.0 * f64::from(i))).collect(), vec![]),
        (cloud(200, 8.0 * step, &|_| centre), vec![]),
        paired(cloud(40, 8.0 * step, &|_| LatLon::new(35.264389682755, 45.0))),
        paired(cloud(30, 0.0, &spoke)),
        paired(cloud(30, 6.0 * step, &|i| {
            LatLon::new(centre.lat, centre.lon + 20.0 * (i % 2) as f64)
        })),
        paired(cloud(16, 6.0 * step, &|i| LatLon::new(0.0, centre.lon + 179.0 * (i % 2) as f64))),
        paired(cloud(80, 12.0 * step, &|_| centre)),
    ];
    cases.push(paired((0..40).map(|_| random_place(rng)).collect()));
    cases
}

fn build<W: Word>(
    (places, segments): &Case,
    e: u32,
    strategy: Strategy,
    threads: usize,
) -> Triangulation<W> {
    let mut builder = Builder::new(precision(e)).unwrap();
    builder.set_threads(threads);
    let points: Vec<SpherePoint<3, W>> = places
        .iter()
        .map(|p| SpherePoint::snap_with(p, precision(e), strategy).unwrap().point)
        .collect();
    for (number, point) in points.iter().enumerate() {
        assert_eq!(builder.add_point(point), Ok(number));
    }
    let constraints: Vec<_> =
        segments.iter().map(|&[from, to]| builder.add_constraint(from, to).unwrap()).collect();
    let (mesh, vertices) = builder.build().unwrap();
    assert!(vertices.iter().map(|&vertex| mesh.point(vertex).unwrap()).eq(points));
    for (constraint, [from, to]) in constraints.into_iter().zip(segments) {
        assert_eq!(
            (mesh.chain(constraint).next(), mesh.chain(constraint).last()),
            (Some(vertices[*from]), Some(vertices[*to]))
        );
    }
    mesh
}

fn hard_cases_pass<W: Word>(seed: u64, e: u32, strategy: Strategy) {
    for case in cases(&mut Rng::with_seed(seed), 115.0 * 0.5_f64.powi(e.min(48) as i32)) {
        mesh_oracle::check(&build::<W>(&case, e, strategy, 1));
    }
}

#[test]
fn hard_cases_give_valid_meshes() {
    (0..4).for_each(|seed| hard_cases_pass::<i64>(seed, 31, Strategy::FixedPoint));
}

#[test]
fn other_precisions_words_and_strategies_work_too() {
    hard_cases_pass::<i32>(4, 12, Strategy::FixedPoint);
    hard_cases_pass::<i128>(5, 53, Strategy::FixedPoint);
    hard_cases_pass::<i64>(6, 31, Strategy::Smallest);
    hard_cases_pass::<BigInt>(7, 20, Strategy::ContinuedFraction);
}

#[test]
fn the_mesh_does_not_depend_on_order_or_threads() {
    let describe = |mesh: Triangulation| {
        let points: Vec<_> = mesh.vertices().map(|vertex| (vertex, mesh.point(vertex))).collect();
        (
            points,
            mesh.faces().map(|face| mesh.face_vertices(face)).collect::<Vec<_>>(),
            mesh.constrained_edges().collect::<Vec<_>>(),
        )
    };
    let mut rng = Rng::with_seed(8);
    let mut all = cases(&mut rng, 5e-8);
    all.push((
        (0..40_000).map(|_| random_place(&mut rng)).collect(),
        (0..30).map(|i| [i, i + 1]).collect(),
    ));
    for case @ (places, segments) in &all {
        let mut order: Vec<usize> = (0..places.len()).collect();
        rng.shuffle(&mut order);
        let mut shuffled =
            (places.clone(), segments.iter().rev().map(|&[a, b]| [order[b], order[a]]).collect());
        places.iter().zip(&order).for_each(|(place, &position)| shuffled.0[position] = *place);
        assert!(
            describe(build(case, 31, Strategy::FixedPoint, 1))
                == describe(build(&shuffled, 31, Strategy::FixedPoint, 3))
        );
    }
}

#[test]
fn bad_segments_are_refused() {
    let mut builder = Builder::<i64>::new(precision(31)).unwrap();
    for text in ["3/13 4/13 12/13", "-3/13 -4/13 -12/13", "0 0 1", "0 0 -1"] {
        builder.add_point(&text.parse().unwrap()).unwrap();
    }
    assert_eq!(
        [[0, 1], [3, 2], [0, 4]].map(|[from, to]| builder.add_constraint(from, to).unwrap_err()),
        [Error::Antipodal, Error::Antipodal, Error::UnknownVertex]
    );
    assert_eq!(Builder::<i64>::new(precision(32)).unwrap_err(), Error::WordTooSmall);
}

#[test]
fn validation_finds_each_kind_of_defect() {
    let at = |places: &[(i32, i32)]| -> Vec<SpherePoint> {
        places
            .iter()
            .map(|&(lat, lon)| SpherePoint::snap(LatLon::new(lat, lon), precision(31)).unwrap())
            .collect()
    };
    let kite = at(&[(0, -9), (-1, 0), (0, 9), (1, 0)]);
    let (short, long) = ([[0, 1, 3], [1, 2, 3]], [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(validate_mesh(&kite, &short, &[[3, 1]]), Ok(()));
    assert_eq!(validate_mesh(&kite, &long, &[[0, 2]]), Ok(()));
    assert_eq!(validate_mesh(&kite, &long, &[]), Err(Defect::NotDelaunay([0, 2])));
    assert_eq!(validate_mesh(&kite, &short, &[[0, 2]]), Err(Defect::NotAnEdge([0, 2])));
    assert_eq!(validate_mesh(&kite, &short, &[[1, 1]]), Err(Defect::NotAnEdge([1, 1])));
    assert_eq!(validate_mesh(&kite, &short[..1], &[]), Err(Defect::BadCorner(2)));
    assert_eq!(validate_mesh(&kite, &[short[0], long[0]], &[]), Err(Defect::BadlyJoined([0, 1])));
    assert_eq!(validate_mesh(&kite, &[[0, 1, 4]], &[]), Err(Defect::UnknownVertex(4)));
    assert_eq!(
        validate_mesh(&kite, &[[0, 0, 1]], &[]),
        Err(Defect::NotCounterClockwise([0, 0, 1]))
    );
    assert_eq!(validate_mesh(&kite, &[], &[]), Err(Defect::NotFlat(2)));
    assert!(matches!(
        validate_mesh(&at(&[(0, 1), (0, 5), (0, 1)]), &[], &[]),
        Err(Defect::Coincident(_))
    ));
    assert_eq!(
        validate_mesh(&at(&[(0, -9), (1, 0), (0, 9), (5, 0)]), &short, &[]),
        Err(Defect::BadCorner(1))
    );
    let apart = at(&[(0, 0), (0, 1), (1, 0), (0, 5), (0, 6), (1, 5)]);
    assert_eq!(validate_mesh(&apart, &[[0, 1, 2], [3, 4, 5]], &[]), Err(Defect::NotConnected));
    assert_eq!(
        validate_mesh(&apart[..5], &[[0, 1, 2], [1, 3, 2], [3, 4, 2], [0, 4, 2]], &[]),
        Err(Defect::BadlyJoined([0, 2]))
    );
    // A pentagram winds twice about its centre.
    let star = at(&[(80, 0), (80, 144), (80, 288), (80, 72), (80, 216), (90, 0)]);
    assert!(matches!(
        validate_mesh(&star, &[0, 1, 2, 3, 4].map(|i| [i, (i + 1) % 5, 5]), &[]),
        Err(Defect::BadCorner(_))
    ));
}
