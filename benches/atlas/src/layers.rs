//! The layers that are timed, and the places that are looked up in them.

use ratsphere::io::Reader;
use ratsphere::region::{Coordinates, Form, Layer, Region, Rules};
use ratsphere::{LatLon, Precision, SpherePoint};

const PLACE_COUNT: usize = 100_000;
const METRES_IN_A_DEGREE: f64 = 111_195.0;

pub struct Features {
    pub title: String,
    pub coordinates: Vec<Coordinates>,
    pub names: Vec<String>,
}

fn uniform_place(rng: &mut fastrand::Rng) -> LatLon {
    LatLon::new((2.0 * rng.f64() - 1.0).asin().to_degrees(), 360.0 * rng.f64() - 180.0)
}

fn moved(place: LatLon, metres: f64, turns: f64) -> LatLon {
    let (north, east) = (std::f64::consts::TAU * turns).sin_cos();
    let lat = (place.lat + north * metres / METRES_IN_A_DEGREE).clamp(-89.9, 89.9);
    let lon = place.lon + east * metres / METRES_IN_A_DEGREE / lat.to_radians().cos();
    LatLon::new(lat, (lon + 180.0).rem_euclid(360.0) - 180.0)
}

impl Features {
    pub fn read(path: &str) -> Self {
        let (mut coordinates, mut names) = (Vec::new(), Vec::new());
        let add = |feature: ratsphere::io::Feature| {
            let name = feature.properties().find(|own| own.0.eq_ignore_ascii_case("name"));
            names.push(name.map(|own| own.1.text().into()).unwrap_or_default());
            coordinates.push(feature.coordinates());
            Ok(())
        };
        Reader::open(path).and_then(|file| file.for_each_feature(add)).unwrap();
        Self { title: "the countries".into(), coordinates, names }
    }

    /// One feature that is larger than a hemisphere: all that is in none of these.
    pub fn ocean(&self) -> Self {
        let sea = self.layer().union().and_then(|land| land.complement()).unwrap();
        let mut own = Coordinates::default();
        own.polygons = sea.written(Form::Map(10.0));
        Self { title: "the ocean".into(), coordinates: vec![own], names: vec!["sea".into()] }
    }

    /// Hexagons with radii of 50 to 500 m, as dense as a million in the area of Europe. Some overlap.
    pub fn fences(count: usize) -> Self {
        let (mut rng, side) = (fastrand::Rng::with_seed(1), 0.035 * (count as f64).sqrt());
        let fence = |_| {
            let centre = LatLon::new(30.0 + side * rng.f64(), side * rng.f64());
            let (radius, turns) = (50.0 + 450.0 * rng.f64(), rng.f64());
            let corner = |corner| moved(centre, radius, turns + f64::from(corner) / 6.0);
            Coordinates::polygon([[0, 1, 2, 3, 4, 5].map(corner)])
        };
        let names = Vec::from_iter((0..count).map(|number| number.to_string()));
        Self {
            title: format!("{count} fences"),
            coordinates: (0..count).map(fence).collect(),
            names,
        }
    }

    fn rings(&self) -> impl Iterator<Item = &Vec<LatLon>> {
        self.coordinates.iter().flat_map(|own| &own.polygons).flatten()
    }

    pub fn vertex_count(&self) -> usize {
        self.rings().map(|ring| ring.len() - usize::from(ring.first() == ring.last())).sum()
    }

    pub fn layer(&self) -> Layer {
        let mut layer = Layer::default();
        self.coordinates
            .iter()
            .for_each(|own| _ = layer.add(own.clone(), Rules::default()).unwrap());
        layer
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.coordinates
            .iter()
            .map(|own| Region::from_polygons(&own.polygons, Rules::default()).unwrap())
    }
}

pub struct Places {
    inside: Vec<LatLon>,
    beside_borders: Vec<LatLon>,
}

impl Places {
    /// Uniform ones inside the features, and others within 1 km of a vertex.
    pub fn of(features: &Features) -> Self {
        let (mut rng, index) = (fastrand::Rng::with_seed(2), features.layer().index().unwrap());
        let is_inside = |place: &LatLon| {
            !index.locate(&SpherePoint::snap(place, Precision::DEFAULT).unwrap()).is_empty()
        };
        let tries = (0..200 * PLACE_COUNT).map(|_| uniform_place(&mut rng));
        let inside = tries.filter(is_inside).take(PLACE_COUNT).collect();
        let vertices = Vec::from_iter(features.rings().flatten());
        let beside =
            |_| moved(*vertices[rng.usize(..vertices.len())], 1000.0 * rng.f64(), rng.f64());
        Self { inside, beside_borders: (0..PLACE_COUNT).map(beside).collect() }
    }

    /// Fences are too small for enough uniform places to fall inside.
    pub fn kinds(&self) -> impl Iterator<Item = (&str, &[LatLon])> {
        let all = [("inside", &self.inside[..]), ("beside borders", &self.beside_borders)];
        all.into_iter().filter(|kind| kind.1.len() == PLACE_COUNT)
    }
}
