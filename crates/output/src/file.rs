//! Atomic writes of files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Where a path leads, and so how it has to be written.
#[derive(Debug)]
pub enum Destination {
    /// A regular file, which may not exist yet, by its path with every link followed.
    File(PathBuf),
    /// A device, a pipe, or a file that the shell has opened, such as `/dev/stdout`.
    Stream,
}

impl Destination {
    /// Follows the links of a path, even if the last of them leads to no file yet. It fails if there
    /// is no folder to write in, or if the file may not be written.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
            let Some((folder, name)) = folder.zip(path.file_name()) else {
                return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
            };
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                return Ok(Self::Stream);
            }
            path = folder.join(name);
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Self::without_links(path),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    fn without_links(path: PathBuf) -> io::Result<Self> {
        let Ok(existing) = fs::metadata(&path) else { return Ok(Self::File(path)) };
        if existing.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a folder"));
        } else if !existing.is_file() {
            return Ok(Self::Stream);
        } else if existing.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "this file is read-only"));
        }
        // Renaming needs no right to the file itself, so that right is tested by opening it.
        fs::OpenOptions::new().append(true).open(&path)?;
        Ok(Self::File(path))
    }
}

/// Writes a temporary file beside `path` and renames it, so a failure leaves any old file intact.
pub fn write_whole(path: &Path, content: &[u8]) -> io::Result<()> {
    write_whole_with(path, |file| file.write_all(content))
}

/// The same, with content that is written as it is made.
pub fn write_whole_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let buffered = |file: &mut dyn Write| {
        let mut out = io::BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    let Destination::File(path) = Destination::of(path)? else {
        // Opening it again would give it a position of its own, and the shell would write over the result.
        let is_same = |stream: io::Result<Handle>| matches!((stream, Handle::from_path(path)), (Ok(a), Ok(b)) if a == b);
        return if path.is_file() && is_same(Handle::stdout()) {
            buffered(&mut io::stdout())
        } else if path.is_file() && is_same(Handle::stderr()) {
            buffered(&mut io::stderr())
        } else {
            buffered(&mut fs::OpenOptions::new().append(true).open(path)?)
        };
    };
    let file = tempfile::Builder::new()
        .prefix(".pmuplace")
        .make_in(path.parent().unwrap_or(&path), |path| fs::File::create_new(path))?;
    if let Ok(existing) = fs::metadata(&path) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    buffered(&mut file.as_file())?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
