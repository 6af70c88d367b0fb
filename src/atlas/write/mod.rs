//! Writing an atlas of some [`Chains`], which `region` and `shape` find.

pub(crate) mod chains;
mod leaf;
mod listing;
#[cfg(all(test, feature = "std"))]
mod tests;
mod tree;

use super::AtlasError;
use super::header::{self, CHECKSUM_FIELD, HEADER_BYTES, Header, LabelForm};
use super::storage::PADDING;
use crate::Precision;
use alloc::{string::String, vec, vec::Vec};
use chains::Chains;
use core::fmt;
use fixed::types::U32F32;
use tree::Tree;

/// A text for each feature of a layer, and what those texts are called. The default is that there are none.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    form: LabelForm,
    /// The name and then the labels, end to end.
    texts: String,
    ends: Vec<usize>,
}

impl Labels {
    /// The labels are in the order of the features. `ratsphere locate` heads their column with the name.
    pub fn new(name: &str, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut own = Self { form: LabelForm::Text, texts: name.into(), ends: vec![name.len()] };
        labels.into_iter().for_each(|label| own.push(label.as_ref()));
        own
    }

    /// None yet, of which each is to be a feature's id and properties as GeoJSON.
    #[cfg(feature = "cli")]
    pub(crate) fn of_features() -> Self {
        Self { form: LabelForm::Features, ..Self::new("feature", [""; 0]) }
    }

    /// For labels that have a name.
    pub(crate) fn push(&mut self, label: &str) {
        self.texts.push_str(label);
        self.ends.push(self.texts.len());
    }

    pub(crate) fn check_count(&self, features: usize) -> Result<(), AtlasError> {
        match self.ends.len().checked_sub(1) {
            Some(labels) if labels != features => Err(AtlasError::LabelCount { features, labels }),
            _ => Ok(()),
        }
    }
}

/// An atlas that has just been built.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltAtlas {
    /// What [`Atlas::open`](super::Atlas::open) reads. The same layer gives the same bytes on every target.
    pub bytes: Vec<u8>,
    /// The features that have rings and yet are nowhere in the atlas, in rising order. Their polygons
    /// enclose nothing, at least at its precision.
    pub vanished: Vec<usize>,
}

impl fmt::Debug for BuiltAtlas {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("BuiltAtlas");
        fields.field("byte_count", &self.bytes.len()).field("vanished", &self.vanished).finish()
    }
}

/// What an atlas is written from.
pub(crate) struct Contents {
    pub(crate) chains: Chains,
    pub(crate) precision: Precision,
    pub(crate) most_shift_metres: f64,
    /// For each feature, whether it came with a ring.
    pub(crate) has_rings: Vec<bool>,
}

impl Contents {
    /// There are no labels, or one for each feature.
    pub(crate) fn write(mut self, labels: &Labels) -> Result<BuiltAtlas, AtlasError> {
        let (chains, precision) = (&self.chains, self.precision);
        chains.check_size()?;
        let mut header = Header {
            precision,
            top_level: tree::top_level(chains, precision),
            link_bytes: 0,
            label_form: labels.form,
            most_shift: U32F32::saturating_from_num(self.most_shift_metres).to_bits(),
            length: 0,
            feature_count: self.has_rings.len() as u32,
            edge_count: chains.edge_count() as u32,
            leaves_start: 0,
            labels_start: 0,
        };
        let tree = Tree::new(chains, &header)?;
        let all_bits = tree.links.iter().fold(1 << 8, |all, link| all | link.to_number());
        header.link_bytes = all_bits.ilog2() / 8 + 1;

        let after = |start: u32, count: usize, size: u32| {
            u32::try_from(u64::from(start) + count as u64 * u64::from(size))
                .map_err(|_| AtlasError::TooLarge)
        };
        header.leaves_start = after(HEADER_BYTES, tree.links.len(), header.link_bytes)?;
        header.labels_start = after(header.leaves_start, tree.leaves.bytes().len(), 1)?;
        let texts_start = after(header.labels_start, labels.ends.len(), 4)?;
        header.length = after(texts_start, labels.texts.len() + PADDING as usize, 1)?;

        let mut bytes = Vec::with_capacity(header.length as usize);
        header.write(&mut bytes);
        for link in &tree.links {
            bytes.extend_from_slice(&link.to_number().to_le_bytes()[..header.link_bytes as usize]);
        }
        bytes.extend_from_slice(tree.leaves.bytes());
        bytes.extend(labels.ends.iter().flat_map(|&end| (end as u32).to_le_bytes()));
        bytes.extend_from_slice(labels.texts.as_bytes());
        bytes.extend([0; PADDING as usize]);
        let checksum = header::checksum(&bytes, header.length)?;
        bytes[CHECKSUM_FIELD].copy_from_slice(&checksum.to_le_bytes());

        // A feature that has no border is everywhere or nowhere.
        for &feature in chains.features.iter().chain(&chains.at_centres[0]) {
            self.has_rings[feature as usize] = false;
        }
        let vanished =
            (0..self.has_rings.len()).filter(|&feature| self.has_rings[feature]).collect();
        Ok(BuiltAtlas { bytes, vanished })
    }
}
