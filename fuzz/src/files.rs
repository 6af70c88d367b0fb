//! Running the readers.

use crate::oracle;
use ratsphere::Precision;
use ratsphere::format::read::{Content, Input, Options, Piece};
use ratsphere::format::snapper::Snapper;
use ratsphere::format::{Points, Values};

/// Coverage from other threads would not repeat.
pub fn use_one_thread() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}

/// Whatever a reader accepts must be valid, and whatever it says must be fit for a terminal.
pub fn read_and_check(file: Vec<u8>, options: &Options) {
    let mut count = 0;
    let mut check = |piece: Piece| {
        match piece.parse()? {
            Content::Records(records) => {
                let snapped = Snapper::fixed_point(Precision::DEFAULT).snap(&records);
                assert!(
                    snapped.is_ok()
                        || matches!(
                            records.values,
                            Values::Spherical(_) | Values::Cartesian { .. }
                        )
                );
                let points: Vec<oracle::Exact> = match snapped?.points {
                    Points::Narrow(points) => points.iter().map(oracle::parse).collect(),
                    Points::Wide(points) => points.iter().map(oracle::parse).collect(),
                };
                assert!(
                    points.len() == records.places.len()
                        && points.iter().all(|point| oracle::is_on_sphere(point))
                );
                count += points.len();
            }
            Content::Segments(segments) => {
                assert!(segments.ends.as_flattened().iter().all(|&end| end < count))
            }
            Content::Faces(faces) => {
                assert!(faces.as_flattened().iter().all(|&corner| (corner as usize) < count))
            }
            Content::Note(_) => {}
        }
        Ok(())
    };
    let result = Input::open(Box::new(std::io::Cursor::new(file)), options)
        .and_then(|input| input.read(&mut check));
    assert!(result.err().is_none_or(|fault| !fault.to_string().contains(char::is_control)));
}
