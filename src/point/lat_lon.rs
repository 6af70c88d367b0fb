//! A place by its angles. How it is snapped is in `snap::input`.

/// Latitude and longitude in degrees: the direction (cos lat · cos lon, cos lat · sin lon, sin lat).
///
/// Any finite longitude wraps. A latitude beyond ±90 is refused when it is snapped.
///
/// ```
/// use ratsphere::{LatLon, Precision, SpherePoint};
///
/// let at = |lon| SpherePoint::<3, i64>::snap(LatLon::new(48.7758, lon), Precision::DEFAULT);
/// assert_eq!(at(-180.0)?, at(540.0)?);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[repr(C)]
pub struct LatLon<T = f64> {
    /// Degrees north.
    pub lat: T,
    /// Degrees east.
    pub lon: T,
}

impl LatLon {
    /// The unit vector, not correctly rounded.
    #[cfg(feature = "alloc")]
    pub(crate) fn to_vector(self) -> [f64; 3] {
        let (lat, lon) =
            (libm::sincos(self.lat.to_radians()), libm::sincos((self.lon % 360.0).to_radians()));
        [lat.1 * lon.1, lat.1 * lon.0, lat.0]
    }

    /// To the nearest multiples of 1 / `scale`, with no negative zero.
    #[cfg(feature = "alloc")]
    pub(crate) fn rounded(self, scale: f64) -> Self {
        // Up to 2^52 a cast gives what `libm::round` does, in a fraction of its time.
        let whole = |x: f64| match x.abs() < 4e15 {
            true => (x + 0.5_f64.next_down().copysign(x)) as i64 as f64,
            false => libm::round(x),
        };
        let round = |angle: f64| whole(angle * scale) / scale + 0.0;
        Self { lat: round(self.lat), lon: round(self.lon) }
    }

    /// The angles of a vector of any length, not correctly rounded.
    pub(crate) fn of_vector([x, y, z]: [f64; 3]) -> Self {
        Self {
            lat: libm::atan2(z, libm::hypot(x, y)).to_degrees(),
            lon: libm::atan2(y, x).to_degrees(),
        }
    }
}
