//! `ratsphere check`.

use super::arguments::Check;
use super::output::Output;
use super::regions::atlas;
use super::source::Source;
use crate::delaunay::validate_mesh;
use crate::io::read::{Content, Kind, Options};
use crate::io::{FileError, Points, Records, Values};
use std::{format, prelude::rust_2024::*};

/// The readers have checked each exact point.
fn exact_points(records: Records) -> Result<Points, FileError> {
    match records.values {
        Values::Exact(points) => Ok(points),
        _ if records.file_places.is_empty() => Ok(Points::Narrow(Vec::new())),
        _ => Err(FileError::usage(
            "only exact points can be checked: rational, split, homogeneous, key, bin or mesh; see --from",
        )),
    }
}

fn check_mesh(source: Source<'_>) -> Result<String, FileError> {
    let (name, mut vertices, mut faces, mut constraints) =
        (source.name.clone(), Points::Narrow(Vec::new()), Vec::new(), Vec::new());
    source.process(Ok, |content| {
        match content {
            Content::Records(records) => vertices.append(exact_points(records)?),
            Content::Faces(more) => faces.extend(more),
            Content::Features(_) => {}
            Content::Segments(segments) => {
                constraints.extend(segments.ends.iter().map(|ends| ends.map(|end| end as u32)))
            }
        }
        Ok(())
    })?;
    let count = vertices.count();
    let verdict = match vertices {
        Points::Narrow(points) => validate_mesh(&points, &faces, &constraints),
        Points::Wide(points) => validate_mesh(
            &points.into_iter().map(TryInto::try_into).collect::<Result<Vec<_>, _>>()?,
            &faces,
            &constraints,
        ),
    };
    verdict.map_err(|defect| FileError::new(defect).in_file(&name))?;
    Ok(format!(
        "a constrained Delaunay triangulation of {count} vertices, {} faces and {} constraints",
        faces.len(),
        constraints.len()
    ))
}

fn check_points(source: Source<'_>, surface: &str) -> Result<String, FileError> {
    let (name, mut count) = (source.name.clone(), 0);
    source.process(Ok, |content| {
        count += if let Content::Records(records) = content {
            exact_points(records)?.count()
        } else {
            0
        };
        Ok(())
    })?;
    match count {
        0 => Err(FileError::new("there are no points to check").in_file(&name)),
        1 => Ok(format!("1 point exactly on the {surface}")),
        _ => Ok(format!("{count} points exactly on the {surface}")),
    }
}

pub fn run(arguments: &Check) -> Result<(), FileError> {
    let mut options = Options {
        expect_exact: true,
        ellipsoid: arguments.ellipsoid.clone(),
        ..arguments.reading.options()
    };
    if options.kind == Some(Kind::Cartesian) {
        options.kind = Some(Kind::Rational);
    }
    let source = Source::open(arguments.input.as_deref(), &options, false)?;
    source.check_flags()?;
    let surface = if source.ellipsoid(arguments.ellipsoid.as_ref())?.is_some() {
        "ellipsoid"
    } else {
        "sphere"
    };
    let finding = if source.input.is_atlas() {
        atlas::summary(&atlas::read(source)?)
    } else if source.input.is_mesh() {
        check_mesh(source)?
    } else {
        check_points(source, surface)?
    };
    let mut output = Output::create(None)?;
    output.write(format!("ok: {finding}\n").as_bytes())?;
    output.finish()
}
