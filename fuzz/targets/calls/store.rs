//! The calls of the store, on flash that checks how it is used.

use std::ffi::c_void;
use std::ptr::null_mut;

use fortalice::*;

use crate::caller::{Caller, Of, zero};

const SLOT: usize = 8192;

unsafe fn cells<'a>(context: *mut c_void, slot: u32) -> &'a mut [u8; SLOT] {
    // SAFETY: `open` makes the context a buffer of two slots, which lasts as long as the store.
    unsafe { &mut (*context.cast::<[[u8; SLOT]; 2]>())[slot as usize] }
}

unsafe extern "C" fn read(context: *mut c_void, slot: u32, offset: u32, bytes: *mut c_void, size: usize) -> i32 {
    // SAFETY: the context is that of `open`, and the store passes `size` writable bytes outside it.
    unsafe { bytes.copy_from(cells(context, slot)[offset as usize..][..size].as_ptr().cast(), size) };
    0
}

unsafe extern "C" fn erase(context: *mut c_void, slot: u32) -> i32 {
    // SAFETY: the context is that of `open`, and no other borrow of its cells is live.
    unsafe { cells(context, slot) }.fill(0xff);
    0
}

unsafe extern "C" fn program(context: *mut c_void, slot: u32, offset: u32, bytes: *const c_void, size: usize) -> i32 {
    // SAFETY: the context is that of `open`, and no other borrow of its cells is live.
    let unit = &mut unsafe { cells(context, slot) }[offset as usize..][..size];
    assert!(unit.iter().all(|&byte| byte == 0xff), "a unit was programmed twice");
    // SAFETY: the store passes `size` bytes, which is the length of `unit`.
    unsafe { unit.as_mut_ptr().copy_from(bytes.cast(), size) };
    0
}

pub unsafe fn call(c: &mut Caller<'_>) {
    // SAFETY: each handle is null or lies in a buffer that `c` keeps, and the other pointers are null or to live values.
    unsafe {
        if !c.is_open(Of::Store) && c.dice.below(4) < 3 {
            return open(c);
        }
        let store = c.handle(Of::Store);
        match c.dice.below(3) {
            0 => {
                let bytes = if c.dice.one_in(2) { c.model.clone() } else { vec![7; c.dice.below(256) * 33] };
                if c.check(fortalice_store_save(store, bytes.as_ptr().cast(), bytes.len())) {
                    c.saved = Some(bytes);
                }
            }
            1 => {
                let mut found: Saved = zero();
                if c.check(fortalice_store_find(store, &mut found)) {
                    let mut bytes = vec![0u8; found.length as usize];
                    assert_eq!(fortalice_store_read(store, 0, bytes.as_mut_ptr().cast(), bytes.len()), Status::Ok);
                    assert!(c.saved.as_ref().is_none_or(|saved| *saved == bytes));
                }
            }
            _ => {
                let (from, size) = (c.dice.pick(&[0, 1, 300, SLOT, usize::MAX]), c.dice.below(256));
                let status = fortalice_store_read(store, from, c.buffer(size), size);
                c.check(status);
            }
        }
    }
}

unsafe fn open(c: &mut Caller<'_>) {
    let flash = Flash {
        size: size_of::<Flash>() as u32,
        slot_bytes: c.dice.pick(&[SLOT as u32, SLOT as u32, 0, 16, 250, 256]),
        unit: c.dice.pick(&[8, 1, 4, 32, 256, 0, 3]),
        reserved: 0,
        context: c.buffer(2 * SLOT),
        read: Some(read),
        erase: Some(erase),
        program: Some(program),
    };
    // `FORTALICE_STORE_BYTES` of the header.
    let (size, mut store) = (32 * size_of::<usize>() + 8 + flash.unit as usize, null_mut());
    // SAFETY: the buffer and the context are new ones that `c` keeps, of the sizes stated.
    let status = unsafe { fortalice_store_init(c.buffer(size), size, &flash, &mut store) };
    assert_ne!(status, Status::BufferTooSmall, "the stated size is not enough");
    c.saved = None;
    c.keep(Of::Store, status, store);
}
