//! Opening an input, and reporting on it.

use crate::{output, progress, tell};
use indicatif::ProgressBar;
use ratsphere::format::parallel::map_in_order;
use ratsphere::format::read::{Content, Input, Options, Piece};
use ratsphere::format::{Fault, Records, Segments};
use ratsphere::geometry::Ellipsoid;
use std::io::{self, Read};
use std::{fs::File, path::Path};

/// A part of an input, with what was made of its records.
pub enum Part<T> {
    Records(T),
    Segments(Segments),
    Faces(Vec<[u32; 3]>),
}

/// What a worker found besides.
enum Remark {
    Note(String),
    Skipped(u64, Fault),
}

pub struct Source<'a> {
    pub name: String,
    pub input: Input<'a>,
    bar: ProgressBar,
}

impl<'a> Source<'a> {
    pub fn open(
        path: Option<&Path>,
        options: &'a Options,
        prints_data: bool,
    ) -> Result<Self, Fault> {
        let path = output::named(path);
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let open = || {
            let file = path.map(File::open).transpose()?;
            let length = file
                .as_ref()
                .and_then(|file| file.metadata().ok())
                .filter(|metadata| metadata.is_file());
            let bar = progress::of_bytes(length.map(|metadata| metadata.len()), prints_data);
            let reader: Box<dyn Read + Send> = match file {
                Some(file) => Box::new(bar.wrap_read(file)),
                None => Box::new(bar.wrap_read(io::stdin())),
            };
            let input = Input::open(reader, options)?;
            if input.is_table()
                && matches!(output::extension(path).as_deref(), Some("ne" | "topog"))
            {
                return Err(Fault::new(
                    "a nodes-edges file starts with its two counts, each on a line of its own",
                ));
            }
            Ok((input, bar))
        };
        let (input, bar) = open().map_err(|fault: Fault| fault.in_file(&name))?;
        Ok(Self { name, input, bar })
    }

    pub fn check_flags(&self) -> Result<(), Fault> {
        self.input.check_flags().map_err(|fault| fault.in_file(&self.name))
    }

    /// The ellipsoid that the user named or the file records, which must agree.
    pub fn ellipsoid(&self, named: Option<&Ellipsoid>) -> Result<Option<Ellipsoid>, Fault> {
        match (self.input.binary_header().and_then(|header| header.ellipsoid.as_ref()), named) {
            (Some(stored), Some(named)) if stored != named => Err(Fault::usage(
                "the file's points are on another ellipsoid than --ellipsoid names",
            )
            .in_file(&self.name)),
            (stored, named) => Ok(stored.or(named).cloned()),
        }
    }

    /// Runs `work` on each batch of records on all cores, and hands the parts to `consume` in order.
    pub fn process<T: Send>(
        self,
        work: impl Fn(Records) -> Result<T, Fault> + Sync,
        mut consume: impl FnMut(Part<T>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Self { name, input, bar } = self;
        let parse = |piece: Piece| {
            Ok(match piece.parse()? {
                Content::Records(mut records) => {
                    let remark =
                        records.skipped.take().map(|(count, first)| Remark::Skipped(count, first));
                    (Some(Part::Records(work(records)?)), remark)
                }
                Content::Segments(segments) => (Some(Part::Segments(segments)), None),
                Content::Faces(faces) => (Some(Part::Faces(faces)), None),
                Content::Note(note) => (None, Some(Remark::Note(note))),
            })
        };
        let mut skipped: Option<(u64, Fault)> = None;
        let result = map_in_order(
            |sink| input.read(sink),
            parse,
            |(part, remark)| {
                match remark {
                    Some(Remark::Note(note)) => bar.suspend(|| tell!("warning: {name}: {note}")),
                    Some(Remark::Skipped(count, first)) => {
                        skipped.get_or_insert((0, first)).0 += count
                    }
                    None => {}
                }
                part.map_or(Ok(()), &mut consume)
            },
        );
        bar.finish_and_clear();
        result.map_err(|fault| fault.in_file(&name))?;
        if let Some((count, first)) = skipped {
            tell!(
                "warning: {name}: skipped {count} invalid {}; the first is {first}",
                if count == 1 { "row" } else { "rows" }
            );
        }
        Ok(())
    }
}
