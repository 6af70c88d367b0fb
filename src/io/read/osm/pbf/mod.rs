//! OpenStreetMap's binary form. Blocks are unpacked on all cores.

mod block;
mod schema;

use super::collect::{Collector, Objects, needs_ways};
use crate::io::fault::quoted;
use crate::io::parallel::{self, map_in_order};
use crate::io::read::{Options, Sink};
use crate::io::{Fault, Place};
use block::damaged;
use flate2::{Decompress, FlushDecompress, Status};
use prost::{Message, bytes::Bytes};
use schema::{Blob, BlobHeader, HeaderBlock};
use std::io::{BufRead, BufReader, Read};
use std::{format, string::String, vec::Vec};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

const LOCATIONS_LEFT_OUT: &str =
    "locations that stand only on ways are left out; --tag takes those of the matching ways";

/// The format's own limit, packed or not.
const MAX_BLOCK_BYTES: u64 = 32 << 20;

fn buffer(length: u64) -> Result<Vec<u8>, Fault> {
    if length > MAX_BLOCK_BYTES {
        return Err(Fault::new("the block is damaged, or over 32 MiB"));
    }
    Ok(Vec::with_capacity(length as usize))
}

fn take(reader: &mut impl Read, length: u64) -> Result<Bytes, Fault> {
    let mut bytes = buffer(length)?;
    if reader.take(length).read_to_end(&mut bytes)? as u64 != length {
        return Err(Fault::new("the file is cut off"));
    }
    Ok(bytes.into())
}

/// The next block's type and its packed bytes.
fn next_blob(reader: &mut impl BufRead) -> Result<Option<(String, Bytes)>, Fault> {
    if reader.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let length = take(reader, 4)?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let header = BlobHeader::decode(take(reader, length)?).map_err(damaged)?;
    Ok(Some((header.kind, take(reader, header.blob_bytes)?)))
}

fn unpack(packed: Bytes) -> Result<Bytes, Fault> {
    match Blob::decode(packed).map_err(damaged)? {
        Blob { raw: Some(raw), .. } => Ok(raw),
        Blob { zlib: Some(zlib), unpacked_bytes, .. } => {
            let mut bytes = buffer(unpacked_bytes.unwrap_or(MAX_BLOCK_BYTES))?;
            let status = Decompress::new(true)
                .decompress_vec(&zlib, &mut bytes, FlushDecompress::Finish)
                .map_err(damaged)?;
            let is_whole = status == Status::StreamEnd
                && unpacked_bytes.is_none_or(|length| length == bytes.len() as u64);
            is_whole.then(|| bytes.into()).ok_or_else(|| damaged("it unpacks to another length"))
        }
        _ => Err(Fault::new("the block is damaged, or packed with something other than zlib")),
    }
}

/// Checks that we can read the file, and says whether its ways hold their nodes' locations.
fn read_header(bytes: Bytes) -> Result<bool, Fault> {
    let HeaderBlock { required_features, optional_features } =
        HeaderBlock::decode(bytes).map_err(damaged)?;
    if let Some(name) =
        required_features.iter().find(|name| !KNOWN_FEATURES.contains(&name.as_str()))
    {
        let name = quoted(name.as_bytes());
        return Err(Fault::new(format!(
            "the file needs the feature {name}, which is not supported"
        )));
    }
    Ok(required_features.iter().chain(&optional_features).any(|name| name == "LocationsOnWays"))
}

enum Decoded {
    Header { has_locations_on_ways: bool },
    Data(Objects),
}

fn decode(kind: &str, packed: Bytes, options: &Options) -> Result<Decoded, Fault> {
    match kind {
        "OSMData" => block::read(unpack(packed)?, options).map(Decoded::Data),
        "OSMHeader" => Ok(Decoded::Header { has_locations_on_ways: read_header(unpack(packed)?)? }),
        _ => {
            Err(Fault::new(format!("the block is of the unknown type {}", quoted(kind.as_bytes()))))
        }
    }
}

pub(in crate::io::read) fn read(
    reader: impl Read,
    options: &Options,
    sink: Sink<'_>,
) -> Result<(), Fault> {
    let (mut reader, mut collector) =
        (BufReader::with_capacity(1 << 16, reader), Collector::new(options, sink));
    let produce = |emit: parallel::Sink<'_, ((String, Bytes), Place)>| {
        for place in (1..).map(Place::Block) {
            let Some(blob) = next_blob(&mut reader).map_err(|fault| fault.at(place))? else {
                break;
            };
            emit((blob, place))?;
        }
        Ok(())
    };
    map_in_order(
        produce,
        |((_, packed), _)| packed.len(),
        |((kind, packed), place)| decode(&kind, packed, options).map_err(|fault| fault.at(place)),
        |decoded| match decoded {
            Decoded::Data(objects) => collector.add(objects),
            Decoded::Header { has_locations_on_ways: true } if !needs_ways(options) => {
                collector.note(LOCATIONS_LEFT_OUT)
            }
            Decoded::Header { .. } => Ok(()),
        },
    )?;
    collector.finish()
}
