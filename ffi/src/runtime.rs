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

/// Without an FPU, `min` and `max` of floats become calls to C23 functions that newlib lacks, or with older compilers
/// to `fmin` and `fmax`. These stand in for both, under symbols that stay private to the object.
#[cfg(all(target_os = "none", any(target_arch = "arm", target_arch = "riscv32")))]
mod extremes {
    macro_rules! supply {
        ($($function:ident: $float:ty, $beats:tt, $symbol:literal, $older:literal;)+) => {$(
            extern "C" fn $function(a: $float, b: $float) -> $float {
                if a.is_nan() || b $beats a { b } else { a }
            }
            core::arch::global_asm!(concat!(".set ", $symbol, ", {0}\n.set ", $older, ", {0}"), sym $function);
        )+};
    }

    supply! {
        max_f32: f32, >, "fmaximum_numf", "fmaxf";
        max_f64: f64, >, "fmaximum_num", "fmax";
        min_f32: f32, <, "fminimum_numf", "fminf";
        min_f64: f64, <, "fminimum_num", "fmin";
    }
}

/// Takes memory from the C library, so that the firmware has one heap.
#[cfg(feature = "alloc")]
mod heap {
    use core::alloc::{GlobalAlloc, Layout};
    use core::ffi::c_void;

    unsafe extern "C" {
        fn malloc(size: usize) -> *mut c_void;
        fn free(pointer: *mut c_void);
    }

    struct Heap;

    #[global_allocator]
    static HEAP: Heap = Heap;

    // SAFETY: `malloc` aligns a block of two words or more to two words, and stricter layouts are refused.
    unsafe impl GlobalAlloc for Heap {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            const ALIGN: usize = 2 * size_of::<usize>();
            if layout.align() <= ALIGN {
                // SAFETY: `malloc` takes any size, and its null for a full heap is also what `alloc` returns for one.
                unsafe { malloc(layout.size().max(ALIGN)) }.cast()
            } else {
                core::ptr::null_mut()
            }
        }

        unsafe fn dealloc(&self, pointer: *mut u8, _: Layout) {
            // SAFETY: the caller passes a block from `alloc`, and so from `malloc`, that is not yet freed.
            unsafe { free(pointer.cast()) }
        }
    }
}
