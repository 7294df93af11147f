//! Finds the files in a folder that may be listings.

use std::fs::{self, FileType};
use std::path::{Component, Path, PathBuf};

use audit::Result;
use audit::collections::Set;
use audit::deployment::Kind;

use super::disk::{name_of, reading};

pub struct File {
    pub path: PathBuf,
    /// Whether it has to be a listing.
    pub is_required: bool,
    pub is_in_history: bool,
}

#[derive(Default)]
pub struct Found {
    pub files: Vec<File>,
    /// For each history repository, its folder of hooks if it has one.
    pub hook_folders: Vec<Option<PathBuf>>,
    /// A sentence on whatever should have had a listing, and cannot be read.
    pub skipped: Vec<(Kind, String)>,
    /// Links may loop, so each folder is read once.
    seen: Set<(PathBuf, bool)>,
}

/// The folders of a history repository that are read.
fn kind_in(folder: &Path) -> Option<Kind> {
    let name = folder.file_name()?;
    [("Roles", Kind::Roles), ("Clients", Kind::Clients), ("Hooks", Kind::Hooks)]
        .into_iter()
        .find_map(|(known, kind)| (name == known).then_some(kind))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Found {
    pub fn under(top: &Path) -> Result<Self> {
        let mut found = Self::default();
        match kind_in(&reading(top, std::path::absolute(top))?) {
            Some(kind) => found.visit_history(top, kind)?,
            None => drop(found.visit_folder(top, false)?),
        }
        Ok(found)
    }

    fn visit_history(&mut self, folder: &Path, kind: Kind) -> Result<()> {
        let first = self.files.len();
        if self.visit_folder(folder, true)? && !self.files[first..].iter().any(|file| file.is_required) {
            let sentence =
                format!("passing over the empty folder {}, which should have the {kind}", name_of(folder));
            self.skipped.push((kind, sentence));
        }
        Ok(())
    }

    /// False if it has been read already.
    fn visit_folder(&mut self, folder: &Path, is_in_history: bool) -> Result<bool> {
        if !self.seen.insert((reading(folder, fs::canonicalize(folder))?, is_in_history)) {
            return Ok(false);
        }
        let plain: PathBuf = folder.components().filter(|part| *part != Component::CurDir).collect();
        let described = |entry: std::io::Result<fs::DirEntry>| {
            entry.and_then(|one| Ok((plain.join(one.file_name()), one.file_type()?)))
        };
        let mut entries: Vec<_> =
            reading(folder, fs::read_dir(folder).and_then(|all| all.map(described).collect()))?;
        entries.sort_unstable_by(|(a, _), (b, _)| a.as_os_str().cmp(b.as_os_str()));
        let history = entries
            .iter()
            .filter(|(_, sort)| !sort.is_file())
            .filter_map(|(path, _)| Some((path, kind_in(path)?)));
        let (hooks, read_now): (Vec<_>, Vec<_>) = history.partition(|(_, kind)| *kind == Kind::Hooks);
        if read_now.is_empty() {
            entries.into_iter().try_for_each(|(path, sort)| self.visit(path, sort, is_in_history))?;
        } else {
            self.hook_folders.push(hooks.first().map(|(path, _)| path.to_path_buf()));
            read_now.into_iter().try_for_each(|(path, kind)| self.visit_history(path, kind))?;
        }
        Ok(true)
    }

    fn visit(&mut self, path: PathBuf, sort: FileType, is_in_history: bool) -> Result<()> {
        let name = path.file_name().unwrap_or_default();
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        let is_wanted = is_in_history || !(is_hidden || has_extension(&path, "md"));
        let is_followed = sort.is_symlink() && (is_wanted || path.exists());
        let sort = if is_followed { reading(&path, fs::metadata(&path))?.file_type() } else { sort };
        if sort.is_dir() {
            if !is_hidden && name != "node_modules" {
                self.visit_folder(&path, is_in_history)?;
            }
        } else if is_wanted && sort.is_file() {
            self.files.push(File { path, is_required: is_in_history && !is_hidden, is_in_history });
        } else if is_wanted {
            let sentence = format!("passing over {}, which is neither a file nor a folder", name_of(&path));
            self.skipped.push((Kind::Roles, sentence));
        }
        Ok(())
    }
}
