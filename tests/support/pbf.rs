//! Writes PBF files field by field, so that they can be wrong in any way.
#![allow(dead_code, reason = "the fuzz target uses a part")]

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 128 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    [bytes, vec![value as u8]].concat()
}

pub fn number(tag: u64, value: i64) -> Vec<u8> {
    [varint(tag << 3), varint(value as u64)].concat()
}

pub fn nested(tag: u64, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [varint(tag << 3 | 2), varint(content.len() as u64), content].concat()
}

pub fn zigzag(value: i64) -> i64 {
    value << 1 ^ value >> 63
}

/// A packed column of signed numbers.
pub fn column(tag: u64, values: &[i64]) -> Vec<u8> {
    let bytes: Vec<u8> = values.iter().flat_map(|&value| varint(zigzag(value) as u64)).collect();
    nested(tag, &[&bytes])
}

pub fn framed(kind: &[u8], blob: &[u8]) -> Vec<u8> {
    let header = [nested(1, &[kind]), number(3, blob.len() as i64)].concat();
    [&(header.len() as u32).to_be_bytes(), &header[..], blob].concat()
}

/// A file of an empty header and one data blob.
pub fn with_blob(blob: &[u8]) -> Vec<u8> {
    [framed(b"OSMHeader", &nested(1, &[])), framed(b"OSMData", blob)].concat()
}

/// A file of one block, which is not packed.
pub fn with_block(parts: &[&[u8]]) -> Vec<u8> {
    with_blob(&nested(1, parts))
}
