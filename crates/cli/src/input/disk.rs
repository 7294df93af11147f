//! Reads and writes files, with failures in plain words. It reads standard input too, gzip, and the encodings that
//! editors and shells save.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use audit::words::source_name;
use audit::{Error, Result, refuse};
use flate2::read::MultiGzDecoder;

use crate::output::{progress, terminal};

/// For each file, reply or log, and again once it is unpacked.
const MOST_BYTES: u64 = 128_000_000;
const GZIP: [u8; 2] = [0x1f, 0x8b];

pub fn name_of(path: impl AsRef<Path>) -> String {
    source_name(&path.as_ref().to_string_lossy())
}

/// Without the system's number for it.
fn failure(verb: &str, path: &Path, error: &io::Error) -> Error {
    let words = error.to_string();
    let words = words.split(" (os error").next().unwrap_or_default().to_lowercase();
    Error::input(format!("cannot {verb} {}: {words}", name_of(path)))
}

pub fn reading<T>(path: &Path, outcome: io::Result<T>) -> Result<T> {
    outcome.map_err(|error| failure("read", path, &error))
}

fn too_large(name: &str) -> Error {
    let most = MOST_BYTES / 1_000_000;
    Error::input(format!("{name} is over the limit of {most} MB. Give only the part that is needed."))
}

/// Adds to `bytes`, so that the caller still has them if the stream breaks off, which is the inner error.
pub fn read_within_limit(
    stream: impl Read,
    bytes: &mut Vec<u8>,
    name: impl Fn() -> String,
) -> Result<io::Result<usize>> {
    let outcome = stream.take(MOST_BYTES + 1).read_to_end(bytes);
    if bytes.len() as u64 > MOST_BYTES { Err(too_large(&name())) } else { Ok(outcome) }
}

/// As much as can be unpacked, and why that is not all.
pub fn unpacked_start(bytes: Vec<u8>, name: impl Fn() -> String) -> Result<(Vec<u8>, Option<io::Error>)> {
    if !bytes.starts_with(&GZIP) {
        return Ok((bytes, None));
    }
    let mut plain = Vec::new();
    let damage = read_within_limit(MultiGzDecoder::new(&bytes[..]), &mut plain, name)?.err();
    Ok((plain, damage))
}

pub fn unpacked(bytes: Vec<u8>, name: impl Fn() -> String) -> Result<Vec<u8>> {
    match unpacked_start(bytes, &name)? {
        (plain, None) => Ok(plain),
        (_, Some(damage)) => refuse!("{} is damaged gzip: {damage}", name()),
    }
}

/// UTF-8, or UTF-16 with a byte-order mark. Other bytes become U+FFFD: harmless in a description, and invalid in a scope.
pub fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

fn read_standard_input(bytes: &mut Vec<u8>) -> Result<io::Result<usize>> {
    static HAS_READ: AtomicBool = AtomicBool::new(false);
    if HAS_READ.swap(true, Ordering::Relaxed) {
        refuse!("standard input can be read only once; name a file for the other input");
    }
    // Whoever writes to it may be using the terminal.
    progress::stop();
    if io::stdin().is_terminal() {
        terminal::tell(&format!(
            "paste the text, then press {}",
            if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" }
        ));
    }
    let outcome = read_within_limit(io::stdin().lock(), bytes, || name_of("-"));
    progress::start();
    outcome
}

fn read_file(path: &Path, bytes: &mut Vec<u8>) -> Result<io::Result<usize>> {
    let outcome = match File::open(path).and_then(|file| Ok((file.metadata()?.len(), file))) {
        Ok((length, _)) if length > MOST_BYTES => return Err(too_large(&name_of(path))),
        Ok((length, file)) => {
            bytes.reserve_exact(length as usize + 1);
            read_within_limit(file, bytes, || name_of(path))?
        }
        Err(error) => Err(error),
    };
    if outcome.is_err() && path.is_dir() {
        refuse!("{} is a folder. Name a file in it. A folder of roles goes after --from.", name_of(path));
    }
    Ok(outcome)
}

/// The unpacked bytes of a file, or of standard input for `-`.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    let (path, mut bytes) = (path.as_ref(), Vec::new());
    reading(path, if path == "-" { read_standard_input(&mut bytes)? } else { read_file(path, &mut bytes)? })?;
    unpacked(bytes, || name_of(path))
}

/// Writes beside the file and then renames, so that a failed or interrupted write leaves it as it was.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let mut temporary = tempfile::Builder::new().make_in(folder, |beside| File::create_new(beside))?;
        temporary.as_file_mut().write_all(text.as_bytes())?;
        if let Ok(old) = fs::metadata(&target) {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.as_file().sync_all()?;
        temporary.persist(&target).map(drop).map_err(io::Error::from)
    };
    write().map_err(|error| failure("write", path, &error))
}
