//! Reads files and folders, and updates the file of accepted gains.

mod accepted;
mod digest;
mod disk;
mod files;
mod folders;
pub mod formats;
mod hooks;
mod items;
pub mod json;
mod listing;
mod managed;
mod patterns;
mod policies;
mod yaml;

pub use self::accepted::AcceptedFile;
pub use self::disk::{read, read_within_limit, text_of, unpacked, unpacked_start};
pub use self::files::{read_hook_folder, read_hook_text, read_listing, with_hook_folders};
pub use self::items::{Item, Value, entry_of, scannable, take_list};
pub use self::listing::{Listing, Origin};
pub use self::policies::read_policies;
pub use self::yaml::json_in;
