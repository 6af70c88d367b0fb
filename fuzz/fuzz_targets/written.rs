//! Overlays of rings that miss by millimetres, judged as they are written.
#![no_main]

use ratsphere_fuzz::{near_misses, written_oracle::assert_right_as_written};

libfuzzer_sys::fuzz_target!(|words: Vec<u16>| {
    let mut words = words.into_iter();
    for region in near_misses::results(&mut || f64::from(words.next().unwrap_or(0)) / 65_536.0) {
        assert_right_as_written(&region, [1000.0, 10.0][usize::from(region.perimeter() < 1e-3)]);
    }
});
