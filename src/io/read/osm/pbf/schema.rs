//! The fields of the PBF messages that we read. `prost` decodes them and skips the others.
//!
//! The `osmpbf` crate would hide the deltas, whose sums it lets overflow, and the columns' lengths,
//! which it does not compare. Parts kept as `Bytes` are decoded one at a time, or never.

use prost::{Message, bytes::Bytes};
use std::{string::String, vec::Vec};

#[derive(Message)]
pub(super) struct BlobHeader {
    #[prost(string, tag = "1")]
    pub(super) kind: String,
    #[prost(uint64, tag = "3")]
    pub(super) blob_bytes: u64,
}

#[derive(Message)]
pub(super) struct Blob {
    #[prost(bytes = "bytes", optional, tag = "1")]
    pub(super) raw: Option<Bytes>,
    #[prost(uint64, optional, tag = "2")]
    pub(super) unpacked_bytes: Option<u64>,
    #[prost(bytes = "bytes", optional, tag = "3")]
    pub(super) zlib: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = "4")]
    pub(super) lzma: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = "5")]
    pub(super) bzip2: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = "6")]
    pub(super) lz4: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = "7")]
    pub(super) zstd: Option<Bytes>,
}

#[derive(Message)]
pub(super) struct HeaderBlock {
    #[prost(string, repeated, tag = "4")]
    pub(super) required_features: Vec<String>,
    #[prost(string, repeated, tag = "5")]
    pub(super) optional_features: Vec<String>,
}

#[derive(Message)]
pub(super) struct DataBlock {
    #[prost(bytes = "bytes", tag = "1")]
    pub(super) string_table: Bytes,
    #[prost(bytes = "bytes", repeated, tag = "2")]
    pub(super) groups: Vec<Bytes>,
    /// In nanodegrees, as are the offsets.
    #[prost(int64, optional, tag = "17", default = "100")]
    pub(super) granularity: Option<i64>,
    #[prost(int64, tag = "19")]
    pub(super) lat_offset: i64,
    #[prost(int64, tag = "20")]
    pub(super) lon_offset: i64,
}

#[derive(Message)]
pub(super) struct StringTable {
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub(super) strings: Vec<Bytes>,
}

#[derive(Message)]
pub(super) struct Group {
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub(super) nodes: Vec<Bytes>,
    #[prost(message, optional, tag = "2")]
    pub(super) dense_nodes: Option<DenseNodes>,
    #[prost(bytes = "bytes", repeated, tag = "3")]
    pub(super) ways: Vec<Bytes>,
    #[prost(bytes = "bytes", repeated, tag = "4")]
    pub(super) relations: Vec<Bytes>,
}

#[derive(Message)]
pub(super) struct Node {
    #[prost(sint64, optional, tag = "1")]
    pub(super) id: Option<i64>,
    #[prost(message, optional, tag = "4")]
    pub(super) info: Option<Info>,
    #[prost(sint64, optional, tag = "8")]
    pub(super) lat: Option<i64>,
    #[prost(sint64, optional, tag = "9")]
    pub(super) lon: Option<i64>,
}

#[derive(Message)]
pub(super) struct Info {
    #[prost(int32, tag = "1")]
    pub(super) version: i32,
}

#[derive(Message)]
pub(super) struct DenseInfo {
    #[prost(bytes = "bytes", tag = "1")]
    pub(super) versions: Bytes,
}

/// Each column holds differences. They stay packed, since a node can take three bytes, and a
/// column may come in several runs.
#[derive(Message)]
pub(super) struct DenseNodes {
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub(super) ids: Vec<Bytes>,
    #[prost(message, optional, tag = "5")]
    pub(super) info: Option<DenseInfo>,
    #[prost(bytes = "bytes", repeated, tag = "8")]
    pub(super) lats: Vec<Bytes>,
    #[prost(bytes = "bytes", repeated, tag = "9")]
    pub(super) lons: Vec<Bytes>,
}

/// The members' ids are differences, and their type is 1 for a way.
#[derive(Message)]
pub(super) struct Relation {
    #[prost(int64, tag = "1")]
    pub(super) id: i64,
    #[prost(uint64, repeated, tag = "2")]
    pub(super) keys: Vec<u64>,
    #[prost(uint64, repeated, tag = "3")]
    pub(super) values: Vec<u64>,
    #[prost(message, optional, tag = "4")]
    pub(super) info: Option<Info>,
    #[prost(sint64, repeated, tag = "9")]
    pub(super) members: Vec<i64>,
    #[prost(int32, repeated, tag = "10")]
    pub(super) types: Vec<i32>,
}

/// Keys and values index the string table, and the other columns hold differences.
#[derive(Message)]
pub(super) struct Way {
    #[prost(int64, tag = "1")]
    pub(super) id: i64,
    #[prost(uint64, repeated, tag = "2")]
    pub(super) keys: Vec<u64>,
    #[prost(uint64, repeated, tag = "3")]
    pub(super) values: Vec<u64>,
    #[prost(message, optional, tag = "4")]
    pub(super) info: Option<Info>,
    #[prost(sint64, repeated, tag = "8")]
    pub(super) references: Vec<i64>,
    #[prost(sint64, repeated, tag = "9")]
    pub(super) lats: Vec<i64>,
    #[prost(sint64, repeated, tag = "10")]
    pub(super) lons: Vec<i64>,
}
