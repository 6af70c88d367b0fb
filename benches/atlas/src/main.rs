//! An atlas's size, and the time of building it and of its questions, beside other crates.
//!
//! `cargo run --release --manifest-path benches/atlas/Cargo.toml -- COUNTRIES.geojson [GROUP]...`

mod layers;
#[path = "../../support/timing.rs"]
mod timing;

use layers::{Features, Places};
use ratsphere::atlas::{Atlas, Labels};
use ratsphere::geometry::Distance;
use ratsphere::region::{Form, Repair, Rules};
use ratsphere::{LatLon, Precision, SpherePoint};
use s2rst::s2::contains_point_query::{ContainsPointQuery, VertexModel};
use s2rst::s2::{LatLng, lax_polygon::LaxPolygon, shape_index::ShapeIndex};
use std::ops::ControlFlow;
use timing::*;

const PRECISIONS: [u32; 3] = [31, 23, 17];

fn build(features: &Features, e: u32) -> Vec<u8> {
    let labels = Labels::new("name", &features.names);
    features.layer().to_atlas(Precision::new(e).unwrap(), &labels).unwrap().bytes
}

fn snap(place: &LatLon) -> SpherePoint {
    SpherePoint::snap(place, Precision::DEFAULT).unwrap()
}

/// One more than the numbers of the features at a place, added up.
fn look_up(atlas: &Atlas<&[u8]>, place: &LatLon) -> usize {
    atlas.locate(&snap(place)).map(|holder| holder.unwrap().feature + 1).sum()
}

fn sizes(features: &Features) {
    println!("| {} | e | bytes | a vertex | edges |\n|---|---|---|---|---|", features.title);
    for e in PRECISIONS {
        let bytes = build(features, e);
        let (edges, each) = (
            Atlas::open(&bytes).unwrap().edge_count(),
            bytes.len() as f64 / features.vertex_count() as f64,
        );
        println!("| | {e} | {} | {each:.2} | {edges} |", bytes.len());
    }
}

fn building(features: &Features) {
    print_header("ms");
    let repair = || {
        let one = |own: &_| Repair::new(Clone::clone(own), Rules::default(), Form::Sphere).unwrap();
        Vec::from_iter(features.coordinates.iter().map(|own| one(own).polygons()))
    };
    let rounds = (2_000_000 / features.vertex_count()).clamp(1, 5);
    for e in PRECISIONS {
        let [ours, theirs] = best_of_both(rounds, || build(features, e), repair);
        let work = format!("building {} at e = {e}, against repairing each", features.title);
        print_ratio(&work, 1e3 * ours, 1e3 * theirs, Some(2.0));
    }
    let [ours, theirs] = best_of_both(rounds, || build(features, 31), || features.layer().index());
    print_ratio("the same at e = 31, against `Layer::index`", 1e3 * ours, 1e3 * theirs, None);
}

/// The nanoseconds of each of two jobs on a place.
fn nanos_of_both<T, U>(
    places: &[LatLon],
    ours: impl Fn(&LatLon) -> T,
    theirs: impl Fn(&LatLon) -> U,
) -> [f64; 2] {
    let seconds = best_of_both(7, mapping(places, ours), mapping(places, theirs));
    seconds.map(|seconds| seconds * 1e9 / places.len() as f64)
}

fn s2_index(features: &Features) -> ShapeIndex {
    let mut index = ShapeIndex::new();
    for region in features.regions() {
        let point = |place: &LatLon| LatLng::from_degrees(place.lat, place.lon).to_point();
        let polygons = region.polygons();
        let rings = polygons.iter().flatten().map(|ring| ring.iter().map(point).collect());
        index.add(Box::new(LaxPolygon::from_loops_owned(rings.collect())));
    }
    index.build();
    index
}

fn lookups(features: &Features) {
    print_header("ns");
    let (index, places) = (s2_index(features), Places::of(features));
    let query = std::cell::RefCell::new(ContainsPointQuery::new(&index, VertexModel::SemiOpen));
    let by_s2 = |place: &LatLon| {
        let (point, mut sum) = (LatLng::from_degrees(place.lat, place.lon).to_point(), 0);
        let _ = query.borrow_mut().visit_containing_shapes(point, |shape, _| {
            sum += shape.as_usize() + 1;
            ControlFlow::Continue(())
        });
        sum
    };
    for e in PRECISIONS {
        let bytes = build(features, e);
        let atlas = Atlas::open(&bytes[..]).unwrap();
        for (kind, places) in places.kinds() {
            let same = places.iter().filter(|own| look_up(&atlas, own) == by_s2(own)).count();
            let [ours, theirs] = nanos_of_both(places, |place| look_up(&atlas, place), by_s2);
            let share = 100.0 * same as f64 / places.len() as f64;
            let work = format!("{kind} at e = {e}, against `s2rst` ({share:.2}% agree)");
            print_ratio(&work, ours, theirs, (e == 31).then_some(0.5));
        }
    }
}

/// These crates have their own data, which they read in the plane.
fn other_data(features: &Features) {
    use country_boundaries::{BOUNDARIES_ODBL_360X180, CountryBoundaries};
    print_header("ns");
    let (bytes, places) = (build(features, 31), Places::of(features));
    let atlas = Atlas::open(&bytes[..]).unwrap();
    let open_countries = || CountryBoundaries::from_reader(BOUNDARIES_ODBL_360X180).unwrap();
    let (countries, zones) = (open_countries(), tzf_rs::DefaultFinder::new());
    let country = |own: &LatLon| {
        country_boundaries::LatLon::new(own.lat, own.lon).map(|own| countries.ids(own).len()).ok()
    };
    for (kind, places) in places.kinds() {
        let [ours, theirs] = nanos_of_both(places, |place| look_up(&atlas, place), country);
        print_ratio(&format!("{kind}, against `country-boundaries`"), ours, theirs, None);
        let zone = |place: &LatLon| zones.get_tz_index(place.lon, place.lat);
        let [ours, theirs] = nanos_of_both(places, |place| look_up(&atlas, place), zone);
        print_ratio(&format!("{kind}, against `tzf-rs`"), ours, theirs, None);
    }
    let ours = nanos_each(5, &[&bytes[..]; 1000], |bytes| Atlas::open(*bytes));
    print_ratio(
        "opening, against `country-boundaries`",
        ours,
        1e9 * best_seconds(3, open_countries),
        None,
    );
    print_ratio(
        "opening, against `tzf-rs`",
        ours,
        1e9 * best_seconds(3, tzf_rs::DefaultFinder::new),
        None,
    );
}

fn distances(features: &Features) {
    print_header("ns");
    let (bytes, places) = (build(features, 31), Places::of(features));
    let (atlas, near) = (Atlas::open(&bytes[..]).unwrap(), Distance::from_metres(200).unwrap());
    let questions: [(&str, &dyn Fn(SpherePoint) -> bool); 3] = [
        ("`is_near_border` by 200 m", &|at| atlas.is_near_border(&at, near).unwrap()),
        ("`within` 200 m", &|at| atlas.all_within(&at, near).unwrap().is_empty()),
        ("`nearest_border`", &|at| atlas.nearest_border(&at).unwrap().is_some()),
    ];
    for (kind, places) in places.kinds() {
        for (name, ask) in questions {
            let [ours, lookup] =
                nanos_of_both(&places[..2000], |own| ask(snap(own)), |own| look_up(&atlas, own));
            print_ratio(&format!("{name} {kind}, against a lookup"), ours, lookup, None);
        }
    }
}

fn main() {
    let path = std::env::args().nth(1).expect("name a file of countries, such as Natural Earth's");
    let countries = Features::read(&path);
    let all_of = |features: Features| {
        [sizes, building, lookups, distances].iter().for_each(|group| group(&features))
    };
    run_chosen(&[
        ("sizes", &|| sizes(&countries)),
        ("building", &|| building(&countries)),
        ("lookups", &|| lookups(&countries)),
        ("others", &|| other_data(&countries)),
        ("distances", &|| distances(&countries)),
        ("ocean", &|| all_of(countries.ocean())),
        ("fences", &|| all_of(Features::fences(100_000))),
        ("million", &|| all_of(Features::fences(1_000_000))),
    ]);
}
