//! The geometry that goes into an atlas: chains of edges, each with the features that have it.

use crate::Error;
use crate::atlas::crossing::crosses_displaced;
use crate::atlas::tree::Square;
use crate::key::grid::{CHART_COUNT, GridPoint};
use crate::lists::{keep_odd, span};
use alloc::vec::Vec;

/// An edge has the number of its first vertex. A point is an edge with equal ends.
#[derive(Default)]
pub(crate) struct Chains {
    pub(super) vertices: Vec<GridPoint>,
    pub(super) chain_of_vertex: Vec<u32>,
    /// Those of each chain, in rising order. A polygon's features hold just one side of it.
    pub(super) features: Vec<u32>,
    feature_ends: Vec<u32>,
    /// Whether each chain is of lines or points.
    pub(super) are_lines: Vec<bool>,
    /// The features that hold each chart's displaced centre, in no order.
    pub(super) at_centres: [Vec<u32>; CHART_COUNT as usize],
}

impl Chains {
    /// It goes on with the last chain if it can.
    pub(crate) fn add_edge(&mut self, [from, to]: [GridPoint; 2], features: &[u32], is_line: bool) {
        let goes_on = self.vertices.last() == Some(&from)
            && self.are_lines.last() == Some(&is_line)
            && self.features_of(self.are_lines.len() as u32 - 1) == features;
        if !goes_on {
            self.features.extend_from_slice(features);
            self.feature_ends.push(self.features.len() as u32);
            self.are_lines.push(is_line);
            self.vertices.push(from);
        }
        self.vertices.push(to);
        self.chain_of_vertex.resize(self.vertices.len(), self.are_lines.len() as u32 - 1);
    }

    /// Notes the features that hold a point of a chart, which is on none of the edges. All must have been added.
    pub(crate) fn set_holders(&mut self, point: GridPoint, mut features: Vec<u32>) {
        let centre = Square::of_chart(point.chart).centre;
        for edge in self.edges().filter(|_| point != centre) {
            self.add_if_crossed(edge, [point, centre], &mut features);
        }
        keep_odd(&mut features);
        self.at_centres[point.chart as usize] = features;
    }

    /// Adds chains of other features, whose numbers `renumbered` gives in the same order.
    pub(crate) fn append(&mut self, other: &Self, renumbered: &[u32]) -> Result<(), Error> {
        let (chains, features) = (self.are_lines.len() as u32, self.features.len() as u32);
        let new = |feature: &u32| renumbered[*feature as usize];
        self.vertices.extend_from_slice(&other.vertices);
        self.features.extend(other.features.iter().map(new));
        self.check_size()?;
        self.chain_of_vertex.extend(other.chain_of_vertex.iter().map(|chain| chain + chains));
        self.feature_ends.extend(other.feature_ends.iter().map(|end| end + features));
        self.are_lines.extend_from_slice(&other.are_lines);
        for (own, others) in self.at_centres.iter_mut().zip(&other.at_centres) {
            own.extend(others.iter().map(new));
        }
        Ok(())
    }

    /// Vertices and the entries of `features` are numbered in 32 bits.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let most = self.vertices.len().max(self.features.len());
        u32::try_from(most).map(drop).map_err(|_| Error::TooManyVertices)
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = u32> + Clone {
        let pairs = self.chain_of_vertex.windows(2).zip(0..);
        pairs.filter(|(chains, _)| chains[0] == chains[1]).map(|(_, edge)| edge)
    }

    pub(super) fn edge_count(&self) -> usize {
        self.vertices.len() - self.are_lines.len()
    }

    #[inline]
    pub(super) fn ends(&self, edge: u32) -> [GridPoint; 2] {
        [self.vertices[edge as usize], self.vertices[edge as usize + 1]]
    }

    #[inline]
    pub(super) fn features_of(&self, chain: u32) -> &[u32] {
        &self.features[span(&self.feature_ends, chain as usize)]
    }

    /// Adds the features of a border that crosses the arc between two displaced points.
    #[inline]
    pub(super) fn add_if_crossed(&self, edge: u32, path: [GridPoint; 2], features: &mut Vec<u32>) {
        let chain = self.chain_of_vertex[edge as usize];
        if !self.are_lines[chain as usize] && crosses_displaced(self.ends(edge), path) {
            features.extend_from_slice(self.features_of(chain));
        }
    }
}
