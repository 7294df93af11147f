//! Finds the values that a template may compare a field with, such as the names of branches. Only rendering decides
//! anything, and it is too slow to try every text of a file.
//!
//! Variables are followed by their names alone, which can only find too much. Here `event.ref` flows into `branch`, and
//! a test has that beside `"main"` and `others`. So the values for `event.ref` are `main` and `beta`:
//!
//! ```text
//! {$let: {branch: '${event.ref[11:]}', others: [beta]}, in: {$if: 'branch == "main" || branch in others', …}}
//! ```

use serde_json::Value;

use crate::collections::{Map, Set, distinct};
use crate::regex;

/// What a piece of a template is made of.
#[derive(Clone, Default)]
struct Mentions {
    /// Such as `event.ref`.
    paths: Vec<String>,
    /// Strings and numbers.
    values: Vec<Value>,
}

#[derive(Default)]
pub struct Comparisons {
    /// What flows into each variable or key.
    flows: Map<String, Mentions>,
    /// The pieces of expressions between `&&` and `||`.
    tests: Vec<Mentions>,
}

/// Whether a path is a field, or a part of it.
fn is_within(path: &str, field: &str) -> bool {
    path.strip_prefix(field).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn last_key_of(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

fn tests_in(expression: &str) -> Vec<Mentions> {
    // What stands in brackets after a path is a key, or a place in a text.
    let token = regex!(
        r#"(?x-u) && | \|\| | (?u: "[^"]*" | '[^']*' ) | \[ [\d\s-]* : [\d\s-]* \] | \d+ | \w+ \s* :
          | [A-Za-z_]\w* (?: \.\w+ | \[ ["'] \w+ ["'] \] )*"#
    );
    let (mut tests, mut test) = (Vec::new(), Mentions::default());
    for token in token.find_iter(expression).map(|found| found.as_str()) {
        match token.as_bytes()[0] {
            b'&' | b'|' => tests.push(std::mem::take(&mut test)),
            b'"' | b'\'' => test.values.push(token[1..token.len() - 1].into()),
            b'0'..=b'9' => test.values.extend(token.parse::<u64>().map(Value::from)),
            b'[' => {}
            _ if token.ends_with(':') => test.values.push(token.trim_end_matches([' ', ':']).into()),
            _ => test.paths.push(token.replace('[', ".").replace(['"', '\'', ']'], "")),
        }
    }
    tests.push(test);
    tests
}

impl Comparisons {
    pub fn of(template: &Value) -> Self {
        let mut comparisons = Self::default();
        comparisons.read(template, "");
        comparisons
    }

    fn flow(&mut self, name: &str) -> &mut Mentions {
        self.flows.entry(name.to_owned()).or_default()
    }

    /// Its value goes to `name`. That is empty if it goes to no variable.
    fn read_expression(&mut self, expression: &str, name: &str) {
        for test in tests_in(expression) {
            let flow = self.flow(name);
            flow.paths.extend_from_slice(&test.paths);
            flow.values.extend_from_slice(&test.values);
            self.tests.push(test);
        }
    }

    fn read_entry(&mut self, key: &str, value: &Value, has_list: bool, name: &str) {
        let list = format!("the list of {name}");
        match (key, value) {
            ("$if", Value::String(test)) => self.read_expression(test, ""),
            ("$eval", Value::String(expression)) => self.read_expression(expression, name),
            ("$switch" | "$match", Value::Object(cases)) => {
                for (test, case) in cases {
                    self.read_expression(test, "");
                    self.read(case, name);
                }
            }
            ("$let", _) => self.read(value, ""),
            _ if has_list && key.starts_with('$') => self.read(value, &list),
            // `each(item)` takes its items from the list. Its value is an expression in some operators.
            _ if has_list && key.ends_with(')') => {
                for variable in key.split(['(', ',', ')']).skip(1) {
                    self.flow(variable.trim()).paths.push(list.clone());
                }
                value.as_str().inspect(|expression| self.read_expression(expression, name));
                self.read(value, name);
            }
            _ => self.read(value, name),
        }
    }

    fn read(&mut self, template: &Value, name: &str) {
        match template {
            Value::String(text) if text.contains("${") => {
                for found in regex!(r"\$\{[^}]*").find_iter(text) {
                    self.read_expression(&found.as_str()[2..], name);
                }
            }
            Value::Array(items) => items.iter().for_each(|item| self.read(item, name)),
            Value::Object(entries)
                if entries.keys().any(|key| key.starts_with('$') && !key.starts_with("${")) =>
            {
                let has_list = entries.keys().any(|key| key.ends_with(')'));
                entries.iter().for_each(|(key, value)| self.read_entry(key, value, has_list, name));
            }
            Value::Object(entries) => {
                for (key, value) in entries {
                    self.flow(name).values.push(key.as_str().into());
                    self.read(value, key);
                }
            }
            plain => self.flow(name).values.push(plain.clone()),
        }
    }

    /// The tests that have the field, or a variable into which it flows.
    fn tests_of(&self, field: &str) -> Vec<&Mentions> {
        let root = field.split('.').next().unwrap_or(field);
        let (mut names, mut readers) = (Set::<&str>::default(), Map::<&str, Vec<&str>>::default());
        for (name, path) in
            self.flows.iter().flat_map(|(name, flow)| flow.paths.iter().map(move |path| (name, path)))
        {
            if is_within(path, field) {
                names.insert(name);
            } else if is_within(field, path) {
                // As `title` is read from a variable that has the whole pull request.
                names.insert(last_key_of(field));
            } else if !is_within(path, root) {
                path.split('.').for_each(|key| readers.entry(key).or_default().push(name));
            }
        }
        let mut done = 0;
        while let Some(name) = names.get_index(done) {
            names.extend(readers.get(name).into_iter().flatten());
            done += 1;
        }
        let has_it = |path: &String| match is_within(path, root) {
            true => is_within(path, field),
            false => path.split('.').any(|key| names.contains(key)),
        };
        self.tests.iter().filter(|test| test.paths.iter().any(has_it)).collect()
    }

    pub fn reads(&self, field: &str) -> bool {
        !self.tests_of(field).is_empty()
    }

    /// Those that are written beside it.
    pub fn literals_for(&self, field: &str) -> Vec<&Value> {
        distinct(self.tests_of(field).into_iter().flat_map(|test| &test.values))
    }

    /// The same, and those of the variables beside it.
    pub fn values_for(&self, field: &str) -> Vec<&Value> {
        let root = field.split('.').next().unwrap_or(field);
        let (mut names, mut values, mut done) = (Set::default(), Set::default(), 0);
        let mut pending = self.tests_of(field);
        pending.retain(|test| test.paths.len() + test.values.len() > 1);
        while let Some(&mentions) = pending.get(done) {
            values.extend(&mentions.values);
            let keys =
                mentions.paths.iter().filter(|path| !is_within(path, root)).map(|path| last_key_of(path));
            pending.extend(keys.filter(|key| names.insert(*key)).filter_map(|key| self.flows.get(key)));
            done += 1;
        }
        values.into_iter().collect()
    }
}
