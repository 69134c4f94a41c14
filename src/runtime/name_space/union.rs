//! Union folders.
//!
//! A union is a folder of stubs in memory, with each member's entries mounted on them one by one. Overlayfs alone would
//! not do: it merges subfolders, and a write to a lower member goes to a copy and never reaches the file. It has one
//! job here, which is to pass new files on to the *creator*, the first member that allows creation.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use nix::dir::Dir;
use nix::fcntl::{AtFlags, OFlag, readlinkat};
use nix::mount::MsFlags;
use nix::sys::stat::{Mode, SFlag, fstatat};
use nix::unistd::{AccessFlags, access, mkdtemp};

use super::error::{BindError, Step};
use super::points::Member;
use super::privilege::Privilege;
use super::table::{Table, alter, attach, attach_new, make_stub};
use super::{Creation, Errno, FileKind};
use crate::runtime::sys::mount::mount_of;

/// File times move in ticks, so a second change this soon after the first may leave them as they are.
const TICK: Duration = Duration::from_millis(20);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Entry {
    Mounted { source: PathBuf, inode: u64, kind: FileKind },
    Link(OsString),
}

/// The names in a union, other than its creator's.
#[derive(Clone, Debug)]
pub struct Listing {
    entries: Rc<BTreeMap<OsString, Entry>>,
    /// When each member had last changed.
    times: Vec<Option<SystemTime>>,
}

fn creator(members: &[Member]) -> Option<&Member> {
    members.iter().find(|member| member.creation == Creation::Allowed)
}

/// When a folder last changed, unless that is too recent to go by.
fn settled_time(store: &OwnedFd, folder: &Path) -> Option<SystemTime> {
    let file = fstatat(store, folder, AtFlags::empty()).ok()?;
    let since_epoch =
        Duration::new(file.st_ctime.try_into().ok()?, file.st_ctime_nsec.try_into().ok()?);
    let time = SystemTime::UNIX_EPOCH + since_epoch;
    (time.elapsed().unwrap_or_else(|ahead| ahead.duration()) > TICK).then_some(time)
}

fn names_in(store: &OwnedFd, folder: &Path) -> Result<Vec<OsString>, Errno> {
    let mut folder =
        Dir::openat(store, folder, OFlag::O_DIRECTORY | OFlag::O_CLOEXEC, Mode::empty())?;
    let names =
        folder.iter().map(|entry| Ok(OsString::from_vec(entry?.file_name().to_bytes().into())));
    names.filter(|name| !name.as_ref().is_ok_and(|name| name == "." || name == "..")).collect()
}

impl Entry {
    fn at(store: &OwnedFd, source: PathBuf) -> Result<Entry, Errno> {
        let file = fstatat(store, &source, AtFlags::AT_SYMLINK_NOFOLLOW)?;
        let inode = file.st_ino;
        Ok(match SFlag::from_bits_truncate(file.st_mode) & SFlag::S_IFMT {
            SFlag::S_IFLNK => Entry::Link(readlinkat(store, &source)?),
            SFlag::S_IFDIR => Entry::Mounted { source, inode, kind: FileKind::Folder },
            _ => Entry::Mounted { source, inode, kind: FileKind::File },
        })
    }
}

impl Listing {
    fn of(store: &OwnedFd, members: &[Member]) -> Result<Listing, Errno> {
        let times = members.iter().map(|member| settled_time(store, &member.slot)).collect();
        let (mut entries, mut earlier_creator) = (BTreeMap::new(), None);
        for member in members {
            if earlier_creator.is_none() && member.creation == Creation::Allowed {
                earlier_creator = Some(&member.slot);
                continue;
            }
            for name in names_in(store, &member.slot)? {
                let is_taken = entries.contains_key(&name)
                    || earlier_creator.is_some_and(|it| Entry::at(store, it.join(&name)).is_ok());
                if !is_taken && let Ok(entry) = Entry::at(store, member.slot.join(&name)) {
                    entries.insert(name, entry);
                }
            }
        }
        Ok(Listing { entries: entries.into(), times })
    }

    fn may_be_stale(&self, store: &OwnedFd, members: &[Member]) -> bool {
        let has_changed = |(member, time): (&Member, &Option<SystemTime>)| {
            time.is_none() || *time != settled_time(store, &member.slot)
        };
        members.iter().zip(&self.times).any(has_changed)
    }

    /// Reads the members again if they have changed, and says whether the union has to be rebuilt.
    pub fn renew(&mut self, store: &OwnedFd, members: &[Member]) -> Result<bool, Errno> {
        if !self.may_be_stale(store, members) {
            return Ok(false);
        }
        let before = std::mem::replace(self, Listing::of(store, members)?);
        Ok(before.entries != self.entries)
    }
}

/// Overlayfs remembers what it has found and not found anywhere in the creator, until it is remounted.
pub fn forget_lookups(union: &Path, members: &[Member]) -> Result<(), Errno> {
    if creator(members).is_none() {
        return Ok(());
    }
    let _privilege = Privilege::raise()?;
    alter(union, MsFlags::MS_REMOUNT)
}

impl Table {
    /// Makes a union in a new slot.
    pub fn unite(&mut self, members: &[Member]) -> Result<(PathBuf, Listing), BindError> {
        let listing = Listing::of(&self.store, members)?;
        let mut view = self.new_slot(FileKind::Folder)?;
        attach_new("tmpfs", &view, b"mode=755")?;
        for (name, entry) in listing.entries.iter() {
            match entry {
                Entry::Mounted { kind, .. } => make_stub(&view.join(name), *kind)?,
                Entry::Link(text) => symlink(text, view.join(name))?,
            }
        }
        alter(&view, MsFlags::MS_REMOUNT | MsFlags::MS_BIND | MsFlags::MS_RDONLY)?;
        if let Some(creator) = creator(members) {
            let stubs = std::mem::replace(&mut view, self.new_slot(FileKind::Folder)?);
            creator.workshop.as_ref().ok_or(BindError::NoWorkFolder)?.lay_over(&stubs, &view)?;
        }
        for (name, entry) in listing.entries.iter() {
            let Entry::Mounted { source, kind, .. } = entry else { continue };
            // The creator may have put a file of another kind in the stub's place, and that cannot be covered.
            let stub = view.join(name);
            if stub
                .symlink_metadata()
                .is_ok_and(|it| !it.is_symlink() && FileKind::of(&it) == *kind)
            {
                match attach(source, &stub) {
                    Ok(()) | Err(Errno::ENOENT) => {}
                    Err(errno) => return Err(errno.into()),
                }
            }
        }
        Ok((view, listing))
    }
}

/// What overlayfs needs of a creator: that folder, and room for a work folder outside it, both under one mount.
#[derive(Clone, Debug)]
pub struct Workshop {
    pub slot: PathBuf,
    creator: PathBuf,
    room: PathBuf,
}

impl Workshop {
    pub fn for_folder(table: &mut Table, folder: &Path) -> Result<Option<Workshop>, Errno> {
        let mount = mount_of(folder)?;
        let is_fit = |room: &&Path| {
            !room.starts_with(folder)
                && mount_of(room) == Ok(mount)
                && access(*room, AccessFlags::W_OK).is_ok()
        };
        let mut rooms = ["/tmp", "/var/tmp"].map(Path::new).into_iter().chain(folder.ancestors());
        let Some(room) = rooms.find(is_fit) else { return Ok(None) };
        let top = folder.ancestors().find(|top| room.starts_with(top)).unwrap_or(room);
        let slot = table.hold(top, FileKind::Folder)?;
        let held = |path: &Path| slot.join(path.strip_prefix(top).unwrap_or(path));
        Ok(Some(Workshop { creator: held(folder), room: held(room), slot }))
    }

    /// Mounts the creator, with the stubs showing through it, on `view`.
    ///
    /// The work folder is removed at once. Overlayfs needs it only to copy or hide a lower file, and neither is wanted.
    fn lay_over(&self, stubs: &Path, view: &Path) -> Result<(), BindError> {
        let work = mkdtemp(&self.room.join(".coquina-XXXXXX"))?;
        let layers = bytes!(
            "lowerdir=",
            option(stubs),
            ",upperdir=",
            option(&self.creator),
            ",workdir=",
            option(&work)
        );
        // Kernels before 5.11 know neither of the last two options.
        let mounted =
            attach_new("overlay", view, &bytes!(layers, ",index=off,xino=auto,uuid=off,userxattr"))
                .or_else(|_| attach_new("overlay", view, &bytes!(layers, ",index=off,xino=auto")));
        let removed = fs::remove_dir_all(&work);
        mounted.map_err(Step::Overlay.refused())?;
        Ok(removed?)
    }
}

/// A path as the value of one of overlayfs's options.
fn option(path: &Path) -> Vec<u8> {
    let escape = |byte: &u8| b"\\,:".contains(byte).then_some(b'\\').into_iter().chain([*byte]);
    path.as_os_str().as_bytes().iter().flat_map(escape).collect()
}
