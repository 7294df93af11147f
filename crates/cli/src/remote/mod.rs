//! Fetches from a deployment, without credentials.

mod api;
mod link;
mod log;
mod proxy;
mod request;

pub use self::api::{Api, OneClient};
pub use self::link::{Link, task_links_in};
pub use self::log::fetch_log;
