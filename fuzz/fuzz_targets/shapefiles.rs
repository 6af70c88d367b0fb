//! A Shapefile with changed bytes makes no reader panic, and whatever it accepts can be written again.
#![no_main]

use ratsphere::io::{Feature, Geometry, Reader, RegionFormat, RegionWriter, Value};
use std::io::{Read, Write};

const SHAPES: [&str; 4] = [
    "POINT (1 2)",
    "MULTIPOINT (1 2, 3 4)",
    "MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))",
    "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1)), ((20 0, 21 0, 20 1, 20 0)))",
];

fn written(features: &[Feature]) -> Option<Vec<u8>> {
    let mut zip = Vec::new();
    let mut writer = RegionWriter::new(RegionFormat::Shapefile).start(&mut zip).unwrap();
    features
        .iter()
        .try_for_each(|feature| writer.write(feature))
        .and_then(|()| writer.finish())
        .ok()?;
    Some(zip)
}

fn read(zip: &[u8]) -> Option<Vec<Feature>> {
    let mut features = Vec::new();
    let keep = |feature| {
        features.push(feature);
        Ok(())
    };
    Reader::new(zip).for_each_feature(keep).ok().map(|_| features)
}

/// Each change has a member of the archive, a position and a byte. At the end, it cuts one off.
fn changed(zip: &[u8], changes: &[(u8, u16, u8)]) -> Vec<u8> {
    let (archive, mut out) = (rawzip::ZipArchive::from_slice(zip).unwrap(), Vec::new());
    let (mut entries, mut writer, mut number) =
        (archive.entries(), rawzip::ZipArchiveWriter::new(&mut out), 0);
    while let Some(entry) = entries.next_entry().unwrap() {
        let (mut bytes, packed) = (Vec::new(), archive.get_entry(entry.wayfinder()).unwrap());
        flate2::read::DeflateDecoder::new(packed.data()).read_to_end(&mut bytes).unwrap();
        for &(_, position, byte) in changes.iter().filter(|change| change.0 % 5 == number) {
            let position = usize::from(position) % (bytes.len() + 1);
            if position < bytes.len() {
                bytes[position] = byte
            } else {
                bytes.truncate(position.saturating_sub(byte.into()))
            }
        }
        let name = String::from_utf8(entry.file_path().as_ref().to_vec()).unwrap();
        let (mut member, settings) = writer.new_file(&*name).start().unwrap();
        let mut counted = settings.wrap(&mut member);
        counted.write_all(&bytes).unwrap();
        let (_, sums) = counted.finish().unwrap();
        member.finish(sums).unwrap();
        number += 1;
    }
    writer.finish().unwrap();
    out
}

libfuzzer_sys::fuzz_target!(init: ratsphere_fuzz::use_one_thread(), |input: (u8, Vec<(u8, u16, u8)>)| {
    let feature = |geometry| {
        let values: [Value; 4] = ["Zoë".into(), 1.5.into(), true.into(), "2024-03-05".into()];
        ["a", "b", "c", "d"].into_iter().zip(values).fold(Feature::of(geometry), |own, (name, value)| own.with_property(name, value))
    };
    let shape = Geometry::from_wkt(SHAPES[usize::from(input.0) % 4]).ok();
    let zip = written(&[feature(shape.clone()), feature(None), feature(shape)]).unwrap();
    let Some(features) = read(&changed(&zip, &input.1)) else { return assert!(!input.1.is_empty()) };
    if let Some(again) = written(&features) {
        assert_eq!(read(&again).map(|features| features.len()), Some(features.len()));
    }
});
