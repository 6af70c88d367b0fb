//! A tracker for a Cortex-M3 with no allocator and no FPU. Built for the host, it prints the same.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod board;
#[cfg(target_os = "none")]
mod costs;
mod fence;
mod fixes;

use fence::{Fence, ROUTE};
use ratsphere::geometry::Polyline;
use ratsphere::key::{KeyRange, TrackReader, TrackWriter, cover_cap};
use ratsphere::{Error, Key};

type Output<'a> = &'a mut dyn FnMut(&[u8]);

/// Writes some fields in hexadecimal, and then a word.
fn write_line(write: Output<'_>, fields: &[&[u8]], word: &str) {
    for field in fields {
        for chunk in field.chunks(32) {
            let mut hex = [[0; 2]; 32];
            for (digits, byte) in hex.iter_mut().zip(chunk) {
                *digits = [byte >> 4, byte & 15].map(|n| b"0123456789abcdef"[usize::from(n)]);
            }
            write(hex[..chunk.len()].as_flattened());
        }
        write(b" ");
    }
    write(word.as_bytes());
    write(b"\n");
}

/// Writes a line for each fix: its 32 bytes, its key, its degrees, its metres from the route, and where it is.
fn report_fixes(fence: &Fence, write: Output<'_>) -> Result<(), Error> {
    let route = Polyline::new(&ROUTE)?;
    for fix in fixes::all() {
        let Ok(key) = fix.snap().and_then(Key::try_from) else {
            write_line(write, &[], " invalid");
            continue;
        };
        let (point, degrees) = (key.to_point(), key.to_e7());
        let degrees = [degrees.lat.0, degrees.lon.0].map(i32::to_be_bytes);
        let metres = route.metres_to(&point).map(|bound| bound.to_be_bytes());
        let fields: [&[u8]; 4] = [
            &point.to_le_bytes::<32>(),
            &key.to_be_bytes(),
            degrees.as_flattened(),
            metres.as_flattened(),
        ];
        write_line(write, &fields, fence.classify(&point)?);
    }
    Ok(())
}

/// Packs a drive into a radio packet, reads that back, and covers the corridor about its last fix.
#[inline(never)]
fn report_track(fence: &Fence, write: Output<'_>) -> Result<(), Error> {
    let mut packet = [0; 222];
    let mut track = TrackWriter::new(&mut packet)?;
    for fix in fixes::drive() {
        if track.push(fix.snap()?.try_into()?) == Err(Error::BufferFull) {
            break;
        }
    }
    let packet = track.finish();
    write_line(write, &[packet], "track");
    let last = TrackReader::new(packet)?.last().ok_or(Error::NoVertices)?;
    for range in cover_cap(&last.into(), fence.corridor, &mut [KeyRange::default(); 8])? {
        write_line(write, &[&range.first.to_be_bytes(), &range.last.to_be_bytes()], "range");
    }
    Ok(())
}

fn report(write: Output<'_>) -> Result<(), Error> {
    let fence = Fence::new()?;
    report_fixes(&fence, write)?;
    report_track(&fence, write)
}

#[cfg(not(target_os = "none"))]
fn main() -> Result<(), Error> {
    report(&mut |bytes| print!("{}", String::from_utf8_lossy(bytes)))
}
