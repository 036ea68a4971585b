//! A second Rust library with a panic handler of its own, to link beside Fortalice.

#![no_std]

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

/// Needs both the panic machinery and a helper from the compiler's runtime.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_divide(a: u64, b: u64) -> u64 {
    a / b
}
