//! As many single-precision numbers as one register holds, which behave as one [`Real`].
//!
//! The series below are good to a few parts in a million. They use no fused multiply-add, so every
//! instruction set gives the same bits.

use super::real::Real;
use crate::names::named_enum;
use fearless_simd::prelude::*;
use fearless_simd::{ExtractToken, Level, Simd};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The most that any instruction set has, and a multiple of what each has.
pub const LANES: usize = 16;
const MANTISSA_BITS: u32 = 23;

#[derive(Clone, Copy)]
pub struct Lanes<S: Simd>(S::f32s);

named_enum! {
    /// The widest instructions that the kernel may use on x86-64. All give the same bits.
    #[derive(Default)]
    pub enum InstructionSet {
        #[default]
        Avx512 = "avx512",
        Avx2 = "avx2",
        Sse2 = "sse2",
    }
}

/// Work that is compiled once for each instruction set.
pub trait Kernel {
    /// It must be `#[inline(always)]`.
    fn run<S: Simd>(self, simd: S);
}

/// Runs `kernel` with the widest registers at hand, up to `widest`. SSE4.2 has none wider than SSE2's, and gets no copy of its own.
pub fn dispatch(widest: InstructionSet, kernel: impl Kernel) {
    #[inline(always)]
    fn with<S: Simd>(simd: S, kernel: impl Kernel) {
        simd.vectorize(
            #[inline(always)]
            || kernel.run(simd),
        );
    }
    let level = Level::new();
    #[cfg(target_arch = "x86_64")]
    match (widest, level.as_avx512(), level.as_avx2(), level.as_sse2()) {
        (InstructionSet::Avx512, Some(simd), ..) => with(simd, kernel),
        (InstructionSet::Avx512 | InstructionSet::Avx2, _, Some(simd), _) => with(simd, kernel),
        (.., simd) => with(simd.expect("every x86-64 processor has SSE2"), kernel),
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        _ = widest;
        fearless_simd::dispatch!(level, simd => with(simd, kernel));
    }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(S::f32s::splat(simd, value as f32))
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[f32]) -> Self {
        Self(S::f32s::from_slice(simd, &values[..Self::WIDTH]))
    }

    #[inline(always)]
    pub fn store(self, into: &mut [f32]) {
        self.0.store_slice(&mut into[..Self::WIDTH]);
    }

    /// A polynomial with its constant term first.
    #[inline(always)]
    fn series<const N: usize>(self, terms: [f64; N]) -> Self {
        let mut sum = self.constant(terms[N - 1]);
        for index in (0..N - 1).rev() {
            sum = sum * self + terms[index];
        }
        sum
    }

    /// For positive numbers. With `x = 2ⁿ m` and `m` near 1, `terms` are those of a polynomial in `m − 1`, from the linear
    /// one on. A shorter series would need a division, which is slow.
    #[inline(always)]
    fn log2_by<const N: usize>(self, terms: [f64; N]) -> Self {
        let bits: S::i32s = self.0.bitcast();
        let exponent = (bits - (FRAC_1_SQRT_2 as f32).to_bits().cast_signed()) >> MANTISSA_BITS;
        let rest = Self((bits - (exponent << MANTISSA_BITS)).bitcast()) - 1.0;
        Self(exponent.to_float()) + rest * rest.series(terms)
    }

    /// The sine of an angle within ±90°.
    #[inline(always)]
    fn sine(self) -> Self {
        let x = self * (PI / 180.0);
        x * x.squared().series([1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0])
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:tt) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $symbol other.0)
            }
        }
        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0 $symbol other as f32)
            }
        }
    };
}
operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Real for Lanes<S> {
    type Mask = S::mask32s;
    const WIDTH: usize = S::f32s::LEN;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.0.token(), value)
    }
    #[inline(always)]
    fn vectorized<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.token().vectorize(work)
    }
    #[inline(always)]
    fn below(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
    #[inline(always)]
    fn bits(mask: Self::Mask) -> u64 {
        mask.to_bitmask()
    }
    #[inline(always)]
    fn lane(self, index: usize) -> f64 {
        self.0.as_slice()[index].into()
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// The sextic with the least error.
    #[inline(always)]
    fn log2(self) -> Self {
        self.log2_by([1.442_713_48, -0.721_131_86, 0.479_348_01, -0.367_490_00, 0.322_154_92, -0.206_591_82])
    }

    #[inline(always)]
    fn rough_log2(self) -> Self {
        self.log2_by([1.441_761, -0.724_904, 0.517_510, -0.329_630])
    }

    #[inline(always)]
    fn exp2(self) -> Self {
        // Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits.
        const ROUNDER: f64 = 12_582_912.0;
        let x = self.floored(-115.0);
        let shifted = x + ROUNDER;
        let rest = x - (shifted - ROUNDER);
        // The quintic with the least relative error over ±½, in pairs, which makes a shorter chain than Horner's rule.
        let square = rest.squared();
        let high = rest * 0.055_507_133 + 0.240_221_197 + square * (rest * 0.001_327_647 + 0.009_675_542);
        let power = rest * 0.693_146_967 + 1.000_000_072 + square * high;
        let (power, exponent): (S::i32s, S::i32s) = (power.0.bitcast(), shifted.0.bitcast());
        Self((power + (exponent << MANTISSA_BITS)).bitcast())
    }

    #[inline(always)]
    fn sin_cos_degrees(self) -> (Self, Self) {
        let angle = self - Self((self * (1.0 / 360.0)).0.round_ties_even()) * 360.0;
        let size = angle.abs();
        let folded = Self(size.min(-size + 180.0).0.copysign(angle.0));
        (folded.sine(), (-size + 90.0).sine())
    }

    /// Halves the angle three times, so that the arctangent's series is short.
    #[inline(always)]
    fn asin_degrees(self) -> Self {
        let sine = self.floored(-1.0).capped(1.0);
        let mut tangent = sine / (sine.cofunction() + 1.0);
        for _ in 0..2 {
            tangent = tangent / ((tangent.squared() + 1.0).sqrt() + 1.0);
        }
        tangent * tangent.squared().series([1.0, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0]) * (8.0 * 180.0 / PI)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<S: Simd>(simd: S) {
        for step in 0..=2000 {
            let unit = f64::from(step as f32 / 2000.0);
            let lanes = |x: f64| Lanes::splat(simd, x);
            let x = (unit * 40.0 - 25.0).exp();
            assert!((lanes(x).ln().lane(3) - x.ln()).abs() < 5e-6, "ln {x}");
            assert!((lanes(x).rough_log2().lane(3) - x.log2()).abs() < 1.1e-4, "log2 {x}");
            let x = unit * 30.0 - 15.0;
            assert!((lanes(x).exp().lane(3) / x.exp() - 1.0).abs() < 6e-6, "exp {x}");
            let x = unit * 1000.0 - 500.0;
            let (sine, cosine) = lanes(x).sin_cos_degrees();
            assert!((sine.lane(0) - x.to_radians().sin()).abs() < 2e-6, "sin {x}");
            assert!((cosine.lane(Lanes::<S>::WIDTH - 1) - x.to_radians().cos()).abs() < 2e-6, "cos {x}");
            let x = unit * 1.98 - 0.99;
            assert!((lanes(x).asin_degrees().lane(0) - x.asin().to_degrees()).abs() < 1e-4, "asin {x}");
        }
        assert_eq!(Lanes::splat(simd, 90.0).sin_cos_degrees().1.lane(0), 0.0);
    }

    #[test]
    fn series_match_the_standard_library() {
        fearless_simd::dispatch!(Level::new(), simd => check(simd));
    }
}
