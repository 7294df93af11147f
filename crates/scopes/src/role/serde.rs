//! A role's serde code. It is written out, since deriving it would add a macro crate's build to every install of the addon.

use std::fmt;

use serde_core::de::{self, IgnoredAny, MapAccess, Visitor};
use serde_core::ser::SerializeStruct;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use super::Role;

const ID: &str = "roleId";
const SCOPES: &str = "scopes";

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
