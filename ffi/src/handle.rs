//! Places handles in the caller's buffers, and recognises them when they come back.

use core::ffi::c_void;

use crate::Status;
use crate::boundary::{Result, bytes_mut, call, check};

/// What an opaque C pointer stands for.
pub(crate) trait Handle: Sized {
    /// Tells the types of handle apart.
    const TAG: u8;
    /// The bytes that it takes at the start of its buffer, at any alignment.
    const BYTES: usize;
}

/// C's pointer is to this. The seal depends on the address and the type, so that a handle which was closed, copied
/// or overwritten, or is of another type, does not pass.
#[repr(C)]
struct Sealed<T> {
    seal: usize,
    inner: T,
}

#[inline]
fn seal(address: usize, tag: u8) -> usize {
    address ^ 0xf027_a100 ^ usize::from(tag)
}

/// Moves `value` into `room`, of `room_for::<T>()` bytes or more.
pub(crate) fn settle<T>(room: &mut [u8], value: T) -> Result<*mut T> {
    let padding = room.as_ptr().addr().wrapping_neg() % align_of::<T>();
    let place = room.get_mut(padding..padding + size_of::<T>()).ok_or(Status::BufferTooSmall)?.as_mut_ptr().cast::<T>();
    // SAFETY: the place is aligned, large enough and borrowed exclusively.
    unsafe { place.write(value) };
    Ok(place)
}

/// The bytes that hold a `T` at any alignment.
pub(crate) const fn room_for<T>() -> usize {
    size_of::<T>() + align_of::<T>() - 1
}

/// Puts a handle at the start of the caller's buffer. `build` gets the rest, and must not write to it if it fails.
pub(crate) unsafe fn place<T: Handle>(
    buffer: *mut c_void,
    size: usize,
    build: impl FnOnce(&'static mut [u8]) -> Result<T>,
) -> Result<*mut T> {
    const { assert!(room_for::<Sealed<T>>() <= T::BYTES) };
    let (room, rest) =
        unsafe { bytes_mut(buffer, size) }?.split_at_mut_checked(T::BYTES).ok_or(Status::BufferTooSmall)?;
    let sealed = settle(room, Sealed { seal: 0, inner: build(rest)? })?;
    unsafe { (*sealed).seal = seal(sealed.addr(), T::TAG) };
    Ok(sealed.cast())
}

#[inline]
unsafe fn unseal<T: Handle>(handle: *const T) -> Result<*const Sealed<T>> {
    let sealed = handle.cast::<Sealed<T>>();
    check(sealed)?;
    let is_live = unsafe { sealed.cast::<usize>().read() } == seal(sealed.addr(), T::TAG);
    if is_live { Ok(sealed) } else { Err(Status::BadHandle) }
}

#[inline]
pub(crate) unsafe fn shared<'a, T: Handle>(handle: *const T) -> Result<&'a T> {
    unsafe { Ok(&(*unseal(handle)?).inner) }
}

#[inline]
pub(crate) unsafe fn exclusive<'a, T: Handle>(handle: *mut T) -> Result<&'a mut T> {
    unsafe { Ok(&mut (*unseal(handle)?.cast_mut()).inner) }
}

/// Ends a handle of any type, so that later use of it gives BAD_HANDLE. Call it before reusing the handle's buffer,
/// or a model's bytes. No other thread may be using the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_close(handle: *mut c_void) -> Status {
    call(|| unsafe {
        let word = handle.cast::<usize>();
        check(word)?;
        u8::try_from(word.read() ^ seal(word.addr(), 0)).map_err(|_| Status::BadHandle)?;
        word.write(!seal(word.addr(), 0));
        Ok(())
    })
}
