//! One GET, with its redirects and retries.

use std::io::{self, Read};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use audit::collections::Map;
use audit::{Error, Result};
use chrono::{DateTime, Utc};
use ureq::http::Response;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body};
use url::Url;

use super::proxy::proxy_for;
use crate::output::progress;

const RETRIES: [Duration; 3] =
    [Duration::from_millis(200), Duration::from_millis(400), Duration::from_millis(800)];
/// For a server that says when to come back.
const MOST_INVITED_TRIES: usize = 10;
const MOST_REDIRECTS: usize = 5;

pub struct Web {
    agent: Agent,
    /// For each try, and for all the waiting that a server asks for.
    pub timeout: Duration,
    /// Why each route that has failed did. Asking it again for each client would take minutes.
    failures: Mutex<Map<&'static str, Error>>,
}

pub struct Reply {
    pub status: u16,
    /// It tells the storage's answer from the service's.
    pub is_redirected: bool,
    /// Empty, or words to add to any complaint about it.
    pub through_proxy: String,
    pub body: Box<dyn Read>,
}

/// Why one try came to nothing.
pub enum Failure {
    Final(Error),
    TimedOut,
    /// It is worth another.
    Passing(String),
    Busy(Duration),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

pub fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

pub fn is_timeout(error: &io::Error) -> bool {
    matches!(error.get_ref().and_then(|inner| inner.downcast_ref()), Some(ureq::Error::Timeout(_)))
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// What Retry-After asks for, in seconds or as a date.
fn invited_wait(header: &str) -> Option<Duration> {
    let until = || {
        Some((DateTime::parse_from_rfc2822(header).ok()?.to_utc() - Utc::now()).to_std().unwrap_or_default())
    };
    let wait =
        header.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).or_else(until)?;
    Some(wait.max(RETRIES[0]))
}

impl Web {
    pub fn new(timeout: Duration) -> Self {
        let config = Agent::config_builder()
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
            .user_agent(concat!("taskcluster-scopes/", env!("CARGO_PKG_VERSION")))
            .accept_encoding("gzip")
            .http_status_as_error(false)
            .max_redirects(0);
        Self { agent: config.build().new_agent(), timeout, failures: Mutex::default() }
    }

    /// Each step may need another proxy. `through_proxy` is kept to the one in use.
    fn follow(&self, first: &Url, through_proxy: &mut String) -> Result<Reply, Failure> {
        let (mut url, deadline) = (first.clone(), Instant::now() + self.timeout);
        for redirects in 0..=MOST_REDIRECTS {
            let (proxy, words) = proxy_for(&url)?.unzip();
            *through_proxy = words.map(|words| format!(", through {words}")).unwrap_or_default();
            let time_left = deadline.saturating_duration_since(Instant::now());
            let request =
                self.agent.get(url.as_str()).config().proxy(proxy).timeout_global(Some(time_left)).build();
            let response = request.call().map_err(|error| match error {
                ureq::Error::Timeout(_) => Failure::TimedOut,
                ureq::Error::Io(error) => Failure::Passing(error.to_string()),
                // This would have the location in it, which may be signed.
                ureq::Error::BadUri(_) => Failure::Passing("the address cannot be used".to_owned()),
                other => Failure::Passing(other.to_string()),
            })?;
            let status = response.status().as_u16();
            match (
                status,
                header(&response, "location"),
                header(&response, "retry-after").and_then(invited_wait),
            ) {
                (301..=303 | 307 | 308, Some(location), _) => {
                    let not_web = || {
                        Error::unavailable(format!(
                            "{first} redirects to something that is not HTTP or HTTPS"
                        ))
                    };
                    url = url.join(location).ok().filter(is_web).ok_or_else(not_web)?;
                    let _ = (url.set_username(""), url.set_password(None), url.set_fragment(None));
                }
                (429, _, Some(wait)) => return Err(Failure::Busy(wait)),
                (429 | 500.., ..) => return Err(Failure::Passing(format!("status {status}"))),
                _ => {
                    let (through_proxy, body) =
                        (through_proxy.clone(), Box::new(response.into_body().into_reader()));
                    return Ok(Reply { status, is_redirected: redirects > 0, through_proxy, body });
                }
            }
        }
        Err(Error::unavailable(format!("{first} redirects more than {MOST_REDIRECTS} times")).into())
    }

    fn try_until_done<T>(&self, url: &Url, read: impl Fn(Reply) -> Result<T, Failure>) -> Result<T> {
        let (start, mut through, mut tries) = (Instant::now(), String::new(), 0);
        let problem = loop {
            tries += 1;
            let wait = match self.follow(url, &mut through).and_then(&read) {
                Ok(value) => return Ok(value),
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::TimedOut) => {
                    break format!(
                        "timed out after {} s{through}; --timeout allows more",
                        self.timeout.as_secs_f64()
                    );
                }
                Err(Failure::Busy(wait)) if start.elapsed().saturating_add(wait) > self.timeout => {
                    let seconds = wait.as_secs_f64().ceil();
                    break format!(
                        "is busy (status 429{through}) and asks for a wait of {seconds} s; --timeout allows more"
                    );
                }
                Err(Failure::Busy(wait)) if tries < MOST_INVITED_TRIES => wait,
                Err(Failure::Busy(_)) => break format!("failed {tries} times{through}: status 429"),
                Err(Failure::Passing(_)) if tries <= RETRIES.len() => RETRIES[tries - 1],
                Err(Failure::Passing(problem)) => break format!("failed {tries} times{through}: {problem}"),
            };
            std::thread::sleep(wait);
        };
        Err(Error::unavailable(format!("{url} {problem}")))
    }

    /// What `read` makes of the answer. It tries again if the server is busy, or it or the connection fails.
    pub fn get<T>(
        &self,
        route: &'static str,
        url: &Url,
        read: impl Fn(Reply) -> Result<T, Failure>,
    ) -> Result<T> {
        let failures = || self.failures.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some(error) = failures().get(route) {
            return Err(error.clone());
        }
        let _waiting = progress::doing(format!("Asking {} for {route}", url.authority()));
        self.try_until_done(url, read).inspect_err(|error| drop(failures().insert(route, error.clone())))
    }
}
