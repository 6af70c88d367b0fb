//! Snaps each fix, stores it as 32 bytes, and decides exactly whether it is inside a polygon.
#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::{Output, fixes, places, write_line};
use ratsphere::geometry::Ring;
use ratsphere::{Error, SpherePoint};

fn report(write: Output<'_>) -> Result<(), Error> {
    let corners = places::corners()?;
    let fence = Ring::new(&corners)?;
    fixes::for_each(&mut |fix| {
        // Only the stored bytes are kept, as a logger would keep them.
        match fix.snap().map(|point| point.to_le_bytes::<32>()) {
            Ok(stored) => {
                let containment = fence.locate(&SpherePoint::from_le_bytes(&stored)?);
                write_line(write, &[&stored], places::name_of(containment));
            }
            Err(_) => write_line(write, &[], "fix invalid"),
        }
        Ok(())
    })
}

firmware::program!(report);
