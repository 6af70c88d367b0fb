//! The nodes and ways of one unpacked block.

use super::schema::{DataBlock, DenseNodes, Group, Info, Node, Relation, StringTable, Way};
use crate::io::parallel::Sink;
use crate::io::read::Options;
use crate::io::read::osm::collect::{Objects, needs_ways};
use crate::io::read::osm::is_wanted;
use crate::io::read::osm::versions::{Type, Version};
use crate::io::{FileError, Place};
use prost::{Message, bytes::Bytes};
use std::format;

pub(super) fn damaged(cause: impl core::fmt::Display) -> FileError {
    FileError::new(format!("the block is damaged: {cause}"))
}

fn overflow() -> FileError {
    damaged("an id or a position overflows 64 bits")
}

/// Turns differences into values.
fn sum_up(column: &mut [i64]) -> Result<(), FileError> {
    let sum = column.iter_mut().try_fold(0_i64, |sum, entry| {
        *entry = sum.checked_add(*entry)?;
        Some(*entry)
    });
    sum.map(drop).ok_or_else(overflow)
}

/// The next value of a packed column of differences.
#[inline]
fn next_sum(column: &mut &[u8], sum: &mut i64) -> Result<i64, FileError> {
    if column.is_empty() {
        return Err(damaged(UNEVEN));
    }
    let zigzag = prost::encoding::decode_varint(column).map_err(damaged)?;
    *sum = sum.checked_add((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)).ok_or_else(overflow)?;
    Ok(*sum)
}

const UNEVEN: &str = "its ids, latitudes and longitudes differ in number";

struct Reader<'a> {
    block: &'a DataBlock,
    options: &'a Options,
    /// Empty unless tags are asked for.
    table: StringTable,
    objects: Objects,
    emit: Sink<'a, Objects>,
}

impl Reader<'_> {
    #[inline]
    fn nanodegrees(&self, lat: i64, lon: i64) -> Result<(i64, i64), FileError> {
        let scaled = |value: i64, offset: i64| {
            value.checked_mul(self.block.granularity())?.checked_add(offset)
        };
        scaled(lat, self.block.lat_offset)
            .zip(scaled(lon, self.block.lon_offset))
            .ok_or_else(overflow)
    }

    #[inline]
    fn hand_over_if_full(&mut self) -> Result<(), FileError> {
        if self.objects.is_full() {
            (self.emit)(core::mem::take(&mut self.objects))
        } else {
            Ok(())
        }
    }

    #[inline]
    fn add_node(
        &mut self,
        id: i64,
        lat: i64,
        lon: i64,
        may_be_absent: bool,
    ) -> Result<(), FileError> {
        let (lat, lon) = self.nanodegrees(lat, lon)?;
        // On a way, an absent node has a location beyond the poles.
        if !may_be_absent || lat.unsigned_abs() <= 90_000_000_000 {
            self.objects.add_nanodegrees(id, lat, lon)?;
        }
        self.hand_over_if_full()
    }

    fn add_version(&mut self, kind: Type, id: i64, info: Option<&Info>) {
        if let Some(version) = info.and_then(|info| u32::try_from(info.version).ok()) {
            self.objects.versions.push(Version { kind, id, version, is_invisible: false });
        }
    }

    fn add_dense_nodes(&mut self, dense: &DenseNodes) -> Result<(), FileError> {
        let columns = [&dense.ids, &dense.lats, &dense.lons].map(|runs| runs.concat());
        let [mut ids, mut lats, mut lons] = columns.each_ref().map(|column| &column[..]);
        let mut versions = dense.info.as_ref().map_or(&[][..], |info| &info.versions);
        let ([mut id, mut lat, mut lon], mut last) = ([0; 3], None);
        while !ids.is_empty() {
            next_sum(&mut ids, &mut id)?;
            if !versions.is_empty() {
                // History has a node's versions side by side, so no others need be kept.
                let version =
                    prost::encoding::decode_varint(&mut versions).map_err(damaged)? as i32;
                if let Some((_, before)) = last.replace((id, version)).filter(|last| last.0 == id) {
                    for version in [before, version] {
                        self.add_version(Type::Node, id, Some(&Info { version }));
                    }
                }
            }
            self.add_node(
                id,
                next_sum(&mut lats, &mut lat)?,
                next_sum(&mut lons, &mut lon)?,
                false,
            )?;
        }
        if lats.is_empty() && lons.is_empty() { Ok(()) } else { Err(damaged(UNEVEN)) }
    }

    fn has_wanted_tag(&self, keys: &[u64], values: &[u64]) -> Result<bool, FileError> {
        if keys.len() != values.len() {
            return Err(damaged("its keys and values differ in number"));
        }
        let text = |index: u64| {
            let found = usize::try_from(index).ok().and_then(|index| self.table.strings.get(index));
            found.ok_or_else(|| damaged("a tag is not in its string table"))
        };
        keys.iter().zip(values).try_fold(false, |found, (&key, &value)| {
            Ok(found | is_wanted(self.options, text(key)?, text(value)?))
        })
    }

    fn add_way(&mut self, way: &mut Way) -> Result<(), FileError> {
        let is_wanted =
            self.options.tags.is_empty() || self.has_wanted_tag(&way.keys, &way.values)?;
        self.add_version(Type::Way, way.id, way.info.as_ref());
        [&mut way.references, &mut way.lats, &mut way.lons]
            .into_iter()
            .try_for_each(|column| sum_up(column))?;
        self.objects.add_way(way.id, way.references.iter().copied(), is_wanted);
        if ![[0; 2], [way.references.len(); 2]].contains(&[way.lats.len(), way.lons.len()]) {
            return Err(damaged(UNEVEN));
        }
        let mut located = way.references.iter().zip(&way.lats).zip(&way.lons);
        located.try_for_each(|((&id, &lat), &lon)| self.add_node(id, lat, lon, true))
    }

    fn add_relation(&mut self, relation: &mut Relation) -> Result<(), FileError> {
        self.add_version(Type::Relation, relation.id, relation.info.as_ref());
        if relation.members.len() != relation.types.len() {
            return Err(damaged("its members and their types differ in number"));
        }
        if self.has_wanted_tag(&relation.keys, &relation.values)? {
            sum_up(&mut relation.members)?;
            let members = relation.members.iter().zip(&relation.types);
            self.objects.members.extend(members.filter(|&(_, &kind)| kind == 1).map(|(&id, _)| id));
        }
        Ok(())
    }

    fn add_group(&mut self, group: Group) -> Result<(), FileError> {
        group.dense_nodes.map(|dense| self.add_dense_nodes(&dense)).transpose()?;
        for bytes in group.nodes {
            let Node { id: Some(id), info, lat: Some(lat), lon: Some(lon) } =
                Node::decode(&*bytes).map_err(damaged)?
            else {
                return Err(damaged("a node has no id or no position"));
            };
            self.add_version(Type::Node, id, info.as_ref());
            self.add_node(id, lat, lon, false)?;
        }
        let mut way = Way::default();
        for bytes in group.ways.iter().filter(|_| needs_ways(self.options)) {
            way.clear();
            way.merge(&**bytes).map_err(damaged)?;
            self.add_way(&mut way).map_err(|fault| fault.at(Place::Way(way.id)))?;
        }
        for bytes in group.relations.iter().filter(|_| !self.options.tags.is_empty()) {
            let mut relation = Relation::decode(&**bytes).map_err(damaged)?;
            self.add_relation(&mut relation)
                .map_err(|fault| fault.at(Place::Relation(relation.id)))?;
        }
        Ok(())
    }
}

/// Emits the objects in batches.
pub(super) fn read(
    bytes: Bytes,
    options: &Options,
    emit: Sink<'_, Objects>,
) -> Result<(), FileError> {
    let block = &DataBlock::decode(bytes).map_err(damaged)?;
    if block.granularity() <= 0 {
        return Err(damaged("its granularity is not positive"));
    }
    let table = if options.tags.is_empty() { Bytes::new() } else { block.string_table.clone() };
    let table = StringTable::decode(table).map_err(damaged)?;
    let mut reader = Reader {
        block,
        options,
        table,
        objects: Objects::default(),
        emit: &mut |objects| emit(objects),
    };
    for group in &block.groups {
        reader.add_group(Group::decode(group.clone()).map_err(damaged)?)?;
    }
    (reader.emit)(reader.objects)
}
