//! Finds the roles that the auth service may expand to more than is written.
//!
//! It fills in `<..>` with JavaScript's `replace`, which reads `$'`, `` $` ``, `$&` and `$$` in a parameter as
//! patterns. `$'` is the text after the `<..>`, which may be none:
//!
//! ```text
//! role q:*         secrets:get:<..>
//! assume:q:$'*     secrets:get:$'*     as written
//!                  secrets:get:*       in the auth service
//! ```
//!
//! An expansion takes them as written, which grants less. A search for who has a scope would then miss someone.

use super::rules::{PARAMETER, Rules};
use crate::raw::store::interner::Interner;
use crate::raw::wording::quote;

/// A role that the auth service may expand in another way.
#[derive(Debug, PartialEq, Eq)]
pub struct Doubt {
    /// The role's id.
    pub role_id: Vec<u8>,
    /// Its scope that has the pattern, or `assume:` and its id.
    pub scope: Vec<u8>,
}

impl Doubt {
    /// Why a search cannot be sure.
    pub fn reason(&self) -> String {
        format!(
            "what the role {} gets by {} cannot be known. The auth service reads $', $`, $& and $$ as replacement \
             patterns when it fills in <..>",
            quote(&self.role_id),
            quote(&self.scope),
        )
    }
}

/// Whether the text has one of those patterns, or may once its `<..>` is filled in.
pub fn has_pattern(text: &[u8]) -> bool {
    let ends_pattern = |rest: &[u8]| rest.first().is_some_and(|next| b"'`&$".contains(next));
    let starts_pattern = |rest: &[u8]| match rest.strip_prefix(b"$") {
        Some(rest) => ends_pattern(rest) || rest.starts_with(PARAMETER),
        None => rest.strip_prefix(PARAMETER).is_some_and(ends_pattern),
    };
    (text.contains(&b'$') || text.contains(&b'<')) && (0..text.len()).any(|at| starts_pattern(&text[at..]))
}

/// The first role that hands such a pattern to a role with a `<..>`.
pub(super) fn find(rules: &Rules) -> Option<Doubt> {
    // Real roles have none.
    if !rules.patterns().has_byte(b'$') && !rules.texts().has_byte(b'$') {
        return None;
    }
    let roles = 0..rules.patterns().len();
    let has_parameter: Vec<bool> = roles.clone().map(|role| rules.has_parameter(role)).collect();
    let (mut seen, mut buffer) = (Interner::default(), Vec::new());
    let mut is_handed_on = |scope: &[u8]| {
        seen.add(scope).1 && rules.triggered(scope).iter().any(|(role, _)| has_parameter[*role as usize])
    };
    roles.into_iter().find_map(|role| {
        let pattern = rules.patterns().get(role);
        let scope = if has_pattern(pattern) && is_handed_on(pattern) {
            pattern
        } else {
            rules
                .templates(role)
                .find(|one| has_pattern(one.text) && is_handed_on(one.fill(b"*", &mut buffer)))?
                .text
        };
        Some(Doubt { role_id: rules.id(role).to_vec(), scope: scope.to_vec() })
    })
}
