//! `ratsphere triangulate`.

use super::any_builder::{AnyBuilder, for_any_builder};
use super::arguments::Triangulate;
use super::output::{self, Output};
use super::source::Source;
use super::{progress, tell};
use crate::Word;
use crate::delaunay::Builder;
use crate::io::network::Import;
use crate::io::read::{Edges, Options};
use crate::io::{FileError, MeshFormat, MeshWriter};
use std::path::PathBuf;
use std::time::Instant;
use std::{format, prelude::rust_2024::*};

fn format(arguments: &Triangulate) -> Result<MeshFormat, FileError> {
    let extension = output::extension(arguments.output.as_deref());
    if let (
        None,
        Some(other @ ("jpg" | "jpeg" | "gif" | "pdf" | "stl" | "shp" | "kml" | "csv" | "bin")),
    ) = (arguments.to, extension.as_deref())
    {
        return Err(FileError::usage(format!(
            "triangulate does not write .{other} files; see --to"
        )));
    }
    let implied = extension.and_then(|extension| match extension.as_str() {
        "json" => Some(MeshFormat::Geojson),
        // Many formats have this extension.
        "graph" => None,
        other => clap::ValueEnum::from_str(other, true).ok(),
    });
    let format = arguments.to.or(implied).unwrap_or_else(|| {
        output::warn_of_extension(arguments.output.as_deref(), "mesh");
        MeshFormat::Mesh
    });
    arguments.framing.check(matches!(format, MeshFormat::Svg | MeshFormat::Png))?;
    Ok(format)
}

fn read(arguments: &Triangulate) -> Result<AnyBuilder, FileError> {
    let edges = if arguments.no_constraints { Edges::Ignored } else { arguments.edges.edges()? };
    let options = Options { as_network: true, edges, ..arguments.reading.options() };
    let (import, mut builder) =
        (Import { precision: arguments.precision, edges }, AnyBuilder::new(arguments.precision)?);
    let standard_input = [PathBuf::from("-")];
    for path in if arguments.inputs.is_empty() { &standard_input[..] } else { &arguments.inputs } {
        let source = Source::open(Some(path), &options, false)?;
        // Among several files, a flag may be meant for another.
        if arguments.inputs.len() <= 1 {
            source.check_flags()?;
        }
        source.read(|input, warn| import.run(|sink| input.read(sink), &mut builder, warn))?;
    }
    Ok(builder)
}

/// The most memory that the process has had resident, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix("kB")?;
    Some(1024 * kibibytes.trim().parse::<u64>().ok()?)
}

fn build_and_write<W: Word>(
    mut builder: Builder<W>,
    arguments: &Triangulate,
    format: MeshFormat,
    mut output: Output,
    start: Instant,
) -> Result<(), FileError> {
    let (read_at, points) = (start.elapsed(), builder.point_count());
    if points == 0 {
        tell!("warning: the input has no points");
    }
    builder.set_threads(rayon::current_num_threads());

    let bar = progress::of_steps("triangulating", points as u64, false);
    // The mesh is only written, so it needs no quadtree to search with.
    let (arrangement, _) = builder.build_arrangement(&mut |progress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        Ok(())
    })?;
    let mesh = crate::delaunay::Triangulation::<_>::from_arrangement(arrangement);
    bar.finish_and_clear();
    let built_at = start.elapsed();
    let mut writer = MeshWriter::new(format);
    writer.camera = arguments.framing.camera();
    writer.write(&mesh, output.writer()).map_err(|fault| output.blame(fault))?;
    output.finish()?;
    if arguments.stats {
        let (vertices, crossings) = (
            mesh.vertex_count(),
            mesh.vertices().filter(|&vertex| mesh.is_crossing(vertex)).count(),
        );
        let [reading, building, writing] =
            [read_at, built_at - read_at, start.elapsed() - built_at]
                .map(|time| time.as_secs_f64());
        tell!("points             {points}\nmerged points      {}", points + crossings - vertices);
        tell!(
            "segments           {}\ncrossings          {crossings}\nvertices           {vertices}",
            mesh.constraint_count()
        );
        tell!(
            "faces              {}\nconstrained edges  {}",
            mesh.face_count(),
            mesh.constrained_edge_count()
        );
        let total = reading + building + writing;
        tell!(
            "time               {total:.3} s: {reading:.3} reading and snapping, {building:.3} triangulating, {writing:.3} writing"
        );
        if let Some(bytes) = peak_bytes() {
            tell!(
                "peak memory        {:.1} MiB, {:.1} bytes a vertex",
                bytes as f64 / 1_048_576.0,
                bytes as f64 / vertices.max(1) as f64
            );
        }
    }
    Ok(())
}

pub fn run(arguments: &Triangulate) -> Result<(), FileError> {
    let (start, format) = (Instant::now(), format(arguments)?);
    let output = Output::create(arguments.output.as_deref())?;
    for_any_builder!(read(arguments)?, builder => build_and_write(builder, arguments, format, output, start))
}
