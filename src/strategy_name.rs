//! The strategies by name. They are implemented in `snap::strategy`.

use core::fmt;

/// A way to choose among the rational points within ε of a direction.
///
/// | strategy | name | dimensions | denominator bits in 3 dimensions |
/// |---|---|---|---|
/// | `FixedPoint` | `fx` | any | 2e |
/// | `ContinuedFraction` | `cf` | any | about 2e, at most 4e + 2 |
/// | `JacobiPerron` | `jp` | 3 | about 1.5e |
/// | `Lattice` | `lll` | up to 16 | about 1.35e |
/// | `Search` | `search` | any | about 1.35e |
/// | `Smallest` | `smallest` | any | about e |
///
/// All but `ContinuedFraction` fit every word that `FixedPoint` fits.
///
/// ```
/// use ratsphere::Strategy;
///
/// let in_20 = Strategy::QUICK.iter().filter(|strategy| strategy.applies_to(20));
/// assert!(in_20.map(|strategy| strategy.name()).eq(["fx", "cf", "smallest"]));
/// assert!(Strategy::ALL.iter().all(|&each| each.name().parse() == Ok(each)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The nearest point of a binary grid in the chart. By far the fastest.
    #[default]
    FixedPoint,
    /// The simplest fraction for each chart coordinate on its own.
    ContinuedFraction,
    /// One denominator for both chart coordinates, by the Jacobi–Perron algorithm.
    JacobiPerron,
    /// One denominator for all chart coordinates, by LLL lattice reduction.
    Lattice,
    /// The least denominator for all chart coordinates, by trying each in turn.
    Search,
    /// A continued fraction on the sphere itself, or beyond 8 dimensions a lattice search there.
    /// In 2 and 3 dimensions it gives the least denominator of any point within ε.
    Smallest,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] = &[
        Self::FixedPoint,
        Self::ContinuedFraction,
        Self::JacobiPerron,
        Self::Lattice,
        Self::Search,
        Self::Smallest,
    ];

    /// All but the exhaustive search: a set for `snap_best` to choose among.
    pub const QUICK: &[Self] = &[
        Self::FixedPoint,
        Self::ContinuedFraction,
        Self::JacobiPerron,
        Self::Lattice,
        Self::Smallest,
    ];

    /// The short name that the command uses.
    pub const fn name(self) -> &'static str {
        match self {
            Self::FixedPoint => "fx",
            Self::ContinuedFraction => "cf",
            Self::JacobiPerron => "jp",
            Self::Lattice => "lll",
            Self::Search => "search",
            Self::Smallest => "smallest",
        }
    }

    /// Whether the strategy works in a dimension.
    pub const fn applies_to(self, dimension: usize) -> bool {
        match self {
            Self::JacobiPerron => dimension == 3,
            Self::Lattice => dimension <= 16,
            _ => true,
        }
    }
}

/// The short name.
impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
