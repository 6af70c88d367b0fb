//! `ratsphere repair`.

use super::Destination;
use super::input::read_shapes;
use crate::LatLon;
use crate::command::arguments::regions::Repair;
use crate::command::tell;
use crate::io::{Feature, FileError, Place, RegionFeature};
use crate::region::{Region, Rules};
use std::prelude::rust_2024::*;

/// The names of a feature's faults, and where it is.
type Findings = (Vec<&'static str>, Place);

/// In a tangle a few centimetres across, a repair can leave a vertex that the next would join to an
/// edge. Doing that now lets a repaired file stay as it is.
fn settled(mut region: Region) -> Result<Region, FileError> {
    for _ in 0..4 {
        let again = Region::from_polygons(region.polygons(), Rules::default().oriented(true))?;
        if region.is_sphere() || again.polygons() == region.polygons() {
            break;
        }
        region = again;
    }
    Ok(region)
}

fn repair(
    feature: Feature,
    polygons: Vec<Vec<Vec<LatLon>>>,
    rules: Rules,
) -> Result<(RegionFeature, Findings), FileError> {
    let place = feature.place();
    let is_open = polygons.iter().flatten().any(|ring| ring.first() != ring.last());
    let (region, faults) =
        Region::repair(polygons, rules).map_err(|error| FileError::from(error).at(place))?;
    let region = if faults.is_crowded { settled(region)? } else { region };
    let names = faults
        .described()
        .map(|[_, phrase]| phrase)
        .chain(is_open.then_some("rings that are not closed"))
        .collect();
    Ok((RegionFeature::repair_of(feature, region, rules), (names, place)))
}

fn report(findings: &[Findings]) {
    let mut kinds: Vec<(&str, usize, Place)> = Vec::new();
    for (name, &place) in
        findings.iter().flat_map(|(names, place)| names.iter().map(move |name| (name, place)))
    {
        match kinds.iter_mut().find(|kind| kind.0 == *name) {
            Some(kind) => kind.1 += 1,
            None => kinds.push((name, 1, place)),
        }
    }
    let faulty = findings.iter().filter(|(names, _)| !names.is_empty()).count();
    tell!("{faulty} of {} features were faulty", findings.len());
    kinds.sort_by_key(|kind| core::cmp::Reverse(kind.1));
    for (name, count, place) in kinds {
        tell!("  {count} with {name}; the first is {place}");
    }
}

pub fn run(arguments: &Repair) -> Result<(), FileError> {
    let (destination, rules) =
        (Destination::open(&arguments.writing)?, arguments.writing.rings.rules());
    let work = |feature, polygons| repair(feature, polygons, rules);
    let repaired =
        read_shapes(arguments.input.as_deref(), arguments.reading.options(), rules, work)?;
    let (features, findings): (_, Vec<_>) = repaired.into_iter().unzip();
    destination.write(features).map(|()| report(&findings))
}
