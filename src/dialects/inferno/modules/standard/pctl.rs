//! `pctl`, which changes what the innermost process shares with its parent.

use crate::dialects::inferno::Sh;
use crate::runtime::{Flow, Place, Status, Value, descriptor_number, reason};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flag {
    ForkNameSpace,
    NewNameSpace,
    NewDescriptors,
    NewGroup,
    /// A process's descriptors are its own already, and Unix has no `#` devices to bar.
    Moot,
}

pub fn pctl(shell: &mut Sh, words: &[Value], _: Place) -> Flow {
    if words.len() == 1 {
        return Err(shell.usage("pctl option... [fdnum...]"));
    }
    let (mut flags, mut kept) = (Vec::new(), Vec::new());
    for word in &words[1..] {
        match (&**word, descriptor_number(word)) {
            (b"forkns", _) => flags.push(Flag::ForkNameSpace),
            (b"newns", _) => flags.push(Flag::NewNameSpace),
            (b"newfd", _) => flags.push(Flag::NewDescriptors),
            (b"newpgrp", _) => flags.push(Flag::NewGroup),
            (b"forkfd" | b"nodevs", _) => flags.push(Flag::Moot),
            (_, Some(descriptor)) => kept.push(descriptor),
            (_, None) => return Err(shell.raise("usage", bytes!("pctl: unknown flag ", word))),
        }
    }
    if flags.contains(&Flag::ForkNameSpace) && shell.dialect.name_space.is_none() {
        let original = shell.host.fork_name_space();
        let refuse = |errno| shell.raise("bad name space", bytes!("pctl: forkns: ", reason(errno)));
        shell.dialect.name_space = Some(original.map_err(refuse)?);
    }
    if flags.contains(&Flag::NewDescriptors) {
        shell.host.descriptors.close_all_but(&kept);
    }
    Ok(Status::Success)
}
