//! An exact rotation within a millionth of a radian of 23.44° about the x axis.

use ratsphere::geometry::{Angle, Rotation};
use ratsphere::{Error, LatLon, Precision, SpherePoint};

fn main() -> Result<(), Error> {
    let tilt = Rotation::<3>::from_axis_angle([1, 0, 0], Angle::Degrees(23.44), 1e-6)?;
    println!("{:?} / {}", tilt.numerators(), tilt.denominator());

    let point: SpherePoint = SpherePoint::snap(LatLon::new(0, 90), Precision::DEFAULT)?;
    let tilted = tilt.apply(&point)?;
    println!("{point} goes to {tilted}, at {:?}", tilted.to_lat_lon());
    println!("and back to {}", tilt.inverse().apply(&tilted)?);
    Ok(())
}
