//! The power-safe store, over the caller's flash functions.

use core::ffi::c_void;

use fortalice_core::{self as native, Error};

use crate::Status;
use crate::boundary::{Uncleared, Versioned, array, call, output, versioned};
use crate::handle::{Handle, buffer_for, exclusive, place};

/// Two slots of flash, 0 and 1, that can be erased apart from each other. Offsets count from the start of a slot.
/// Each function returns 0 for success, and must not call back into its store, or into a monitor that is being saved
/// or restored.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Flash {
    /// sizeof(fortalice_flash).
    pub size: u32,
    /// The size of one slot: a multiple of `unit`. The 24-byte header takes whole units of it.
    pub slot_bytes: u32,
    /// How many bytes are programmed at once, from 1 to 32,768.
    pub unit: u32,
    /// Zero.
    pub reserved: u32,
    /// Passed to the three functions.
    pub context: *mut c_void,
    /// Reads any number of bytes at any offset. Return FORTALICE_STATUS_DAMAGED for cells that will stay unreadable
    /// until erased, as after a torn write on flash with error correction: that slot then counts as holding nothing.
    pub read: Option<
        unsafe extern "C" fn(context: *mut c_void, slot: u32, offset: u32, bytes: *mut c_void, size: usize) -> i32,
    >,
    /// Erases a whole slot.
    pub erase: Option<unsafe extern "C" fn(context: *mut c_void, slot: u32) -> i32>,
    /// Programs one unit at a multiple of the unit, and returns once it is durable. `bytes` is aligned to 8. No unit
    /// is programmed twice between two erasures.
    pub program: Option<
        unsafe extern "C" fn(context: *mut c_void, slot: u32, offset: u32, bytes: *const c_void, size: usize) -> i32,
    >,
}

// SAFETY: numbers and pointers fill it, and each pointer may be null.
unsafe impl Versioned for Flash {}

impl Flash {
    /// The core checks the same, but only once it has the buffer.
    fn has_valid_sizes(&self) -> bool {
        const LARGEST_UNIT: u32 = 32_768;
        const HEADER_BYTES: u32 = 24;
        self.unit <= LARGEST_UNIT
            && self.slot_bytes.checked_rem(self.unit) == Some(0)
            && self.slot_bytes >= HEADER_BYTES
    }
}

/// The caller's functions. It is a type of its own so that only `fortalice_store_init` can vouch for them.
pub(crate) struct Driver(Flash);

fn outcome(code: Option<i32>) -> Result<(), Error> {
    if code == Some(0) { Ok(()) } else { Err(Error::Storage) }
}

impl native::Flash for Driver {
    fn read(&mut self, slot: u8, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        let (start, size) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: the caller of `fortalice_store_init` vouched for it, and it gets `size` writable bytes.
        let code = self.0.read.map(|read| unsafe { read(self.0.context, slot.into(), offset, start, size) });
        if code == Some(Status::Damaged as i32) { Err(Error::Damaged) } else { outcome(code) }
    }

    fn erase(&mut self, slot: u8) -> Result<(), Error> {
        // SAFETY: the caller of `fortalice_store_init` vouched for it and for its context.
        outcome(self.0.erase.map(|erase| unsafe { erase(self.0.context, slot.into()) }))
    }

    fn program(&mut self, slot: u8, offset: u32, unit: &[u8]) -> Result<(), Error> {
        let (start, size) = (unit.as_ptr().cast(), unit.len());
        // SAFETY: the caller of `fortalice_store_init` vouched for it, and it gets the unit, which is aligned to 8.
        outcome(self.0.program.map(|program| unsafe { program(self.0.context, slot.into(), offset, start, size) }))
    }
}

/// One record of any bytes, such as a model. A power cut at any moment leaves the old record or the new one.
pub struct Store(pub(crate) native::Store<'static, Driver>);

impl Handle for Store {
    const TAG: u8 = 4;
    /// As in FORTALICE_STORE_BYTES.
    const BYTES: usize = 32 * size_of::<usize>();
}

/// Where the current record lies. On memory-mapped flash a model can be loaded from there, and goes on classifying
/// during the next save. The save after that erases it.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Saved {
    /// Its slot.
    pub slot: u32,
    /// Where it starts in the slot.
    pub offset: u32,
    /// Its size in bytes.
    pub length: u32,
}

/// Clears FORTALICE_STORE_BYTES(flash->unit) of `buffer`, and places a store there. It keeps the buffer, copies
/// `flash`, and does not touch the slots yet. Nothing else may write to them.
/// Errors: STRUCT_SIZE, OUT_OF_RANGE, BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_store_init(
    buffer: *mut c_void,
    size: usize,
    flash: *const Flash,
    store: *mut *mut Store,
) -> Status {
    call(|| {
        // SAFETY: by the rules `flash` is set in full.
        let flash = unsafe { versioned(flash) }?;
        if flash.read.is_none() || flash.erase.is_none() || flash.program.is_none() {
            return Err(Status::NullPointer);
        }
        if flash.reserved != 0 {
            return Err(Status::StructSize);
        }
        // SAFETY: by the rules `store` is writable, and `buffer` is the handle's from now on.
        let (store, buffer) = unsafe { (output(store)?, buffer_for::<Store>(buffer, size)?) };
        // Charging for the most padding makes the size independent of the address.
        let buffer = buffer.first((flash.unit as usize).saturating_add(Store::BYTES + 8))?;
        if !flash.has_valid_sizes() {
            return Err(Status::OutOfRange);
        }
        store.write(place(buffer, |room| {
            let padding = room.as_ptr().addr().wrapping_neg() % 8;
            let unit = room.get_mut(padding..padding + flash.unit as usize).ok_or(Status::BufferTooSmall)?;
            Ok(Store(native::Store::new(Driver(flash), flash.slot_bytes, unit)?))
        })?);
        Ok(())
    })
}

/// Makes these bytes the current record. They must not lie in the slot that it erases, which is the one without the
/// current record. Errors: BUFFER_TOO_SMALL if a slot is; STORAGE, after which the current record is the old one or
/// the new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_store_save(store: *mut Store, bytes: *const c_void, size: usize) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `store` to itself, and `bytes` are set and lie outside what it erases.
        let (store, bytes) = unsafe { (exclusive(store)?, array(bytes.cast(), size)?) };
        Ok(store.0.save(&[bytes])?)
    })
}

/// Finds the newest record whose checksums are right. Errors: EMPTY, NEWER_FORMAT, STORAGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_store_find(store: *mut Store, saved: *mut Saved) -> Status {
    call(|| {
        // SAFETY: by the rules `saved` is writable, and this call has `store` to itself.
        let (saved, store) = unsafe { (output(saved)?, exclusive(store)?) };
        let found = store.0.find()?;
        saved.write(Saved { slot: found.slot.into(), offset: found.offset, length: found.length });
        Ok(())
    })
}

/// Copies `size` bytes of the current record, starting `from` bytes into it. Errors: EMPTY, NEWER_FORMAT,
/// OUT_OF_RANGE; STORAGE or DAMAGED, after which `bytes` may hold zeros and whatever the read function left there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_store_read(
    store: *mut Store,
    from: usize,
    bytes: *mut c_void,
    size: usize,
) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `store` and `bytes` to itself.
        let (store, bytes) = unsafe { (&mut exclusive(store)?.0, Uncleared::new(bytes, size)?) };
        let length = store.find()?.length as usize;
        if from.checked_add(size).is_none_or(|end| end > length) {
            return Err(Status::OutOfRange);
        }
        Ok(store.read(from, bytes.clear())?)
    })
}
