//! Tables of mounts: Linux mount name spaces, and the moves between them.
//!
//! A bind must hold on to its source, even when that is later covered. But a mount can only be made from another in
//! the same table, and a descriptor stays behind when its table is copied. So sources are mounted in the *store*, a
//! small file system that lies under the root, where no path leads. While a table is being edited the store is the
//! working directory: a relative path names one of its slots, and an absolute path what the script sees.

use std::os::fd::{AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use nix::fcntl::{OFlag, openat};
use nix::mount::{MntFlags, MsFlags, mount, umount2};
use nix::sched::{CloneFlags, setns, unshare};
use nix::sys::stat::{Mode, SFlag, mknod};
use nix::unistd::{chroot, fchdir, mkdir};

use super::error::{BindError, Step};
use super::points::Point;
use super::{FileKind, open_folder};
use crate::runtime::Errno;
use crate::runtime::sys::{self, fd};

const NOTHING: Option<&str> = None;

/// What a process comes back to when all its binds have ended.
#[derive(Debug)]
pub struct Outside {
    /// Kept open, because a bind or a new root may hide it.
    proc: OwnedFd,
    handle: OwnedFd,
    root: OwnedFd,
}

#[derive(Clone, Debug)]
pub struct Table {
    pub outside: Rc<Outside>,
    handle: Rc<OwnedFd>,
    pub store: Rc<OwnedFd>,
    /// The names in the store that have something mounted on them.
    slots: Vec<PathBuf>,
    pub points: Vec<Point>,
}

/// Moves to a copy of the present table. It hears of the host's later mounts, but the host never hears of its own.
pub fn part_from_others() -> Result<(), Errno> {
    unshare(CloneFlags::CLONE_NEWNS)?;
    stop_propagation()
}

fn stop_propagation() -> Result<(), Errno> {
    alter("/".as_ref(), MsFlags::MS_REC | MsFlags::MS_SLAVE)
}

fn present_handle(proc: &OwnedFd) -> Result<OwnedFd, Errno> {
    let handle = openat(proc, "self/ns/mnt", OFlag::O_CLOEXEC, Mode::empty())?;
    fd::copy_from(handle.as_raw_fd(), 0)
}

fn take_root(folder: &OwnedFd) -> Result<(), Errno> {
    fchdir(folder).and_then(|()| chroot("."))
}

/// Makes the root whatever is mounted uppermost on the store. Only `..` crosses mounts that lie on the root.
fn surface(store: &OwnedFd) -> Result<(), Errno> {
    take_root(store).and_then(|()| chroot("/.."))
}

/// Mounts `source`, with all that is mounted inside it, on `target`.
pub fn attach(source: &Path, target: &Path) -> Result<(), Errno> {
    mount(Some(source), target, NOTHING, MsFlags::MS_BIND | MsFlags::MS_REC, NOTHING)
}

pub fn attach_new(file_system: &str, target: &Path, options: &[u8]) -> Result<(), Errno> {
    mount(Some("coquina"), target, Some(file_system), MsFlags::empty(), Some(options))
}

pub fn alter(target: &Path, flags: MsFlags) -> Result<(), Errno> {
    mount(NOTHING, target, NOTHING, flags, NOTHING)
}

/// Makes an empty folder or file to mount on.
pub fn make_stub(path: &Path, kind: FileKind) -> Result<(), Errno> {
    match kind {
        FileKind::Folder => mkdir(path, Mode::S_IRWXU),
        FileKind::File => mknod(path, SFlag::S_IFREG, Mode::S_IRUSR, 0),
    }
}

impl Outside {
    /// The present table or, if the kernel would not let the process back into that, an untouched copy.
    pub fn here() -> Result<Outside, BindError> {
        let proc = open_folder(b"/proc").map_err(Step::Proc.refused())?;
        let mut handle = present_handle(&proc).map_err(Step::Proc.refused())?;
        if !sys::mount::is_within_reach(&handle) {
            part_from_others().map_err(Step::MountNameSpace.refused())?;
            handle = present_handle(&proc)?;
        }
        Ok(Outside { proc, handle, root: open_folder(b"/")? })
    }

    pub fn enter(&self) -> Result<(), Errno> {
        setns(&self.handle, CloneFlags::CLONE_NEWNS).and_then(|()| take_root(&self.root))
    }
}

impl Table {
    /// Moves to a first table of the process's own. The second result is the working directory, as that table has it.
    pub fn first(outside: Rc<Outside>) -> Result<(Table, OwnedFd), BindError> {
        part_from_others().map_err(Step::MountNameSpace.refused())?;
        let directory = open_folder(b".")?;
        let root = Path::new("/");
        attach_new("tmpfs", root, b"mode=700")?;
        let store = open_folder(b"/..")?;
        // The store is inside the old root, and must stay out of the copy that covers it.
        alter("/..".as_ref(), MsFlags::MS_UNBINDABLE)?;
        attach(root, root)?;
        surface(&store)?;
        let handle = present_handle(&outside.proc)?.into();
        Ok((
            Table { outside, handle, store: store.into(), slots: vec![], points: vec![] },
            directory,
        ))
    }

    /// Moves to a copy of this table, with results as for [`Table::first`].
    pub fn copy(&self) -> Result<(Table, OwnedFd), BindError> {
        // The kernel carries only the root and the working directory over to a copy, so the store travels as the root.
        let directory = open_folder(b".")?;
        take_root(&self.store)?;
        fchdir(&directory)?;
        unshare(CloneFlags::CLONE_NEWNS).map_err(Step::MountNameSpace.refused())?;
        let (directory, store) = (open_folder(b".")?, open_folder(b"/")?);
        surface(&store)?;
        stop_propagation()?;
        let handle = present_handle(&self.outside.proc)?.into();
        Ok((Table { handle, store: store.into(), ..self.clone() }, directory))
    }

    pub fn is(&self, other: &Table) -> bool {
        Rc::ptr_eq(&self.handle, &other.handle)
    }

    pub fn enter(&self) -> Result<(), Errno> {
        setns(&self.handle, CloneFlags::CLONE_NEWNS).and_then(|()| surface(&self.store))
    }

    /// Mounts a slot where the script sees it, which may be on the root.
    pub fn cover(&self, target: &Path, slot: &Path) -> Result<(), Errno> {
        attach(slot, target).and_then(|()| surface(&self.store))
    }

    pub fn uncover(&self, target: &Path) -> Result<(), Errno> {
        umount2(target, MntFlags::MNT_DETACH).and_then(|()| surface(&self.store))
    }

    /// A name in the store for the caller to mount something on.
    pub fn new_slot(&mut self, kind: FileKind) -> Result<PathBuf, Errno> {
        let mut names = (0_usize..).map(|number| PathBuf::from(format!("{kind:?}{number}")));
        let slot = names.find(|name| !self.slots.contains(name)).ok_or(Errno::ENOSPC)?;
        // All copies of a table have the same stubs, though not the same mounts on them.
        match make_stub(&slot, kind) {
            Ok(()) | Err(Errno::EEXIST) => self.slots.push(slot.clone()),
            Err(errno) => return Err(errno),
        }
        Ok(slot)
    }

    /// Mounts a file or folder in the store.
    pub fn hold(&mut self, path: &Path, kind: FileKind) -> Result<PathBuf, Errno> {
        let slot = self.new_slot(kind)?;
        attach(path, &slot).map(|()| slot)
    }

    /// Lets go of whatever no bind needs any more.
    pub fn sweep(&mut self) -> Result<(), Errno> {
        let is_unused = |slot: &mut PathBuf| !self.points.iter().any(|point| point.uses(slot));
        self.slots
            .extract_if(.., is_unused)
            .try_for_each(|slot| umount2(&slot, MntFlags::MNT_DETACH))
    }
}
