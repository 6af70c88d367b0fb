//! Ellipsoid points satisfy their equation, and rotations are orthogonal, exactly.
#![no_main]

use ratsphere::geometry::{Angle, Ellipsoid, Rotation};
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::{Error, LatLon, SpherePoint};
use ratsphere_fuzz::oracle::{self, cross, dot};
use ratsphere_fuzz::{Input, Real, precision};

libfuzzer_sys::fuzz_target!(|case: (u8, [u32; 2], [Real; 2], [Real; 4])| {
    let (byte, [a, c], place @ [lat, lon], [x, y, z, angle]) = case;
    let (e, axes) = (precision(byte, 63), [a, a, c]);
    let Ok(spheroid) = Ellipsoid::new(axes) else { return assert!(a == 0 || c == 0) };
    let point = SpherePoint::<3, i128>::snap(
        spheroid.geodetic(LatLon::new(lat.times(3.75), lon.times(15.0))).unwrap(),
        e,
    );
    let Some(aim) = Input::Degrees(place).aim() else { return assert!(point.is_err()) };
    let (point, axes) = (point.unwrap(), axes.map(|axis| oracle::ratio(axis, 1)));
    assert_eq!(
        spheroid
            .position(&point)
            .iter()
            .zip(&axes)
            .map(|(x, axis)| (x / axis).pow(2))
            .sum::<BigRational>(),
        oracle::ratio(1, 1)
    );
    assert!(aim.stretched(&axes).accepts(&oracle::parse(point), e.bits()));

    let axis = [x, y, z].map(|real| real.times(1.0));
    let rotation = match Rotation::<3, i128>::from_axis_angle(
        axis,
        Angle::Degrees(angle.times(15.0)),
        e.epsilon(2),
    ) {
        Ok(rotation) => rotation,
        Err(error) => {
            return assert!(matches!(
                error,
                Error::ZeroVector | Error::NotFinite | Error::WordTooSmall
            ));
        }
    };
    let (rows, m) = (
        rotation.numerators().map(|row| row.map(BigInt::from)),
        BigInt::from(*rotation.denominator()),
    );
    (0..9).for_each(|at| {
        assert_eq!(dot(&rows[at / 3], &rows[at % 3]), &m * &m * u8::from(at / 3 == at % 3))
    });
    assert_eq!(dot(&cross(&rows[0], &rows[1]), &rows[2]), m.pow(3));
    match rotation.apply(&point) {
        Ok(turned) => assert!(
            oracle::is_on_sphere(&oracle::parse(turned))
                && rotation.inverse().apply(&turned) == Ok(point)
        ),
        Err(error) => assert_eq!(error, Error::WordTooSmall),
    }
});
