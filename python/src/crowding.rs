//! A quick bound on how often edges can cross, which decides whether a call needs a thread.

use crate::shapes::{Parsed, Shapes};
use pyo3::{prelude::*, types::PyList};
use ratsphere::LatLon;
use ratsphere::region::{Coordinates, Form};

/// In 2^32 steps to the turn, so that differences wrap as arcs do.
fn longitude(place: &LatLon) -> u32 {
    (place.lon * (4_294_967_296.0 / 360.0)) as i64 as u32
}

/// The most edges that one meridian meets. An arc keeps between the longitudes of its ends, so
/// there are no more crossings than this for each edge.
fn crowding_of(given: &Coordinates) -> usize {
    let (mut wests, mut easts, mut count) = (Vec::new(), Vec::new(), 0);
    let rings = given.polygons.iter().flatten().map(|ring| (ring, ring.first()));
    for (path, closing) in rings.chain(given.lines.iter().map(|line| (line, None))) {
        let ends = path.iter().skip(1).chain(closing).map(longitude);
        for (from, to) in path.iter().map(longitude).zip(ends) {
            let is_eastward = to.wrapping_sub(from).cast_signed() >= 0;
            let (west, east) = if is_eastward { (from, to) } else { (to, from) };
            count += usize::from(west > east); // It is under way at longitude 0.
            wests.push(west);
            easts.push(east);
        }
    }
    // These sorts merge the long runs that a plain ring has.
    wests.sort();
    easts.sort();
    let (mut most, mut easts) = (count, easts.into_iter().peekable());
    for west in wests {
        while easts.next_if(|&east| east < west).is_some() {
            count -= 1;
        }
        count += 1;
        most = most.max(count);
    }
    most
}

/// The crowding of one row. A row that cannot be read is left for the call itself to refuse.
#[pyfunction]
pub fn crowding(shape: &Bound<'_, PyAny>) -> PyResult<usize> {
    let row = PyList::new(shape.py(), [shape])?;
    let Ok(shapes) = Shapes::of("geometries", &row) else { return Ok(0) };
    Ok(match shapes.parse(0) {
        Ok(Parsed::Coordinates(given)) => crowding_of(&given),
        Ok(Parsed::Shape(shape)) => crowding_of(&shape.written(Form::Sphere)),
        Ok(Parsed::Region(region)) => {
            crowding_of(&Coordinates::polygon(region.written(Form::Sphere).into_iter().flatten()))
        }
        Ok(Parsed::Missing) | Err(_) => 0,
    })
}
