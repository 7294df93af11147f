//! A role as the auth service lists it, and the rules for what it may list.

mod serde;

use std::borrow::Cow;

use crate::Error;
use crate::raw::roles::json::Layout;
use crate::raw::roles::rules::{self, Rules, RulesMemory, Template};
use crate::raw::roles::{Roles, cycle, replacement};
use crate::raw::wording::readable;
use crate::resolver::{ROLES, refusal};
use crate::texts::Texts;

/// In a scope of a starred role, it stands for the text that the star matched.
pub const PARAMETER: &str = "<..>";

/// A role. With serde it is `{"roleId": …, "scopes": […]}`, and other keys are skipped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Role {
    /// What follows `assume:` in the scope that triggers it. If it ends in `*`, every id under it does too.
    pub role_id: String,
    /// What it grants. If its id ends in `*`, `<..>` stands for the text that the star matched.
    pub scopes: Vec<String>,
}

impl Role {
    /// Nothing is checked until a [`RoleResolver`](crate::RoleResolver) is built.
    pub fn new(role_id: impl Into<String>, scopes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { role_id: role_id.into(), scopes: scopes.into_iter().map(Into::into).collect() }
    }
}

/// What a scope of a starred role becomes. Nothing follows a parameter that ends in `*`.
///
/// ```
/// use taskcluster_scopes_core::role::fill;
///
/// assert_eq!(fill("key:<..>/ci", "app"), "key:app/ci");
/// assert_eq!(fill("key:<..>/ci", "a*"), "key:a*");
/// ```
pub fn fill<'a>(template: &'a str, parameter: &str) -> Cow<'a, str> {
    let Some(offset) = template.find(PARAMETER) else { return template.into() };
    let template = Template::alone(template.as_bytes(), offset as u32);
    String::from_utf8_lossy(template.fill(parameter.as_bytes(), &mut Vec::new())).into_owned().into()
}

/// Whether a scope has `$'`, `` $` ``, `$&` or `$$`, or may once its `<..>` is filled in. The auth service does not take
/// those as plain text in a parameter.
pub fn has_replacement_pattern(scope: &str) -> bool {
    replacement::has_pattern(scope.as_bytes())
}

/// Those of a role's scopes that use `<..>` in a way that the auth service refuses.
pub fn bad_templates<'a>(role_id: &str, scopes: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    if !role_id.ends_with('*') {
        return Vec::new();
    }
    let templates: Vec<&str> = scopes.into_iter().filter(|scope| scope.contains(PARAMETER)).collect();
    let bad = rules::bad_templates(Texts::from_iter(&templates).scopes());
    bad.into_iter().map(|position| templates[position as usize]).collect()
}

/// Roles that reach themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// The widest scope on the way around, as it is written.
    pub scope: String,
    /// From the role that has that scope, which is there again at the end.
    pub role_ids: Vec<String>,
}

/// Every cycle among some roles, each given as its id and its scopes. Without the scopes that these name, the roles
/// would have none. It refuses whatever else a [`RoleResolver`](crate::RoleResolver) does.
pub fn cycles<'a>(
    roles: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = &'a str>)>,
) -> Result<Vec<Cycle>, Error> {
    let (strings, starts) = Texts::of_roles(roles).map_err(Error::over(ROLES))?;
    let (roles, mut memory) = (Roles { strings: strings.scopes(), starts: &starts }, RulesMemory::default());
    let (rules, _) =
        Rules::new(roles, &mut memory).map_err(|error| refusal(&error, roles, &Layout::Array))?;
    let described = cycle::find_all(&rules).map(|cycle| Cycle {
        scope: readable(cycle.scope),
        role_ids: cycle.roles.into_iter().map(|role| readable(rules.id(role))).collect(),
    });
    Ok(described.collect())
}
