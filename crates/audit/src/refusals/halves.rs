//! What can be made of a message with a part that was not copied, or that comes from another message.
//!
//! A service's message says first what is missing, and then what is required. The two are used together only if they
//! agree. A missing block without its heading may have lost its start too, so it counts only if we can see both its ends.

use scopes::Expression;

use super::blocks::{Block, Ending, FENCES, MISSING, is_gap, is_scope_like, read_expression, trimmed};
use super::clean::{end_of, start_of};
use crate::collections::Set;
use crate::regex;
use crate::text::map_scopes;

const LONGEST_HEADLESS: usize = 1 << 16;
/// How far to look for signs that an expression is part of something else.
const NEAR: usize = 200;

/// Whether the text ends with the `[` or `",` or `},` before a member of a list, or with the other half's heading.
fn is_not_the_start(before: &str) -> bool {
    let before = trimmed(end_of(before, NEAR));
    let heading = before
        .strip_suffix("json")
        .unwrap_or(before)
        .trim_end_matches(|mark| is_gap(mark) || matches!(mark, '`' | '\''));
    ["[", "\",", "},"].iter().any(|end| before.ends_with(end))
        || heading.ends_with("sion:")
        || matches!(heading, "n:" | "on:" | "in:" | "ion:")
}

/// Whether it starts with the `,` or `]` after a member of a list, or the `--- * method:` that follows only the other half.
fn is_not_the_end(after: &str) -> bool {
    regex!(r"(?-u)^[\s>]*(?:[,\]]|[\s>`']*---[\s>]+\* method)").is_match(start_of(after, NEAR))
}

/// The outermost JSON expressions in a text, up to the first that is not whole, which is `None`.
fn expressions_in(text: &str) -> impl Iterator<Item = Option<Block>> {
    let mut from = Some(0);
    std::iter::from_fn(move || {
        let start = regex!(r#"(?-u)\{[\s>]*"(?:AllOf|AnyOf)""#).find_at(text, from?)?.start();
        let block = read_expression(&text[start..], MISSING)
            .ok()
            .map(|block| Block { end: start + block.end, ..block });
        let whole =
            block.filter(|block| !is_not_the_start(&text[..start]) && !is_not_the_end(&text[block.end..]));
        from = whole.as_ref().map(|block| block.end);
        Some(whole)
    })
}

/// The block with which the text before a second heading ends.
pub fn block_at_end(text: &str) -> Option<Block> {
    let tail = trimmed(end_of(text, LONGEST_HEADLESS));
    let fence = FENCES.into_iter().find(|fence| tail.ends_with(fence));
    let inside = fence.map_or(tail, |fence| trimmed(&tail[..tail.len() - fence.len()]));
    if inside.ends_with('}') {
        return expressions_in(inside).last()?.filter(|block| block.end == inside.len());
    }
    let opening = fence.and_then(|fence| inside.rfind(fence));
    if let Some(fenced) = opening.and_then(|at| read_expression(&tail[at..], MISSING).ok()) {
        return matches!(&fenced.value, Expression::Scope(scope) if is_scope_like(scope)).then_some(fenced);
    }
    // Nothing shows where this starts, so it counts only if the other half repeats it. A backtick may open the message.
    let word = end_of(inside, 1000).rsplit(|mark: char| mark.is_whitespace() || mark == '`').next()?;
    is_scope_like(word).then(|| Block { ending: Ending::Open, ..Block::whole(word) })
}

/// The one JSON expression in a text.
pub enum Lone {
    Absent,
    Found(Expression),
    CutOrSeveral,
}

pub fn lone_expression(text: &str) -> Lone {
    let mut lone = None;
    for block in expressions_in(text) {
        match block {
            Some(block) if lone.as_ref().is_none_or(|earlier| *earlier == block.value) => {
                lone = Some(block.value)
            }
            _ => return Lone::CutOrSeveral,
        }
    }
    lone.map_or(Lone::Absent, Lone::Found)
}

/// Whether some holder that is refused `required` would be missing just `missing`. It would hold the other scopes.
/// So all of a, b accounts for b, while one of a, b does not, since whoever misses b there misses a too.
fn accounts_for(required: &Expression, missing: &Expression) -> bool {
    let lacked: Set<&String> = missing.scopes().collect();
    let form_of = |part: &Expression| {
        let left = part.missing_from(|scope| !lacked.contains(scope))?;
        // Numbers stand in for the scopes, which may be wildcards or invalid.
        map_scopes(&left, &|scope| lacked.get_index_of(scope).unwrap_or_default().to_string().into())
            .simplify()
            .ok()
    };
    form_of(required).is_some_and(|form| form_of(missing) == Some(form))
}

/// What is missing and what is required, as far as each can be used. `None` if the first cannot.
pub fn usable_parts(missing: Block, required: Option<Block>) -> Option<(Expression, Option<Expression>)> {
    let required = required.map(|block| block.value);
    // If a scope that may be cut is the same in both parts, then it is not.
    if required.as_ref().is_some_and(|required| accounts_for(required, &missing.value)) {
        return Some((missing.value, required));
    }
    // A line may have been wrapped or clipped, which the other part would show.
    let is_clipped =
        |whole: &String| missing.value.scopes().any(|scope| whole != scope && whole.starts_with(scope));
    let is_whole = match missing.ending {
        Ending::Closed => true,
        Ending::Line => !required.iter().flat_map(Expression::scopes).any(is_clipped),
        Ending::Open => false,
    };
    is_whole.then_some((missing.value, None))
}
