//! An atlas's answers, against brute force in exact integers and against the layer's own index.

use super::atlas_judge::{exact, holders, judge_distances, judge_holders, shape_of_region};
use super::near_misses::offset;
use super::shape_oracle::Shape;
use super::{borders, precision, random_place};
use fastrand::Rng;
use ratsphere::atlas::{Atlas, AtlasError, Labels};
use ratsphere::geometry::{Containment, Distance};
use ratsphere::region::{Coordinates, Layer, Region, Rules};
use ratsphere::shape::ShapeLayer;
use ratsphere::{Error, LatLon, Precision, SpherePoint};
use std::f64::consts::TAU;

/// Two poles, two centres of other charts, a seam, a corner of three charts, the antimeridian, and none of those.
const CENTRES: [(f64, f64); 8] = [
    (90.0, 0.0),
    (-90.0, 0.0),
    (0.0, 0.0),
    (0.0, -90.0),
    (45.0, 0.0),
    (35.26438968275466, 45.0),
    (-20.0, 180.0),
    (12.3, 33.3),
];

fn snap(place: LatLon, e: u32) -> SpherePoint {
    SpherePoint::snap(place, precision(e)).unwrap()
}

fn atlas_of(layer: &Layer, e: u32) -> Atlas<Vec<u8>> {
    Atlas::open(layer.to_atlas(precision(e), &Labels::default()).unwrap().bytes).unwrap()
}

fn star(rng: &mut Rng, centre: LatLon, degrees: f64, count: u32) -> Vec<LatLon> {
    let corner = |index| {
        offset(centre, degrees * (0.5 + 0.5 * rng.f64()), TAU * f64::from(index) / f64::from(count))
    };
    (0..count).map(corner).collect()
}

/// Some vertices, a grid point beside each and beside the middle of the way to the next, and some points that are
/// on the axes and the seams, on the grid and off it.
fn hard_points(rng: &mut Rng, vertices: &[SpherePoint], count: usize) -> Vec<SpherePoint> {
    let texts = [
        "0 0 1",
        "0 0 -1",
        "1 0 0",
        "0 -1 0",
        "3/5 4/5 0",
        "-5/13 0 12/13",
        "2/3 2/3 1/3",
        "6/11 7/11 -6/11",
    ];
    let mut points = Vec::from_iter(texts.map(|text| text.parse().unwrap()));
    for _ in 0..count.min(vertices.len()) {
        let index = rng.usize(..vertices.len());
        let [own, next] = [index, (index + 1) % vertices.len()].map(|at| vertices[at].to_f64());
        let beside = own.map(|x| x + 1.5e-9 * (rng.f64() - 0.5));
        let vectors = [beside, [0, 1, 2].map(|i| own[i] + next[i]), own.map(|x| -x)];
        points.extend(
            vectors.into_iter().filter_map(|own| SpherePoint::snap(own, Precision::DEFAULT).ok()),
        );
        let off_grid = SpherePoint::snap_with(beside, precision(30), ratsphere::Strategy::Smallest);
        points.extend([vertices[index], off_grid.unwrap().point, snap(random_place(rng), 31)]);
    }
    points
}

fn vertices_of(region: &Region) -> Vec<SpherePoint> {
    region.exact_polygons().concat().concat()
}

/// Returns how many points were on a border.
fn judge_region(rng: &mut Rng, region: &Region, e: u32) -> usize {
    let mut layer = Layer::default();
    layer.add_region(region).unwrap();
    let (atlas, shapes) = (atlas_of(&layer, e), [shape_of_region(region)]);
    let points = hard_points(rng, &vertices_of(region), 12);
    points.iter().step_by(3).for_each(|point| judge_distances(&atlas, &shapes, point));
    points.iter().filter(|point| judge_holders(&atlas, &shapes, point)).count()
}

#[test]
fn stars_of_every_size_and_their_outsides_are_exact() {
    let mut rng = Rng::with_seed(1);
    for (round, (lat, lon)) in CENTRES.into_iter().enumerate() {
        for (degrees, e) in [(70.0, 31), (3.0, 31), (1e-5, 31), (20.0, 12), (0.05, 21)] {
            let rules = Rules::default().oriented(true).precision(precision(e)).unwrap();
            let ring =
                star(&mut rng, LatLon::new(lat, lon), degrees, if e < 20 { 220 } else { 100 });
            let region = Region::from_polygons([[ring]], rules).unwrap();
            let region = if round % 2 == 0 { region } else { region.complement().unwrap() };
            assert!(judge_region(&mut rng, &region, e) >= 12);
        }
    }
}

/// Those are the points from which crossings are counted.
#[test]
fn borders_may_pass_through_the_centres_and_corners_of_squares() {
    let mut rng = Rng::with_seed(2);
    for round in 0..24 {
        let (lat, lon) = CENTRES[round % CENTRES.len()];
        let corners = star(&mut rng, LatLon::new(lat, lon), [60.0, 25.0, 12.0][round % 3], 90);
        let ring = Vec::from_iter(corners.iter().map(|&place| snap(place, 4 + round as u32 % 3)));
        assert!(judge_region(&mut rng, &Region::from_ring(&ring).unwrap(), 31) >= 12);
    }
}

#[test]
fn points_inside_edges_are_on_the_border() {
    // Three great circles through the charts' centres, and the seam of longitude 45°, in steps of 3°.
    let steps = |count: i32| (0..count).map(|step| 3.0 * f64::from(step));
    let wedge = |east: f64| {
        let along = steps(east as i32 / 3).map(|lon| LatLon::new(0.0, lon));
        let up = steps(30).map(|lat| LatLon::new(lat, east));
        Vec::from_iter(along.chain(up).chain(steps(30).map(|down| LatLon::new(90.0 - down, 0.0))))
    };
    for east in [45.0, 90.0, 180.0] {
        let region =
            Region::from_polygons([[wedge(east)]], Rules::default().oriented(true)).unwrap();
        let mut layer = Layer::default();
        layer.add_region(&region).and(layer.add_region(&region.complement().unwrap())).unwrap();
        let shapes =
            [region.clone(), region.complement().unwrap()].map(|own| shape_of_region(&own));
        let (atlas, angles) = (atlas_of(&layer, 31), (0..40).map(|step| 1.1 * f64::from(step)));
        let places = angles.flat_map(|angle| {
            [(0.0, angle), (2.0 * angle, 0.0), (46.0 + angle, east), (0.0, -1.0 - angle)]
        });
        let off_grid = ["4/5 3/5 0", "3/5 0 4/5", "12/13 0 5/13"].map(|text| text.parse().unwrap());
        let points = places.map(|(lat, lon)| snap(LatLon::new(lat, lon), 31)).chain(off_grid);
        assert_eq!(points.filter(|point| judge_holders(&atlas, &shapes, point)).count(), 123);
    }
}

#[test]
fn neighbours_lines_and_points_are_exact_and_a_shared_border_is_stored_once() {
    let mut rng = Rng::with_seed(3);
    for e in [31, 23, 14] {
        let (rules, mut layer) =
            (Rules::default().precision(precision(e)).unwrap(), ShapeLayer::default());
        let (mut shapes, mut vertices) = (Vec::new(), Vec::new());
        for country in borders::countries(2).1.into_iter().skip(30).take(40) {
            let region = Region::from_polygons(&country.polygons, rules).unwrap();
            shapes.push(shape_of_region(&region));
            vertices.extend(vertices_of(&region));
            layer.add(country, rules).unwrap();
        }
        let is_same = |a: &[SpherePoint], b: &[SpherePoint]| a[0] == b[1] && a[1] == b[0];
        let rings = vertices.chunks(16).map(|ring| [ring, &ring[..1]].concat());
        let edges = Vec::from_iter(
            rings.flat_map(|ring| Vec::from_iter(ring.windows(2).map(<[_]>::to_vec))),
        );
        let twice =
            edges.iter().filter(|own| edges.iter().any(|other| is_same(own, other))).count();
        let mut edge_count = edges.len() - twice / 2;
        assert!(twice > 200);
        for (count, degrees) in [(1, 0.0), (2, 40.0), (30, 5.0)].repeat(6) {
            let centre = random_place(&mut rng);
            let path = star(&mut rng, centre, degrees, count);
            let points = Vec::from_iter(path.iter().map(|&place| snap(place, e)));
            shapes.push(Shape {
                paths: vec![points.iter().map(exact).collect()],
                ..Shape::default()
            });
            vertices.extend(points);
            edge_count += (path.len() - 1).max(1);
            layer
                .add(
                    if count == 1 { Coordinates::point(path[0]) } else { Coordinates::line(path) },
                    rules,
                )
                .unwrap();
        }
        let atlas =
            Atlas::open(layer.to_atlas(precision(e), &Labels::default()).unwrap().bytes).unwrap();
        assert_eq!(
            (atlas.len(), atlas.edge_count(), atlas.precision()),
            (58, edge_count, precision(e))
        );
        for point in hard_points(&mut rng, &vertices, 16) {
            judge_holders(&atlas, &shapes, &point);
            judge_distances(&atlas, &shapes, &point);
        }
    }
}

#[test]
fn tangles_overlaps_and_copies_give_what_the_index_gives() {
    let (mut rng, mut counts) = (Rng::with_seed(4), [0; 2]);
    for round in 0..48 {
        let ((lat, lon), e) = (CENTRES[round % 8], [31, 31, 16, 7, 4][round % 5]);
        let degrees =
            [80.0, 10.0, 2e-6][round % 3] * if e < 31 && round % 3 == 2 { 1e6 } else { 1.0 };
        let mut layer =
            Layer::new(Rules::default().oriented(round % 2 == 0).precision(precision(e)).unwrap());
        let mut vertices = Vec::new();
        for _ in 0..rng.usize(1..8) {
            let count = rng.u32(3..16);
            let mut ring = star(&mut rng, LatLon::new(lat, lon), degrees, count);
            rng.shuffle(&mut ring[..3]);
            vertices.extend(ring.iter().map(|&place| snap(place, e)));
            (0..[1, 1, 20][rng.usize(..3)])
                .for_each(|_| _ = layer.add_polygons([[&ring]]).unwrap());
        }
        vertices.extend(vertices_of(&layer.xor().unwrap()));
        let (atlas, index) = (atlas_of(&layer, 31), layer.index().unwrap());
        for point in hard_points(&mut rng, &vertices, 150) {
            let hits = Vec::from_iter(
                index.locate(&point).iter().map(|own| (own.feature, own.containment)),
            );
            assert_eq!(holders(&atlas, &point), hits, "round {round}: {point}");
            counts[0] += usize::from(hits.len() > 32);
            counts[1] += usize::from(hits.iter().any(|own| own.1 == Containment::Boundary));
        }
    }
    assert!(counts[0] > 1000 && counts[1] > 3000, "{counts:?}");
}

#[test]
fn a_coarser_atlas_moves_no_border_further_than_it_says() {
    let (mut rng, mut layer) = (Rng::with_seed(5), Layer::default());
    let (_, countries) = borders::countries(4);
    countries.iter().for_each(|own| _ = layer.add_polygons(&own.polygons).unwrap());
    layer.add_polygons([[star(&mut rng, LatLon::new(85.0, 7.0), 1e-4, 5)]]).unwrap();
    let (fine, mut last_size) = (atlas_of(&layer, 31), usize::MAX);
    assert!((0.047..0.048).contains(&fine.most_shift_metres().to_num::<f64>()));
    for e in [23, 17, 11] {
        let built = layer.to_atlas(precision(e), &Labels::default()).unwrap();
        assert_eq!(built.vanished, Vec::from_iter((e < 23).then_some(countries.len())));
        let atlas = Atlas::open(built.bytes).unwrap();
        assert!(atlas.byte_count() < std::mem::replace(&mut last_size, atlas.byte_count()));
        let (shift, mut clear) = (Distance::from_metres(atlas.most_shift_metres()).unwrap(), 0);
        for &vertex in countries.iter().flat_map(|own| &own.polygons[0][0]).step_by(7) {
            assert!(atlas.is_near_border(&snap(vertex, 31), shift).unwrap());
            let point = snap(offset(vertex, 1000.0 * 0.5_f64.powi(e as i32), TAU * rng.f64()), 31);
            if !fine.is_near_border(&point, shift).unwrap() {
                assert_eq!(holders(&atlas, &point), holders(&fine, &point));
                clear += 1;
            }
        }
        assert!(clear > 100, "{clear}");
    }
}

#[test]
fn points_on_a_bundle_of_long_lines_do_not_multiply_those() {
    let (mut layer, place) = (ShapeLayer::default(), LatLon::new(10.0, 10.0));
    for number in 0..1300 {
        let line = Coordinates::line([place, LatLon::new(20.0, 20.0 + 1e-3 * f64::from(number))]);
        layer
            .add(if number < 1000 { line } else { Coordinates::point(place) }, Rules::default())
            .unwrap();
    }
    let size = layer.to_atlas(Precision::DEFAULT, &Labels::default()).unwrap().bytes.len();
    assert!(size < 300 * 1300, "{size}");
}

#[test]
fn the_shift_counts_flat_edges_and_the_coarsest_feature() {
    let line = || Coordinates::line([LatLon::new(50.0, 0.0), LatLon::new(50.0, 9.0)]);
    let coarse = Rules::default().precision(precision(20)).unwrap();
    for (rules, metres) in [(Rules::default().flat_edges(30.0), 30), (coarse, 97)] {
        let mut layer = ShapeLayer::default();
        layer.add(line(), rules).and(layer.add(line(), Rules::default())).unwrap();
        let bytes = layer.to_atlas(Precision::DEFAULT, &Labels::default()).unwrap().bytes;
        assert_eq!(Atlas::open(bytes).unwrap().most_shift_metres().to_num::<u32>(), metres);
    }
}

#[test]
fn layers_of_nothing_of_everything_and_of_points_off_the_grid_are_stored() {
    let (mut layer, pole) = (Layer::default(), "0 0 1".parse().unwrap());
    let empty = atlas_of(&layer, 31);
    assert_eq!(empty.precision(), Precision::DEFAULT);
    assert!(
        empty.is_empty()
            && holders(&empty, &pole).is_empty()
            && empty.nearest_border(&pole) == Ok(None)
    );

    let ring = ["3/5 4/5 0", "0 3/5 4/5", "4/5 0 3/5"].map(|text| text.parse().unwrap());
    for region in
        [Region::empty(), Region::sphere(), Region::sphere(), Region::from_ring(&ring).unwrap()]
    {
        layer.add_region(&region).unwrap();
    }
    let built = layer.to_atlas(Precision::DEFAULT, &Labels::default()).unwrap();
    let atlas = Atlas::open(&built.bytes).unwrap();
    assert_eq!(
        (holders(&atlas, &pole), built.vanished.len()),
        ([1, 2].map(|own| (own, Containment::Inside)).into(), 0)
    );
    let corner = SpherePoint::snap(ring[0], Precision::DEFAULT).unwrap();
    assert_eq!(holders(&atlas, &corner)[2], (3, Containment::Boundary));
    assert_eq!(atlas.within(&pole, Distance::MAX, &mut [0; 2]), Err(AtlasError::BufferFull));

    let error = |e, labels: &Labels| layer.to_atlas(precision(e), labels).unwrap_err();
    assert_eq!(error(32, &Labels::default()), AtlasError::Geometry(Error::WordTooSmall));
    assert_eq!(
        error(31, &Labels::new("name", ["one"])),
        AtlasError::LabelCount { features: 4, labels: 1 }
    );
}
