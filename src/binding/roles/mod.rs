//! What `RoleResolver` calls.

mod compile;
mod queries;

use super::Exports;

pub const EXPORTS: Exports = &[
    ("fromObjects", compile::from_objects),
    ("checkJsonSize", compile::check_json_size),
    ("fromJson", compile::from_json),
    ("expand", queries::expand),
    ("unite", queries::unite),
    ("explain", queries::explain),
    ("rolesGranting", queries::roles_granting),
    ("rolesGrantingAny", queries::roles_granting_any),
    ("listed", queries::listed),
];
