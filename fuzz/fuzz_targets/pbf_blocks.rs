//! No block makes the PBF reader panic. Checksums would keep `parsers` from getting this far.
#![no_main]

use ratsphere::io::internals::Options;
use ratsphere_fuzz::{pbf, read_and_check, use_one_thread};

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |data: &[u8]| {
    let [flags, block @ ..] = data else { return };
    let options = Options {
        as_network: flags & 1 == 1,
        tags: Vec::from_iter((flags & 2 == 2).then(|| ("highway".into(), None))),
        ..Options::default()
    };
    read_and_check(&pbf::with_block(&[block]), &options);
});
