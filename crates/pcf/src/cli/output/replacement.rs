//! A file is written beside its place and renamed into it, so it is whole or untouched.

use super::destination::folder_of;
use crate::signals::{self, Deferred, Interrupts};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Dropped without `finish`, it removes what was written.
pub struct Replacement {
    temporary: NamedTempFile,
    target: PathBuf,
    _deferred: Deferred,
}

impl Replacement {
    /// Also gives the file to write to.
    pub fn begin(target: PathBuf, interrupts: &Interrupts) -> io::Result<(Replacement, File)> {
        let permissions = fs::metadata(&target).ok().map(|existing| existing.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let _deferred = interrupts.defer();
        let create = |path: &Path| {
            signals::set_unfinished(Some(path));
            File::create_new(path)
        };
        let temporary = tempfile::Builder::new().prefix(".pcf-").make_in(folder_of(&target), create)?;
        if let Some(permissions) = permissions {
            temporary.as_file().set_permissions(permissions)?;
        }
        let file = temporary.as_file().try_clone()?;
        Ok((Replacement { temporary, target, _deferred }, file))
    }

    pub fn finish(self) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        self.temporary.persist(self.target)?;
        signals::set_unfinished(None);
        Ok(())
    }
}
