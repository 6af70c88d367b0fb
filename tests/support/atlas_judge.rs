//! Asking an atlas everything about a point, and judging that by the oracle for shapes.

#![allow(dead_code, reason = "each test that includes this file uses only part of it")]

use super::shape_oracle::{Place, Point, Shape};
use ratsphere::SpherePoint;
use ratsphere::atlas::{Atlas, AtlasError, Storage};
use ratsphere::geometry::{Containment, Distance};
use ratsphere::region::Region;

const EARTH_RADIUS: f64 = 6_371_008.8;

/// In metres, beyond what the oracle's doubles can be off.
const ORACLE_ERROR: f64 = 3e-8;

pub fn exact(point: &SpherePoint) -> Point {
    Point::new(*point.numerators(), *point.denominator())
}

pub fn shape_of_region(region: &Region) -> Shape {
    let polygons = region.exact_polygons();
    let rings = polygons.iter().flatten().map(|ring| ring.iter().map(exact).collect());
    Shape { rings: rings.collect(), is_sphere: region.is_sphere(), paths: Vec::new() }
}

pub fn holders(atlas: &Atlas<impl Storage>, point: &SpherePoint) -> Vec<(usize, Containment)> {
    atlas.locate(point).map(|own| own.map(|own| (own.feature, own.containment)).unwrap()).collect()
}

/// Returns whether the point is on a border.
pub fn judge_holders(atlas: &Atlas<impl Storage>, features: &[Shape], point: &SpherePoint) -> bool {
    let containment =
        |(number, feature): (usize, &Shape)| match feature.locate_in_region(&exact(point)) {
            Place::Outside => None,
            Place::Boundary => Some((number, Containment::Boundary)),
            Place::Inside => Some((number, Containment::Inside)),
        };
    let expected = Vec::from_iter(features.iter().enumerate().filter_map(containment));
    assert_eq!(holders(atlas, point), expected, "{point}");
    expected.iter().any(|own| own.1 == Containment::Boundary)
}

/// Asks for just under and just over the distances of the three nearest features. The holders must be right.
pub fn judge_distances(atlas: &Atlas<impl Storage>, features: &[Shape], point: &SpherePoint) {
    let metres = Vec::from_iter(
        features.iter().map(|own| EARTH_RADIUS * own.distance_to_edges(&exact(point))),
    );
    let mut in_order = Vec::from_iter(metres.iter().copied().filter(|own| own.is_finite()));
    in_order.sort_by(f64::total_cmp);
    let nearest = atlas.nearest_border(point).unwrap();
    assert_eq!(nearest.is_some(), !in_order.is_empty());
    if let Some(nearest) = nearest {
        let [low, high] = nearest.metres.map(|bound| bound.to_num::<f64>());
        for own in [in_order[0], metres[nearest.feature]] {
            assert!(
                low - ORACLE_ERROR <= own && own <= high + ORACLE_ERROR,
                "{point}: {own} {nearest:?}"
            );
        }
        assert!(high - low < 3e-8);
    }
    let held = holders(atlas, point);
    let limits = in_order
        .iter()
        .take(3)
        .flat_map(|own| [own - 2.0 * ORACLE_ERROR, own + 2.0 * ORACLE_ERROR]);
    for limit in limits.chain([0.0]).filter(|&limit| limit >= 0.0) {
        // The oracle's zero is exact, and nothing else that is this near to the limit is.
        if metres.iter().any(|&own| own > 0.0 && (own - limit).abs() < ORACLE_ERROR) {
            continue;
        }
        let distance = Distance::from_metres(limit).unwrap();
        let is_within =
            |&own: &usize| metres[own] <= limit || held.iter().any(|holder| holder.0 == own);
        let expected = Vec::from_iter((0..features.len()).filter(is_within));
        assert_eq!(atlas.all_within(point, distance).unwrap(), expected, "{point} {limit}");
        assert_eq!(atlas.within(point, distance, &mut vec![0; expected.len()]).unwrap(), expected);
        let is_near = metres.iter().any(|&own| own <= limit);
        assert_eq!(atlas.is_near_border(point, distance), Ok(is_near), "{point} {limit}");
    }
}

/// Asks every question of bytes that may be damaged, and returns the first error. No answer names an unknown feature.
pub fn ask_everything(bytes: &[u8], points: &[SpherePoint]) -> Result<(), AtlasError> {
    let (atlas, mut outcomes) = (Atlas::open(bytes)?, Vec::new());
    let label = |feature: usize| {
        assert!(feature < atlas.len());
        atlas.label(feature).and(atlas.read_label(feature, &mut [0; 64])).map(drop)
    };
    for point in points {
        outcomes.extend(atlas.locate(point).map(|holder| label(holder?.feature)));
        outcomes.push(
            atlas
                .nearest_border(point)
                .and_then(|own| own.map_or(Ok(()), |own| label(own.feature))),
        );
        for distance in [Distance::ZERO, Distance::from_metres(500_000)?, Distance::MAX] {
            outcomes.push(atlas.is_near_border(point, distance).map(drop));
            outcomes.push(
                atlas
                    .all_within(point, distance)
                    .and_then(|all| all.into_iter().try_for_each(label)),
            );
        }
    }
    outcomes.into_iter().chain([atlas.label_name().map(drop)]).collect()
}
