//! What the path after `-o` really names.

use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many as systems follow.
const MOST_LINKS: usize = 40;

pub enum Destination {
    /// Something that is written to and never replaced: a device, a pipe, or a file that the caller has opened.
    Stream(Box<dyn Write>),
    /// An ordinary file, which need not exist yet, with every link to it followed.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Destination> {
        if is_file_of(Handle::stdout(), path) {
            return Ok(Destination::Stream(Box::new(io::stdout())));
        }
        if is_file_of(Handle::stderr(), path) {
            return Ok(Destination::Stream(Box::new(io::stderr())));
        }
        // A folder gives its own error here.
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return Ok(Destination::Stream(Box::new(File::options().write(true).open(path)?)));
        }
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            if names_a_descriptor(&target) {
                return Ok(Destination::Stream(Box::new(File::options().append(true).open(target)?)));
            }
            let Ok(link) = fs::read_link(&target) else { return Ok(Destination::File(target)) };
            target = folder_of(&target).join(link);
        }
        Err(io::Error::other("it is a loop of symbolic links"))
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn is_input(path: &Path, inputs: &[PathBuf]) -> bool {
    let is_same = |input: &PathBuf| input.is_file() && is_file_of(Handle::from_path(input), path);
    is_file_of(Handle::stdin(), path) || inputs.iter().any(is_same)
}

/// Whether a path is the ordinary file that is open. Anything else is not opened to find out, since that can block.
fn is_file_of(open: io::Result<Handle>, path: &Path) -> bool {
    path.is_file() && open.is_ok_and(|open| Handle::from_path(path).is_ok_and(|file| file == open))
}

/// `/dev/fd/3`, or Linux's `/proc/self/fd/3`.
fn names_a_descriptor(path: &Path) -> bool {
    let Ok(folder) = fs::canonicalize(folder_of(path)) else { return false };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}
