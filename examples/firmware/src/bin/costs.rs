//! The instructions of each call, counted by QEMU's clock.
#![no_std]
#![no_main]

use core::hint::black_box;
use cortex_m::peripheral::SYST;
use firmware::Output;
use firmware::fixes::{self, Fix};
use firmware::places::{self, ROUTE};
use firmware::world;
use ratsphere::SpherePoint;
use ratsphere::atlas::{Atlas, AtlasError};
use ratsphere::geometry::{Distance, Polyline, Ring, orientation};
use ratsphere::key::{KeyRange, cover_cap};

const CALIBRATION_LOOPS: u32 = 1_000_000;

/// The timer counts down through 24 bits. Under `-icount`, QEMU's clock advances by instructions.
fn ticks(work: &mut dyn FnMut()) -> u64 {
    let start = SYST::get_current();
    work();
    u64::from(start.wrapping_sub(SYST::get_current()) & 0xff_ffff)
}

/// A call is given a fix, and the points of the last three.
type Call<'a> = &'a dyn Fn(Fix, &[SpherePoint; 3]);

/// The ticks of snapping each fix and then making a call.
fn ticks_with(fixes: &mut dyn Iterator<Item = Fix>, call: Call<'_>) -> [u64; 2] {
    let (mut points, mut count) = ([SpherePoint::default(); 3], 0);
    let all = ticks(&mut || {
        for fix in &mut *fixes {
            points = [points[1], points[2], fix.snap().unwrap_or_default()];
            black_box(call)(fix, &points);
            count += 1;
        }
    });
    [all, count]
}

fn mean_instructions<Fixes: Iterator<Item = Fix>>(fixes: fn() -> Fixes, call: Call<'_>) -> u32 {
    // SAFETY: the loop changes only its own register and the flags.
    let known = ticks(&mut || unsafe {
        core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) CALIBRATION_LOOPS => _)
    });
    let ([idle, _], [busy, count]) =
        (ticks_with(&mut fixes(), &|_, _| ()), ticks_with(&mut fixes(), call));
    ((busy - idle) * 2 * u64::from(CALIBRATION_LOOPS) / known / count) as u32
}

fn write_figure(write: Output<'_>, name: &str, figure: u32) {
    write(name.as_bytes());
    write(b" ");
    for place in (0..=figure.max(1).ilog10()).rev() {
        write(&[b'0' + (figure / 10_u32.pow(place) % 10) as u8]);
    }
    write(b"\n");
}

/// Writes the name and the mean instructions of each call.
fn report(write: Output<'_>) -> Result<(), AtlasError> {
    let (corners, corridor) = (places::corners()?, Distance::from_metres(200)?);
    let (ring, route) = (Ring::new(&corners)?, Polyline::new(&ROUTE)?);
    let turn: Call<'_> = &|_, [a, b, c]| _ = black_box(orientation(a, b, c));
    let everywhere: [(&str, Call<'_>); 5] = [
        ("snap", &|fix, _| _ = black_box(fix.snap())),
        ("orientation", turn),
        ("key", &|fix, _| _ = black_box(fix.key())),
        ("to_e7", &|_, [.., at]| _ = black_box(at.to_e7())),
        ("ring", &|_, [.., at]| _ = black_box(ring.locate(at))),
    ];
    let on_the_road: [(&str, Call<'_>); 4] = [
        ("orientation_of_metres", turn),
        ("route", &|_, [.., at]| _ = black_box(route.is_within(corridor, at))),
        ("route_metres", &|_, [.., at]| _ = black_box(route.metres_to(at))),
        ("covering", &|_, [.., at]| {
            _ = black_box(cover_cap(at, corridor, &mut [KeyRange::default(); 8]));
        }),
    ];
    for (name, call) in everywhere {
        write_figure(write, name, mean_instructions(fixes::scattered, call));
    }
    for (name, call) in on_the_road {
        write_figure(write, name, mean_instructions(fixes::drive, call));
    }
    report_atlas(corridor, write)
}

/// Each question includes its snap.
fn report_atlas(near: Distance, write: Output<'_>) -> Result<(), AtlasError> {
    let atlas = Atlas::open(&world::ATLAS[..])?;
    let snap = |fix: Fix| fix.snap().unwrap_or_default();
    let questions: [(&str, Call<'_>); 4] = [
        ("locate", &|fix, _| atlas.locate(&snap(fix)).for_each(|holder| _ = black_box(holder))),
        ("is_near_border", &|fix, _| _ = black_box(atlas.is_near_border(&snap(fix), near))),
        ("within", &|fix, _| _ = black_box(atlas.within(&snap(fix), near, &mut [0; 8]))),
        ("nearest_border", &|fix, _| _ = black_box(atlas.nearest_border(&snap(fix)))),
    ];
    for (name, call) in questions {
        write(name.as_bytes());
        write_figure(write, "_inside", mean_instructions(world::inside, call));
        write(name.as_bytes());
        write_figure(write, "_beside_borders", mean_instructions(world::beside_borders, call));
    }
    Ok(())
}

firmware::program!(report);
