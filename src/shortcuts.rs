//! The one switch for everything in doubles that spares the exact engine work.
//!
//! A decision in doubles is a *filter*, which passes on whatever is within a derived bound; a
//! *shortcut*, which replaces the engine where it can show the engine's answer; or a *proposal*, which
//! only chooses among results that are all right. Each [`Shortcut`] asks here first. Outside tests
//! and fuzz targets the answer is a constant.

#[cfg(any(test, fuzzing))]
use core::cell::Cell;

/// What the switch turns off. The file that each names says how its result differs from the engine's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    /// Searches skip what is outside a box (`spatial/bounds.rs`).
    Boxes,
    /// Point in region from a few near edges (`spatial/winding.rs`).
    NearWinding,
    /// Point in region from a table of tiles (`spatial/holder_grid.rs`).
    HolderGrid,
    /// Crossings found before the mesh is built (`delaunay/bulk/crossings.rs`).
    BulkCrossings,
    /// Valid rings are checked and not overlaid (`region/shortcuts/plain.rs`).
    PlainRings,
    /// One convex ring needs no index (`region/shortcuts/convex_ring.rs`).
    ConvexRing,
    /// Two convex rings are intersected directly (`region/shortcuts/convex_pair.rs`).
    ConvexPair,
    /// Features that lie apart are overlaid in batches (`region/shortcuts/clusters.rs`).
    Clusters,
    /// Covered stretches of edges are left out (`region/shortcuts/pruning`).
    Pruning,
    /// Covered features are left out (`region/shortcuts/redundant.rs`).
    Redundant,
    /// A few points are located without a repair (`region/shortcuts/rough_rings.rs`).
    FewPoints,
    /// A small ring is its own flat map (`region/writing/flat_map/mod.rs`).
    PlainMap,
    /// Only edges that are near the other shape are overlaid (`shape/contact.rs`).
    NearEdges,
    /// A plain crossing, a shared vertex, a lone point or equal shapes answer a predicate (`shape/relate.rs`).
    EarlyAnswer,
    /// Regions that share only whole edges and vertices need no overlay (`shape/shared_border.rs`).
    SharedBorder,
    /// A cap about a row's degrees answers a join (`shape/envelope.rs`).
    Envelope,
    /// Two places that are far apart are measured without a snap (`shape/distance.rs`).
    FarPlaces,
    /// Stretches that are far apart for their width are not searched (`shape/edge_search.rs`).
    Stretches,
    /// A known geodesic rules out pairs nearby (`shape/known_geodesic.rs`).
    #[cfg(feature = "geodesic")]
    KnownGeodesic,
    /// A short geodesic is estimated from its chord (`shape/cells/distances.rs`).
    #[cfg(feature = "geodesic")]
    ShortGeodesic,
    /// An index measures equal shapes once (`shape/repeats.rs`).
    Repeats,
    /// Far stretches of rings become single edges (`shape/shortened.rs`).
    ShortenedRings,
    /// A region that is clear of another's edges is kept or dropped whole (`shape/operations.rs`).
    WholeRegion,
    /// Edges deep inside a buffer are dropped (`shape/buffer/deep_edges.rs`).
    DeepEdges,
    /// An offset curve that does not meet itself is the buffer (`shape/buffer/mod.rs`).
    SimpleOutline,
    /// Sources that lie apart are buffered one by one (`shape/buffer/separate.rs`).
    SeparateSources,
    /// A mesh's simple cells are not repaired (`regrid/rings.rs`).
    SimpleCells,
}

#[cfg(any(test, fuzzing))]
std::thread_local! {
    static ARE_ON: Cell<bool> = const { Cell::new(true) };
    /// A bit for each shortcut that has given an answer on this thread.
    static TAKEN: Cell<u32> = const { Cell::new(0) };
}

impl Shortcut {
    #[inline(always)]
    pub(crate) fn is_on(self) -> bool {
        #[cfg(any(test, fuzzing))]
        return ARE_ON.get();
        #[cfg(not(any(test, fuzzing)))]
        true
    }

    /// The answer of `shortcut`, if this one is on and it has one.
    #[inline(always)]
    pub(crate) fn attempt<T>(self, shortcut: impl FnOnce() -> Option<T>) -> Option<T> {
        let answer = if self.is_on() { shortcut() } else { None };
        #[cfg(any(test, fuzzing))]
        TAKEN.set(TAKEN.get() | u32::from(answer.is_some()) << self as u32);
        answer
    }

    /// Whether this one is on and its condition holds.
    #[inline(always)]
    pub(crate) fn applies(self, condition: impl FnOnce() -> bool) -> bool {
        self.attempt(|| condition().then_some(())).is_some()
    }

    /// Whether this one has given an answer on this thread since the last call.
    #[cfg(all(test, feature = "std"))]
    pub(crate) fn was_taken(self) -> bool {
        TAKEN.replace(TAKEN.get() & !(1 << self as u32)) >> self as u32 & 1 == 1
    }
}

/// Runs `work` on this thread with the plain engine alone. Indexes keep the setting that they were made with.
#[cfg(any(test, fuzzing))]
pub fn without_shortcuts<T>(work: impl FnOnce() -> T) -> T {
    let were_on = ARE_ON.replace(false);
    let result = work();
    ARE_ON.set(were_on);
    result
}
