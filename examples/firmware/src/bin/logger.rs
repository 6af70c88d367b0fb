//! Keeps fixes as keys, asks whether they are in a fence or on a route, and packs them for a radio.
#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::places::{self, ROUTE};
use firmware::{Output, fixes, write_line};
use ratsphere::Error;
use ratsphere::geometry::{Distance, Polyline, Ring};
use ratsphere::key::{KeyRange, TrackReader, TrackWriter, cover_cap};

/// Writes a line for each fix: its key, its degrees, its metres from the route, and where it is.
#[inline(never)]
fn report_fixes(corridor: Distance, write: Output<'_>) -> Result<(), Error> {
    let corners = places::corners()?;
    let (fence, route) = (Ring::new(&corners)?, Polyline::new(&ROUTE)?);
    fixes::for_each(&mut |fix| {
        let Ok(key) = fix.key() else { return Ok(()) };
        let (point, degrees) = (key.to_point(), key.to_e7());
        let degrees = [degrees.lat.0, degrees.lon.0].map(i32::to_be_bytes);
        let metres = route.metres_to(&point).map(|bound| bound.to_be_bytes());
        let verdict = match route.is_within(corridor, &point) {
            true => "route",
            false => places::name_of(fence.locate(&point)),
        };
        let fields = [&key.to_be_bytes(), degrees.as_flattened(), metres.as_flattened()];
        write_line(write, &fields, verdict);
        Ok(())
    })
}

/// Packs a drive into a radio packet, reads that back, and covers the corridor about its last fix.
#[inline(never)]
fn report_track(corridor: Distance, write: Output<'_>) -> Result<(), Error> {
    let mut packet = [0; 222];
    let mut track = TrackWriter::new(&mut packet)?;
    for fix in fixes::drive() {
        if track.push(fix.key()?) == Err(Error::BufferFull) {
            break;
        }
    }
    let packet = track.finish();
    write_line(write, &[packet], "track");
    let last = TrackReader::new(packet)?.last().ok_or(Error::NoVertices)?;
    for range in cover_cap(&last.into(), corridor, &mut [KeyRange::default(); 8])? {
        write_line(write, &[&range.first.to_be_bytes(), &range.last.to_be_bytes()], "range");
    }
    Ok(())
}

fn report(write: Output<'_>) -> Result<(), Error> {
    let corridor = Distance::from_metres(200)?;
    report_fixes(corridor, write)?;
    report_track(corridor, write)
}

firmware::program!(report);
