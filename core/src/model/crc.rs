//! CRC-32 as in zlib, four bits at a time so that the table takes 64 bytes of flash.

const TABLE: [u32; 16] = {
    let mut table = [0; 16];
    let mut nibble = 0;
    while nibble < 16 {
        let (mut value, mut bit) = (nibble as u32, 0);
        while bit < 4 {
            value = (value >> 1) ^ if value & 1 != 0 { 0xedb8_8320 } else { 0 };
            bit += 1;
        }
        table[nibble] = value;
        nibble += 1;
    }
    table
};

pub fn crc32(bytes: &[u8]) -> u32 {
    extend_crc32(0, bytes)
}

/// The checksum of some bytes whose own was `crc`, followed by `bytes`.
pub fn extend_crc32(crc: u32, bytes: &[u8]) -> u32 {
    let shift = |crc: u32| (crc >> 4) ^ TABLE[crc as usize & 15];
    !bytes.iter().fold(!crc, |crc, &byte| shift(shift(crc ^ u32::from(byte))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_standard_check_value_in_one_piece_or_two() {
        assert_eq!(super::crc32(b"123456789"), 0xcbf4_3926);
        assert_eq!(super::extend_crc32(super::crc32(b"1234"), b"56789"), 0xcbf4_3926);
    }
}
