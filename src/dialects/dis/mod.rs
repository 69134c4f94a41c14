//! What Inferno's two shells expect of their system, on Unix: the commands in `/dis`, a few served files, and statuses
//! that are strings.

mod commands;
mod flags;
pub mod integer;
pub mod quoting;
pub mod reasons;
pub mod search;
mod served;
pub mod status;

pub use commands::{Bundled, echo};
pub use flags::Flags;
pub use served::Served;

/// The separator of a list's elements in the environment, as in Plan 9's rc.
pub const LIST_SEPARATOR: u8 = 1;
