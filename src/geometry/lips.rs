//! How unequal lips share the feed.

use super::element::Element;
use crate::job::design::Design;
use crate::job::keys::Key;
use crate::numeric::real::{Real, sin_cos};

pub const MOST_FLUTES: usize = 4;

/// Lips are numbered in the order in which they pass a fixed point of the hole.
#[derive(Clone, Copy)]
pub struct Lips<T> {
    pub count: usize,
    /// How far each stands ahead on the axis, and for each mm outwards.
    leads: [[T; 2]; MOST_FLUTES],
    /// How far run-out moves each lip outwards.
    shifts: [T; MOST_FLUTES],
    radius: T,
}

/// The angle from lip 1 to another lip, in the sense of rotation.
#[inline(always)]
pub fn lip_angle(lip: usize, count: usize) -> f64 {
    -360.0 * lip as f64 / count as f64
}

/// The sine and the cosine of that angle.
#[inline(always)]
pub fn lip_turn(lip: usize, count: usize) -> (f64, f64) {
    const SIN_60: f64 = 0.866_025_403_784_438_6;
    match 360 * lip / count {
        0 => (0.0, 1.0),
        90 => (-1.0, 0.0),
        120 => (-SIN_60, -0.5),
        180 => (0.0, -1.0),
        240 => (SIN_60, -0.5),
        _ => (1.0, 0.0),
    }
}

impl<T: Real> Lips<T> {
    #[inline(always)]
    pub fn new(design: &Design<T>) -> Option<Self> {
        let (spec, count) = (&design.plan.spec, design.plan.flutes);
        let meshed_leads = spec.recognised_drill().map_or(&[][..], |recognised| &recognised.leads);
        if !spec.has(Key::Runout) && !spec.has(Key::LipHeightDifference) && meshed_leads.is_empty() {
            return None;
        }
        let eccentricity = design.value(Key::Runout) * 0.5;
        let mut shifts = [eccentricity; MOST_FLUTES];
        for (lip, shift) in shifts.iter_mut().enumerate().take(count) {
            *shift = eccentricity * sin_cos(design.value(Key::RunoutAngle) - lip_angle(lip, count)).1;
        }
        let (radius, mut leads) = (design.diameter() * 0.5, [[eccentricity.zero(); 2]; MOST_FLUTES]);
        leads[0][0] = design.value(Key::LipHeightDifference);
        for (lead, [on_axis, slope]) in leads.iter_mut().zip(meshed_leads) {
            *lead = [radius * *on_axis, radius.constant(*slope)];
        }
        Some(Self { count, leads, shifts, radius })
    }

    /// How far a lip was ground to stand ahead at this radius.
    #[inline(always)]
    pub fn lead(&self, lip: usize, radius: T) -> T {
        self.leads[lip][0] + self.leads[lip][1] * radius
    }

    /// The radii that the lips' corners reach, the shortest first.
    #[inline(always)]
    pub fn sorted_reaches(&self) -> [T; MOST_FLUTES] {
        let mut reaches = self.shifts;
        for reach in &mut reaches {
            *reach = *reach + self.radius;
        }
        for end in (1..self.count).rev() {
            for index in 0..end {
                let (a, b) = (reaches[index], reaches[index + 1]);
                (reaches[index], reaches[index + 1]) = (a.min(b), a.max(b));
            }
        }
        reaches
    }

    /// The depth along the axis that each lip cuts at this element's radius: the least that any
    /// earlier pass has left it. The depths add up to the feed.
    #[inline(always)]
    pub fn chips(&self, element: &Element<T>, feed: T) -> [T; MOST_FLUTES] {
        let radius = element.position.radius();
        // On a cone, moving a lip outwards lowers it at any fixed radius. The cap keeps single precision exact enough.
        let rise = (element.tangent.z * radius / element.position.plan_dot(element.tangent).floored(1e-9)).capped(1e3);
        let mut heights = self.shifts;
        for (lip, height) in heights.iter_mut().enumerate().take(self.count) {
            let present = -self.shifts[lip] * rise - self.lead(lip, radius);
            *height = T::select(radius.at_most(self.radius + self.shifts[lip]), present, feed.constant(1e9));
        }
        let mut chips = [feed; MOST_FLUTES];
        for (lip, chip) in chips.iter_mut().enumerate().take(self.count) {
            for passes in 1..self.count {
                let earlier = heights[(lip + self.count - passes) % self.count];
                *chip = chip.min(feed * (passes as f64 / self.count as f64) + (earlier - heights[lip]));
            }
            *chip = chip.floored(0.0);
        }
        chips
    }
}
