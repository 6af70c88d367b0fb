//! A layer and its index as one string of bytes, which is read in place: from flash, a mapped file or a download.
//!
//! Reading needs no allocator and no floats. Its answers are exact for the stored geometry, and the same on every
//! target. No bytes whatever make it panic, loop or read out of bounds. `ratsphere atlas` builds one, and so do
//! `Layer::to_atlas` and `ShapeLayer::to_atlas`.
//!
//! ```
//! # #[cfg(feature = "alloc")] {
//! use ratsphere::atlas::{Atlas, Labels};
//! use ratsphere::geometry::Distance;
//! use ratsphere::region::Layer;
//! use ratsphere::{LatLon, Precision, SpherePoint};
//!
//! let mut layer = Layer::default();
//! for west in [178.0, -180.0] {
//!     let corners = [(0.0, west), (0.0, west + 2.0), (2.0, west + 2.0), (2.0, west)];
//!     layer.add_polygons([[corners.map(|(lat, lon)| LatLon::new(lat, lon))]])?;
//! }
//! let built = layer.to_atlas(Precision::DEFAULT, &Labels::new("day", ["Monday", "Sunday"]))?;
//!
//! let atlas = Atlas::open(&built.bytes[..])?;
//! let fix = SpherePoint::snap(LatLon::from_e7(10_000_000, -1_799_990_000), Precision::DEFAULT)?;
//! for holder in atlas.locate(&fix) {
//!     assert_eq!(atlas.label(holder?.feature)?, "Sunday");
//! }
//! assert_eq!(atlas.within(&fix, Distance::from_metres(200)?, &mut [0; 8])?, [0, 1]);
//! assert_eq!(atlas.nearest_border(&fix)?.unwrap().metres[0].to_num::<u32>(), 111);
//! # }
//! # Ok::<(), ratsphere::atlas::AtlasError>(())
//! ```
//!
//! # Method
//!
//! Each chart has the quadtree of the [keys](crate::Key::square). A leaf lists the runs of edges near its square, and
//! the features that hold one reference point of the square. A lookup counts the borders between there and the point.

mod crossing;
mod distance;
mod error;
pub(crate) mod header;
mod labels;
mod leaf;
mod locate;
mod search;
mod storage;
mod tree;
#[cfg(feature = "alloc")]
pub(crate) mod write;

pub use distance::NearestBorder;
pub use error::AtlasError;
pub use locate::{Holder, Holders};
pub use storage::Storage;
#[cfg(feature = "alloc")]
pub use write::{BuiltAtlas, Labels};

use crate::Precision;
use core::fmt;
use fixed::types::U32F32;
use header::{CHECKSUM_FIELD, Header};
use storage::Bits;

/// The features of a layer, which it finds at a point or near one. It reads its bytes as it needs them.
#[derive(Clone, Copy)]
pub struct Atlas<S> {
    storage: S,
    header: Header,
}

impl<S> fmt::Debug for Atlas<S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Atlas")
            .field("features", &self.header.feature_count)
            .finish_non_exhaustive()
    }
}

impl<S: Storage> Atlas<S> {
    /// Reads the header and the last byte, and nothing else. The storage may go on beyond the atlas.
    ///
    /// Damage elsewhere can give wrong answers as well as errors, so [`verify`](Self::verify) what may be damaged.
    ///
    /// # Errors
    /// If the bytes are no atlas, are of a later version, are cut short, or cannot be read.
    #[inline]
    pub fn open(storage: S) -> Result<Self, AtlasError> {
        Header::read(&storage).map(|header| Self { storage, header })
    }

    /// Reads all its bytes, and compares their CRC-32 with the header's.
    ///
    /// # Errors
    /// [`AtlasError::Damaged`] if they differ, or if it cannot be read.
    pub fn verify(&self) -> Result<(), AtlasError> {
        let stated = self.bits(CHECKSUM_FIELD.start as u64).field(32)?;
        let is_sound = header::checksum(&self.storage, self.header.length)? == stated;
        if is_sound { Ok(()) } else { Err(AtlasError::Damaged) }
    }

    #[inline(always)]
    fn bits(&self, offset: u64) -> Bits<'_, S> {
        Bits::new(&self.storage, self.header.length, offset)
    }
}

impl<S> Atlas<S> {
    /// The number of features.
    pub fn len(&self) -> usize {
        self.header.feature_count as usize
    }

    /// Whether it has no features.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of its edges and points. A shared border counts once.
    pub fn edge_count(&self) -> usize {
        self.header.edge_count as usize
    }

    /// The number of its bytes.
    pub fn byte_count(&self) -> usize {
        self.header.length as usize
    }

    /// The precision of the grid that its vertices are on. Points may be asked about at any precision.
    pub fn precision(&self) -> Precision {
        self.header.precision
    }

    /// How far a border, a line or a point can be from where it was given, in metres on Earth.
    pub fn most_shift_metres(&self) -> U32F32 {
        U32F32::from_bits(self.header.most_shift)
    }
}
