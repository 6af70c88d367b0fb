//! Writing leaves, as [`leaf`](crate::atlas::leaf) reads them.

use super::chains::Chains;
use crate::atlas::header::Header;
use crate::atlas::leaf::{
    CHART_BITS, GROUP_SIZE_BITS, Members, RUN_LENGTH_BITS, WIDEST_DIFFERENCE, WIDTH_BITS,
    start_width,
};
use crate::atlas::tree::Square;
use crate::key::grid::{GridPoint, SIDE_BITS};
use alloc::vec::Vec;
use core::ops::Range;

const GROUP_SIZE: usize = 1 << GROUP_SIZE_BITS;
const MOST_RUN_EDGES: usize = (1 << RUN_LENGTH_BITS) - 1;

/// Appends fields to bytes, the lowest bit first.
#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    /// Fewer than 32 bits that are not in the bytes yet.
    word: u64,
    count: u32,
}

impl BitWriter {
    /// Writes up to 32 low bits of a value.
    #[inline]
    fn push(&mut self, value: u32, width: u32) {
        self.word |= (u64::from(value) & ((1 << width) - 1)) << self.count;
        self.count += width;
        if self.count >= 32 {
            self.bytes.extend_from_slice(&(self.word as u32).to_le_bytes());
            (self.word, self.count) = (self.word >> 32, self.count - 32);
        }
    }

    fn end_byte(&mut self) {
        self.bytes.extend_from_slice(&self.word.to_le_bytes()[..self.count.div_ceil(8) as usize]);
        (self.word, self.count) = (0, 0);
    }
}

pub(super) struct LeafWriter<'a> {
    chains: &'a Chains,
    out: BitWriter,
    scale: u32,
    feature_bits: u32,
    /// Scratch space for a leaf: the edges of its runs, its features, and a group and a run for each entry of a group.
    runs: Vec<Range<u32>>,
    features: Vec<u32>,
    entries: Vec<(u32, u32, Members)>,
}

impl<'a> LeafWriter<'a> {
    pub(super) fn new(chains: &'a Chains, header: &Header) -> Self {
        let (out, runs, features, entries) = Default::default();
        let (scale, feature_bits) = (header.scale(), header.feature_bits());
        Self { chains, out, scale, feature_bits, runs, features, entries }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.out.bytes
    }

    /// The bits of each coordinate of the difference between two vertices, if one can be written.
    #[inline]
    fn width_of(&self, [from, to]: [GridPoint; 2]) -> Option<u32> {
        let [x, y] = to.minus(from).map(|steps| steps >> self.scale);
        let width = 65 - ((x ^ x >> 63) | (y ^ y >> 63)).leading_zeros();
        (from.chart == to.chart && width <= WIDEST_DIFFERENCE).then_some(width)
    }

    /// Edges that are differences and edges that are not go into separate runs.
    fn find_runs(&mut self, edges: impl Iterator<Item = u32>) {
        let mut was_difference = false;
        self.runs.clear();
        for edge in edges {
            let is_difference = self.width_of(self.chains.ends(edge)).is_some();
            let is_alike = core::mem::replace(&mut was_difference, is_difference) == is_difference;
            match self.runs.last_mut() {
                Some(run) if run.end == edge && is_alike && run.len() < MOST_RUN_EDGES => {
                    run.end += 1
                }
                _ => self.runs.push(edge..edge + 1),
            }
        }
    }

    /// The edges and the features that hold the reference point are in rising order, and not both empty.
    pub(super) fn add(
        &mut self,
        square: Square,
        edges: impl Iterator<Item = u32>,
        holders: &[u32],
    ) {
        self.find_runs(edges);
        let chains = self.chains;
        let features_of =
            |run: &Range<u32>| chains.features_of(chains.chain_of_vertex[run.start as usize]);
        let (mut features, mut entries) =
            (core::mem::take(&mut self.features), core::mem::take(&mut self.entries));
        features.extend(self.runs.iter().flat_map(features_of).chain(holders));
        features.sort_unstable();
        features.dedup();
        for (run, number) in self.runs.iter().zip(0..) {
            for feature in features_of(run) {
                let rank = features.partition_point(|own| own < feature);
                let (group, member) = ((rank / GROUP_SIZE) as u32, 1 << (rank % GROUP_SIZE));
                match entries.last_mut() {
                    Some(last) if (last.0, last.1) == (group, number) => last.2 |= member,
                    _ => entries.push((group, number, member)),
                }
            }
        }
        entries.sort_unstable();
        let (mut waiting, mut holders) = (entries.drain(..).peekable(), holders.iter().peekable());
        for (group, number) in features.chunks(GROUP_SIZE).zip(0..) {
            self.out.push((group.last() == features.last()).into(), 1);
            self.out.push(group.len() as u32 - 1, GROUP_SIZE_BITS);
            group
                .iter()
                .for_each(|own| self.out.push(holders.next_if_eq(&own).is_some().into(), 1));
            group.iter().for_each(|&feature| self.out.push(feature, self.feature_bits));
            while let Some((_, run, members)) = waiting.next_if(|entry| entry.0 == number) {
                self.add_run(
                    square,
                    self.runs[run as usize].clone(),
                    (members, group.len() as u32),
                );
            }
            self.out.push(0, 1);
        }
        self.out.end_byte();
        drop(waiting);
        features.clear();
        (self.features, self.entries) = (features, entries);
    }

    fn add_run(
        &mut self,
        square: Square,
        edges: Range<u32>,
        (members, group_size): (Members, u32),
    ) {
        let (chains, start) = (self.chains, edges.start as usize);
        let is_closed = chains.vertices[start] == chains.vertices[edges.end as usize];
        let vertices = &chains.vertices[start..=edges.end as usize - usize::from(is_closed)];
        let pairs = || vertices.windows(2).map(|pair| [pair[0], pair[1]]);
        let width =
            pairs().try_fold(1, |most, pair| Some(self.width_of(pair)?.max(most))).unwrap_or(0);
        let (to_first, room) =
            ([square.centre, vertices[0]], start_width(square, self.scale, width));
        let starts_in_full = self.width_of(to_first).is_none_or(|needed| needed > room);
        let is_line = chains.are_lines[chains.chain_of_vertex[start] as usize];
        [true, is_line, is_closed, starts_in_full]
            .into_iter()
            .for_each(|flag| self.out.push(flag.into(), 1));
        self.out.push(vertices.len() as u32 - 1, RUN_LENGTH_BITS);
        self.out.push(width, WIDTH_BITS);
        self.out.push(members, group_size);
        self.add_vertex(to_first, if starts_in_full { 0 } else { room });
        pairs().for_each(|pair| self.add_vertex(pair, width));
    }

    /// The second of two, as a difference of this width, or in full for a width of 0.
    #[inline]
    fn add_vertex(&mut self, [from, to]: [GridPoint; 2], width: u32) {
        let (steps, width) = if width == 0 {
            self.out.push(to.chart, CHART_BITS);
            (to.steps.map(i64::from), SIDE_BITS - self.scale)
        } else {
            (to.minus(from), width)
        };
        steps.into_iter().for_each(|steps| self.out.push((steps >> self.scale) as u32, width));
    }
}
