//! The store's format, and its handling of faulty flash. `tests/c/test_power_cuts.c` cuts the power.

use std::cell::{Cell, RefCell};

use fortalice_core::{Error, Flash, Store};

const SLOT: usize = 128;
/// Both slots after two saves with a unit of 16 bytes.
const SAMPLE: &[u8; 2 * SLOT] = include_bytes!("store-v1.bin");
const OLDER: &[u8] = b"the older record";
const NEWER: &[u8] = b"the newer record, in two pieces";

struct Chip {
    cells: RefCell<[u8; 2 * SLOT]>,
    /// A cell that ignores programming without saying so.
    stuck: Cell<Option<usize>>,
    fails_to_read: Cell<bool>,
}

impl Chip {
    fn new(cells: [u8; 2 * SLOT]) -> Self {
        Self { cells: cells.into(), stuck: None.into(), fails_to_read: false.into() }
    }

    fn with_store<T>(&self, task: impl FnOnce(&mut Store<'_, &Self>) -> Result<T, Error>) -> Result<T, Error> {
        task(&mut Store::new(self, SLOT as u32, &mut [0; 16])?)
    }

    /// The current record, read in pieces.
    fn record(&self) -> Result<Vec<u8>, Error> {
        self.with_store(|store| {
            let mut record = vec![0; store.find()?.length as usize];
            record.chunks_mut(5).enumerate().try_for_each(|(index, piece)| store.read(5 * index, piece))?;
            Ok(record)
        })
    }

    /// Changes a field of a slot's header, and mends the header's checksum.
    fn patch(&self, slot: usize, at: usize, field: &[u8]) {
        let header = &mut self.cells.borrow_mut()[slot * SLOT..][..24];
        header[at..][..field.len()].copy_from_slice(field);
        let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 != 0 { 0xedb8_8320 } else { 0 };
        let checksum = !header[..20].iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
        header[20..].copy_from_slice(&checksum.to_le_bytes());
    }
}

impl Flash for &Chip {
    fn read(&mut self, slot: u8, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        bytes.copy_from_slice(
            &self.cells.borrow()[usize::from(slot) * SLOT..][..SLOT][offset as usize..][..bytes.len()],
        );
        if self.fails_to_read.get() { Err(Error::Storage) } else { Ok(()) }
    }

    fn erase(&mut self, slot: u8) -> Result<(), Error> {
        self.cells.borrow_mut()[usize::from(slot) * SLOT..][..SLOT].fill(0xff);
        Ok(())
    }

    fn program(&mut self, slot: u8, offset: u32, unit: &[u8]) -> Result<(), Error> {
        for (at, byte) in (usize::from(slot) * SLOT + offset as usize..).zip(unit) {
            self.cells.borrow_mut()[at] &= if self.stuck.get() == Some(at) { 0xff } else { *byte };
        }
        Ok(())
    }
}

#[test]
fn reads_and_writes_the_sample_of_version_1() {
    assert_eq!(Chip::new(*SAMPLE).record().unwrap(), NEWER);
    let chip = Chip::new([0; 2 * SLOT]);
    assert_eq!(chip.record(), Err(Error::Empty));
    chip.with_store(|store| store.save(&[OLDER]).and_then(|()| store.save(&[&NEWER[..7], &[], &NEWER[7..]]))).unwrap();
    assert_eq!(*chip.cells.borrow(), *SAMPLE);
}

#[test]
fn damage_to_the_newer_record_gives_the_older() {
    for at in (SLOT..SLOT + 24).chain(SLOT + 32..SLOT + 32 + NEWER.len()) {
        let chip = Chip::new(*SAMPLE);
        chip.cells.borrow_mut()[at] ^= 4;
        assert_eq!(chip.record().unwrap(), OLDER, "byte {at}");
    }
    let chip = Chip::new(*SAMPLE);
    chip.patch(1, 12, &u32::MAX.to_le_bytes());
    assert_eq!(chip.record().unwrap(), OLDER);
}

#[test]
fn sequence_numbers_wrap_round() {
    let chip = Chip::new(*SAMPLE);
    chip.patch(0, 8, &(u32::MAX - 1).to_le_bytes());
    chip.patch(1, 8, &u32::MAX.to_le_bytes());
    for record in [b"one", b"two"] {
        chip.with_store(|store| store.save(&[record])).unwrap();
        assert_eq!(chip.record().unwrap(), record);
    }
}

#[test]
fn a_later_format_is_reported_and_can_be_replaced() {
    let chip = Chip::new(*SAMPLE);
    chip.patch(1, 4, &[2, 0]);
    assert_eq!(chip.record(), Err(Error::NewerFormat));
    chip.with_store(|store| store.save(&[b"ours"])).unwrap();
    assert_eq!(chip.record().unwrap(), b"ours");
}

#[test]
fn a_failed_save_keeps_the_current_record() {
    let chip = Chip::new(*SAMPLE);
    chip.fails_to_read.set(true);
    assert_eq!(chip.with_store(|store| store.save(&[b"lost"])), Err(Error::Storage));
    assert_eq!(*chip.cells.borrow(), *SAMPLE);
    chip.fails_to_read.set(false);
    for promised in [3, 5] {
        assert_eq!(
            chip.with_store(|store| store.save_with(promised, &mut |write| write(b"lost"))),
            Err(Error::OutOfRange)
        );
    }
    for worn in [9, 33] {
        chip.stuck.set(Some(worn));
        assert_eq!(chip.with_store(|store| store.save(&[b"lost"])), Err(Error::Storage));
    }
    assert_eq!(chip.record().unwrap(), NEWER);
}
