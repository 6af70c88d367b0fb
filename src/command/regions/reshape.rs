//! The subcommands that give each feature another geometry, such as `ratsphere buffer`.

use super::Destination;
use super::input::{blame, feature_options, open, shape_of, stream};
use super::warnings::FileDoubts;
use crate::Error;
use crate::command::arguments::shapes::{
    Buffer, CapStyle, Hull, Reshaping, Segmentize, Simplify, Substring,
};
use crate::command::arguments::{Reading, distance};
use crate::command::progress::while_busy;
use crate::command::source::Source;
use crate::io::read::Content;
use crate::io::read::table::DecimalMark;
use crate::io::{Feature, FileError, RegionFeature};
use crate::region::{Coordinates, Doubts, Form, Region, Rules};
use crate::shape::{BufferStyle, BufferUnion, SeparateSources, Shape, ShapeLayer};
use std::{format, path::Path, prelude::rust_2024::*};

/// A file, and how it is read.
struct Input<'a>(Option<&'a Path>, &'a Reading, Rules);

impl Input<'_> {
    /// Gives `work` the opened file.
    fn with_source(
        &self,
        prints_data: bool,
        work: impl FnOnce(Source<'_>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        work(open(self.0, &feature_options(self.1.options()), prints_data)?)
    }

    fn layer(&self) -> Result<ShapeLayer, FileError> {
        let mut layer = ShapeLayer::for_measuring();
        layer.set_threads(rayon::current_num_threads());
        self.with_source(false, |source| {
            let mut doubts = FileDoubts::new(&source.name, None);
            source.process(Content::into_features, |features| {
                for feature in features {
                    let own = layer.add(feature.coordinates(), self.2).map_err(blame(&feature))?;
                    doubts.add(own, feature.place());
                }
                Ok(())
            })?;
            doubts.report();
            Ok(())
        })?;
        Ok(layer)
    }
}

/// Hands each feature with its shape to `work` on all cores, and then a batch of results to `consume`.
fn stream_shapes<T: Send>(
    source: Source<'_>,
    rules: Rules,
    work: impl Fn(Feature, Shape) -> Result<T, FileError> + Sync,
    consume: impl FnMut(Vec<T>) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let of_batch = |features: Vec<Feature>, doubts: &mut Vec<Doubts>| {
        let row = |feature: Feature| {
            let shape = shape_of(&feature, rules)?;
            doubts.push(shape.doubts());
            work(feature, shape)
        };
        features.into_iter().map(row).collect()
    };
    stream(source, of_batch, consume)
}

fn distance_of(feature: &Feature, name: &str, mark: DecimalMark) -> Result<f64, FileError> {
    let refusal = |cause: String| FileError::new(cause).at(feature.place());
    let value = feature.properties().find(|property| property.0 == name).map(|property| property.1);
    let value = value.ok_or_else(|| refusal(format!("it has no property {name:?}")))?;
    // A number of JSON has a point, however the file writes its text.
    let is_number = value.as_json().is_some_and(|json| !json.starts_with('"'));
    let (text, mark) = (value.text(), if is_number { DecimalMark::Unknown } else { mark });
    let metres = mark.plain(text.trim()).map_err(String::from).and_then(|plain| distance(&plain));
    metres.map_err(|cause| refusal(format!("its {name} is {text:?}, but {cause}")))
}

pub fn buffer(arguments: &Buffer) -> Result<(), FileError> {
    let (destination, rings) = (
        Destination::open_with_any_tolerance(&arguments.writing, arguments.writing.rings.rules())?,
        &arguments.writing.rings,
    );
    let (input, surface) = (
        Input(arguments.input.as_deref(), &arguments.reading, rings.rules()),
        arguments.measuring.surface(),
    );
    let written = |region: Region, metres: f64| {
        RegionFeature::new(region)
            .followed_within(Form::tolerance_for_buffer(metres, rings.tolerance))
    };
    let style = BufferStyle::chosen(arguments.cap_style == CapStyle::Flat, arguments.single_sided);
    if let Some(metres) =
        arguments.distance.filter(|_| arguments.dissolve && style == BufferStyle::Round)
    {
        let layer = input.layer()?;
        let all = while_busy("overlaying", || layer.into_source())?;
        if let Some(sources) = SeparateSources::of(&all, &surface, metres, rings.tolerance)? {
            return destination.write_groups(sources.count(), |groups| {
                Ok(written(sources.buffer(groups)?, metres))
            });
        }
        let buffer =
            while_busy("buffering", || surface.buffer_region(&all, metres, rings.tolerance))?;
        return destination.write(&[], &[written(buffer, metres)]);
    }
    input.with_source(destination.prints_data() && !arguments.dissolve, |source| {
        let (mark, name) =
            (source.input.decimal_mark(), arguments.distance_from.as_deref().unwrap_or_default());
        let buffer_of = |feature: &Feature, shape: Shape| {
            let metres = arguments.distance.map_or_else(|| distance_of(feature, name, mark), Ok)?;
            Ok((
                surface
                    .styled_buffer(&shape, metres, rings.tolerance, style)
                    .map_err(blame(feature))?,
                metres,
            ))
        };
        if !arguments.dissolve {
            return destination.write_changed((source, &[]), input.2, |feature, shape| {
                buffer_of(feature, shape).map(|(buffer, metres)| Some(written(buffer, metres)))
            });
        }
        let mut all = BufferUnion::default();
        stream_shapes(
            source,
            input.2,
            |feature, shape| buffer_of(&feature, shape),
            |buffers| {
                Ok(buffers.iter().try_for_each(|(buffer, metres)| all.add(buffer, *metres))?)
            },
        )?;
        let threads = rayon::current_num_threads();
        let (union, followed) = while_busy("overlaying", || all.finish(rings.tolerance, threads))?;
        destination.write(&[], &[RegionFeature::new(union).followed_within(followed)])
    })
}

pub fn simplify(arguments: &Simplify) -> Result<(), FileError> {
    if arguments.distance < 0.0 {
        return Err(FileError::usage("--distance must not be negative"));
    }
    let (destination, rings) = (Destination::open(&arguments.writing)?, &arguments.writing.rings);
    let mut all = (Vec::new(), Vec::new());
    Input(arguments.input.as_deref(), &arguments.reading, rings.rules()).with_source(
        false,
        |source| {
            stream_shapes(
                source,
                rings.rules(),
                |feature, shape| Ok((feature, shape)),
                |batch| {
                    all.extend(batch);
                    Ok(())
                },
            )
        },
    )?;
    let (surface, form) = (arguments.measuring.surface(), destination.writer.geometry_form());
    let simplify = || surface.simplify_for(&all.1, arguments.distance, (form, rings.tolerance));
    let (simple, form) = while_busy("simplifying", simplify)?;
    let followed = form.map_tolerance().unwrap_or_default();
    let written = |(feature, shape)| {
        RegionFeature::of_shape(shape).followed_within(followed).replacing(&feature)
    };
    destination.write(&[], &Vec::from_iter(all.0.into_iter().zip(simple).map(written)))
}

pub fn hull(arguments: &Hull) -> Result<(), FileError> {
    let destination = Destination::open(&arguments.writing)?;
    let input =
        Input(arguments.input.as_deref(), &arguments.reading, arguments.writing.rings.rules());
    if arguments.dissolve {
        let layer = input.layer()?;
        let hull = while_busy("enclosing", || layer.union()?.convex_hull())?;
        return destination.write(&[], &[RegionFeature::of_shape(hull)]);
    }
    input.with_source(destination.prints_data(), |source| {
        destination.write_changed((source, &[]), input.2, |feature, shape| {
            Ok(Some(RegionFeature::of_shape(shape.convex_hull().map_err(blame(feature))?)))
        })
    })
}

fn change_each(
    arguments: &Reshaping,
    change: &(dyn Fn(&Shape) -> Result<Shape, Error> + Sync),
) -> Result<(), FileError> {
    let destination = Destination::open(&arguments.writing)?;
    let input =
        Input(arguments.input.as_deref(), &arguments.reading, arguments.writing.rings.rules());
    input.with_source(destination.prints_data(), |source| {
        destination.write_changed((source, &[]), input.2, |feature, shape| {
            Ok(Some(RegionFeature::of_shape(change(&shape).map_err(blame(feature))?)))
        })
    })
}

pub fn boundary(arguments: &Reshaping) -> Result<(), FileError> {
    change_each(arguments, &Shape::boundary)
}

pub fn point_on_surface(arguments: &Reshaping) -> Result<(), FileError> {
    change_each(arguments, &|shape| {
        Shape::new(
            shape.point_on_surface()?.map(Coordinates::point).unwrap_or_default(),
            Rules::default(),
        )
    })
}

pub fn segmentize(arguments: &Segmentize) -> Result<(), FileError> {
    if arguments.length <= 0.0 {
        return Err(FileError::usage("--length must be positive"));
    }
    let surface = arguments.measuring.surface();
    change_each(&arguments.reshaping, &|shape| surface.segmentize(shape, arguments.length))
}

pub fn substring(arguments: &Substring) -> Result<(), FileError> {
    let (surface, end) = (arguments.measuring.surface(), arguments.end.unwrap_or(f64::INFINITY));
    change_each(&arguments.reshaping, &|shape| surface.substring(shape, arguments.start, end))
}
