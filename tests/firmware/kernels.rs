//! Compares each vector kernel with a plain loop. It needs no standard library, so it runs on any target.

#![no_std]

#[path = "../../core/src/memory/kernel.rs"]
#[allow(dead_code)]
mod kernel;

use kernel::Kernel;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    assert!(Kernel::available().count() > 1, "there is no vector kernel");
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state ^ state >> 29
    };
    // Full rows would show a lane that overflows.
    for floor in [0, u64::MAX] {
        let rows: [[u64; 1100]; 5] = core::array::from_fn(|_| core::array::from_fn(|_| random() | floor));
        for (start, end) in (0..3).flat_map(|start| (start..1100).map(move |end| (start, end))) {
            let [row, masks @ ..] = rows.each_ref().map(|row| &row[start..end]);
            let expected = masks.map(|mask| row.iter().zip(mask).map(|(a, b)| (a & b).count_ones()).sum::<u32>());
            for kernel in Kernel::available() {
                assert!(kernel.and_count(row, masks) == expected && kernel.shared(row, masks[0]) == expected[0]);
            }
        }
    }
    0
}
