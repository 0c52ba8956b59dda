//! How the names in `open` statements reach the file system.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use tempfile::TempDir;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Files {
    Real,
    /// Every attempt to open a file fails.
    None,
    /// What the run writes is kept apart in `folder`, or in a temporary one that goes with the run. It reads the real
    /// file of any name that it has not written.
    Private {
        folder: Option<PathBuf>,
    },
}

pub struct FileSystem {
    files: Files,
    /// The private names of what this run has written.
    written: FxHashSet<String>,
    temporary: Option<TempDir>,
}

impl FileSystem {
    pub fn new(files: Files) -> FileSystem {
        FileSystem { files, written: FxHashSet::default(), temporary: None }
    }

    pub fn open(&mut self, name: &str) -> io::Result<File> {
        let private = private_name(name);
        let file = match self.files {
            Files::None => return Err(forbidden()),
            Files::Private { .. } if self.written.contains(&private) => {
                File::open(self.private_folder()?.join(private))
            }
            Files::Private { .. } | Files::Real => File::open(name),
        }?;
        if file.metadata()?.is_dir() { Err(io::Error::other("it is a folder")) } else { Ok(file) }
    }

    pub fn create(&mut self, name: &str, append: bool) -> io::Result<File> {
        let mut options = File::options();
        options.create(true).write(true).append(append).truncate(!append);
        match self.files {
            Files::None => Err(forbidden()),
            Files::Real => options.open(name),
            Files::Private { .. } => {
                let private = private_name(name);
                let path = self.private_folder()?.join(&private);
                if !self.written.contains(&private) {
                    start_private_file(name, &path, append)?;
                    self.written.insert(private);
                }
                options.open(path)
            }
        }
    }

    fn private_folder(&mut self) -> io::Result<&Path> {
        if let Files::Private { folder: Some(folder) } = &self.files {
            fs::create_dir_all(folder)?;
            return Ok(folder);
        }
        let temporary = self.temporary.take().map_or_else(TempDir::new, Ok)?;
        Ok(self.temporary.insert(temporary).path())
    }
}

/// Makes `path` what the run would find under `name` if it had the file system to itself.
fn start_private_file(name: &str, path: &Path, append: bool) -> io::Result<()> {
    if Path::new(name).parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(io::Error::new(ErrorKind::NotFound, "no such file or directory"));
    }
    let mut file = File::create(path)?;
    if append && Path::new(name).is_file() {
        io::copy(&mut File::open(name)?, &mut file)?;
    }
    Ok(())
}

/// A single file name for each path, so that none leads out of the private folder.
fn private_name(name: &str) -> String {
    let parts = Path::new(name).components().filter_map(|part| match part {
        Component::CurDir => None,
        Component::RootDir => Some(String::new()),
        Component::ParentDir => Some("%2E%2E".to_owned()),
        Component::Prefix(_) | Component::Normal(_) => {
            Some(part.as_os_str().to_string_lossy().replace('%', "%25").replace(':', "%3A").replace('\\', "%5C"))
        }
    });
    parts.collect::<Vec<_>>().join("%2F")
}

fn forbidden() -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, "this run has no access to files (`--no-files`)")
}
