//! A file that takes another's place only once it is whole and on the disk.

use super::signals;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::{format, prelude::rust_2024::*};
use tempfile::TempPath;

pub struct Replacement {
    file: File,
    temporary: TempPath,
    target: PathBuf,
}

fn take_over_attributes(file: &File, old: &Metadata) -> io::Result<()> {
    // Only root can give a file away, and others only to a group of their own.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

impl Replacement {
    /// The target is absolute, and no link. Returns a handle to write to as well.
    pub fn begin(target: PathBuf) -> io::Result<(File, Self)> {
        let existing = fs::metadata(&target).ok();
        if existing.is_some() {
            // Renaming would get round a file's being read-only.
            File::options().append(true).open(&target)?;
        }
        let folder = target.parent().unwrap_or(&target);
        let create =
            |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let mut leftovers = signals::leftovers();
        let made = tempfile::Builder::new().prefix(".ratsphere-").make_in(folder, create);
        let (file, temporary) = made
            .map_err(|error| {
                let cause =
                    format!("cannot create a file in the folder {}: {error}", folder.display());
                io::Error::new(error.kind(), cause)
            })?
            .into_parts();
        leftovers.push(temporary.to_path_buf());
        existing.map(|old| take_over_attributes(&file, &old)).transpose()?;
        Ok((file.try_clone()?, Self { file, temporary, target }))
    }

    pub fn folder(&self) -> Option<&Path> {
        self.target.parent()
    }

    pub fn commit(self) -> io::Result<()> {
        use io::ErrorKind::{
            CrossesDevices, InvalidInput, PermissionDenied, ResourceBusy, Unsupported,
        };
        let Self { mut file, temporary, target } = self;
        let sync = |file: &File| match file.sync_all() {
            // Some file systems have no such call.
            Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
            result => result,
        };
        sync(&file)?;
        // A signal waits while this is held, so that it cannot cut a copy short.
        let mut leftovers = signals::leftovers();
        leftovers.retain(|path| **path != *temporary);
        let Err(failure) = temporary.persist(&target) else { return Ok(()) };
        if !matches!(failure.error.kind(), ResourceBusy | CrossesDevices | PermissionDenied) {
            return Err(failure.error);
        }
        // A mount point, or another's file in a sticky folder, can only be written over.
        let mut old = File::options().write(true).open(&target)?;
        let copied = file.rewind().and_then(|()| io::copy(&mut file, &mut old));
        copied.and_then(|length| old.set_len(length)).and_then(|()| sync(&old)).or_else(|error| {
            let cause =
                format!("{error}; the whole output is in {}", failure.path.keep()?.display());
            Err(io::Error::new(error.kind(), cause))
        })
    }
}
