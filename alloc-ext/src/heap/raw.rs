//! Two allocations for which stable Rust has no safe form that can fail.

#![expect(unsafe_code)]

use alloc::alloc::{alloc, alloc_zeroed};
use alloc::{boxed::Box, vec::Vec};
use core::alloc::Layout;
use core::ptr::NonNull;

use super::{Fallible, OutOfMemory};

pub(crate) fn boxed<T>(value: T) -> Fallible<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout's size is not zero.
    let place = NonNull::new(unsafe { alloc(Layout::new::<T>()) }).ok_or(OutOfMemory::of::<T>(1))?.cast::<T>();
    // SAFETY: the place is new, and from the global allocator with the layout of a `T`, as a box requires.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place.as_ptr()))
    }
}

/// A zeroed buffer. Where there is virtual memory, its pages cost nothing until they are used.
pub(crate) fn zeroed(bytes: usize) -> Fallible<Vec<u8>> {
    if bytes == 0 {
        return Ok(Vec::new());
    }
    let layout = Layout::array::<u8>(bytes).map_err(|_| OutOfMemory(bytes))?;
    // SAFETY: the layout's size is not zero.
    let start = NonNull::new(unsafe { alloc_zeroed(layout) }).ok_or(OutOfMemory(bytes))?;
    // SAFETY: the block is new, from the global allocator with the layout of so many bytes, and all are initialised.
    Ok(unsafe { Vec::from_raw_parts(start.as_ptr(), bytes, bytes) })
}
