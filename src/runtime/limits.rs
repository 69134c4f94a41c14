//! Bounds that turn runaway scripts into ordinary errors, and the stack that lets everything within them run.

use std::fmt;

use nix::sys::resource::{Resource, getrlimit};

pub use super::sys::heap::MEMORY;

/// Brackets inside brackets.
pub const NESTING: usize = 512;
/// Blocks, functions and substitutions in progress at once.
pub const CALLS: usize = 20_000;
/// Script files that run each other within one process.
pub const FILES: usize = 256;
/// Generations of forked copies of the shell.
pub const FORKS: usize = 128;
/// Stages in one pipeline.
pub const STAGES: usize = 1_000;
/// Elements in one list.
pub const LIST: usize = 4_000_000;
/// Bytes in one word, line or capture, or made by one concatenation.
pub const BYTES: usize = 128 << 20;
/// Bytes in one command of a script, with all of its lines. Its parse tree can be some hundred times as large.
pub const COMMAND: usize = 4 << 20;
/// The highest descriptor number that a script may use.
pub const DESCRIPTOR: usize = 999;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Nesting,
    Calls,
    Files,
    Forks,
    Stages,
    List,
    Bytes,
    Command,
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Nesting => write!(formatter, "nesting too deep (limit {NESTING})"),
            Limit::Calls => write!(formatter, "calls nested too deep (limit {CALLS})"),
            Limit::Files => write!(formatter, "script files nested too deep (limit {FILES})"),
            Limit::Forks => write!(formatter, "subshells nested too deep (limit {FORKS})"),
            Limit::Stages => write!(formatter, "pipeline too long (limit {STAGES})"),
            Limit::List => write!(formatter, "list too long (limit {LIST})"),
            Limit::Bytes => write!(formatter, "text too long (limit {} MiB)", BYTES >> 20),
            Limit::Command => write!(formatter, "command too long (limit {} MiB)", COMMAND >> 20),
            Limit::Memory => write!(formatter, "too much in memory (limit {} MiB)", MEMORY >> 20),
        }
    }
}

/// Recursion this shallow fits the stack of [`with_first_stack`], so ordinary scripts never pay for finding the stack's end.
const SHALLOW: usize = 32;
const SEGMENT: usize = 8 << 20;

/// Runs one level of a recursion that is `depth` levels deep, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_stack<T>(depth: usize, level: impl FnOnce() -> T) -> T {
    let has_room =
        depth < SHALLOW || stacker::remaining_stack().is_some_and(|left| left >= 1 << 20);
    if has_room { level() } else { on_new_segment(SEGMENT, level) }
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(size: usize, level: impl FnOnce() -> T) -> T {
    // A segment that cannot be mapped is a panic. Asked first, the heap ends the process with a message.
    std::hint::black_box(Vec::<u8>::with_capacity(size));
    stacker::grow(size, level)
}

/// Runs the program on the stack that it was given, unless a low `ulimit -s` has made that too small.
pub fn with_first_stack<T>(main: impl FnOnce() -> T) -> T {
    let is_small = getrlimit(Resource::RLIMIT_STACK).is_ok_and(|(bytes, _)| bytes < 4 << 20);
    if is_small { on_new_segment(SEGMENT, main) } else { main() }
}

/// Runs a whole recursion, such as a parser's, that will go `depth` levels deep.
pub fn with_stack_for<T>(depth: usize, recursion: impl FnOnce() -> T) -> T {
    let room = depth * (64 << 10);
    let has_room =
        depth < SHALLOW / 4 || stacker::remaining_stack().is_some_and(|left| left >= room);
    if has_room { recursion() } else { on_new_segment(room, recursion) }
}
