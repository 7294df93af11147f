//! Remembers the large subtrees of an expression by the identity of their objects.
//!
//! A few objects that refer to each other many times can stand for millions of nodes. Copying a
//! subtree that was read before reaches the limit far sooner than reading it through Node-API again.

use std::ops::Range;

use napi::bindgen_prelude::{FnArgs, Function, JsObjectValue};
use napi::{Env, JsValue, Result, Unknown};

/// Smaller subtrees are read again, so that a usual expression never comes here.
const REMEMBER_FROM_NODES: usize = 64;

#[derive(Clone)]
pub struct Subtree {
    pub nodes: Range<usize>,
    pub levels: usize,
}

/// A JS `Map` from an object to its number among the subtrees.
struct Numbers<'a> {
    map: Unknown<'a>,
    get: Function<'a, Unknown<'a>, Option<u32>>,
    set: Function<'a, FnArgs<(Unknown<'a>, u32)>, Unknown<'a>>,
}

#[derive(Default)]
pub struct Subtrees<'a> {
    numbers: Option<Numbers<'a>>,
    subtrees: Vec<Subtree>,
}

impl<'a> Subtrees<'a> {
    pub fn remember(&mut self, env: &'a Env, object: Unknown<'a>, subtree: Subtree) -> Result<()> {
        if subtree.nodes.len() < REMEMBER_FROM_NODES {
            return Ok(());
        }
        let numbers = match &mut self.numbers {
            Some(numbers) => numbers,
            none => {
                let class: Function<(), Unknown> = env.get_global()?.get_named_property("Map")?;
                let map = class.new_instance(())?;
                let methods = map.coerce_to_object()?;
                none.insert(Numbers {
                    map,
                    get: methods.get_named_property("get")?,
                    set: methods.get_named_property("set")?,
                })
            }
        };
        numbers.set.apply(numbers.map, (object, self.subtrees.len() as u32).into())?;
        self.subtrees.push(subtree);
        Ok(())
    }

    pub fn recall(&self, object: Unknown<'a>) -> Result<Option<Subtree>> {
        let Some(numbers) = &self.numbers else { return Ok(None) };
        let number = numbers.get.apply(numbers.map, object)?;
        Ok(number.and_then(|number| self.subtrees.get(number as usize).cloned()))
    }
}
