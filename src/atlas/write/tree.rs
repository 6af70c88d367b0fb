//! Splitting each chart's square until few edges are near each part. Where to stop is a proposal.

use super::chains::Chains;
use super::leaf::LeafWriter;
use super::listing::{Entry, Extent, add_entries, count_small_entries, entries_of_charts};
use crate::atlas::AtlasError;
use crate::atlas::header::{DEEPEST_TOP_LEVEL, Header};
use crate::atlas::tree::{Link, Square};
use crate::key::grid::{CHART_COUNT, SIDE_BITS};
use crate::lists::keep_odd;
use crate::shortcuts::Shortcut;
use crate::{Precision, cancellation};
use alloc::{collections::BTreeMap, vec, vec::Vec};

/// Splitting a square repeats the edges that are larger than it. Its cost is their number for each smaller edge,
/// in sixteenths, and at most [`MOST_COST`]. The splits above a leaf cost no more than this together.
const COST_BUDGET: u64 = 12 * 16;

/// So even a square that has only large edges is split twice, which about doubles them each time.
const MOST_COST: u64 = COST_BUDGET / 2;

/// No square that is split has a side of fewer steps of the atlas's grid, as a power of two.
const LEAST_SIDE_BITS: u32 = 4;

/// A square with more edges is split. A coarse precision is chosen to save bytes, and larger leaves save more.
fn leaf_capacity(precision: Precision) -> usize {
    match precision.bits() {
        // Every square would list every edge.
        _ if !Shortcut::Boxes.is_on() => usize::MAX,
        28.. => 20,
        20.. => 44,
        _ => 100,
    }
}

/// The deepest level whose table is small beside the edges, and whose squares cut few of them.
pub(super) fn top_level(chains: &Chains, precision: Precision) -> u32 {
    let steps_of = |edge: u32| match chains.ends(edge) {
        [from, to] if from.chart == to.chart => to.minus(from).map(i64::unsigned_abs).iter().sum(),
        _ => 1 << SIDE_BITS,
    };
    let (count, steps) = (chains.edge_count(), chains.edges().map(steps_of).sum::<u64>());
    let suits = |&level: &u32| {
        (CHART_COUNT as usize) << (2 * level) <= 2 * count / leaf_capacity(precision)
            && steps >> (SIDE_BITS - level) <= count as u64 / 4
    };
    (1..=DEEPEST_TOP_LEVEL.min(precision.bits() - 1)).take_while(suits).last().unwrap_or(0)
}

/// A square, the edges that it must list, and the features that hold its reference point, both in rising order.
#[derive(Clone, Copy)]
struct Part<'a> {
    square: Square,
    entries: &'a [Entry],
    holders: &'a [u32],
}

pub(super) struct Tree<'a> {
    chains: &'a Chains,
    top_level: u32,
    deepest_level: u32,
    capacity: usize,
    /// The top level's, and then four for each node.
    pub(super) links: Vec<Link>,
    pub(super) leaves: LeafWriter<'a>,
    /// The leaf of each list of features that some square has with no edge.
    shared: BTreeMap<Vec<u32>, u32>,
    /// Empty lists, kept for their memory.
    spare_lists: Vec<(Vec<Entry>, Vec<u32>)>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(chains: &'a Chains, header: &Header) -> Result<Self, AtlasError> {
        let mut own = Self {
            chains,
            top_level: header.top_level,
            deepest_level: header.precision.bits() - LEAST_SIDE_BITS,
            capacity: leaf_capacity(header.precision),
            links: vec![Link::Plain(0); header.top_link_count() as usize],
            leaves: LeafWriter::new(chains, header),
            shared: BTreeMap::new(),
            spare_lists: Vec::new(),
        };
        for (entries, chart) in entries_of_charts(chains).into_iter().zip(0..) {
            let mut holders = chains.at_centres[chart as usize].clone();
            holders.sort_unstable();
            own.add(
                Part { square: Square::of_chart(chart), entries: &entries, holders: &holders },
                COST_BUDGET,
            )?;
        }
        Ok(own)
    }

    /// The link means nothing above the top level.
    fn add(
        &mut self,
        part @ Part { square, entries, .. }: Part<'_>,
        budget: u64,
    ) -> Result<Link, AtlasError> {
        let is_crowded = entries.len() > self.capacity && square.level < self.deepest_level;
        let cost = || {
            let small = count_small_entries(square, entries);
            (16 * (entries.len() - small) as u64 / small.max(1) as u64).min(MOST_COST)
        };
        let left = match square.level < self.top_level {
            true => Some(budget),
            false => is_crowded.then(cost).and_then(|cost| budget.checked_sub(cost)),
        };
        let link = match left {
            Some(budget) => self.split(part, budget)?,
            None => self.add_leaf(part)?,
        };
        if square.level == self.top_level {
            self.links[square.rank() as usize] = link;
        }
        Ok(link)
    }

    fn split(&mut self, parent: Part<'_>, budget: u64) -> Result<Link, AtlasError> {
        cancellation::check()?;
        let (first_link, is_node) = (self.links.len(), parent.square.level >= self.top_level);
        if is_node {
            self.links.extend([Link::Plain(0); 4]);
        }
        let (mut entries, mut holders) = self.spare_lists.pop().unwrap_or_default();
        for quadrant in 0..4 {
            let square = parent.square.child(quadrant);
            if !square.touches_face() {
                continue;
            }
            add_entries(square, parent.entries, self.chains, &mut entries);
            holders.extend_from_slice(parent.holders);
            let path = [parent.square.reference(), square.reference()];
            // The parent's centre is a point of the square, so the square's own list will do from there.
            let near = if path[0] == parent.square.centre { &entries } else { parent.entries };
            let extent = Extent::of_path(path);
            for entry in
                near.iter().filter(|entry| extent.meets(&entry.extent) && path[0] != path[1])
            {
                self.chains.add_if_crossed(entry.edge, path, &mut holders);
            }
            keep_odd(&mut holders);
            let link = self.add(Part { square, entries: &entries, holders: &holders }, budget)?;
            if is_node {
                self.links[first_link + quadrant as usize] = link;
            }
            entries.clear();
            holders.clear();
        }
        self.spare_lists.push((entries, holders));
        let number = (first_link - ((CHART_COUNT as usize) << (2 * self.top_level))) / 4;
        u32::try_from(number).map(Link::Node).map_err(|_| AtlasError::TooLarge)
    }

    fn add_leaf(
        &mut self,
        Part { square, entries, holders }: Part<'_>,
    ) -> Result<Link, AtlasError> {
        let offset = u32::try_from(self.leaves.bytes().len()).map_err(|_| AtlasError::TooLarge)?;
        let edges = entries.iter().map(|entry| entry.edge);
        if edges.len() > 0 {
            self.leaves.add(square, edges, holders);
            Ok(Link::Edges(offset))
        } else if holders.len() < 2 {
            Ok(Link::Plain(holders.first().map_or(0, |feature| feature + 1)))
        } else if let Some(&known) = self.shared.get(holders) {
            Ok(Link::Features(known))
        } else {
            self.leaves.add(square, edges, holders);
            self.shared.insert(holders.to_vec(), offset);
            Ok(Link::Features(offset))
        }
    }
}
