//! Flash that lives in memory.

use fortalice_core::{Error, Flash};

/// Two slots of equal size, one after the other.
pub struct Chip<'a>(pub &'a mut [u8]);

impl Chip<'_> {
    fn slot(&mut self, slot: u8) -> &mut [u8] {
        let size = self.0.len() / 2;
        &mut self.0[usize::from(slot) * size..][..size]
    }
}

impl Flash for Chip<'_> {
    fn read(&mut self, slot: u8, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        bytes.copy_from_slice(&self.slot(slot)[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn erase(&mut self, slot: u8) -> Result<(), Error> {
        self.slot(slot).fill(0xff);
        Ok(())
    }

    fn program(&mut self, slot: u8, offset: u32, unit: &[u8]) -> Result<(), Error> {
        self.slot(slot)[offset as usize..][..unit.len()].copy_from_slice(unit);
        Ok(())
    }
}
