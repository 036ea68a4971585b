//! Rounds a number to few decimal digits.
//!
//! Of the arithmetic on doubles it uses only addition. The routines that multiply, divide and compare them would take
//! 1.4 KB of a microcontroller's flash.

/// Near this size all doubles are whole, so adding it rounds a number far smaller.
const ALL_WHOLE: f64 = (3u64 << 51) as f64;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const INFINITE_EXPONENT: i32 = 0x7ff;
const EXPONENT_BIAS: i32 = 0x3ff;

/// The number with the fewest digits within `slack` of `target`.
pub fn round_within(target: f64, slack: f64) -> f64 {
    // Powers of ten are exact up to 10²², and dividing by an exact one gives the nearest double to a decimal.
    let (mut scaled, mut power) = (divide(target, 1e15), 1.0);
    for place in -15..=22 {
        let digits = scaled + ALL_WHOLE - ALL_WHOLE;
        let rounded = if place > 0 { divide(digits, power) } else { (place..0).fold(digits, |own, _| times_ten(own)) };
        // Numbers with no sign compare as their bits do.
        if libm::fabs(rounded - target).to_bits() <= libm::fabs(slack).to_bits() {
            return rounded;
        }
        (scaled, power) = (times_ten(scaled), if place < 0 { power } else { times_ten(power) });
    }
    target
}

fn times_ten(number: f64) -> f64 {
    let twice = number + number;
    (twice + twice) + (twice + twice) + twice
}

/// The nearest double to a quotient, by long division, or zero if that is below the least normal one. The divisor is
/// finite and at least 1.
pub fn divide(number: f64, by: f64) -> f64 {
    let digits = |number: f64| number.to_bits() & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let exponent_of = |number: f64| (number.to_bits() >> FRACTION_BITS) as i32 & INFINITE_EXPONENT;
    let (mut rest, divisor, mut quotient) = (digits(number), digits(by), 0u64);
    let mut exponent = exponent_of(number) - exponent_of(by) + EXPONENT_BIAS;
    // It takes one digit more than a double has, to round by. A quotient is never halfway between two doubles.
    while quotient >> f64::MANTISSA_DIGITS == 0 {
        let fits = rest >= divisor;
        (rest, quotient) = ((if fits { rest - divisor } else { rest }) << 1, quotient << 1 | u64::from(fits));
        exponent -= i32::from(quotient == 0);
    }
    match exponent {
        _ if exponent_of(number) == INFINITE_EXPONENT => number,
        // The leading digit adds 1 to the exponent.
        1.. => libm::copysign(f64::from_bits(((exponent as u64 - 1) << FRACTION_BITS) + quotient.div_ceil(2)), number),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::mix;

    #[test]
    fn long_division_agrees_with_the_processor() {
        let numbers = (0..2000).map(|seed| f64::from_bits(mix(seed))).filter(|number| !number.is_nan());
        for number in numbers.chain([0.0, 1.0, 45.0, -195.0, f64::MAX, f64::INFINITY, f64::MIN_POSITIVE]) {
            for by in [1.0, 2.0, 4.0, 10.0, 1000.0, 1e15, 1e22] {
                let expected = if (number / by).is_subnormal() { 0.0 } else { number / by };
                assert_eq!(divide(number, by), expected, "{number} / {by}");
            }
        }
    }

    #[test]
    fn numbers_get_as_few_digits_as_the_slack_allows() {
        let cases = [(1234.5, 300.0, 1000.0), (0.2749, 0.03, 0.3), (-19.46, 0.05, -19.5), (0.1234, 0.0, 0.1234)];
        for (target, slack, expected) in cases.into_iter().chain([(3e200, 1.0, 3e200), (4.07e-9, 1e-10, 4e-9)]) {
            assert_eq!(round_within(target, slack), expected);
        }
    }
}
