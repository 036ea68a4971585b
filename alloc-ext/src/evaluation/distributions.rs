//! Tail probabilities. Whole degrees of freedom make each a finite sum (Abramowitz and Stegun, 26.4 and 26.7).

use core::f64::consts::{FRAC_2_PI, SQRT_2};

use libm::{atan, erfc, exp, lgamma, log, sincos, sqrt};

/// The chance that Student's t is further from 0 than `t`.
pub fn student_tails(t: f64, freedom: usize) -> f64 {
    let angle = atan(t.abs() / sqrt(freedom as f64));
    let ((sin, cos), odd) = (sincos(angle), freedom % 2);
    let (mut term, mut sum) = (if odd == 1 { cos } else { 1.0 }, 0.0);
    for power in (odd..freedom.saturating_sub(1)).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    let within = if odd == 1 { FRAC_2_PI * (angle + sin * sum) } else { sin * sum };
    (1.0 - within).clamp(0.0, 1.0)
}

/// The chance that χ² exceeds `x`.
pub fn chi_squared_tail(x: f64, freedom: usize) -> f64 {
    if x <= 0.0 {
        return 1.0;
    }
    let (half, odd) = (x / 2.0, freedom % 2);
    let powers = (0..freedom / 2).map(|step| step as f64 + odd as f64 / 2.0);
    let sum: f64 = powers.map(|power| exp(power * log(half) - half - lgamma(power + 1.0))).sum();
    (sum + if odd == 1 { erfc(sqrt(half)) } else { 0.0 }).min(1.0)
}

/// The distance from 0 that a standard normal variable exceeds with this chance.
pub fn normal_bound(chance: f64) -> f64 {
    let (mut low, mut high) = (0.0, 40.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if erfc(middle / SQRT_2) > chance { low = middle } else { high = middle }
    }
    low
}
