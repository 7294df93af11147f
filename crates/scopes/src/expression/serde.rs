//! An expression in serde's data model: a string, or a map with the one key `AllOf` or `AnyOf`.

use std::cell::Cell;
use std::fmt;

use serde_core::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use super::Expression;
use crate::Limit;
use crate::raw::expression::Operator;

impl<S: Serialize> Serialize for Expression<S> {
    fn serialize<To: Serializer>(&self, serializer: To) -> Result<To::Ok, To::Error> {
        match self {
            Self::Scope(scope) => scope.serialize(serializer),
            Self::AllOf(members) => serializer.collect_map([(Operator::AllOf.name(), members)]),
            Self::AnyOf(members) => serializer.collect_map([(Operator::AnyOf.name(), members)]),
        }
    }
}

/// It stops at the first node that is over a limit. A scope may be any string, as for [`ScopeSet::grants`].
///
/// [`ScopeSet::grants`]: crate::ScopeSet::grants
impl<'de> Deserialize<'de> for Expression {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Node { depth: 0, totals: &Totals::default() }.deserialize(deserializer)
    }
}

#[derive(Default)]
struct Totals {
    nodes: Cell<usize>,
    characters: Cell<usize>,
}

fn add<E: de::Error>(total: &Cell<usize>, amount: usize, limit: Limit) -> Result<(), E> {
    total.set(total.get().saturating_add(amount));
    limit.check(total.get()).map_err(E::custom)
}

/// Reads a node that has `depth` lists around it.
#[derive(Clone, Copy)]
struct Node<'a> {
    depth: usize,
    totals: &'a Totals,
}

/// Reads a list of such nodes.
struct Members<'a>(Node<'a>);

impl<'de> DeserializeSeed<'de> for Node<'_> {
    type Value = Expression;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Expression, D::Error> {
        add(&self.totals.nodes, 1, Limit::Nodes)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Node<'_> {
    type Value = Expression;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a scope, or an object with AllOf or AnyOf")
    }

    fn visit_str<E: de::Error>(self, scope: &str) -> Result<Expression, E> {
        add(&self.totals.characters, scope.len(), Limit::Characters)?;
        Ok(scope.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Expression, A::Error> {
        let member = Node { depth: self.depth + 1, ..self };
        Limit::Depth.check(member.depth).map_err(de::Error::custom)?;
        let key: String = entries.next_key()?.unwrap_or_default();
        let operator = Operator::named(&key)
            .ok_or_else(|| de::Error::custom("expected AllOf or AnyOf as the only key"))?;
        let members = entries.next_value_seed(Members(member))?;
        match entries.next_key::<IgnoredAny>()? {
            None => Ok(Expression::list(operator, members)),
            Some(_) => Err(de::Error::custom(format_args!("{key} must be the only key"))),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Members<'_> {
    type Value = Vec<Expression>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Members<'_> {
    type Value = Vec<Expression>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array of expressions")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| members.next_element_seed(self.0).transpose()).collect()
    }
}
