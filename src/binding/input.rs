//! Reads a call's arguments from JS arrays and objects.
//!
//! Each property is read once, and limits are checked on lengths before any text is copied.

use super::error::{Fault, Kind};
use super::reason::expected;
use super::scratch::Text;
use super::value::List;
use crate::host::{Call, Host, Result, Type, Value};
use scopes::Limit;
use scopes::raw::store::list::Scopes;

/// The values read so far. A value's place here is its position in the core's answers.
pub struct Input<'a> {
    pub call: &'a Call,
    pub values: Vec<Value<'a>>,
    /// How many values, from the start, may be an expression's lists. The rest are all strings.
    mixed: usize,
    characters: usize,
}

/// A scope set whose type and length have been checked.
#[derive(Clone, Copy)]
pub struct Set<'a> {
    pub list: List<'a>,
    subject: &'static str,
}

impl<'a> Set<'a> {
    /// `otherwise` is the kind of error for a value that is not an array.
    pub fn of(call: &Call, value: Value<'a>, subject: &'static str, otherwise: Kind) -> Result<Self> {
        let Some(list) = List::of(call, value)? else {
            return Err(Fault::new(otherwise, subject, "", expected(call, "an array", value)?).throw(call));
        };
        Limit::Scopes
            .check(list.length as usize)
            .map_err(|limit| Fault::over(limit, subject, "").throw(call))?;
        Ok(Self { list, subject })
    }
}

impl<'a> Input<'a> {
    pub fn new(call: &'a Call) -> Self {
        Self { call, values: Vec::new(), mixed: 0, characters: 0 }
    }

    pub fn len(&self) -> u32 {
        self.values.len() as u32
    }

    /// Adds a list of an expression, which takes a position and has no text.
    pub fn add_list(&mut self, list: Value<'a>) {
        self.values.push(list);
        self.mixed = self.values.len();
    }

    /// Adds the value if it is a string, and says whether it was.
    pub fn add_string(
        &mut self,
        value: Value<'a>,
        subject: &'static str,
        path: &dyn Fn() -> String,
    ) -> Result<bool> {
        if self.call.type_of(value) != Type::String {
            return Ok(false);
        }
        self.characters = self.characters.saturating_add(self.call.string_length(value)?);
        Limit::Characters
            .check(self.characters)
            .map_err(|limit| Fault::over(limit, subject, path()).throw(self.call))?;
        self.values.push(value);
        Ok(true)
    }

    /// Adds a value that must be a string.
    pub fn add_scope(
        &mut self,
        value: Value<'a>,
        subject: &'static str,
        path: &dyn Fn() -> String,
    ) -> Result<()> {
        if self.add_string(value, subject, path)? {
            return Ok(());
        }
        Err(Fault::new(Kind::Type, subject, path(), expected(self.call, "a string", value)?).throw(self.call))
    }

    /// Adds a set in which everything must be a string.
    pub fn add_set(&mut self, Set { list, subject }: Set<'a>) -> Result<()> {
        (0..list.length).try_for_each(|index| {
            self.add_scope(self.call.element(list.array, index)?, subject, &|| format!("[{index}]"))
        })
    }

    /// Adds held scopes. One that is not a string matches nothing, so it is left out.
    pub fn add_held(&mut self, Set { list, subject }: Set<'a>) -> Result<()> {
        (0..list.length).try_for_each(|index| {
            self.add_string(self.call.element(list.array, index)?, subject, &|| format!("[{index}]"))
                .map(drop)
        })
    }

    pub fn copy_text<'t>(&self, text: &'t mut Text) -> Result<Scopes<'t>> {
        text.reserve(self.call, self.characters)?;
        text.copy(self.call, &self.values, self.mixed, |_, _, _| Ok(()))?;
        Ok(text.scopes())
    }
}
