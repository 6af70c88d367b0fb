//! No bytes make an atlas panic, loop or name an unknown feature.
#![no_main]

use ratsphere::SpherePoint;
use ratsphere_fuzz::atlas_judge::ask_everything;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The last bytes choose a point, so that lookups go everywhere.
    let Some(last) = bytes.last_chunk::<3>() else { return };
    let chosen = SpherePoint::snap(
        last.map(|byte| i32::from(byte.cast_signed())),
        ratsphere::Precision::DEFAULT,
    );
    let _ = ask_everything(bytes, &[chosen.unwrap_or_default(), "2/7 3/7 6/7".parse().unwrap()]);
});
