//! Quality meshes of polygons and kept lines with sharp corners, against their guarantees.
#![no_main]

#[allow(dead_code, reason = "the tests read more of the measures")]
#[path = "../../tests/support/meshing_oracle.rs"]
mod meshing_oracle;

use ratsphere::LatLon;
use ratsphere::meshing::{Mesh, MeshError, Mesher, Spacing};
use ratsphere::region::{Region, Rules};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [setup, flags, corners @ ..] = data else { return };
    let (origin, step) =
        [([0.0, 0.0], 0.5), ([35.0, 45.0], 0.01), ([80.0, 179.0], 0.03), ([10.0, 7.0], 1e-6)]
            [usize::from(setup % 4)];
    // Squeezing one way sharpens the corners.
    let squeeze = [1.0, 0.2, 0.03, 0.004][usize::from(setup >> 2) % 4];
    let place = |&[north, east]: &[u8; 2]| {
        let [north, east] = [north, east].map(|byte| step * f64::from(byte as i8));
        LatLon::new(origin[0] + squeeze * north, origin[1] + east)
    };
    let places = Vec::from_iter(corners.as_chunks().0.iter().take(10).map(place));
    let (ring, kept) = places.split_at(places.len().saturating_sub(usize::from(setup >> 6)));
    let region = Region::from_polygons([[ring]], Rules::default()).unwrap();
    let spacing = (step * [20.0, 70.0_f64][usize::from(flags & 1)]).to_radians();
    let coarsens = flags & 2 == 0;
    let mesher = Mesher::new(Spacing::Uniform(spacing)).region(&region).keep_line(kept);
    let mesh = match mesher.coarsen(coarsens).optimize(flags & 4 != 0).max_vertices(3000).build() {
        Err(MeshError::TooManyVertices { .. }) => return,
        other => other.unwrap(),
    };
    assert_eq!(mesh.triangulation().validate(), Ok(()));
    let area = meshing_oracle::check(&mesh).area;
    assert!(coarsens || (area - region.area()).abs() <= 4e-9 * region.perimeter());
    assert_eq!(Mesh::from_bytes(&mesh.to_bytes()).unwrap().faces(), mesh.faces());
});
