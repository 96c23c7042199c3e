//! The one rule for what an element cuts.
//!
//! Its chip is the slab between this pass of the edge and the last, one feed per flute deep. It cuts the part of that
//! slab which lies inside the work. So a chip grows and shrinks over one pass, and the chips add up to the hole.

use crate::numeric::real::Real;

/// Estimate: a law's pressures grow without end as the chip thins, and real ones do not. So a chip under this share of
/// the full one takes the pressures of this share.
const THINNEST_SHARE: f64 = 0.03;

/// How far along the axis a point of the edge has passed four surfaces; negative before it reaches one.
#[derive(Clone, Copy)]
pub struct Past<T> {
    pub top: T,
    pub underside: T,
    pub layer_top: T,
    pub layer_bottom: T,
}

/// The share of a chip that lies between two surfaces, from how far its edge has passed each in chip depths.
#[inline(always)]
pub fn share_between<T: Real>(past_upper: T, past_lower: T) -> T {
    past_upper.floored(0.0).capped(1.0) - past_lower.floored(0.0).capped(1.0)
}

/// The shares of the full chip at the start, the middle and the end of a stretch of edge, along which they are smooth.
#[derive(Clone, Copy)]
pub struct Engagement<T> {
    in_work: [T; 3],
    /// `None` in one material.
    in_layer: Option<[T; 3]>,
}

impl<T: Real> Engagement<T> {
    /// `grown` is the share of the chip that is there after a peck or in a dwell.
    #[inline(always)]
    pub fn new(pasts: [Past<T>; 3], chip_depth: T, grown: T, is_stack: bool) -> Self {
        let scale = chip_depth.recip();
        let (mut in_work, mut in_layer) = ([grown; 3], [grown; 3]);
        for (place, past) in pasts.iter().enumerate() {
            in_work[place] = grown * share_between(past.top * scale, past.underside * scale);
            if is_stack {
                in_layer[place] = grown * share_between(past.layer_top * scale, past.layer_bottom * scale);
            }
        }
        Self { in_work, in_layer: is_stack.then_some(in_layer) }
    }

    #[inline(always)]
    pub fn even(share: T) -> Self {
        Self { in_work: [share; 3], in_layer: None }
    }

    /// At `along`, from 0 to 1: the share of the full chip to cut, and the share of that cut's load that counts here.
    #[inline(always)]
    pub fn at(&self, along: f64) -> (T, T) {
        let in_work = on_parabola(self.in_work, along);
        let in_layer = match self.in_layer {
            Some(in_layer) => on_parabola(in_layer, along).min(in_work),
            None => in_work,
        };
        let chip = in_work.floored(THINNEST_SHARE);
        (chip, in_layer / chip)
    }

    /// The mean share of the full chip that is in this layer, by Simpson's rule.
    #[inline(always)]
    pub fn mean(&self) -> T {
        let [start, middle, end] = self.in_layer.unwrap_or(self.in_work);
        (start + middle * 4.0 + end) * (1.0 / 6.0)
    }
}

#[inline(always)]
fn on_parabola<T: Real>([start, middle, end]: [T; 3], along: f64) -> T {
    let share =
        start + (middle - start) * (4.0 * along * (1.0 - along)) + (end - start) * (along * (2.0 * along - 1.0));
    share.floored(0.0).capped(1.0)
}
