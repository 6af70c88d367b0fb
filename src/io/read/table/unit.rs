//! What a column of angles is counted in.

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unit {
    #[default]
    Degrees,
    Radians,
    Hours,
    /// Hours if written in parts, else degrees.
    RightAscension,
    /// Of a degree.
    Fraction(u8, u32),
}
