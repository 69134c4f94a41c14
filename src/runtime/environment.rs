//! The environment that programs inherit.

use std::borrow::Cow;
use std::ffi::{CStr, CString};

use bstr::ByteSlice;
use foldhash::fast::FixedState;
use indexmap::IndexMap;
use nix::unistd::{SysconfVar, sysconf};

use super::sys;
use crate::ir::Text;

/// Linux allows no more in all, whatever the stack limit.
pub(super) const MOST_ROOM: usize = 6 << 20;

/// `NAME=value` strings by name, in the order in which they were first set.
#[derive(Clone, Debug, Default)]
pub struct Environment(IndexMap<Text, Cow<'static, CStr>, FixedState>);

/// A string for the kernel, which has no way to pass a NUL on: those bytes are left out.
pub fn c_string(bytes: &[u8]) -> CString {
    CString::new(bytes).or_else(|_| CString::new(bytes.replace(b"\0", b""))).unwrap_or_default()
}

/// The room that a string takes in `execve`, with its pointer.
fn room(string: &CStr) -> usize {
    string.count_bytes() + 1 + size_of::<usize>()
}

fn value<'a>(name: &[u8], entry: &'a CStr) -> &'a [u8] {
    entry.to_bytes().get(name.len() + 1..).unwrap_or_default()
}

impl Environment {
    /// Linux refuses a longer string, and always has room for this much in all.
    pub const LONGEST_STRING: usize = 128 << 10;

    pub fn inherited() -> Environment {
        let mut entries = IndexMap::with_capacity_and_hasher(28, FixedState::default());
        sys::process::for_each_environment_entry(|entry| {
            if let Some(equals) = entry.to_bytes().iter().position(|&byte| byte == b'=') {
                entries
                    .entry(Text::new(&entry.to_bytes()[..equals]))
                    .or_insert(Cow::Borrowed(entry));
            }
        });
        Environment(entries)
    }

    pub fn get(&self, name: &[u8]) -> Option<&[u8]> {
        self.0.get(name).map(|entry| value(name, entry))
    }

    /// A name that no environment can hold is passed over.
    pub fn set(&mut self, name: &[u8], value: &[u8]) {
        if !name.is_empty() && name.find_byteset(b"=\0").is_none() {
            self.0.insert(name.into(), Cow::Owned(c_string(&bytes!(name, "=", value))));
        }
    }

    pub fn remove(&mut self, name: &[u8]) {
        self.0.shift_remove(name);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Text, &[u8])> {
        self.0.iter().map(|(name, entry)| (name, value(name, entry)))
    }

    /// The entries that fit beside these arguments. The largest are left out, rather than break every command.
    pub fn fitting(&self, arguments: &[CString]) -> Vec<&CStr> {
        let mut entries: Vec<&CStr> = self.0.values().map(|entry| &**entry).collect();
        entries.retain(|entry| entry.count_bytes() < Self::LONGEST_STRING);
        let for_arguments: usize = arguments.iter().map(|argument| room(argument)).sum();
        let mut needed = for_arguments + entries.iter().map(|entry| room(entry)).sum::<usize>();
        // The kernel also stores the program's path, and an interpreter's.
        let spare = 3 * libc::PATH_MAX as usize;
        if needed + spare > Self::LONGEST_STRING {
            let allowed = sysconf(SysconfVar::ARG_MAX)
                .ok()
                .flatten()
                .map_or(Self::LONGEST_STRING, |most| most as usize);
            let available = allowed.min(MOST_ROOM) - spare;
            if needed > available && for_arguments < available {
                entries.sort_by_key(|entry| entry.count_bytes());
                while needed > available
                    && let Some(largest) = entries.pop()
                {
                    needed -= room(largest);
                }
            }
        }
        entries
    }
}
