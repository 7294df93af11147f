//! Reads the pull request policies of repositories.

use audit::words::{quoted, source_name};
use audit::world::{Policies, Policy};
use audit::{Result, refuse, regex};

use super::{json, read, text_of};

/// `github.com/org/app`, `github.com/org/*` or `*`. What is left of a clone's URL would match nothing, and a wider key
/// would then decide for that repository.
fn is_key(key: &str) -> bool {
    regex!(r"(?-u)^(?:[\w.-]+/[\w.-]+/[\w.-]+|[\w./-]*\*)$").is_match(key) && !key.ends_with(".git")
}

pub fn read_policies(file: &str) -> Result<Policies> {
    let (bytes, name) = (read(file)?, source_name(file));
    let text = text_of(&bytes);
    let Some(words) = json::edited_object(json::document(&text, &name)?, &name)? else {
        refuse!(r#"{name} is not an object of policies, such as {{"github.com/org/app": "public"}}"#);
    };
    let mut policies = Vec::new();
    for (key, word) in words {
        if !is_key(&key) {
            refuse!(
                "{name}: the key {} is not github.com/OWNER/NAME, or a prefix that ends in *",
                quoted(key)
            );
        }
        let Some(policy) = word.string().and_then(|word| Policy::named(&word)) else {
            let known = Policy::ALL.map(Policy::word).join(", ");
            refuse!(
                "{name}: {} has the policy {}, which is none of {known}",
                quoted(key),
                word.on_one_line()
            );
        };
        policies.push((key.into_owned(), policy));
    }
    Ok(policies.into_iter().collect())
}
