//! Random insertions and removals on a coarse grid, validated after each.
#![no_main]

use ratsphere::delaunay::Triangulation;
use ratsphere::{LatLon, SpherePoint, Strategy};
use ratsphere_fuzz::{editor::Editor, mesh_oracle, precision};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [setup, edits @ ..] = data else { return };
    let e = precision(*setup, 7);
    // From a patch of a few grid cells over a chart's corner, to the whole sphere.
    let (origin, step) =
        [([0.0, 0.0], 15.0), ([0.0, 0.0], 1.5), ([35.0, 45.0], 0.1), ([0.0, 0.0], 45.0)]
            [usize::from(setup >> 2) % 4];
    let mut editor = Editor::new(Triangulation::new(e).unwrap());
    for &[action, first, second] in edits.as_chunks::<3>().0.iter().take(64) {
        let lat = origin[0] + step * f64::from(first as i8) % 105.0;
        let place = LatLon::new(lat.clamp(-90.0, 90.0), origin[1] + step * f64::from(second as i8));
        let strategy = if action >= 240 { Strategy::Smallest } else { Strategy::FixedPoint };
        editor.edit(
            action,
            SpherePoint::snap_with(place, e, strategy).unwrap().point,
            [first, second].map(usize::from),
        );
    }
    mesh_oracle::check(&editor.mesh);
    editor.dismantle();
});
