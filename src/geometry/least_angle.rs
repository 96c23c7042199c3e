//! The least of an angle along an edge, in which a feature that is vanishing counts less and less.

use crate::numeric::real::Real;

/// It holds sines, or anything else between −1 and 1 that rises with the angle.
pub struct LeastAngle<T> {
    /// Each value, and the share by which it counts.
    samples: Vec<(T, T)>,
    /// The least of those that count in full.
    firm: T,
}

impl<T: Real> LeastAngle<T> {
    #[inline(always)]
    pub fn new(like: T) -> Self {
        Self { samples: Vec::new(), firm: like.constant(1.0) }
    }

    #[inline(always)]
    pub fn add(&mut self, value: T, share: T) {
        let counts = share.zero().below(share);
        let value = T::select(counts, value, value.constant(1.0));
        self.firm = self.firm.min(value + (-share + 1.0) * 2.0);
        if T::bits(counts & share.below(share.constant(1.0))) != 0 {
            self.samples.push((value, share));
        }
    }

    #[inline(always)]
    pub fn value(&self) -> T {
        let mut least = self.firm;
        for (value, share) in &self.samples {
            least = least.min(self.firm + (*value - self.firm) * *share);
        }
        least
    }
}
