//! One object of OpenStreetMap's text forms, XML and JSON.

use super::collect::{Line, Objects, needs_ways};
use super::versions::{Type, Version};
use crate::io::FileError;
use crate::io::read::Options;
use crate::{LatLon, Number};
use std::vec::Vec;

#[derive(Default)]
pub(super) struct Element {
    pub(super) id: i64,
    /// 0 if it is not given.
    pub(super) version: u32,
    pub(super) is_invisible: bool,
    /// Editors keep deleted objects in the file.
    pub(super) is_deleted: bool,
    pub(super) has_wanted_tag: bool,
    pub(super) position: Option<LatLon<Number>>,
    pub(super) references: Vec<i64>,
    /// Overpass can give a way's locations with it, with gaps where they are clipped.
    pub(super) locations: Vec<Option<LatLon<Number>>>,
    /// A relation's ways, with locations or without.
    pub(super) members: Vec<Line>,
    /// Whether it has any location that is no node's.
    pub(super) is_located: bool,
}

impl Element {
    pub(super) fn add_to(
        self,
        kind: Type,
        objects: &mut Objects,
        options: &Options,
    ) -> Result<(), FileError> {
        let Self { id, version, is_invisible, references, locations, .. } = self;
        objects.versions.push(Version { kind, id, version, is_invisible });
        let is_wanted = options.tags.is_empty() || self.has_wanted_tag;
        match kind {
            _ if is_invisible || self.is_deleted => {}
            Type::Node => objects.add_node(
                id,
                self.position.ok_or_else(|| FileError::new("the node has no lat or no lon"))?,
            )?,
            _ if !needs_ways(options) => objects.has_locations_on_ways |= self.is_located,
            Type::Way if references.is_empty() && !locations.is_empty() => {
                objects.lines.push(Line { way: id, locations, is_wanted })
            }
            Type::Way => {
                if !locations.is_empty() && locations.len() != references.len() {
                    return Err(FileError::new("the way's nodes and locations differ in number"));
                }
                for (&node, location) in references.iter().zip(locations) {
                    location.map(|location| objects.add_node(node, location)).transpose()?;
                }
                objects.add_way(id, references.into_iter(), is_wanted);
            }
            Type::Relation if is_wanted => {
                objects.members.extend(
                    self.members.iter().map(|member| member.way).filter(|_| self.has_wanted_tag),
                );
                objects
                    .lines
                    .extend(self.members.into_iter().filter(|member| !member.locations.is_empty()));
            }
            Type::Relation => {}
        }
        Ok(())
    }
}
