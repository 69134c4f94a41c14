//! Capabilities, and the questions about mounts that nix cannot ask.

use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::path::Path;

use nix::NixPath;

use super::Errno;

/// The version of `capget` and `capset` in which each set is two words.
const CAPABILITY_VERSION: u32 = 0x2008_0522;
const CAP_SYS_CHROOT: u32 = 1 << 18;
const CAP_SYS_ADMIN: u32 = 1 << 21;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Word {
    effective: u32,
    permitted: u32,
    inheritable: u32,
}

/// What the process may do beyond the rights of its user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities([Word; 2]);

impl Capabilities {
    fn exchange(mut self, call: libc::c_long) -> Result<Capabilities, Errno> {
        let mut header = [CAPABILITY_VERSION, 0];
        // SAFETY: the header is a version and a process id, and that version reads or writes two words.
        Errno::result(unsafe { libc::syscall(call, header.as_mut_ptr(), self.0.as_mut_ptr()) })?;
        Ok(self)
    }

    pub fn present() -> Result<Capabilities, Errno> {
        Capabilities::default().exchange(libc::SYS_capget)
    }

    pub fn install(self) -> Result<(), Errno> {
        self.exchange(libc::SYS_capset).map(drop)
    }

    pub fn permit_mounting(self) -> bool {
        let needed = CAP_SYS_ADMIN | CAP_SYS_CHROOT;
        self.0[0].permitted & needed == needed
    }

    /// These, with all that is permitted in effect.
    pub fn raised(self) -> Capabilities {
        Capabilities(self.0.map(|word| Word { effective: word.permitted, ..word }))
    }

    /// These, with no more in effect than in `model`.
    pub fn lowered_to(mut self, model: Capabilities) -> Capabilities {
        self.0.iter_mut().zip(model.0).for_each(|(word, model)| word.effective &= model.effective);
        self
    }
}

/// Whether the capabilities of the process count in this name space. They do not in an outer user name space's.
pub fn is_within_reach(name_space: &OwnedFd) -> bool {
    // SAFETY: this request takes no argument.
    let owner = unsafe { libc::ioctl(name_space.as_raw_fd(), libc::NS_GET_USERNS) };
    // SAFETY: the kernel has just made this descriptor, so nothing else owns it.
    Errno::result(owner).map(|owner| drop(unsafe { OwnedFd::from_raw_fd(owner) })).is_ok()
}

/// The number of the mount that a file is on. Before Linux 5.8 it is always 0.
pub fn mount_of(path: &Path) -> Result<u64, Errno> {
    let mut file = MaybeUninit::<libc::statx>::zeroed();
    Errno::result(path.with_nix_path(|path| {
        // SAFETY: the path is a string, and the buffer is of the type that the call fills.
        unsafe {
            libc::statx(libc::AT_FDCWD, path.as_ptr(), 0, libc::STATX_MNT_ID, file.as_mut_ptr())
        }
    })?)?;
    // SAFETY: the structure is made of integers, and started as zeros.
    Ok(unsafe { file.assume_init() }.stx_mnt_id)
}
