//! Reading the text that is stored with each feature.

use super::header::LabelForm;
use super::storage::PADDING;
use super::{Atlas, AtlasError, Storage};
use core::ops::Range;

fn as_text(bytes: &[u8]) -> Result<&str, AtlasError> {
    str::from_utf8(bytes).map_err(|_| AtlasError::Damaged)
}

impl<S: Storage> Atlas<S> {
    /// The offsets of a text. The first is the labels' name, and the labels follow.
    fn text_range(&self, index: u32) -> Result<Range<u32>, AtlasError> {
        if !self.has_labels() {
            return Ok(0..0);
        }
        let table = u64::from(self.header.labels_start);
        let end_of = |index: u32| self.bits(table + 4 * u64::from(index)).field(32);
        let [start, end] = [index.checked_sub(1).map_or(Ok(0), end_of)?, end_of(index)?];
        // The header was checked to have room for the table.
        let texts = (table + self.header.label_table_bytes()) as u32;
        let is_sound = start <= end && end <= self.header.length - PADDING - texts;
        if is_sound { Ok(texts + start..texts + end) } else { Err(AtlasError::Damaged) }
    }

    fn label_range(&self, feature: usize) -> Result<Range<u32>, AtlasError> {
        match feature < self.len() {
            true => self.text_range(feature as u32 + 1),
            false => Err(AtlasError::UnknownFeature),
        }
    }

    /// Copies a feature's [label](Self::label) to the start of `room`, from any storage.
    ///
    /// # Errors
    /// [`AtlasError::UnknownFeature`], [`AtlasError::BufferFull`], or if the atlas is damaged or cannot be read.
    pub fn read_label<'a>(
        &self,
        feature: usize,
        room: &'a mut [u8],
    ) -> Result<&'a str, AtlasError> {
        let range = self.label_range(feature)?;
        let bytes =
            room.get_mut(..(range.end - range.start) as usize).ok_or(AtlasError::BufferFull)?;
        self.storage.read(range.start, bytes)?;
        as_text(bytes)
    }

    /// Whether it was built with labels.
    pub fn has_labels(&self) -> bool {
        self.header.label_form != LabelForm::None
    }

    /// Whether each label is its feature's id and properties as GeoJSON, as the command stores them by default.
    #[cfg(feature = "cli")]
    pub(crate) fn has_feature_labels(&self) -> bool {
        self.header.label_form == LabelForm::Features
    }
}

impl<S: AsRef<[u8]>> Atlas<S> {
    fn text(&self, Range { start, end }: Range<u32>) -> Result<&str, AtlasError> {
        let bytes = self.storage.as_ref().get(start as usize..end as usize);
        as_text(bytes.ok_or(AtlasError::Truncated)?)
    }

    /// The text that was stored with a feature. It is empty if the atlas has no labels.
    ///
    /// # Errors
    /// [`AtlasError::UnknownFeature`], or if the atlas is damaged.
    pub fn label(&self, feature: usize) -> Result<&str, AtlasError> {
        self.text(self.label_range(feature)?)
    }

    /// What the labels are called, such as the property that they came from. It is empty if there are none.
    ///
    /// # Errors
    /// If the atlas is damaged.
    pub fn label_name(&self) -> Result<&str, AtlasError> {
        self.text(self.text_range(0)?)
    }
}
