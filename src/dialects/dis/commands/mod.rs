//! The commands that are bundled in `/dis`, with Inferno's options and output.
//!
//! They run in the shell's process, but they are programs to a script: they fail with a status, never an exception.

mod bind;
mod copy;
mod files;
mod paths;
mod shells;
mod text;

pub use text::echo;

use super::status::failure;
use crate::runtime::{Dialect, Flow, Place, Shell, Status, Value, reason};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bundled {
    Bind,
    /// It has no name of its own: it stands in for the host's `cat` when an operand is a served file.
    Cat,
    Cd,
    Cleanname,
    Echo,
    Ftest,
    Os,
    Pwd,
    Read,
    Sh,
    TinyRm,
    TinySh,
    Unicode,
    Unmount,
}

impl Bundled {
    pub const NAMES: &[(&str, Bundled)] = &[
        ("echo", Bundled::Echo),
        ("bind", Bundled::Bind),
        ("cd", Bundled::Cd),
        ("cleanname", Bundled::Cleanname),
        ("ftest", Bundled::Ftest),
        ("os", Bundled::Os),
        ("pwd", Bundled::Pwd),
        ("read", Bundled::Read),
        ("sh", Bundled::Sh),
        ("tiny/rm", Bundled::TinyRm),
        ("tiny/sh", Bundled::TinySh),
        ("unicode", Bundled::Unicode),
        ("unmount", Bundled::Unmount),
    ];

    #[inline]
    pub fn named(name: &[u8]) -> Option<Bundled> {
        Bundled::NAMES.iter().find(|(known, _)| known.as_bytes() == name).map(|&(_, it)| it)
    }

    pub fn name(self) -> &'static str {
        Bundled::NAMES.iter().find(|(_, it)| *it == self).map_or("", |(name, _)| name)
    }

    /// `words` starts with the command's name.
    pub fn run<D: Dialect>(self, shell: &mut Shell<D>, words: &[Value], place: Place) -> Flow {
        let arguments = &words[1..];
        match self {
            Bundled::Bind => bind::bind(shell, arguments),
            Bundled::Cat => copy::cat(shell, arguments),
            Bundled::Cd => paths::cd(shell, arguments),
            Bundled::Cleanname => paths::cleanname(shell, arguments),
            Bundled::Echo => echo(shell, arguments),
            Bundled::Ftest => files::ftest(shell, arguments),
            Bundled::Os => shells::os(shell, arguments, place),
            Bundled::Pwd => paths::pwd(shell),
            Bundled::Read => copy::read(shell, arguments),
            Bundled::Sh => shells::sh(shell, arguments, place),
            Bundled::TinyRm => files::tiny_rm(shell, arguments),
            Bundled::TinySh => shells::tiny_sh(shell, arguments, place),
            Bundled::Unicode => text::unicode(shell, arguments),
            Bundled::Unmount => bind::unmount(shell, arguments),
        }
    }
}

/// Writes a command's output, and gives its status.
#[inline]
fn output<D: Dialect>(shell: &mut Shell<D>, command: &str, text: &[u8]) -> Flow {
    match shell.write_output(text)? {
        Ok(()) => Ok(Status::Success),
        Err(errno) => complain(
            shell,
            bytes!(command, ": write error: ", reason(errno)),
            failure("write error"),
        ),
    }
}

fn complain<D: Dialect>(shell: &Shell<D>, message: impl AsRef<[u8]>, status: Status) -> Flow {
    shell.warn(message.as_ref());
    Ok(status)
}
