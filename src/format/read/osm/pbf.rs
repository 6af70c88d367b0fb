//! OpenStreetMap's binary form. Blocks are unpacked on all cores.

use super::collect::{Collector, Objects, needs_ways};
use super::is_wanted;
use crate::format::fault::quoted;
use crate::format::parallel::map_in_order;
use crate::format::read::{MAX_RECORD_BYTES, Options, Sink};
use crate::format::{Fault, Place};
use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock};
use std::format;
use std::io::{self, BufRead, BufReader, Read};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// Reads one block, and knows whether the file ended inside it, which the parser does not check.
struct Watched<R> {
    reader: R,
    ran_out: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.ran_out |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

fn damaged(error: osmpbf::Error) -> Fault {
    Fault::new(format!(
        "the block is damaged, over 32 MiB, or packed with something other than zlib ({error})"
    ))
}

fn next_blob(reader: &mut (impl BufRead + Send)) -> Result<Option<Blob>, Fault> {
    if reader.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut watched = Watched { reader: reader.take(MAX_RECORD_BYTES as u64), ran_out: false };
    match BlobReader::new(&mut watched).next() {
        Some(blob) if !watched.ran_out => blob.map(Some).map_err(damaged),
        _ => Err(Fault::new("the file is cut off, or the block is over 64 MiB")),
    }
}

fn read_block(block: &PrimitiveBlock, options: &Options) -> Result<Objects, Fault> {
    let mut objects = Objects::default();
    let text =
        |index: u32| block.raw_stringtable().get(index as usize).map_or(&[][..], |text| text);
    for group in block.groups() {
        group.dense_nodes().try_for_each(|node| {
            objects.add_nanodegrees(node.id(), node.nano_lat(), node.nano_lon())
        })?;
        group.nodes().try_for_each(|node| {
            objects.add_nanodegrees(node.id(), node.nano_lat(), node.nano_lon())
        })?;
        for way in group.ways().filter(|_| needs_ways(options)) {
            if options.tags.is_empty()
                || way.raw_tags().any(|(key, value)| is_wanted(options, text(key), text(value)))
            {
                objects.add_way(way.id(), way.refs());
                // An absent node has a location beyond the poles.
                let located = way
                    .refs()
                    .zip(way.node_locations())
                    .filter(|(_, at)| at.nano_lat().unsigned_abs() <= 90_000_000_000);
                located.into_iter().try_for_each(|(id, at)| {
                    objects.add_nanodegrees(id, at.nano_lat(), at.nano_lon())
                })?;
            }
        }
    }
    Ok(objects)
}

fn decode(blob: &Blob, options: &Options) -> Result<Objects, Fault> {
    match blob.decode().map_err(damaged)? {
        BlobDecode::OsmData(block) => read_block(&block, options),
        BlobDecode::OsmHeader(header) => match header
            .required_features()
            .iter()
            .find(|name| !KNOWN_FEATURES.contains(&name.as_str()))
        {
            Some(name) => Err(Fault::new(format!(
                "the file needs the feature {}, which is not supported",
                quoted(name.as_bytes())
            ))),
            None => Ok(Objects::default()),
        },
        BlobDecode::Unknown(name) => {
            Err(Fault::new(format!("the block is of the unknown type {}", quoted(name.as_bytes()))))
        }
    }
}

pub(in crate::format::read) fn read(
    reader: impl Read + Send,
    options: &Options,
    sink: Sink<'_>,
) -> Result<(), Fault> {
    let (mut reader, mut collector) =
        (BufReader::with_capacity(1 << 16, reader), Collector::new(options, sink));
    let produce = |emit: crate::format::parallel::Sink<'_, (Blob, Place)>| {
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
        |(blob, place)| decode(&blob, options).map_err(|fault| fault.at(place)),
        |objects| collector.add(objects),
    )?;
    collector.finish()
}
