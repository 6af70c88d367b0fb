//! Simple cells and the tree of boxes, as they are shipped, against repaired cells and every pair.

use super::{Cells, Overlaps};
use crate::Precision;
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::shortcuts::{Shortcut, without_shortcuts};
use core::f64::consts::TAU;
use fastrand::Rng;
use std::vec::Vec;

const CELLS: usize = 12;
const CORNERS: usize = 5;

/// The latitudes and longitudes of cells that are convex, dented or crossed, of about a size in degrees.
fn cells(rng: &mut Rng, [lat, lon]: [f64; 2], size: f64) -> (Vec<f64>, Vec<f64>) {
    let cell = |_| {
        let ([north, east], start) = ([(); 2].map(|()| rng.f64() - 0.5), rng.f64());
        let (dent, stride) = [(0.0, 1.0), (0.8, -1.0), (0.0, 2.0)][rng.usize(..3)];
        core::array::from_fn::<_, CORNERS, _>(|corner| {
            let (sine, cosine) =
                (TAU * (start + stride * corner as f64 / CORNERS as f64)).sin_cos();
            let radius = 0.5 * (1.0 - dent * rng.f64());
            (lat + size * (north + radius * sine), lon + size * (east + radius * cosine))
        })
    };
    (0..CELLS).flat_map(cell).unzip()
}

#[test]
fn cells_share_what_their_repairs_share() {
    let mut rng = Rng::with_seed(1);
    for centre in [[0.0, 0.0], [35.264, 45.0], [-20.0, 180.0]] {
        for size in [1e-4, 0.1, 50.0] {
            let sides = [(); 2].map(|()| cells(&mut rng, centre, size));
            let work = || {
                let [source, target] =
                    sides.each_ref().map(|(lat, lon)| Cells::mesh(lat, lon, CORNERS).unwrap());
                let (overlaps, mut areas) =
                    (Overlaps::new(&source, &target).unwrap(), [[0.0; CELLS]; CELLS]);
                for (target, row) in areas.iter_mut().enumerate() {
                    overlaps.row(target).for_each(|(source, area)| row[source] = area);
                }
                areas.concat()
            };
            let (shipped, plain) = (work(), without_shortcuts(work));
            assert!(Shortcut::SimpleCells.was_taken());
            assert!(plain.iter().filter(|&&area| area > 0.0).count() > 50);
            // A repair moves the boundaries, which are under ten sizes long.
            let bound = 10.0 * size.to_radians() * MOST_SHIFT * step(Precision::DEFAULT);
            for (shipped, plain) in shipped.iter().zip(plain) {
                assert!((shipped - plain).abs() < bound, "{centre:?} {size} {shipped} {plain}");
            }
        }
    }
}
