//! Reads a call's arguments from JS arrays and objects.
//!
//! Each property is read once, and limits are checked on lengths before any text is copied.

use napi::{Env, Result, Unknown};

use super::error::{Fault, Kind};
use super::raw;
use super::strings::Strings;
use super::value::{List, expected};
use crate::limit::Limit;
use crate::list::Scopes;

/// The values read so far. A value's place here is its position in the core's answers.
pub struct Input<'a> {
    pub env: &'a Env,
    pub values: Vec<Unknown<'a>>,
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
    pub fn of(env: &'a Env, value: Unknown<'a>, subject: &'static str, otherwise: Kind) -> Result<Self> {
        let list = List::of(env, value)?
            .ok_or_else(|| Fault::new(otherwise, subject, "", expected("an array", value)).throw(env))?;
        Limit::Scopes
            .check(list.length as usize)
            .map_err(|limit| Fault::over(limit, subject, "").throw(env))?;
        Ok(Self { list, subject })
    }
}

impl<'a> Input<'a> {
    pub fn new(env: &'a Env) -> Self {
        Self { env, values: Vec::new(), characters: 0 }
    }

    pub fn len(&self) -> u32 {
        self.values.len() as u32
    }

    /// Adds the value if it is a string, and says whether it was.
    pub fn add_string(&mut self, value: Unknown<'a>) -> std::result::Result<bool, Limit> {
        let Some(length) = raw::string_length(value) else { return Ok(false) };
        self.characters += length;
        Limit::Characters.check(self.characters)?;
        self.values.push(value);
        Ok(true)
    }

    /// Adds a value that must be a string.
    pub fn add_scope(
        &mut self,
        value: Unknown<'a>,
        subject: &'static str,
        path: impl Fn() -> String,
    ) -> Result<()> {
        match self.add_string(value) {
            Ok(true) => Ok(()),
            Ok(false) => {
                Err(Fault::new(Kind::Type, subject, path(), expected("a string", value)).throw(self.env))
            }
            Err(limit) => Err(Fault::over(limit, subject, path()).throw(self.env)),
        }
    }

    /// Adds a set in which everything must be a string.
    pub fn add_set(&mut self, set: Set<'a>) -> Result<()> {
        (0..set.list.length)
            .try_for_each(|index| self.add_scope(set.list.get(index)?, set.subject, || format!("[{index}]")))
    }

    /// Adds held scopes. One that is not a string matches nothing, so it is left out.
    pub fn add_held(&mut self, set: Set<'a>) -> Result<()> {
        for index in 0..set.list.length {
            self.add_string(set.list.get(index)?)
                .map_err(|limit| Fault::over(limit, set.subject, format!("[{index}]")).throw(self.env))?;
        }
        Ok(())
    }

    pub fn copy_text<'s>(&self, strings: &'s mut Strings) -> Result<Scopes<'s>> {
        strings.reserve(self.env, self.characters)?;
        // The values that are not strings are an expression's lists.
        strings.extend(self.env, self.values.iter().copied(), |_, _| Ok(()))?;
        Ok(strings.finish())
    }
}
