//! OpenStreetMap's binary form. Blocks are unpacked on all cores.

mod block;
mod schema;

use super::collect::{Collector, Objects};
use crate::format::fault::quoted;
use crate::format::parallel::{self, map_in_order};
use crate::format::read::{Options, Sink};
use crate::format::{Fault, Place};
use block::damaged;
use flate2::{Decompress, FlushDecompress, Status};
use prost::{Message, bytes::Bytes};
use schema::{Blob, BlobHeader, HeaderBlock};
use std::io::{BufRead, BufReader, Read};
use std::{format, string::String, vec::Vec};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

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

fn check_features(header: Bytes) -> Result<(), Fault> {
    let needed = HeaderBlock::decode(header).map_err(damaged)?.required_features;
    needed.iter().find(|name| !KNOWN_FEATURES.contains(&name.as_str())).map_or(Ok(()), |name| {
        let name = quoted(name.as_bytes());
        Err(Fault::new(format!("the file needs the feature {name}, which is not supported")))
    })
}

fn decode(kind: &str, packed: Bytes, options: &Options) -> Result<Objects, Fault> {
    match kind {
        "OSMData" => block::read(unpack(packed)?, options),
        "OSMHeader" => check_features(unpack(packed)?).map(|()| Objects::default()),
        _ => {
            Err(Fault::new(format!("the block is of the unknown type {}", quoted(kind.as_bytes()))))
        }
    }
}

pub(in crate::format::read) fn read(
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
        |((kind, packed), place)| decode(&kind, packed, options).map_err(|fault| fault.at(place)),
        |objects| collector.add(objects),
    )?;
    collector.finish()
}
