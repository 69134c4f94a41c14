//! The C library's heap, with a count of what the process holds of it.
//!
//! No limit on one word or list bounds what a script can pile up in many. The count does: past [`MEMORY`] the shell
//! fails at its next step. A single step that cannot be given its memory ends the process, with a message.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Bytes that the shell may hold between two steps.
pub const MEMORY: usize = 512 << 20;
/// Bytes that it may hold within one.
const CEILING: usize = 2 << 30;
/// Room for a handler, or someone at a prompt, to let go of some memory after the limit has been reported.
const GRACE: usize = 16 << 20;

static HELD: AtomicUsize = AtomicUsize::new(0);
static ALLOWED: AtomicUsize = AtomicUsize::new(MEMORY);
static WAS_PASSED: AtomicBool = AtomicBool::new(false);

pub fn held() -> usize {
    HELD.load(Relaxed)
}

/// Whether the limit has been passed since the last call, and still is.
#[inline]
pub fn has_filled_up() -> bool {
    WAS_PASSED.load(Relaxed) && is_still_full()
}

#[cold]
fn is_still_full() -> bool {
    let is_full = held() > ALLOWED.load(Relaxed);
    if is_full || held() <= MEMORY {
        ALLOWED.store(if is_full { held() + GRACE } else { MEMORY }, Relaxed);
    }
    // Above the limit every step looks again, so that the grace ends as soon as the memory has been let go.
    WAS_PASSED.store(held() > MEMORY, Relaxed);
    is_full
}

#[cold]
fn give_up() -> ! {
    let _ = super::fd::write_all(libc::STDERR_FILENO, b"coquina: out of memory\n");
    super::process::exit(1)
}

/// Counts a block that goes from `old` to `new` bytes.
#[inline]
fn count(old: usize, new: usize) {
    let held = HELD.fetch_add(new.wrapping_sub(old), Relaxed).wrapping_sub(old).saturating_add(new);
    if held > MEMORY {
        WAS_PASSED.store(true, Relaxed);
        if held > CEILING {
            give_up();
        }
    }
}

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

pub(super) struct Heap;

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller vouches for the layout.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the caller vouches for the block and its layout.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: the caller vouches for the block, its layout and the new size.
        granted(unsafe { System.realloc(block, layout, size) })
    }
}
