//! The calls that promise not to allocate.
#![allow(
    unsafe_code,
    reason = "an allocator cannot be written without it; this one only counts and forwards"
)]

use crate::random_place;
use fastrand::Rng;
use ratsphere::geometry::{Distance, GreatArc, Polyline, Ring, in_circle, orientation};
use ratsphere::key::{KeyRange, TrackReader, TrackWriter, cover_box, cover_cap};
use ratsphere::{Key, LatLon, Precision, SpherePoint, Strategy};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(work: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    black_box(work());
    ALLOCATIONS.get() - before
}

#[test]
fn snapping_strategies_and_predicates_stay_on_the_stack() {
    assert_eq!(allocations(|| vec![0_u8; 9]), 1);
    let (mut rng, e) = (Rng::with_seed(1), Precision::DEFAULT);
    let mut places: Vec<LatLon> = (0..3000).map(|_| random_place(&mut rng)).collect();
    places.extend(
        [(90.0, 0.0), (45.0, 0.0), (10.0, 45.0), (89.9999999, 7.0), (5e-324, 1e308)]
            .map(|(a, b)| LatLon::new(a, b)),
    );
    let count = allocations(|| {
        for &place in &places {
            black_box(SpherePoint::<3, i64>::snap(place, e).unwrap());
            for strategy in [
                Strategy::ContinuedFraction,
                Strategy::JacobiPerron,
                Strategy::Lattice,
                Strategy::Smallest,
            ] {
                black_box(SpherePoint::<3, i128>::snap_with(place, e, strategy).unwrap());
            }
        }
        for vector in [[64.0, 1023.0, 0.0], [64e300, 1023e300, 5e-324], [1e308, 1e308, 5e-324]] {
            black_box(SpherePoint::<3, i64>::snap(vector, Precision::MIN).unwrap());
        }
        let [a, b, c, d] = [(0, -10), (0, 20), (-5, 3), (30, 7)]
            .map(|(a, b)| SpherePoint::<3, i64>::snap(LatLon::new(a, b), e).unwrap());
        black_box((orientation(&a, &b, &a), in_circle(&a, &b, &c, &b)));
        GreatArc::new(a, b).unwrap().crossing(&GreatArc::new(c, d).unwrap(), e).unwrap().unwrap()
    });
    assert_eq!(count, 0);
}

#[test]
fn keys_fences_and_tracks_stay_on_the_stack() {
    let count = allocations(|| {
        let keys = [(0, -10), (0, 20), (30, 7)].map(|(a, b)| Key::snap(LatLon::new(a, b)).unwrap());
        let (fix, distance) = (keys[2].to_point(), Distance::from_metres(200).unwrap());
        let (line, ring) = (Polyline::new(&keys[..2]).unwrap(), Ring::new(&keys).unwrap());
        black_box((line.is_within(distance, &fix), line.metres_to(&fix), ring.locate(&fix)));
        let (mut room, mut buffer) = ([KeyRange::default(); 8], [0; 99]);
        black_box(cover_cap(&fix, distance, &mut room).unwrap());
        black_box(cover_box(LatLon::new(1.5, 2.0), LatLon::new(3.0, 4.0), &mut room).unwrap());
        let mut track = TrackWriter::new(&mut buffer).unwrap();
        keys.iter().for_each(|&key| track.push(key).unwrap());
        (TrackReader::new(track.finish()).unwrap().last(), Key::try_from(fix), fix.to_e7())
    });
    assert_eq!(count, 0);
}

#[test]
fn an_atlas_is_opened_and_asked_on_the_stack() {
    let count = allocations(|| {
        let atlas = ratsphere::atlas::Atlas::open(crate::atlas_bytes::GOLDEN).unwrap();
        let (fix, far) = (
            Key::snap(LatLon::new(61, 2)).unwrap().to_point(),
            Distance::from_metres(3e5).unwrap(),
        );
        black_box(atlas.within(&fix, far, &mut [0; 32]).unwrap());
        black_box((atlas.is_near_border(&fix, far).unwrap(), atlas.nearest_border(&fix).unwrap()));
        (
            atlas.verify(),
            atlas.locate(&fix).map(|own| atlas.label(own.unwrap().feature).unwrap().len()).max(),
        )
    });
    assert_eq!(count, 0);
}
