//! Turns what C passes into checked Rust values. Each function here trusts only that a pointer which is neither null
//! nor misaligned points to what the header says.

use core::ffi::{CStr, c_char, c_void};
use core::mem::MaybeUninit;
use core::slice;

use fortalice_core::{Individual, Label, Predicate};

use crate::Status;

pub(crate) type Result<T = ()> = core::result::Result<T, Status>;

/// Runs the body of an exported function.
#[inline(always)]
pub(crate) fn call(body: impl FnOnce() -> Result) -> Status {
    body().err().unwrap_or(Status::Ok)
}

#[inline]
pub(crate) fn check<T>(pointer: *const T) -> Result {
    match pointer {
        _ if pointer.is_null() => Err(Status::NullPointer),
        _ if !pointer.is_aligned() => Err(Status::Misaligned),
        _ => Ok(()),
    }
}

pub(crate) unsafe fn input<T: Copy>(pointer: *const T) -> Result<T> {
    check(pointer).map(|()| unsafe { pointer.read() })
}

/// A place for a result. Take it before changing anything, so that a bad pointer leaves the state as it was.
#[inline]
pub(crate) unsafe fn output<'a, T>(pointer: *mut T) -> Result<&'a mut MaybeUninit<T>> {
    check(pointer).map(|()| unsafe { &mut *pointer.cast() })
}

#[inline]
fn check_array<T>(start: *const T, count: usize) -> Result {
    check(start)?;
    if count <= isize::MAX as usize / size_of::<T>() { Ok(()) } else { Err(Status::OutOfRange) }
}

/// An empty array may be null.
#[inline]
pub(crate) unsafe fn array<'a, T>(start: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        Ok(&[])
    } else {
        check_array(start, count).map(|()| unsafe { slice::from_raw_parts(start, count) })
    }
}

/// An empty buffer may be null.
pub(crate) unsafe fn bytes_mut<'a>(start: *mut c_void, size: usize) -> Result<&'a mut [u8]> {
    if size == 0 {
        return Ok(&mut []);
    }
    check_array(start.cast::<u8>(), size).map(|()| unsafe { slice::from_raw_parts_mut(start.cast(), size) })
}

pub(crate) unsafe fn string<'a>(start: *const c_char) -> Result<&'a str> {
    check(start)?;
    unsafe { CStr::from_ptr(start) }.to_str().map_err(|_| Status::NotUtf8)
}

/// Reads a struct that starts with its own size in a `u32`.
///
/// A caller built against a later header passes a larger one, which is accepted if the fields unknown here are zero.
pub(crate) unsafe fn versioned<T: Copy>(pointer: *const T) -> Result<T> {
    check(pointer)?;
    let size = unsafe { pointer.cast::<u32>().read() } as usize;
    // The upper bound keeps a size that was never set from sending us far past the struct.
    if !(size_of::<T>()..=1024).contains(&size) {
        return Err(Status::StructSize);
    }
    let later = unsafe { array(pointer.add(1).cast::<u8>(), size - size_of::<T>()) }?;
    if later.iter().all(|&byte| byte == 0) { Ok(unsafe { pointer.read() }) } else { Err(Status::StructSize) }
}

/// Writes a struct of `size` bytes, with zeros for the fields of later releases.
pub(crate) unsafe fn write_versioned<T>(pointer: *mut T, size: usize, value: T) -> Result {
    let later = size.checked_sub(size_of::<T>()).filter(|_| size <= 1024).ok_or(Status::StructSize)?;
    unsafe {
        output(pointer)?.write(value);
        bytes_mut(pointer.add(1).cast(), later)?.fill(0);
    }
    Ok(())
}

#[inline]
pub(crate) fn predicate(id: u32) -> Result<Predicate> {
    Predicate::new(id as usize).ok_or(Status::UnknownId)
}

#[inline]
pub(crate) fn individual(id: u32) -> Result<Individual> {
    Individual::new(id as usize).ok_or(Status::UnknownId)
}

pub(crate) fn label(id: u32) -> Result<Label> {
    Label::new(id as usize).ok_or(Status::UnknownId)
}

/// Gives a C enum `decode`, from an integer to the core's variant of the same name.
macro_rules! decode {
    ($name:ident: $($variant:ident)+) => {
        impl $name {
            pub(crate) fn decode(code: u32) -> $crate::boundary::Result<fortalice_core::$name> {
                match code {
                    $(_ if code == Self::$variant as u32 => Ok(fortalice_core::$name::$variant),)+
                    _ => Err($crate::Status::OutOfRange),
                }
            }
        }
    };
}

/// Gives a C enum `encode`, from the core's variant to the integer of the same name.
macro_rules! encode {
    ($name:ident from $native:ident: $($variant:ident)+) => {
        impl $name {
            pub(crate) fn encode(native: fortalice_core::$native) -> u32 {
                match native {
                    $(fortalice_core::$native::$variant => Self::$variant as u32,)+
                    _ => $crate::FORTALICE_NONE,
                }
            }
        }
    };
}
