//! A role as the auth service lists it.
//!
//! Its serde code is written out, since deriving it would add a macro crate's build to every install of the addon.

use std::fmt;

use serde_core::de::{self, IgnoredAny, MapAccess, Visitor};
use serde_core::ser::SerializeStruct;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

const ID: &str = "roleId";
const SCOPES: &str = "scopes";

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

impl Serialize for Role {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut role = serializer.serialize_struct("Role", 2)?;
        role.serialize_field(ID, &self.role_id)?;
        role.serialize_field(SCOPES, &self.scopes)?;
        role.end()
    }
}

impl<'de> Deserialize<'de> for Role {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Role", &[ID, SCOPES], RoleVisitor)
    }
}

struct RoleVisitor;

impl<'de> Visitor<'de> for RoleVisitor {
    type Value = Role;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a role, with roleId and scopes")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Role, A::Error> {
        let (mut role_id, mut scopes) = (None, None);
        while let Some(key) = entries.next_key::<String>()? {
            match key.as_str() {
                ID => role_id = Some(entries.next_value()?),
                SCOPES => scopes = Some(entries.next_value()?),
                _ => drop(entries.next_value::<IgnoredAny>()?),
            }
        }
        Ok(Role {
            role_id: role_id.ok_or_else(|| de::Error::missing_field(ID))?,
            scopes: scopes.ok_or_else(|| de::Error::missing_field(SCOPES))?,
        })
    }
}
