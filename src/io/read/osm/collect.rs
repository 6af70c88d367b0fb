//! Joining ways to their nodes, in whatever order they come.

use crate::io::read::{Content, Options, Piece, Sink};
use crate::io::records::BATCH;
use crate::io::{Fault, Place, Records, Segments};
use crate::{E7, LatLon, Number};
use std::{format, vec, vec::Vec};

/// Marks a node whose `lon` is an index into the table of finer positions.
const FINE: i32 = i32::MIN;
const UNUSED: u32 = u32::MAX;

/// In 10⁻⁷ degrees, as nearly all are.
#[derive(Clone, Copy)]
struct Node {
    id: i64,
    lat: i32,
    lon: i32,
}

/// Nodes and wanted ways.
#[derive(Default)]
pub(super) struct Objects {
    nodes: Vec<Node>,
    fine: Vec<LatLon<Number>>,
    references: Vec<i64>,
    /// Each way's id, and where its references end.
    ways: Vec<(i64, usize)>,
}

impl Objects {
    #[inline]
    pub(super) fn add_nanodegrees(&mut self, id: i64, lat: i64, lon: i64) -> Result<(), Fault> {
        match (i32::try_from(lat / 100), i32::try_from(lon / 100)) {
            (Ok(coarse_lat @ -900_000_000..=900_000_000), Ok(coarse_lon))
                if lat % 100 == 0 && lon % 100 == 0 =>
            {
                self.nodes.push(Node { id, lat: coarse_lat, lon: coarse_lon });
                Ok(())
            }
            _ => self.add_fine(
                id,
                LatLon::new(
                    Number::from_ratio(lat.into(), 1_000_000_000)?,
                    Number::from_ratio(lon.into(), 1_000_000_000)?,
                ),
            ),
        }
    }

    pub(super) fn add_node(&mut self, id: i64, position: LatLon<Number>) -> Result<(), Fault> {
        match [&position.lat, &position.lon].map(|angle| angle.in_parts(1_000_000_000)) {
            [Some(lat), Some(lon)] => self.add_nanodegrees(id, lat, lon),
            _ => self.add_fine(id, position),
        }
    }

    fn add_fine(&mut self, id: i64, mut position: LatLon<Number>) -> Result<(), Fault> {
        crate::io::position::check_degrees(&mut position, Place::Node(id), &mut Default::default())
            .map_err(|error| Fault::from(error).at(Place::Node(id)))?;
        self.nodes.push(Node {
            id,
            lat: FINE,
            lon: i32::try_from(self.fine.len()).map_err(|_| crate::Error::TooManyVertices)?,
        });
        self.fine.push(position);
        Ok(())
    }

    pub(super) fn add_way(&mut self, id: i64, references: impl Iterator<Item = i64>) {
        self.references.extend(references);
        self.ways.push((id, self.references.len()));
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn position(&self, node: Node) -> LatLon<Number> {
        match node.lat {
            FINE => self.fine[node.lon as usize].clone(),
            _ => LatLon::new(E7(node.lat).into(), E7(node.lon).into()),
        }
    }

    fn emit(&self, mut nodes: impl Iterator<Item = Node>, sink: Sink<'_>) -> Result<(), Fault> {
        loop {
            let mut records = Records::geo();
            nodes
                .by_ref()
                .take(BATCH)
                .for_each(|node| records.push_geo(self.position(node), Place::Node(node.id)));
            if records.places.is_empty() {
                return Ok(());
            }
            sink(Content::Records(records).into())?;
        }
    }

    /// Sorts the nodes by id, and merges repeats, as where extracts overlap.
    fn sort_nodes(&mut self) -> Result<(), Fault> {
        if self.nodes.is_sorted_by(|a, b| a.id < b.id) {
            return Ok(());
        }
        self.nodes.sort_unstable_by_key(|node| node.id);
        let value = |node: Node| {
            let position = self.position(node);
            [position.lat.to_rational(), position.lon.to_rational()]
        };
        let differs = |a: Node, b: Node| (a.lat, a.lon) != (b.lat, b.lon) && value(a) != value(b);
        if let Some(pair) =
            self.nodes.windows(2).find(|pair| pair[0].id == pair[1].id && differs(pair[0], pair[1]))
        {
            return Err(Fault::new("the file has it at two positions; is it a history file?")
                .at(Place::Node(pair[0].id)));
        }
        self.nodes.dedup_by_key(|node| node.id);
        Ok(())
    }

    /// A way's next node is most often the one beside the last.
    #[inline]
    fn find(&self, id: i64, last: usize) -> Option<usize> {
        let around = last.saturating_sub(8)..(last + 9).min(self.nodes.len());
        let near = self.nodes[around.clone()]
            .iter()
            .position(|node| node.id == id)
            .map(|offset| around.start + offset);
        near.or_else(|| self.nodes.binary_search_by_key(&id, |node| node.id).ok())
    }

    /// Emits the nodes that ways use, and then the ways' segments.
    fn emit_network(mut self, sink: Sink<'_>) -> Result<(), Fault> {
        self.sort_nodes()?;
        let (mut numbers, mut references, mut last) =
            (vec![UNUSED; self.nodes.len()], core::mem::take(&mut self.references), 0);
        // Each reference becomes its node's index, or −1.
        for reference in &mut references {
            *reference = self.find(*reference, last).map_or(-1, |index| {
                (numbers[index], last) = (0, index);
                index as i64
            });
        }
        numbers
            .iter_mut()
            .filter(|number| **number != UNUSED)
            .zip(0..UNUSED)
            .for_each(|(number, next)| *number = next);
        self.emit(
            self.nodes
                .iter()
                .zip(&numbers)
                .filter(|(_, number)| **number != UNUSED)
                .map(|(&node, _)| node),
            sink,
        )?;
        drop(self.nodes);
        let (mut segments, mut start, mut broken_ways) = (Segments::default(), 0, 0);
        for &(id, end) in &self.ways {
            let way = &references[core::mem::replace(&mut start, end)..end];
            broken_ways += usize::from(way.contains(&-1));
            for pair in way.windows(2).filter(|pair| !pair.contains(&-1)) {
                segments.push(
                    [pair[0], pair[1]].map(|index| numbers[index as usize] as usize),
                    Place::Way(id),
                );
            }
            if segments.ends.len() >= BATCH {
                sink(Content::Segments(core::mem::take(&mut segments)).into())?;
            }
        }
        sink(Content::Segments(segments).into())?;
        let absent = references.iter().filter(|&&index| index < 0).count();
        if self.ways.is_empty() {
            sink(Piece::note("the file has no way, or none with a --tag that was given"))?;
        }
        if absent > 0 {
            let note = format!(
                "{absent} references to absent nodes, in {broken_ways} of the ways, which are broken there"
            );
            sink(Piece::note(note))?;
        }
        Ok(())
    }
}

/// Streams all nodes, or holds everything back until the ways are known.
pub(super) struct Collector<'a> {
    objects: Objects,
    needs_ways: bool,
    sink: Sink<'a>,
}

pub(super) fn needs_ways(options: &Options) -> bool {
    options.as_network || !options.tags.is_empty()
}

impl<'a> Collector<'a> {
    pub(super) fn new(options: &Options, sink: Sink<'a>) -> Self {
        Self { objects: Objects::default(), needs_ways: needs_ways(options), sink }
    }

    pub(super) fn add(&mut self, more: Objects) -> Result<(), Fault> {
        if !self.needs_ways {
            return more.emit(more.nodes.iter().copied(), self.sink);
        }
        let (all, references) = (&mut self.objects, more.references);
        let fine = i32::try_from(all.fine.len() + more.fine.len())
            .map(|_| all.fine.len() as i32)
            .map_err(|_| crate::Error::TooManyVertices)?;
        all.nodes.extend(more.nodes.into_iter().map(|node| {
            if node.lat == FINE { Node { lon: node.lon + fine, ..node } } else { node }
        }));
        all.fine.extend(more.fine);
        all.ways.extend(more.ways.into_iter().map(|(id, end)| (id, all.references.len() + end)));
        all.references.extend(references);
        Ok(())
    }

    pub(super) fn note(&mut self, note: &str) -> Result<(), Fault> {
        (self.sink)(Piece::note(note))
    }

    pub(super) fn finish(self) -> Result<(), Fault> {
        if self.needs_ways { self.objects.emit_network(self.sink) } else { Ok(()) }
    }
}
