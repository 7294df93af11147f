//! Has the `json-e` crate render as the JavaScript package does.

use audit::regex;
use itertools::Itertools;
use serde_json::{Value, json};

/// The crate overwrites `now` in a context.
const NOW: &str = "made_up_now";

/// The package reads two things that the crate does not. `!!a` becomes `!(!a)`, and `(a && )` is an error only if `a` is true.
fn mend(expression: &mut String) {
    let fault = regex!(
        r#"(?x) "[^"]*" | '[^']*'
          | (?<operator> && | \|\| ) \s* \)
          | !! (?<operand> (?-u: \w+ ) | \( (?: [^()] | \( [^()]* \) )* \) )"#
    );
    let mended = |found: &regex::Captures| match (found.name("operand"), found.name("operator")) {
        (Some(operand), _) => format!("!(!{})", operand.as_str()),
        (_, Some(operator)) => format!("{} an_operand_that_is_missing)", operator.as_str()),
        _ => found[0].to_owned(),
    };
    // Most have neither, and finding a match's groups is slow.
    if regex!(r"(?-u)!!|[&|]\s*\)").is_match(expression) {
        *expression = fault.replace_all(expression, mended).into_owned();
    }
}

fn mend_all(template: &mut Value) {
    match template {
        Value::Array(items) => items.iter_mut().for_each(mend_all),
        Value::Object(entries) => {
            for (key, value) in entries {
                match (key.as_str(), &mut *value) {
                    ("$if" | "$eval", Value::String(expression)) => mend(expression),
                    ("$switch" | "$match", Value::Object(cases)) => {
                        let mut all = std::mem::take(cases).into_iter().collect_vec();
                        all.iter_mut().for_each(|(test, _)| mend(test));
                        cases.extend(all);
                    }
                    _ => {}
                }
                mend_all(value);
            }
        }
        _ => {}
    }
}

pub fn prepared(json: &str) -> Result<Value, String> {
    let mut template = serde_json::from_str(json).map_err(|error| error.to_string())?;
    mend_all(&mut template);
    let mut whole = json!({"$let": {"now": {"$eval": NOW}}});
    whole["in"] = template;
    Ok(whole)
}

/// The crate does not say why a condition of `$switch` or `$match` fails. With this, each is evaluated beforehand.
fn test_conditions_first(template: &mut Value) {
    match template {
        Value::Array(items) => items.iter_mut().for_each(test_conditions_first),
        Value::Object(entries) => entries.values_mut().for_each(test_conditions_first),
        _ => {}
    }
    if let Some(cases) = template.get("$switch").or(template.get("$match")).and_then(Value::as_object) {
        let tests =
            cases.keys().filter(|test| *test != "$default").map(|test| json!({"$eval": test})).collect_vec();
        let inner = std::mem::replace(template, json!({"$let": {"tested_first": tests}}));
        template["in"] = inner;
    }
}

pub fn render(template: &Value, mut context: Value) -> Result<String, String> {
    context[NOW] = context["now"].take();
    let rendered = |template: &Value| json_e::render(template, &context).map_err(|error| error.to_string());
    let value = rendered(template).or_else(|complaint| {
        if !complaint.ends_with("parsing error in condition") {
            return Err(complaint);
        }
        let mut template = template.clone();
        test_conditions_first(&mut template);
        rendered(&template).and(Err(complaint))
    });
    value.map(|value| value.to_string())
}
