//! The patterns with which tc-admin says what it manages.

use std::collections::BTreeSet;

use audit::collections::Map;
use audit::deployment::Kind;
use audit::json::Json;
use audit::text::{self, Text};
use audit::{Error, Result, refuse};
use itertools::Itertools;

use super::patterns::Pattern;

/// Tries only the patterns whose plain start a text has.
struct Patterns {
    all: Vec<Pattern>,
    by_start: Map<String, Vec<usize>>,
    start_lengths: BTreeSet<usize>,
}

impl Patterns {
    fn new(written: &[String]) -> Result<Self> {
        let all: Vec<Pattern> = written.iter().map(|one| Pattern::new(one)).try_collect()?;
        let mut by_start = Map::<String, Vec<usize>>::default();
        for (index, pattern) in all.iter().enumerate() {
            pattern.starts().for_each(|start| by_start.entry(start.to_owned()).or_default().push(index));
        }
        Ok(Self { start_lengths: by_start.keys().map(String::len).collect(), all, by_start })
    }

    /// Whether any matches whose index also passes a test.
    fn any(&self, text: &str, passes: impl Fn(usize) -> Result<bool>) -> Result<bool> {
        let lists = self
            .start_lengths
            .range(..=text.len())
            .filter_map(|length| self.by_start.get(text.get(..*length)?));
        let outcomes = lists.flatten().map(|index| Ok(self.all[*index].matches(text)? && passes(*index)?));
        outcomes.process_results(|mut all| all.contains(&true))
    }

    fn may_match_under(&self, prefix: &str) -> bool {
        self.all.iter().any(|pattern| pattern.may_match_under(prefix))
    }
}

pub struct Managed {
    included: Patterns,
    /// For each of those.
    excluded: Vec<Patterns>,
}

/// A pattern, or `{include, excludes}`.
fn rule_in(entry: Json) -> Option<(String, Vec<String>)> {
    let text_of = |value: Json| value.string().map(String::from);
    let Some(mut object) = entry.object() else { return Some((text_of(entry)?, Vec::new())) };
    let include = text_of(object.swap_remove("include")?)?;
    let excludes = object.swap_remove("excludes").map_or(Some(Vec::new()), Json::items)?;
    Some((include, excludes.into_iter().map(text_of).collect::<Option<_>>()?)).filter(|_| object.is_empty())
}

fn start_of(kind: Kind) -> String {
    format!("{}=", kind.resource())
}

impl Managed {
    pub fn read(entries: Option<Json>, name: &str) -> Result<Self> {
        let Some(entries) = entries.and_then(Json::items) else {
            refuse!("{name} has \"resources\", but no list of \"managed\" patterns");
        };
        let in_file = |error| Error::input(format!("{name}: {error}"));
        let (mut included, mut excluded) = (Vec::new(), Vec::new());
        for entry in entries {
            let Some((include, excludes)) = rule_in(entry) else {
                refuse!(
                    "{name}: the managed entry {} is neither a pattern nor {{include, excludes}}",
                    entry.on_one_line()
                );
            };
            included.push(include);
            excluded.push(Patterns::new(&excludes).map_err(in_file)?);
        }
        Ok(Self { included: Patterns::new(&included).map_err(in_file)?, excluded })
    }

    /// If a part of the id is unknown, no exception may hide in that.
    pub fn has<K: text::Kind>(&self, kind: Kind, id: Text<K>) -> Result<bool> {
        let start = start_of(kind);
        let text = format!("{start}{}", id.supposing("\0"));
        self.included.any(&text, |index| match id.is_known() {
            true => Ok(!self.excluded[index].any(&text, |_| Ok(true))?),
            false => {
                Ok(!self.excluded[index].may_match_under(&start) && !self.included.all[index].has_exception())
            }
        })
    }

    fn rules(&self) -> impl Iterator<Item = (&Pattern, &Patterns)> {
        self.included.all.iter().zip(&self.excluded)
    }

    pub fn may_have_some(&self, kind: Kind) -> bool {
        let start = start_of(kind);
        let excludes_all = |excluded: &Patterns| excluded.all.iter().any(|one| one.matches_all_under(&start));
        self.rules().any(|(included, excluded)| included.may_match_under(&start) && !excludes_all(excluded))
    }

    pub fn manages_all(&self, kind: Kind) -> bool {
        let start = start_of(kind);
        self.rules().any(|(included, excluded)| {
            included.matches_all_under(&start) && !excluded.may_match_under(&start)
        })
    }
}

#[cfg(test)]
mod tests;
