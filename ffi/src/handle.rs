//! Places handles in the caller's buffers, and recognises them when they come back.

use core::ffi::c_void;

use crate::Status;
use crate::boundary::{Result, Uncleared, call, check};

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

/// The caller's buffer for a handle, not yet written to. Requires `size` writable bytes that nothing else uses for as
/// long as the handle is in use, which is what `'static` stands for in every handle.
#[inline]
pub(crate) unsafe fn buffer_for<T: Handle>(buffer: *mut c_void, size: usize) -> Result<Uncleared<'static>> {
    // SAFETY: the caller lends the bytes.
    let buffer = unsafe { Uncleared::new(buffer, size) }?;
    if size < T::BYTES { Err(Status::BufferTooSmall) } else { Ok(buffer) }
}

/// Zeroes the buffer and puts a handle at its start. `build` gets the rest.
///
/// Zeroing ends any handle that was there, so rule out beforehand whatever would make `build` fail.
pub(crate) fn place<T: Handle>(
    buffer: Uncleared<'static>,
    build: impl FnOnce(&'static mut [u8]) -> Result<T>,
) -> Result<*mut T> {
    const { assert!(room_for::<Sealed<T>>() <= T::BYTES) };
    let (room, rest) = buffer.clear().split_at_mut_checked(T::BYTES).ok_or(Status::BufferTooSmall)?;
    let sealed = settle(room, Sealed { seal: 0, inner: build(rest)? })?;
    // SAFETY: `settle` has just put it there, and nothing else points to it yet.
    unsafe { (*sealed).seal = seal(sealed.addr(), T::TAG) };
    Ok(sealed.cast())
}

/// Requires a readable word at `handle`.
#[inline]
unsafe fn unseal<T: Handle>(handle: *const T) -> Result<*const Sealed<T>> {
    let sealed = handle.cast::<Sealed<T>>();
    check(sealed)?;
    // SAFETY: the word is aligned and readable. No reference to a handle covers its seal.
    let is_live = unsafe { sealed.cast::<usize>().read() } == seal(sealed.addr(), T::TAG);
    if is_live { Ok(sealed) } else { Err(Status::BadHandle) }
}

/// Requires a handle of any type, open or closed, whose buffer still exists and does not change during `'a`.
#[inline]
pub(crate) unsafe fn shared<'a, T: Handle>(handle: *const T) -> Result<&'a T> {
    // SAFETY: the seal shows that `place` put a `T` here, and the caller rules out writers.
    unsafe { Ok(&(*unseal(handle)?).inner) }
}

/// Requires a handle of any type, open or closed, whose buffer still exists and has no other user during `'a`.
#[inline]
pub(crate) unsafe fn exclusive<'a, T: Handle>(handle: *mut T) -> Result<&'a mut T> {
    // SAFETY: the seal shows that `place` put a `T` here, and the caller rules out other users.
    unsafe { Ok(&mut (*unseal(handle)?.cast_mut()).inner) }
}

/// Ends a handle of any type, so that later use of it gives BAD_HANDLE. Call it before reusing the handle's buffer,
/// or a model's bytes. No other thread may be using the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_close(handle: *mut c_void) -> Status {
    call(|| {
        let word = handle.cast::<usize>();
        check(word)?;
        // SAFETY: the word is aligned, and by the rules a handle's buffer still exists, even if it was closed.
        u8::try_from(unsafe { word.read() } ^ seal(word.addr(), 0)).map_err(|_| Status::BadHandle)?;
        // SAFETY: it is a live seal, so it lies in a writable buffer, and no other thread is using the handle.
        unsafe { word.write(!seal(word.addr(), 0)) };
        Ok(())
    })
}
