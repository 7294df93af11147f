//! Reads listings from files, folders and history repositories.

use std::path::Path;
use std::rc::Rc;

use audit::deployment::{HookTask, Kind};
use audit::verdict::{Caveats, Topic};
use audit::{Result, refuse, regex};

use super::disk::{name_of, read, reading, text_of};
use super::folders::{File, Found, has_extension};
use super::formats::{advice_on_listing, has_telling_key, opens_json, without_fences};
use super::hooks::task_of;
use super::items::{Value, may_be_misspelt, scannable};
use super::listing::{Listing, Origin};

const SHAPES: &str = "roles, clients, hooks or tc-admin's output";

/// Why a file that is not JSON seems to be a listing all the same, as the end of a sentence.
fn damage_to(file: &str, text: &str) -> Option<&'static str> {
    let (file, is_empty) = (file.to_lowercase(), text.trim().is_empty());
    let file = file.strip_suffix(".gz").unwrap_or(&file);
    // `.py`, but not the dot in a file that is named after the role `repo:github.com⁄org⁄app:*`.
    let is_listing = match regex!(r"\.[a-z0-9]{1,5}$|\.ndjson$").find(file) {
        Some(extension) => [".json", ".jsonl", ".ndjson"].contains(&extension.as_str()),
        None => is_empty || has_telling_key(&text.replace('\0', "")),
    };
    is_listing.then_some(if is_empty { "is empty" } else { "is not JSON" })
}

/// False if the file was passed over.
fn add_file(
    listing: &mut Listing,
    File { path, is_required, is_in_history }: &File,
    caveats: &mut Caveats,
) -> Result<bool> {
    let (bytes, name) = (read(path)?, name_of(path));
    let origin = Origin { is_in_history: *is_in_history, ..Origin::of(&path.to_string_lossy()) };
    let text = scannable(without_fences(text_of(&bytes)));
    let must_be_json = *is_required || has_extension(path, "json");
    match advice_on_listing(&text) {
        Some(advice) if must_be_json => refuse!("{name} {advice}"),
        advice if !must_be_json && !opens_json(&text) => {
            if let Some(problem) = advice.or_else(|| damage_to(&origin.source, &text)) {
                caveats.leave_out(Topic::Roles, format!("passing over {name}, which {problem}"));
            }
            return Ok(false);
        }
        _ => {}
    }
    let values = Value::all_in(&text, &name)?;
    let (count, may_be_misspelt) = (values.len(), values.iter().any(may_be_misspelt));
    let mut known = 0;
    for value in values {
        known += usize::from(listing.add(value, &origin, caveats)?);
    }
    if known < count {
        if *is_required || known > 0 {
            refuse!("{name} has JSON that is not {SHAPES}");
        }
        let sentence = format!("passing over {name}, which is not {SHAPES}");
        if may_be_misspelt { caveats.leave_out(Topic::Roles, sentence) } else { caveats.note(sentence) }
    }
    Ok(known > 0)
}

pub fn read_listing(paths: &[String], caveats: &mut Caveats) -> Result<Listing> {
    let mut listing = Listing::default();
    for given in paths.iter().map(Path::new) {
        let mut files = vec![File { path: given.to_owned(), is_required: true, is_in_history: false }];
        if given != "-" && reading(given, given.metadata())?.is_dir() {
            let found = Found::under(given)?;
            found.skipped.into_iter().for_each(|(kind, sentence)| caveats.leave_out(kind.topic(), sentence));
            listing.hook_folders.extend(found.hook_folders);
            files = found.files;
        }
        let mut has_any = false;
        for file in files {
            has_any |= add_file(&mut listing, &file, caveats)?;
            listing.files.push(file.path);
        }
        if !has_any {
            refuse!("the folder {} has no {SHAPES}", name_of(given));
        }
    }
    listing.check_pages(caveats)?;
    Ok(listing)
}

/// Whatever is left out of a listing of hooks may be a hook, and so counts as one that was not read.
fn as_hooks(read: impl FnOnce(&mut Caveats) -> Result<Listing>, caveats: &mut Caveats) -> Result<Listing> {
    let mut own = Caveats::default();
    let mut listing = with_hook_folders(&read(&mut own)?, true);
    listing.unread_hooks.extend(own.unchecked(&Kind::ALL.map(Kind::topic)).into_iter().map(Rc::from));
    own.notes().for_each(|note| caveats.note(note));
    Ok(listing)
}

/// For JSON that has been read already.
pub fn read_hook_text(text: &str, path: &str, caveats: &mut Caveats) -> Result<Listing> {
    let read = |caveats: &mut Caveats| {
        let (mut listing, origin) = (Listing::default(), Origin::of(path));
        for value in Value::all_in(&scannable(text.into()), &name_of(path))? {
            if !listing.add(value, &origin, caveats)? {
                refuse!("{} has JSON that is not {SHAPES}", name_of(path));
            }
        }
        listing.check_pages(caveats).map(|()| listing)
    };
    as_hooks(read, caveats)
}

pub fn read_hook_folder(path: &str, caveats: &mut Caveats) -> Result<Listing> {
    as_hooks(|caveats| read_listing(&[path.to_owned()], caveats), caveats)
}

fn with_values_of<T>(path: &Path, take: impl FnOnce(Vec<Value>) -> Result<T>) -> Result<T> {
    let bytes = read(path)?;
    take(Value::all_in(&scannable(without_fences(text_of(&bytes))), &name_of(path))?)
}

pub(super) fn reread_task(path: &str) -> Result<HookTask> {
    with_values_of(Path::new(path), |mut values| {
        task_of(&values.pop().map(Value::into_item).unwrap_or_default().fields)
    })
}

fn add_hook_file(listing: &mut Listing, path: &Path, keeps_task: bool) -> Result<()> {
    with_values_of(path, |values| {
        let can_be_reread = !keeps_task && values.len() == 1;
        let origin = Origin { is_in_history: true, can_be_reread, ..Origin::of(&path.to_string_lossy()) };
        listing.add_items(Kind::Hooks, values.into_iter().map(Value::into_item), &origin)
    })
}

/// The same listing, with the hooks of its history repositories. One that cannot be read is no error until it matters.
pub fn with_hook_folders(listing: &Listing, keeps_tasks: bool) -> Listing {
    let mut listing = listing.clone();
    for folder in std::mem::take(&mut listing.hook_folders).into_iter().flatten() {
        listing.take_as_whole(Kind::Hooks);
        let (files, problems) = match Found::under(&folder) {
            Ok(found) => (found.files, found.skipped.into_iter().map(|(_, sentence)| sentence).collect()),
            Err(error) => (Vec::new(), vec![error.message]),
        };
        listing.unread_hooks.extend(problems.into_iter().map(Rc::from));
        for file in files.iter().filter(|file| file.is_required && !has_extension(&file.path, "md")) {
            if let Err(error) = add_hook_file(&mut listing, &file.path, keeps_tasks) {
                listing.unread_hooks.push(error.message.into());
            }
        }
    }
    listing
}
