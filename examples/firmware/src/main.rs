//! A geofence for a Cortex-M3 with no allocator and no FPU. Built for the host, it prints the same.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod board;
mod fence;
mod fixes;

use fence::Fence;
use ratsphere::{Error, SpherePoint};

/// Writes a line for each fix: its 32 bytes in hexadecimal, and where it is.
fn report(mut write: impl FnMut(&[u8])) -> Result<(), Error> {
    let fence = Fence::new()?;
    for fix in fixes::all() {
        // Only the stored bytes are kept, as a logger would keep them.
        let stored = fix.snap().map(|point| point.to_le_bytes::<32>());
        let (stored, verdict) = match stored {
            Ok(stored) => (stored, fence.classify(&SpherePoint::from_le_bytes(&stored)?)),
            Err(_) => ([0; 32], "invalid"),
        };
        let hex = stored.map(|byte| {
            [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
        });
        [hex.as_flattened(), b" ", verdict.as_bytes(), b"\n"].into_iter().for_each(&mut write);
    }
    Ok(())
}

#[cfg(not(target_os = "none"))]
fn main() -> Result<(), Error> {
    report(|bytes| print!("{}", String::from_utf8_lossy(bytes)))
}
