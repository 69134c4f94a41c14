//! The one runtime that executes the IR: expansion, redirection, pipelines, jobs, variables and input.
//!
//! It knows no shell by name. What differs between shells comes in through [`Dialect`].

mod assign;
mod capture;
mod channel;
mod descriptors;
mod dialect;
mod environment;
mod eval;
mod expand;
mod fault;
mod glob;
mod host;
mod input;
pub mod job_commands;
mod jobs;
pub mod limits;
mod mailbox;
pub mod name_space;
mod pattern;
mod pipeline;
mod process;
mod prompt;
mod redirect;
mod script;
pub mod search;
mod shell;
mod status;
mod substitute;
pub mod sys;
mod terminal;
pub mod users;
mod value;
mod variables;
mod wait;

pub use channel::Channel;
pub use dialect::{Awaited, Dialect, Order, Resolved, Rules, StageFailure};
pub use eval::Place;
pub use fault::{Fault, PatternFault, exec_reason, reason};
pub use glob::{Dots, GlobLimits, GlobRules, NoMatch, Walk};
pub use host::Host;
pub use input::Greed;
pub use jobs::ChildEnd;
pub use limits::Limit;
pub use pattern::{Classes, Pattern, PatternSyntax};
pub use process::Program;
pub use prompt::Prompt;
pub use redirect::{descriptor_number, open_flags};
pub use script::{Script, ScriptError};
pub use shell::Shell;
pub use status::{Flow, Status, Unwind};
pub use substitute::Separators;
pub use sys::Errno;
pub use value::{List, Value, join};
pub use variables::Slot;
