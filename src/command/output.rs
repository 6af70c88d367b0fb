//! Where results go. A file is replaced only once its successor is whole.

use crate::io::Fault;
use flate2::{Compression, write::GzEncoder};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;
use tempfile::TempPath;

enum Stream {
    Plain(BufWriter<Box<dyn Write>>),
    Gzip(Box<GzEncoder<Box<dyn Write>>>),
}

pub struct Output {
    name: String,
    stream: Stream,
    /// The file being written, and the one that it will replace.
    pending: Option<(TempPath, PathBuf)>,
}

/// `-` stands for the standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension in lower case, not counting `.gz`.
pub fn extension(path: Option<&Path>) -> Option<String> {
    let path =
        path.and_then(
            |path| if is_gzip(path) { path.file_stem().map(Path::new) } else { Some(path) },
        )?;
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

/// Standard output without the line buffer, which would search every block for a line end.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout().lock())
}

fn begin_file(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file())
        || path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
    {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.is_some() {
        // Renaming would get round a file's being read-only.
        File::options().append(true).open(path)?;
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".ratsphere-")
        .make_in(target.parent().unwrap_or(&target), create)?
        .into_parts();
    let leftover = temporary.to_path_buf();
    // This fails where the signals are ignored, as under nohup, and then it is not needed.
    let _ = ctrlc::try_set_handler(move || {
        let _ = fs::remove_file(&leftover);
        std::process::exit(130);
    });
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((file, Some((temporary, target))))
}

impl Output {
    pub fn create(path: Option<&Path>) -> Result<Self, Fault> {
        let Some(path) = named(path) else {
            return Ok(Self {
                name: "standard output".into(),
                stream: Stream::Plain(BufWriter::new(standard_output())),
                pending: None,
            });
        };
        let name = path.display().to_string();
        let (file, pending) =
            begin_file(path).map_err(|error| Fault::from(error).in_file(&name))?;
        let file: Box<dyn Write> = Box::new(file);
        let stream = if is_gzip(path) {
            Stream::Gzip(Box::new(GzEncoder::new(file, Compression::fast())))
        } else {
            Stream::Plain(BufWriter::new(file))
        };
        Ok(Self { name, stream, pending })
    }

    /// A nameless file on the output's own disk, if it has one.
    pub fn scratch_file(&self) -> Result<File, Fault> {
        let folder = self.pending.as_ref().and_then(|(_, target)| target.parent());
        folder
            .map_or_else(tempfile::tempfile, tempfile::tempfile_in)
            .map_err(|error| self.blame(error))
    }

    pub fn blame(&self, error: impl Into<Fault>) -> Fault {
        error.into().in_file(&self.name)
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        match &mut self.stream {
            Stream::Plain(writer) => writer,
            Stream::Gzip(writer) => writer,
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.writer().write_all(bytes).map_err(|error| self.blame(error))
    }

    pub fn finish(self) -> Result<(), Fault> {
        let closed = match self.stream {
            Stream::Plain(mut writer) => writer.flush(),
            Stream::Gzip(writer) => writer.finish().and_then(|mut file| file.flush()),
        };
        let replace =
            |()| self.pending.map_or(Ok(()), |(temporary, target)| Ok(temporary.persist(target)?));
        closed.and_then(replace).map_err(|error: io::Error| Fault::from(error).in_file(&self.name))
    }
}
