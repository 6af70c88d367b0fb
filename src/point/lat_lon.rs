//! A place by its angles. How it is snapped is in `snap::input`.

/// Latitude and longitude in degrees: the direction (cos lat · cos lon, cos lat · sin lon, sin lat).
///
/// Any finite longitude wraps. A latitude beyond ±90 is refused when it is snapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LatLon<T = f64> {
    /// Degrees north.
    pub lat: T,
    /// Degrees east.
    pub lon: T,
}
