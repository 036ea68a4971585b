//! What the standard library would otherwise supply.

/// Only a bug or an overwritten buffer leads here. It ignores the message, which keeps formatting out of the image.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    trap()
}

/// Faults, for the firmware's own handler to see. `tests/firmware` looks for this name in linked images.
#[inline(never)]
fn trap() -> ! {
    loop {
        // SAFETY: each instruction only raises an exception.
        unsafe {
            #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
            core::arch::asm!("udf #0");
            #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
            core::arch::asm!("unimp");
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            core::arch::asm!("ud2");
        }
    }
}
