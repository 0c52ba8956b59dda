//! Writes a result file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::{Done, Failure};
use crate::runtime::io::reason;

/// Fails now, and not after a long run, if the file plainly cannot be written.
pub fn check(path: &Path) -> Done {
    let problem = if path.is_dir() {
        Some("it is a folder")
    } else {
        (!folder_of(path).is_dir()).then_some("its folder does not exist")
    };
    problem.map_or(Ok(()), |problem| Err(Failure::Usage(format!("cannot write `{}`: {problem}", path.display()))))
}

pub fn write(path: &Path, contents: &[u8]) -> Done {
    replace(path, contents)
        .map_err(|cause| Failure::Error(format!("cannot write `{}`: {}", path.display(), reason(&cause))))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, only written to.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let create = |temporary: &Path| fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().prefix(".simscript-").make_in(folder_of(&path), create)?;
    file.write_all(contents)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
