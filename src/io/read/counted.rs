//! Files that count their lines beforehand: nodes-edges, and our mesh.

use super::chunks::{Chunk, Chunker, split_line};
use super::table::{Layout, is_blank};
use super::{Content, Kind, Options, Piece, Sink, Stage, whole_number};
use crate::io::error::quoted;
use crate::io::{FileError, Place, Segments};
use std::{format, io::Read, sync::Arc, vec::Vec};

pub(super) const MESH_MAGIC: &[u8] = b"ratsphere-mesh";

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
}

/// The lines that are not blank, each with its place.
#[inline]
fn filled_lines(mut text: &[u8], first_line: u64) -> impl Iterator<Item = (&[u8], Place)> {
    let lines = core::iter::from_fn(move || {
        let line;
        (line, text) = (!text.is_empty()).then(|| split_line(text))?;
        Some(line)
    });
    lines.zip((first_line..).map(Place::Line)).filter(|(line, _)| !is_blank(line))
}

/// Whether the first two lines are one whole number each, which no list of points is but one of keys.
pub(super) fn is_nodes_edges(text: &[u8]) -> bool {
    filled_lines(text, 1)
        .take(2)
        .filter(|(line, _)| line.trim_ascii().iter().all(u8::is_ascii_digit))
        .count()
        == 2
}

/// Three fractions are an exact point, which no angles can be taken for.
fn kind_of_node(line: &[u8], options: &Options) -> Kind {
    let is_fraction =
        |field: &[u8]| field.iter().all(|byte| byte.is_ascii_digit() || b"+-/".contains(byte));
    let is_exact = fields(line).take(4).count() == 3 && fields(line).all(is_fraction);
    if is_exact || options.expect_exact { Kind::Rational } else { Kind::Geo }
}

/// Lines of node numbers.
#[derive(Clone, Copy)]
pub(super) struct Section {
    is_faces: bool,
    /// libdts2's `simplest` form has a width and a colour after each edge.
    may_have_style: bool,
    nodes: usize,
}

impl Section {
    fn read_line<const N: usize>(self, line: &[u8]) -> Result<[usize; N], FileError> {
        let mut numbers = fields(line).map(whole_number);
        let found: [Option<usize>; N] = core::array::from_fn(|_| numbers.next().flatten());
        let is_whole = match [(); 3].map(|()| numbers.next()) {
            [None, ..] => true,
            [Some(Some(_)), Some(Some(_)), None] => self.may_have_style,
            _ => false,
        };
        if found.contains(&None) || !is_whole {
            return Err(FileError::new(format!(
                "expected {N} node numbers, found {}",
                quoted(line)
            )));
        }
        match found.into_iter().flatten().find(|&node| node >= self.nodes) {
            Some(node) => Err(FileError::new(format!(
                "there is no node {node}: the file has {}, numbered from 0",
                self.nodes
            ))),
            None => Ok(found.map(Option::unwrap_or_default)),
        }
    }

    pub(super) fn parse(self, chunk: &Chunk) -> Result<Content, FileError> {
        let (mut segments, mut faces) = (Segments::default(), Vec::new());
        for (line, file_place) in filled_lines(&chunk.bytes, chunk.first_line) {
            if self.is_faces {
                faces.push(
                    self.read_line(line)
                        .map_err(|fault| fault.at(file_place))?
                        .map(|node| node as u32),
                );
            } else {
                segments
                    .push(self.read_line(line).map_err(|fault| fault.at(file_place))?, file_place);
            }
        }
        Ok(if self.is_faces { Content::Faces(faces) } else { Content::Segments(segments) })
    }
}

/// The length of up to `remaining` lines with content, which it counts down.
fn measure(text: &[u8], remaining: &mut usize) -> usize {
    let mut rest = text;
    while *remaining > 0 && !rest.is_empty() {
        let line;
        (line, rest) = split_line(rest);
        *remaining -= usize::from(!is_blank(line));
    }
    text.len() - rest.len()
}

pub(super) struct Counted<'a, R> {
    pub(super) chunker: Chunker<R>,
    pub(super) options: &'a Options,
    pub(super) is_mesh: bool,
}

impl<R: Read> Counted<'_, R> {
    fn cut_off(&self, missing: impl core::fmt::Display) -> FileError {
        FileError::new(format!("the file is cut off: {missing}")).at(Place::Line(self.chunker.line))
    }

    fn next_chunk(&mut self, remaining: &mut usize) -> Result<Option<Chunk>, FileError> {
        let chunk = self.chunker.next(|text, _| measure(text, remaining))?;
        // A mesh always ends its last line, so a cut in the middle of a number shows.
        if self.is_mesh
            && chunk
                .as_ref()
                .is_some_and(|chunk| !matches!(chunk.bytes.last(), Some(b'\n' | b'\r')))
        {
            return Err(self.cut_off("its last line has no end"));
        }
        Ok(chunk)
    }

    /// The next line with content, and its number.
    fn next_line(&mut self) -> Result<Option<(Vec<u8>, Place)>, FileError> {
        let mut remaining = 1;
        while let Some(Chunk { bytes, first_line }) = self.next_chunk(&mut remaining)? {
            if let Some((line, file_place)) = filled_lines(&bytes, first_line).next() {
                return Ok(Some((line.to_vec(), file_place)));
            }
        }
        Ok(None)
    }

    /// The number on a line that has only that, after a label unless that is empty.
    fn count(&mut self, label: &str) -> Result<usize, FileError> {
        let expected =
            if label.is_empty() { "a count".into() } else { format!("`{label}` and a number") };
        let (line, file_place) =
            self.next_line()?.ok_or_else(|| self.cut_off(format!("expected {expected}")))?;
        let number = line
            .trim_ascii()
            .strip_prefix(label.as_bytes())
            .map(<[u8]>::trim_ascii)
            .filter(|rest| !rest.is_empty());
        number.and_then(whole_number).ok_or_else(|| {
            FileError::new(format!("expected {expected}, found {}", quoted(&line))).at(file_place)
        })
    }

    fn section(
        &mut self,
        count: usize,
        name: &str,
        sink: Sink<'_>,
        mut stage: impl FnMut(Chunk) -> Stage,
    ) -> Result<(), FileError> {
        let mut remaining = count;
        while remaining > 0 {
            let chunk = self.next_chunk(&mut remaining)?;
            sink(Piece(stage(chunk.ok_or_else(|| {
                self.cut_off(format!("{remaining} of its {count} {name} are missing"))
            })?)))?;
        }
        Ok(())
    }

    fn nodes(
        &mut self,
        count: usize,
        name: &str,
        kind: Option<Kind>,
        sink: Sink<'_>,
    ) -> Result<(), FileError> {
        if count > crate::delaunay::MAX_VERTICES {
            // Two keys look like the counts that start a list of nodes and edges.
            let advice = if kind == Some(Kind::Homogeneous) {
                ""
            } else {
                "; if the lines are keys, say --from key"
            };
            return Err(FileError::new(format!("{}{advice}", crate::Error::TooManyVertices))
                .at(Place::Line(self.chunker.line - 1)));
        }
        let (options, mut layout) = (self.options, None);
        self.section(count, name, sink, |chunk| {
            let first = filled_lines(&chunk.bytes, chunk.first_line).next().map(|(line, _)| line);
            let model = first.unwrap_or_default();
            let new = || {
                Arc::new(Layout::for_nodes(
                    model,
                    kind.unwrap_or_else(|| kind_of_node(model, options)),
                    options,
                ))
            };
            let layout =
                if first.is_some() { Arc::clone(layout.get_or_insert_with(new)) } else { new() };
            Stage::Rows(chunk, layout)
        })
    }

    pub(super) fn read(mut self, sink: Sink<'_>) -> Result<(), FileError> {
        let may_have_style = !self.is_mesh;
        let indices = |is_faces: bool, nodes: usize| {
            move |chunk| Stage::Indices(chunk, Section { is_faces, may_have_style, nodes })
        };
        if self.is_mesh {
            let version = self.count("ratsphere-mesh")?;
            if version != 1 {
                return Err(FileError::new(format!(
                    "mesh version {version} is newer than this program"
                ))
                .at(Place::Line(1)));
            }
            let nodes = self.count("vertices")?;
            self.nodes(nodes, "vertices", Some(Kind::Homogeneous), sink)?;
            let faces = self.count("faces")?;
            self.section(faces, "faces", sink, indices(true, nodes))?;
            let constraints = self.count("constraints")?;
            self.section(constraints, "constraints", sink, indices(false, nodes))?;
        } else {
            let (nodes, edges) = (self.count("")?, self.count("")?);
            self.nodes(nodes, "nodes", self.options.kind, sink)?;
            self.section(edges, "edges", sink, indices(false, nodes))?;
        }
        self.next_line()?.map_or(Ok(()), |(_, file_place)| {
            Err(FileError::new("the file has more lines than its counts say").at(file_place))
        })
    }
}
