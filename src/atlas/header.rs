//! The header of an atlas, and the checksum in it. `docs/formats.md` describes the whole format.

use super::storage::PADDING;
use super::{AtlasError, Storage};
use crate::Precision;
use crate::key::grid::{CHART_COUNT, SIDE_BITS};
use core::ops::Range;
use crc::{CRC_32_ISO_HDLC, Crc};

pub(crate) const MAGIC: &[u8; 8] = b"ratsatls";
const VERSION: u8 = 1;
pub(super) const HEADER_BYTES: u32 = 48;
pub(super) const CHECKSUM_FIELD: Range<usize> = 44..48;

/// The table of the top level then has 393,216 links.
pub(super) const DEEPEST_TOP_LEVEL: u32 = 8;

/// What the labels are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LabelForm {
    #[default]
    None,
    Text,
    /// Each is the feature as GeoJSON, with its id and properties and no geometry.
    Features,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) precision: Precision,
    /// The level whose squares all have a link in one table.
    pub(super) top_level: u32,
    pub(super) link_bytes: u32,
    pub(super) label_form: LabelForm,
    /// In units of 2^-32 m.
    pub(super) most_shift: u64,
    pub(super) length: u32,
    pub(super) feature_count: u32,
    pub(super) edge_count: u32,
    pub(super) leaves_start: u32,
    pub(super) labels_start: u32,
}

impl Header {
    pub(super) fn read(storage: &impl Storage) -> Result<Self, AtlasError> {
        let mut bytes = [0; HEADER_BYTES as usize];
        match storage.read(0, &mut bytes[..MAGIC.len()]) {
            Ok(()) if bytes.starts_with(MAGIC) => storage.read(0, &mut bytes)?,
            Ok(()) | Err(AtlasError::Truncated) => return Err(AtlasError::NotAnAtlas),
            Err(error) => return Err(error),
        }
        if bytes[8] != VERSION {
            return Err(AtlasError::UnknownVersion(bytes[8]));
        }
        let number = |at: usize| u32::from_le_bytes(bytes.as_chunks::<4>().0[at / 4]);
        let forms = [LabelForm::None, LabelForm::Text, LabelForm::Features];
        let own = Self {
            precision: Precision::new(bytes[9].into()).map_err(|_| AtlasError::Damaged)?,
            top_level: bytes[10].into(),
            link_bytes: bytes[11].into(),
            label_form: *forms.get(number(12) as usize).ok_or(AtlasError::Damaged)?,
            most_shift: u64::from(number(16)) | u64::from(number(20)) << 32,
            length: number(24),
            feature_count: number(28),
            edge_count: number(32),
            leaves_start: number(36),
            labels_start: number(40),
        };
        if !own.is_plausible() {
            return Err(AtlasError::Damaged);
        }
        storage.read(own.length - 1, &mut [0]).map(|()| own)
    }

    fn is_plausible(&self) -> bool {
        self.precision.bits() <= SIDE_BITS
            && self.top_level <= DEEPEST_TOP_LEVEL.min(self.precision.bits() - 1)
            && (2..=5).contains(&self.link_bytes)
            && HEADER_BYTES + self.top_link_count() * self.link_bytes <= self.leaves_start
            && self.leaves_start <= self.labels_start
            && u64::from(self.labels_start) + self.label_table_bytes() + u64::from(PADDING)
                <= u64::from(self.length)
    }

    /// With a checksum of zero.
    #[cfg(feature = "alloc")]
    pub(super) fn write(&self, out: &mut alloc::vec::Vec<u8>) {
        out.extend_from_slice(MAGIC);
        out.push(VERSION);
        out.extend([self.precision.bits(), self.top_level, self.link_bytes].map(|byte| byte as u8));
        out.extend((self.label_form as u32).to_le_bytes());
        out.extend(self.most_shift.to_le_bytes());
        let Self { length, feature_count, edge_count, leaves_start, labels_start, .. } = *self;
        for number in [length, feature_count, edge_count, leaves_start, labels_start, 0] {
            out.extend(number.to_le_bytes());
        }
    }

    #[inline]
    pub(super) fn top_link_count(&self) -> u32 {
        CHART_COUNT << (2 * self.top_level)
    }

    /// The table has the end of the labels' name, and then that of each label.
    pub(super) fn label_table_bytes(&self) -> u64 {
        match self.label_form {
            LabelForm::None => 0,
            _ => 4 * (u64::from(self.feature_count) + 1),
        }
    }

    /// The width of a feature's number.
    #[inline]
    pub(super) fn feature_bits(&self) -> u32 {
        u32::BITS - self.feature_count.saturating_sub(1).leading_zeros()
    }

    /// How far a stored coordinate is shifted to give steps of 2^-31.
    #[inline]
    pub(super) fn scale(&self) -> u32 {
        SIDE_BITS - self.precision.bits()
    }
}

/// Flash is scarce on bare metal, and so are the bytes of a download. A lane of the table takes 1 KiB.
#[cfg(target_os = "none")]
type Table = crc::NoTable;
#[cfg(not(target_os = "none"))]
type Table = crc::Table<{ if cfg!(target_family = "wasm") { 1 } else { 16 } }>;

static CRC: Crc<u32, Table> = Crc::<u32, Table>::new(&CRC_32_ISO_HDLC);

/// The CRC-32 of all bytes of an atlas but those of the checksum itself.
pub(super) fn checksum(storage: &impl Storage, length: u32) -> Result<u32, AtlasError> {
    let (mut digest, mut buffer) = (CRC.digest(), [0; 256]);
    for part in [0..CHECKSUM_FIELD.start as u32, HEADER_BYTES..length] {
        for offset in part.clone().step_by(buffer.len()) {
            let count = buffer.len().min((part.end - offset) as usize);
            storage.read(offset, &mut buffer[..count])?;
            digest.update(&buffer[..count]);
        }
    }
    Ok(digest.finalize())
}
