//! Times the AND-and-count kernel against a plain word loop and a plain read. `tests/figures/speed` runs it.

use std::hint::black_box;
use std::time::Instant;

use fortalice_core::internals::{Kernel, mix};

/// Nanoseconds a call, in the quickest of many rounds.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let round = |_| {
        let start = Instant::now();
        (0..500).for_each(|_| _ = black_box(work()));
        start.elapsed().as_secs_f64() * 1e9 / 500.0
    };
    (0..200).map(round).fold(f64::MAX, f64::min)
}

/// One word at a time. Hiding each from the compiler keeps it from using vector instructions.
fn word_loop(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| black_box(a & b).count_ones()).sum()
}

fn read(a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).fold(0, |all, (a, b)| all ^ a ^ b)
}

fn main() {
    let kernel = Kernel::best();
    for words in [42, 268, 2048, 32_768] {
        let [a, b] = [0, 1].map(|row| (0..words).map(|word| mix(2 * word + row)).collect::<Vec<_>>());
        assert_eq!(kernel.shared(&a, &b), word_loop(&a, &b));
        let ours = time(|| kernel.shared(black_box(&a), black_box(&b)));
        let (plain, bare) =
            (time(|| word_loop(black_box(&a), black_box(&b))), time(|| read(black_box(&a), black_box(&b))));
        println!("{} {ours} {plain} {bare}", words * 64);
    }
}
