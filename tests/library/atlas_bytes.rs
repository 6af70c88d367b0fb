//! An atlas's bytes: the golden file, labels, other storage, and damage.

use super::atlas_judge::{
    ask_everything, exact, holders, judge_distances, judge_holders, shape_of_region,
};
use super::near_misses::offset;
use super::shape_oracle::Shape;
use super::{borders, precision};
use fastrand::Rng;
use ratsphere::atlas::{Atlas, AtlasError, Labels, Storage};
use ratsphere::geometry::{Containment, Distance};
use ratsphere::region::{Coordinates, Region, Rules};
use ratsphere::shape::ShapeLayer;
use ratsphere::{LatLon, Precision, SpherePoint};
use std::{cell::Cell, f64::consts::TAU};

/// What [`built`] gave in version 1. It must never be written again.
pub const GOLDEN: &[u8] = include_bytes!("../golden/borders-v1.atlas");

fn at(lat: f64, lon: f64) -> SpherePoint {
    SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT).unwrap()
}

/// Some countries, 18 copies of a cap about the north pole, a route and a port.
fn features() -> (Vec<String>, Vec<Coordinates>) {
    let (mut names, mut all) = borders::countries(2);
    let cap = [0.0, 90.0, 180.0, -90.0].map(|lon| LatLon::new(60.0, lon));
    all.extend(vec![Coordinates::polygon([cap]); 18]);
    all.push(Coordinates::line(
        [(-85.0, 0.0), (-85.0, 100.0)].map(|(lat, lon)| LatLon::new(lat, lon)),
    ));
    all.push(Coordinates::point(LatLon::new(-88.0, -60.0)));
    names.extend(
        (0..18).map(|copy| format!("cap {copy}")).chain([String::new(), "Île d'Ōkā".into()]),
    );
    (names, all)
}

fn layer() -> ShapeLayer {
    let mut layer = ShapeLayer::default();
    features()
        .1
        .into_iter()
        .for_each(|own| _ = layer.add(own, Rules::default().arc_edges()).unwrap());
    layer
}

fn built() -> Vec<u8> {
    layer().to_atlas(precision(24), &Labels::new("name", features().0)).unwrap().bytes
}

#[test]
fn version_1_is_read_at_any_alignment() {
    let (names, all) = features();
    for shift in 0..8 {
        let padded = [&[7; 8][..shift], GOLDEN, &[7; 3]].concat();
        let atlas = Atlas::open(&padded[shift..]).unwrap();
        assert_eq!(
            (atlas.verify(), atlas.len(), atlas.byte_count()),
            (Ok(()), names.len(), GOLDEN.len())
        );
        assert_eq!((atlas.label_name(), atlas.precision()), (Ok("name"), precision(24)));
        for (number, (name, feature)) in names.iter().zip(&all).enumerate() {
            assert_eq!(atlas.label(number), Ok(&name[..]));
            let paths =
                feature.polygons.iter().flatten().chain(&feature.lines).chain([&feature.points]);
            for vertex in paths.flatten().skip(shift).step_by(8) {
                let near = atlas
                    .all_within(&at(vertex.lat, vertex.lon), Distance::from_metres(0.6).unwrap());
                assert!(near.unwrap().contains(&number));
            }
            if let Some((lat, lon)) =
                name.strip_prefix("land").map(|rest| rest.split_at(rest.rfind(['+', '-']).unwrap()))
            {
                let [lat, lon] = [lat, lon].map(|corner| corner.parse::<f64>().unwrap() + 10.0);
                assert_eq!(holders(&atlas, &at(lat, lon))[0], (number, Containment::Inside));
            }
        }
        assert_eq!(holders(&atlas, &at(89.0, 1.0)).len(), 18);
        assert_eq!(atlas.label(names.len()), Err(AtlasError::UnknownFeature));
    }
}

/// A dense ring and its copy, a lone one, islands, a small dense island, and lines that are closed, long or across seams.
fn forms() -> Vec<Coordinates> {
    let ring = |(lat, lon): (f64, f64), degrees: f64, count: u32| {
        let corner = |index: u32| {
            offset(
                LatLon::new(lat, lon),
                degrees,
                TAU * f64::from(index % count) / f64::from(count),
            )
        };
        Vec::from_iter((0..=count).map(corner))
    };
    let rings = [
        ((40.0, 40.0), 25.0, 300),
        ((40.0, 40.0), 25.0, 300),
        ((-30.0, -100.0), 25.0, 300),
        ((-9.0, 9.0), 1.0, 5),
        ((9.0, -170.0), 0.1, 90),
    ];
    let mut all = Vec::from_iter(
        rings.map(|(centre, degrees, count)| Coordinates::polygon([ring(centre, degrees, count)])),
    );
    all.extend(
        [(0.5, 4), (3.0, 3), (4.5, 3), (6.0, 3), (50.0, 3)]
            .map(|(degrees, count)| Coordinates::line(ring((-60.0, 100.0), degrees, count))),
    );
    all
}

/// What [`forms`] gave in version 1, with no labels. They must never be written again.
#[test]
fn every_form_of_version_1_is_read() {
    let goldens: [(&[u8], u32); 2] = [
        (include_bytes!("../golden/forms-31-v1.atlas"), 31),
        (include_bytes!("../golden/forms-19-v1.atlas"), 19),
    ];
    for (bytes, e) in goldens {
        let snap = |place: &LatLon| SpherePoint::snap(place, precision(e)).unwrap();
        let (atlas, mut shapes, mut points) = (Atlas::open(bytes).unwrap(), Vec::new(), Vec::new());
        for Coordinates { polygons, lines, .. } in forms() {
            let region =
                Region::from_polygons(&polygons, Rules::default().precision(precision(e)).unwrap())
                    .unwrap();
            let paths = lines.iter().map(|line| line.iter().map(|own| exact(&snap(own))).collect());
            shapes.push(Shape { paths: paths.collect(), ..shape_of_region(&region) });
            points.extend(
                polygons
                    .iter()
                    .flatten()
                    .chain(&lines)
                    .flat_map(|path| path.iter().step_by(40))
                    .map(snap),
            );
        }
        assert_eq!((atlas.verify(), atlas.has_labels(), atlas.label(0)), (Ok(()), false, Ok("")));
        for point in points.into_iter().chain([
            at(40.0, 40.0),
            at(-30.0, -100.0),
            at(-9.0, 9.0),
            at(9.0, -170.0),
            at(-60.0, 100.0),
        ]) {
            judge_holders(&atlas, &shapes, &point);
            judge_distances(&atlas, &shapes, &point);
        }
    }
}

struct Flash<'a> {
    bytes: &'a [u8],
    /// It fails after so many more reads.
    reads_left: &'a Cell<usize>,
}

impl Storage for Flash<'_> {
    fn read(&self, offset: u32, into: &mut [u8]) -> Result<(), AtlasError> {
        self.reads_left.set(self.reads_left.get().checked_sub(1).ok_or(AtlasError::Unreadable)?);
        into.copy_from_slice(&self.bytes[offset as usize..][..into.len()]);
        Ok(())
    }
}

#[test]
fn external_flash_gives_the_same_answers_and_every_failed_read_shows() {
    fn ask(atlas: &Atlas<impl Storage>) -> Result<String, AtlasError> {
        let (point, far) = (at(61.0, 2.0), Distance::from_metres(300_000)?);
        let holders: Vec<_> = atlas.locate(&point).collect::<Result<_, _>>()?;
        let label = atlas.read_label(atlas.len() - 1, &mut [0; 16])?.to_owned();
        let near = (atlas.is_near_border(&point, far)?, atlas.all_within(&point, far)?);
        Ok(format!("{:?}", (holders, label, near, atlas.nearest_border(&point)?, atlas.verify()?)))
    }
    let (bytes, reads_left) = (built(), &Cell::new(3));
    let atlas = Atlas::open(Flash { bytes: &bytes, reads_left }).unwrap();
    reads_left.set(usize::MAX);
    assert_eq!(ask(&atlas).unwrap(), ask(&Atlas::open(&bytes).unwrap()).unwrap());
    for count in 0..usize::MAX - reads_left.get() {
        reads_left.set(count);
        assert_eq!(ask(&atlas), Err(AtlasError::Unreadable));
    }
    reads_left.set(9);
    assert_eq!(atlas.read_label(atlas.len() - 1, &mut [0; 4]), Err(AtlasError::BufferFull));
}

#[test]
fn other_bytes_are_refused_by_name() {
    let open = |bytes: &[u8]| Atlas::open(bytes).unwrap_err();
    assert_eq!(
        [open(b""), open(b"{\"type\": \"FeatureCollection\"}")],
        [AtlasError::NotAnAtlas; 2]
    );
    assert!((8..GOLDEN.len()).all(|length| open(&GOLDEN[..length]) == AtlasError::Truncated));
    assert_eq!(open(&[&GOLDEN[..8], &[2], &GOLDEN[9..]].concat()), AtlasError::UnknownVersion(2));
}

#[test]
fn damage_fails_the_checksum_and_nothing_panics() {
    let (mut rng, mut failed) = (Rng::with_seed(1), 0);
    let points = [at(61.0, 2.0), "3/5 4/5 0".parse().unwrap()];
    assert_eq!(ask_everything(GOLDEN, &points), Ok(()));
    for round in 0..500 {
        let mut bytes = GOLDEN.to_vec();
        let start = if round < 96 { round / 2 } else { rng.usize(..bytes.len()) };
        let count = if round < 96 { 1 } else { [1, 4, 200][round % 3] };
        bytes.iter_mut().skip(start).take(count).for_each(|byte| *byte ^= rng.u8(1..));
        assert!(Atlas::open(&bytes).and_then(|atlas| atlas.verify()).is_err());
        failed += usize::from(ask_everything(&bytes, &points).is_err());
    }
    assert!((100..450).contains(&failed), "{failed}");
}

#[test]
fn nodes_that_lead_to_each_other_end_in_an_error() {
    let link_bytes = usize::from(GOLDEN[11]);
    let top_links = 6 << (2 * GOLDEN[10]);
    // Each link leads to the first node, or else each to the next of 25, which makes 4^25 ways down.
    for depth in [0, 25] {
        let mut bytes = GOLDEN.to_vec();
        for (index, link) in bytes[48..].chunks_mut(link_bytes).take(top_links + 4 * 26).enumerate()
        {
            let node = index.checked_sub(top_links).map_or(0, |index| index / 4 + 1);
            let number = if depth == 0 { 1 } else { usize::from(node < depth) * (node << 2 | 1) };
            link.copy_from_slice(&number.to_le_bytes()[..link_bytes]);
        }
        assert_eq!(ask_everything(&bytes, &[at(1.0, 2.0)]), Err(AtlasError::Damaged));
    }
}
