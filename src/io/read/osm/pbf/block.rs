//! The nodes and ways of one unpacked block.

use super::schema::{DataBlock, DenseNodes, Group, Node, StringTable, Way};
use crate::io::read::Options;
use crate::io::read::osm::collect::{Objects, needs_ways};
use crate::io::read::osm::is_wanted;
use crate::io::{Fault, Place};
use prost::{Message, bytes::Bytes};
use std::format;

pub(super) fn damaged(cause: impl core::fmt::Display) -> Fault {
    Fault::new(format!("the block is damaged: {cause}"))
}

fn overflow() -> Fault {
    damaged("an id or a position overflows 64 bits")
}

/// Turns differences into values.
fn sum_up(column: &mut [i64]) -> Result<(), Fault> {
    let sum = column.iter_mut().try_fold(0_i64, |sum, entry| {
        *entry = sum.checked_add(*entry)?;
        Some(*entry)
    });
    sum.map(drop).ok_or_else(overflow)
}

struct Reader<'a> {
    block: &'a DataBlock,
    options: &'a Options,
    /// Empty unless tags are asked for.
    table: StringTable,
    objects: Objects,
}

impl Reader<'_> {
    #[inline]
    fn nanodegrees(&self, lat: i64, lon: i64) -> Result<(i64, i64), Fault> {
        let scaled = |value: i64, offset: i64| {
            value.checked_mul(self.block.granularity())?.checked_add(offset)
        };
        scaled(lat, self.block.lat_offset)
            .zip(scaled(lon, self.block.lon_offset))
            .ok_or_else(overflow)
    }

    /// Each node's id, latitude and longitude, from columns of which only `ids` is summed up.
    fn add_nodes(
        &mut self,
        ids: &[i64],
        [lats, lons]: [&mut [i64]; 2],
        may_be_absent: bool,
    ) -> Result<(), Fault> {
        if lats.len() != ids.len() || lons.len() != ids.len() {
            return Err(damaged("its ids, latitudes and longitudes differ in number"));
        }
        sum_up(lats).and_then(|()| sum_up(lons))?;
        for ((&id, &lat), &lon) in ids.iter().zip(&*lats).zip(&*lons) {
            let (lat, lon) = self.nanodegrees(lat, lon)?;
            // On a way, an absent node has a location beyond the poles.
            if !may_be_absent || lat.unsigned_abs() <= 90_000_000_000 {
                self.objects.add_nanodegrees(id, lat, lon)?;
            }
        }
        Ok(())
    }

    fn has_wanted_tag(&self, way: &Way) -> Result<bool, Fault> {
        if way.keys.len() != way.values.len() {
            return Err(damaged("its keys and values differ in number"));
        }
        let text = |index: u64| {
            let found = usize::try_from(index).ok().and_then(|index| self.table.strings.get(index));
            found.ok_or_else(|| damaged("a tag is not in its string table"))
        };
        way.keys.iter().zip(&way.values).try_fold(false, |found, (&key, &value)| {
            Ok(found | is_wanted(self.options, text(key)?, text(value)?))
        })
    }

    fn add_way(&mut self, way: &mut Way) -> Result<(), Fault> {
        if !self.options.tags.is_empty() && !self.has_wanted_tag(way)? {
            return Ok(());
        }
        sum_up(&mut way.references)?;
        self.objects.add_way(way.id, way.references.iter().copied());
        if way.lats.is_empty() && way.lons.is_empty() {
            return Ok(());
        }
        self.add_nodes(&way.references, [&mut way.lats, &mut way.lons], true)
    }

    fn add_group(&mut self, group: Group) -> Result<(), Fault> {
        if let Some(DenseNodes { mut ids, mut lats, mut lons }) = group.dense_nodes {
            sum_up(&mut ids)?;
            self.add_nodes(&ids, [&mut lats, &mut lons], false)?;
        }
        for bytes in group.nodes {
            let Node { id: Some(id), lat: Some(lat), lon: Some(lon) } =
                Node::decode(&*bytes).map_err(damaged)?
            else {
                return Err(damaged("a node has no id or no position"));
            };
            self.add_nodes(&[id], [&mut [lat], &mut [lon]], false)?;
        }
        let mut way = Way::default();
        for bytes in group.ways.iter().filter(|_| needs_ways(self.options)) {
            way.clear();
            way.merge(&**bytes).map_err(damaged)?;
            self.add_way(&mut way).map_err(|fault| fault.at(Place::Way(way.id)))?;
        }
        Ok(())
    }
}

pub(super) fn read(bytes: Bytes, options: &Options) -> Result<Objects, Fault> {
    let block = &DataBlock::decode(bytes).map_err(damaged)?;
    if block.granularity() <= 0 {
        return Err(damaged("its granularity is not positive"));
    }
    let table = if options.tags.is_empty() { Bytes::new() } else { block.string_table.clone() };
    let table = StringTable::decode(table).map_err(damaged)?;
    let mut reader = Reader { block, options, table, objects: Objects::default() };
    for group in &block.groups {
        reader.add_group(Group::decode(group.clone()).map_err(damaged)?)?;
    }
    Ok(reader.objects)
}
