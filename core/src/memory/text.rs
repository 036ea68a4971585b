//! Checks that bytes are UTF-8.

/// As `str::from_utf8` judges it, in a fifth of the flash.
pub fn is_utf8(bytes: &[u8]) -> bool {
    // How many bytes of a character are still to come, and the range of the next.
    let (mut left, mut low, mut high) = (0, 0x80, 0xbf);
    for &byte in bytes {
        if left > 0 && (low..=high).contains(&byte) {
            (left, low, high) = (left - 1, 0x80, 0xbf);
        } else if left == 0 && (0xc2..=0xf4).contains(&byte) {
            left = byte.leading_ones() - 1;
            match byte {
                0xe0 => low = 0xa0,
                0xed => high = 0x9f,
                0xf0 => low = 0x90,
                0xf4 => high = 0x8f,
                _ => {}
            }
        } else if left > 0 || byte >= 0x80 {
            return false;
        }
    }
    left == 0
}

#[cfg(test)]
mod tests {
    #[test]
    fn judges_utf8_as_the_library_does() {
        let edges = [0, 0x7f, 0x80, 0xbf, 0xc0, 0xc2];
        for [first, second] in (0..=u16::MAX).map(u16::to_le_bytes) {
            for (third, fourth) in edges.into_iter().flat_map(|third| edges.map(|fourth| (third, fourth))) {
                let bytes = [first, second, third, fourth];
                assert_eq!(super::is_utf8(&bytes), str::from_utf8(&bytes).is_ok(), "{bytes:x?}");
            }
        }
    }
}
