//! Listing a folder without an allocation for each name.

use std::ffi::CStr;
use std::os::fd::AsRawFd;

use nix::fcntl::OFlag;

use super::{Errno, fd};

/// Offsets in the kernel's `linux_dirent64` record.
const LENGTH_AT: usize = 16;
const NAME_AT: usize = 19;

/// Calls `visit` with every name in the folder, `.` and `..` included, in no particular order.
pub fn for_each_name(path: &[u8], mut visit: impl FnMut(&[u8])) -> Result<(), Errno> {
    let folder = fd::open(path, OFlag::O_RDONLY | OFlag::O_DIRECTORY)?;
    let mut buffer = vec![0_u8; 32 * 1024];
    loop {
        // SAFETY: the kernel writes at most `buffer.len()` bytes to the buffer.
        let filled = unsafe {
            libc::syscall(
                libc::SYS_getdents64,
                folder.as_raw_fd(),
                buffer.as_mut_ptr(),
                buffer.len(),
            )
        };
        let mut records = match Errno::result(filled) {
            // A folder that has been removed is empty.
            Err(Errno::ENOENT) => &[],
            filled => &buffer[..filled? as usize],
        };
        if records.is_empty() {
            return Ok(());
        }
        while let Some(&[first, second]) = records.get(LENGTH_AT..LENGTH_AT + 2) {
            let record = records.split_off(..usize::from(u16::from_ne_bytes([first, second])));
            let name =
                record.and_then(|record| CStr::from_bytes_until_nul(record.get(NAME_AT..)?).ok());
            visit(name.ok_or(Errno::EIO)?.to_bytes());
        }
    }
}
