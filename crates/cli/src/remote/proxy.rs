//! The proxy for a URL, from the variables that curl reads. `ureq` would send `http://` to `HTTPS_PROXY` too.

use audit::{Error, Result};
use ureq::Proxy;
use url::Url;

/// The first that is set, in lower case or in upper case, with its name.
fn variable(names: &[&str]) -> Option<(String, String)> {
    let spellings = names.iter().flat_map(|name| [name.to_string(), name.to_uppercase()]);
    spellings.filter_map(|name| Some((std::env::var(&name).ok()?, name))).find(|(value, _)| !value.is_empty())
}

/// `example.com`, `.example.com` and `*.example.com` each take in that host and those under it.
fn is_exempt(url: &Url, list: &str) -> bool {
    let host = format!(".{}", url.host_str().unwrap_or_default().trim_matches(['[', ']']));
    let with_port = format!("{host}:{}", url.port_or_known_default().unwrap_or_default());
    list.split([',', ' ']).filter(|entry| !entry.is_empty()).any(|entry| {
        let ending = format!(".{}", entry.trim_start_matches(['*', '.']).to_lowercase());
        entry == "*" || host.ends_with(&ending) || with_port.ends_with(&ending)
    })
}

/// A task's own proxy can be reached only from the task.
fn is_for_task(url: &Url) -> bool {
    let own = std::env::var("TASKCLUSTER_PROXY_URL").ok().and_then(|own| Url::parse(&own).ok());
    own.is_some_and(|own| own.origin() == url.origin())
}

/// The proxy, and words for it that hold no credentials.
pub fn proxy_for(url: &Url) -> Result<Option<(Proxy, String)>> {
    let is_direct =
        is_for_task(url) || variable(&["no_proxy"]).is_some_and(|(list, _)| is_exempt(url, &list));
    let Some((value, name)) =
        variable(&[&format!("{}_proxy", url.scheme()), "all_proxy"]).filter(|_| !is_direct)
    else {
        return Ok(None);
    };
    // Without its feature for SOCKS, `ureq` would pass such a proxy by.
    let proxy = Proxy::new(&value)
        .ok()
        .filter(|proxy| proxy.uri().scheme_str().is_some_and(|one| one.starts_with("http")));
    let proxy = proxy
        .ok_or_else(|| Error::unavailable(format!("{name} is not the URL of an HTTP or HTTPS proxy")))?;
    let words = format!("the proxy {}:{} of {name}", proxy.host(), proxy.port());
    Ok(Some((proxy, words)))
}
