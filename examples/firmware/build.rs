//! Makes the tracker's atlas, and places to time it at. The variable ATLAS may name another atlas.

#[path = "../../tests/support/borders.rs"]
mod borders;

use ratsphere::atlas::{Atlas, AtlasError, Labels};
use ratsphere::region::{Layer, Rules};
use ratsphere::{Key, LatLon, Precision};
use std::{env, fs, path::Path};

const PLACE_COUNT: usize = 500;

/// In 10⁻⁷ degrees of latitude.
const HUNDREDS_OF_METRES: i32 = 9000;

fn made_up_atlas() -> Result<Vec<u8>, AtlasError> {
    let ((names, countries), mut layer) = (borders::countries(8), Layer::default());
    for country in countries {
        layer.add(country, Rules::default())?;
    }
    Ok(layer.to_atlas(Precision::DEFAULT, &Labels::new("name", names))?.bytes)
}

/// Uniform on the sphere.
fn anywhere(rng: &mut fastrand::Rng) -> [i32; 2] {
    let lat = (2.0 * rng.f64() - 1.0).asin().to_degrees();
    [(lat * 1e7) as i32, rng.i32(-1_800_000_000..1_800_000_000)]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=ATLAS");
    let bytes = match env::var("ATLAS") {
        Ok(path) => {
            println!("cargo::rerun-if-changed={path}");
            fs::read(path)?
        }
        Err(_) => made_up_atlas()?,
    };
    let (atlas, mut rng) = (Atlas::open(&bytes)?, fastrand::Rng::with_seed(1));
    let country = |[lat, lon]: [i32; 2]| {
        atlas.locate(&Key::snap(LatLon::from_e7(lat, lon)).ok()?.to_point()).next()?.ok()
    };
    let tries = (0..1000 * PLACE_COUNT).map(|_| anywhere(&mut rng));
    let inside = Vec::from_iter(tries.filter(|&own| country(own).is_some()).take(PLACE_COUNT));
    // Halving the way to a place in another country ends at a border.
    let beside_border = |&start: &[i32; 2]| {
        let mut others = (0..1000).map(|_| anywhere(&mut rng));
        let mut ends = [start, others.find(|&own| country(own) != country(start))?];
        for _ in 0..32 {
            let middle = [0, 1].map(|i| ends[0][i].midpoint(ends[1][i]));
            ends[usize::from(country(middle) != country(start))] = middle;
        }
        Some(ends[0].map(|angle| angle + rng.i32(-3 * HUNDREDS_OF_METRES..3 * HUNDREDS_OF_METRES)))
    };
    let beside = Vec::from_iter(inside.iter().filter_map(beside_border));

    let folder = env::var("OUT_DIR")?;
    let write = |name: &str, bytes: &[u8]| fs::write(Path::new(&folder).join(name), bytes);
    for (name, places) in [("inside", inside), ("beside-borders", beside)] {
        write(
            name,
            &Vec::from_iter(places.as_flattened().iter().flat_map(|own| own.to_le_bytes())),
        )?;
    }
    Ok(write("world.atlas", &bytes)?)
}
