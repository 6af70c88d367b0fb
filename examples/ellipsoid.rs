//! A point exactly on the WGS 84 ellipsoid, within a centimetre of a GPS position.

use ratsphere::geometry::Ellipsoid;
use ratsphere::num_rational::BigRational;
use ratsphere::{Error, LatLon, SpherePoint, Strategy};

fn main() -> Result<(), Error> {
    let earth = Ellipsoid::wgs84();
    let place = earth.geodetic(LatLon::new(48.7758, 9.1829))?;
    let stored: SpherePoint =
        SpherePoint::snap_with(place, earth.precision_for(0.01)?, Strategy::Smallest)?.point;

    let position = earth.position(&stored);
    let sum: BigRational =
        position.iter().zip(earth.axes()).map(|(x, axis)| (x / axis).pow(2)).sum();
    println!("stored in {} bytes: {stored}", size_of_val(&stored));
    println!("x, y, z in metres: {:?}", earth.position_f64(&stored));
    println!("(x/a)² + (y/b)² + (z/c)² = {sum}");
    println!("back in degrees: {:?}", earth.to_geodetic(&stored)?);
    Ok(())
}
