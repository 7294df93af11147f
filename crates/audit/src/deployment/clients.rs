//! What is particular to clients: nothing else checks their scopes, and a deployment may not list them.

use std::rc::Rc;

use super::{Entries, Entry, Extent, Listed, SEE_LINT};
use crate::words::{quoted, source_name};
use crate::{Result, refuse};

/// The resolver checks the scopes of roles, but never sees a client's until it is asked about.
pub fn require_valid_clients(clients: &Entries) -> Result<()> {
    if let Some((client, scope)) = clients.values().find_map(|client| Some((client, client.invalid.first()?)))
    {
        let (source, id) = (source_name(&client.source), quoted(client.id.shown()));
        refuse!("{source}: the client {id} has the invalid scope {scope}. {SEE_LINT}");
    }
    Ok(())
}

/// Why it is not known whether a client is active.
pub fn about_fault(client: &Entry) -> Option<String> {
    let (source, id) = (source_name(&client.source), quoted(client.id.shown()));
    client
        .fault
        .as_ref()
        .map(|fault| format!("whether the client {id} in {source} is active is not known: {fault}"))
}

/// What to say of clients that are not all listed.
pub fn about_clients(Listed { entries, extent, failure }: &Listed) -> Option<String> {
    if let Some(failure) = failure {
        return Some(format!(
            "the deployment's clients are left out. To answer for the roles alone, give --roles-only. {failure}"
        ));
    }
    let has = if entries.as_ref().is_some_and(|some| !some.is_empty()) {
        "may have only some of the"
    } else {
        "has no"
    };
    (*extent != Extent::Whole).then(|| {
        format!("the listing {has} clients. Add them with --from or --root-url, or give --roles-only")
    })
}

/// `None` if none are listed.
pub fn clients_in(listed: &Listed) -> Option<Rc<Entries>> {
    Some(listed.entries.clone().unwrap_or_default())
        .filter(|some| !some.is_empty() || listed.extent == Extent::Whole)
}
