//! `ratsphere coverage-clean`.

use super::Destination;
use super::input::{Features, feature_options, open};
use crate::command::arguments::regions::CoverageClean;
use crate::command::progress::while_busy;
use crate::io::FileError;

pub fn run(arguments: &CoverageClean) -> Result<(), FileError> {
    if arguments.gap_width < 0.0 {
        return Err(FileError::usage("--gap-width must not be negative"));
    }
    let (destination, options) =
        (Destination::open(&arguments.writing)?, feature_options(arguments.reading.options()));
    let source = open(arguments.input.as_deref(), &options, false)?;
    let (columns, features) = (source.input.property_names().to_vec(), Features::of(source)?);
    let (layer, surface) =
        (features.polygons(arguments.writing.rings.rules())?, arguments.measuring.surface());
    let cleaned = while_busy("cleaning", || surface.coverage_clean(&layer, arguments.gap_width))?;
    let form = destination.writer.geometry_form();
    destination.write(&columns, &features.replaced_by_tiling(cleaned, form))
}
