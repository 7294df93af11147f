//! An owned resolver. It keeps the table that the addon keeps in an `ArrayBuffer`, and opens it for each question.

use std::fmt;
use std::sync::Arc;

use crate::raw::roles::json::{JsonError, Layout, Listing};
use crate::raw::roles::{Resolver, Roles, RolesError, SearchError};
use crate::raw::store::list::ScopeList;
use crate::raw::store::table::Writer;
use crate::raw::wording::readable;
use crate::texts::Texts;
use crate::{Error, ErrorKind, Expression, Limit, Role, ScopeSet, Trace};

pub(crate) const ROLES: &str = "roles";
const EXPANSION: &str = "role expansion";

/// Expands `assume:` scopes by the rules of Taskcluster's auth service. It never changes, and clones share their data.
///
/// ```
/// use taskcluster_scopes_core::RoleResolver;
///
/// let resolver = RoleResolver::from_json(
///     r#"[{"roleId": "group:app", "scopes": ["assume:admin:app"]},
///         {"roleId": "admin:*", "scopes": ["secrets:get:<..>/*"]}]"#,
/// )?;
/// let expanded = resolver.expand(["assume:group:app"])?;
/// assert!(expanded.iter().eq(["assume:admin:app", "assume:group:app", "secrets:get:app/*"]));
/// assert_eq!(resolver.roles_granting(&"secrets:get:app/key".into())?, ["admin:*", "group:app"]);
/// # Ok::<(), taskcluster_scopes_core::Error>(())
/// ```
///
/// The auth service adds `assume:anonymous` to every caller, and this does not.
#[derive(Clone, Default)]
pub struct RoleResolver {
    table: Arc<Writer>,
    known: Arc<Texts>,
}

/// A way from a held scope to one that satisfies a required scope.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// The scope that it starts from.
    pub held: String,
    /// Each role is triggered by the scope before it. There are none if `held` is enough.
    pub steps: Vec<Step>,
}

/// One role on such a way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The role's id.
    pub role_id: String,
    /// The scope that it grants, with any `<..>` filled in.
    pub granted: String,
}

impl RoleResolver {
    /// Takes roles in any order. It refuses invalid scopes, an id that is there twice, and cycles.
    pub fn new<'a>(roles: impl IntoIterator<Item = &'a Role>) -> Result<Self, Error> {
        Self::from_parts(
            roles.into_iter().map(|role| (&*role.role_id, role.scopes.iter().map(String::as_str))),
        )
    }

    /// The same for each role's id with its scopes.
    pub fn from_parts<'a>(
        roles: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = &'a str>)>,
    ) -> Result<Self, Error> {
        let (strings, starts) = Texts::of_roles(roles).map_err(Error::over(ROLES))?;
        Self::compile(Roles { strings: strings.scopes(), starts: &starts }, &Layout::Array)
    }

    /// Reads an array of roles, a `{"roles": […]}` page that has them all, a single role, or the output of
    /// `tc-admin generate --json`. The bytes are UTF-8, or UTF-16 with a byte-order mark.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let listing = Listing::parse(json.as_ref()).map_err(|error| match error {
            JsonError::Syntax(reason) => Error::new(ErrorKind::Json, "JSON", String::new(), reason),
            JsonError::Shape { path, reason } | JsonError::NotAScope { path, reason, .. } => {
                Error::new(ErrorKind::Json, ROLES, path, reason)
            }
            JsonError::Over(limit) => Error::over(ROLES)(limit),
        })?;
        Self::compile(listing.roles(), listing.layout())
    }

    fn compile(roles: Roles, layout: &Layout) -> Result<Self, Error> {
        let table = Resolver::compile(roles).map_err(|error| refusal(&error, roles, layout))?;
        let known = Texts::copy_of(Resolver::open(table.bytes()).unwrap_or_default().known_scopes());
        Ok(Self { table: Arc::new(table), known: Arc::new(known) })
    }

    /// The default resolver has no table, and so no roles.
    fn raw(&self) -> Resolver<'_> {
        Resolver::open(self.table.bytes()).unwrap_or_default()
    }

    /// The scopes and all that they grant. They may be any text, and a `$` in them is plain text.
    pub fn expand(&self, scopes: impl IntoIterator<Item: AsRef<str>>) -> Result<ScopeSet, Error> {
        let (numbers, others) = self.raw().expand(held(scopes)?.scopes()).map_err(Error::over(EXPANSION))?;
        Ok(ScopeSet::expanded(Arc::clone(&self.known), numbers, Texts::copy_of(others.scopes())))
    }

    /// A shortest way from one of `scopes` to a scope that satisfies `required`; `None` if there is none.
    pub fn explain(
        &self,
        scopes: impl IntoIterator<Item: AsRef<str>>,
        required: &str,
    ) -> Result<Option<Explanation>, Error> {
        let chain = self.raw().explain(held(scopes)?.scopes(), required.as_bytes());
        let step = |[role_id, granted]: &[Vec<u8>; 2]| Step {
            role_id: readable(role_id),
            granted: readable(granted),
        };
        Ok(chain.map_err(Error::over(EXPANSION))?.map(|chain| Explanation {
            held: readable(&chain.held),
            steps: chain.steps.iter().map(step).collect(),
        }))
    }

    /// All that the scopes lead to, and how.
    pub fn trace(&self, scopes: impl IntoIterator<Item: AsRef<str>>) -> Result<Trace, Error> {
        let (numbers, others, origins) =
            self.raw().trace(held(scopes)?.scopes()).map_err(Error::over(EXPANSION))?;
        Ok(Trace {
            known: Arc::clone(&self.known),
            numbers,
            others: Texts::copy_of(others.scopes()),
            origins,
        })
    }

    /// The roles that a scope triggers directly, as positions among [`role_ids`](Self::role_ids).
    pub fn triggered_by(&self, scope: &str) -> Vec<usize> {
        self.raw().triggered_by(scope.as_bytes())
    }

    /// Sorted.
    pub fn role_ids(&self) -> impl Iterator<Item = &str> {
        self.raw().role_ids().filter_map(|id| str::from_utf8(id).ok())
    }

    /// The scopes that [`Numbered::Known`](crate::Numbered::Known) stands for, in order.
    pub fn known_scopes(&self) -> impl Iterator<Item = &str> {
        (0..self.known.scopes().len()).map(|number| self.known.get(number))
    }

    /// The sorted ids of the roles whose expansion satisfies an expression.
    ///
    /// It fails with [`ErrorKind::ReplacementPattern`] if the auth service may expand any role in another way.
    pub fn roles_granting(&self, required: &Expression) -> Result<Vec<String>, Error> {
        ids(required.with_raw(|required| self.raw().roles_granting(required))?)
    }

    /// The same for any scope under a prefix, or a wildcard that reaches under it. A final `*` changes nothing.
    pub fn roles_granting_any(&self, prefix: &str) -> Result<Vec<String>, Error> {
        ids(self.raw().roles_granting_any(prefix.as_bytes()))
    }
}

pub(crate) fn refusal(error: &RolesError, roles: Roles, layout: &Layout) -> Error {
    let kind = match error {
        RolesError::InvalidId { .. } | RolesError::InvalidScope { .. } => {
            ErrorKind::InvalidScope(readable(&error.scope(roles)))
        }
        RolesError::Duplicate { .. } => ErrorKind::DuplicateRole,
        RolesError::Cycle(patterns) => ErrorKind::Cycle(patterns.iter().map(|one| readable(one)).collect()),
        RolesError::Over(limit) => ErrorKind::Over(*limit),
    };
    Error::new(kind, ROLES, error.path(layout), error.reason(roles, layout))
}

fn held(scopes: impl IntoIterator<Item: AsRef<str>>) -> Result<Texts, Error> {
    Texts::within_limits(scopes, Limit::Scopes).map_err(Error::over("scope set"))
}

fn ids(found: Result<ScopeList, SearchError>) -> Result<Vec<String>, Error> {
    match found {
        Ok(ids) => Ok(ids.scopes().iter().map(readable).collect()),
        Err(SearchError::Over(limit)) => Err(Error::over(EXPANSION)(limit)),
        Err(SearchError::Unsure(doubt)) => {
            let kind = ErrorKind::ReplacementPattern(readable(&doubt.role_id));
            Err(Error::new(kind, ROLES, String::new(), doubt.reason()))
        }
    }
}

impl fmt::Debug for RoleResolver {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("RoleResolver").finish_non_exhaustive()
    }
}
