//! The dimensions of a drill point that every stretch of its edge starts from.

use crate::job::design::Design;
use crate::job::keys::Key;
use crate::numeric::real::{Real, sin_cos};
use crate::numeric::vector::{Vector, vector};
use std::f64::consts::PI;

/// The chisel formulas diverge as the point goes flat, so past this point angle they keep their value.
pub const FLATTEST_CHISEL_POINT: f64 = 150.0;
const SIN_75: f64 = 0.965_925_826_289_068_3;
const COS_75: f64 = 0.258_819_045_102_520_8;

#[derive(Clone, Copy)]
pub struct Point<T> {
    /// Of the section at the tip.
    pub radius: T,
    pub half_web: T,
    /// Where the lip meets the chisel edge or the thinning, unless a gash cuts further into it.
    pub inner_corner: Vector<T>,
    pub inner_radius: T,
    /// Sine of half the tip angle: the radius gained for each mm of the centre's edge.
    pub tip_sine: T,
    /// Half the chisel length.
    pub chisel_end: T,
    /// Sine and cosine of half the point angle.
    pub cone: (T, T),
    /// Cosine of half the point angle as the chisel formulas take it.
    pub chisel_cone_cosine: T,
    /// Sine and cosine of half the chisel's wedge angle.
    pub chisel_wedge: (T, T),
    /// How far the flute turns, in radians for each mm of axis.
    pub twist: T,
    relief: Angle<T>,
    chisel: Angle<T>,
}

/// An angle that a sweep seldom varies, so that the last design's sine and cosine mostly serve again.
#[derive(Clone, Copy)]
struct Angle<T> {
    degrees: T,
    sine: T,
    cosine: T,
}

impl<T: Real> Angle<T> {
    #[inline(always)]
    fn changed_to(&self, degrees: T) -> Self {
        if T::bits(!(degrees.at_most(self.degrees) & self.degrees.at_most(degrees))) == 0 {
            return *self;
        }
        let (sine, cosine) = degrees.sin_cos_degrees();
        Self { degrees, sine, cosine }
    }
}

impl<T: Real> Point<T> {
    #[inline(always)]
    pub fn new(design: &Design<T>) -> Self {
        Self::blank(design.diameter().zero()).next(design)
    }

    /// The point of the design that follows this one.
    #[inline(always)]
    pub fn next(&self, design: &Design<T>) -> Self {
        let zero = design.diameter().zero();
        let chisel = self.chisel.changed_to(design.value(Key::ChiselAngle));
        let (sin_chisel, cos_chisel) = (chisel.sine, chisel.cosine);
        let spec = &design.plan.spec;
        let (mut inner_corner, inner_radius) = match (&spec.measured_edge, spec.recognised_drill()) {
            (Some(measured), _) => {
                (measured.inner_corner().in_lanes(zero), zero.constant(measured.inner_corner().radius()))
            }
            (_, Some(recognised)) => {
                let (start, radius) = (recognised.lip().start, design.diameter() * 0.5);
                (start.in_lanes(zero) * radius, radius * start.radius())
            }
            _ => {
                let half_web = design.value(Key::WebThickness) * 0.5;
                let radius = half_web / sin_chisel;
                (vector(radius * cos_chisel.abs(), half_web, zero), radius)
            }
        };
        let mut tip_sine = zero + 1.0;
        if let Some(angle) = design.get(Key::TipAngle) {
            let (sine, cosine) = sin_cos(angle * 0.5);
            (tip_sine, inner_corner.z) = (sine, inner_radius * cosine / sine);
        }
        let cone = (design.value(Key::PointAngle) * 0.5).sin_cos_degrees();
        let chisel_cone_cosine = cone.1.floored(COS_75);
        let chisel_wedge = match design.get(Key::ChiselWedgeAngle) {
            Some(angle) => sin_cos(angle * 0.5),
            None => {
                // tan γw = tan φ' sin ψ
                let rise = cone.0.capped(SIN_75) * sin_chisel;
                let scale = (rise.squared() + chisel_cone_cosine.squared()).sqrt().recip();
                (rise * scale, chisel_cone_cosine * scale)
            }
        };
        let (sin_helix, cos_helix) = design.value(Key::HelixAngle).sin_cos_degrees();
        Self {
            radius: design.section_radius(0),
            half_web: design.value(Key::WebThickness) * 0.5,
            inner_corner,
            inner_radius,
            tip_sine,
            chisel_end: match design.get(Key::ChiselLength) {
                Some(length) => (length * 0.5).min(inner_radius),
                None => inner_radius,
            },
            cone,
            chisel_cone_cosine,
            chisel_wedge,
            twist: sin_helix / (cos_helix * design.diameter() * 0.5),
            relief: self.relief.changed_to(design.value(Key::ReliefAngle)),
            chisel,
        }
    }

    /// Room for a point that is about to be built.
    #[inline(always)]
    pub fn blank(zero: T) -> Self {
        let (pair, unknown) = ((zero, zero), Angle { degrees: zero.constant(f64::NAN), sine: zero, cosine: zero });
        Self {
            radius: zero,
            half_web: zero,
            inner_corner: vector(zero, zero, zero),
            inner_radius: zero,
            tip_sine: zero,
            chisel_end: zero,
            cone: pair,
            chisel_cone_cosine: zero,
            chisel_wedge: pair,
            twist: zero,
            relief: unknown,
            chisel: unknown,
        }
    }

    /// How far along a straight lip, seen from the end, it reaches `radius`: `√(r² − w²)`.
    #[inline(always)]
    pub fn along_lip(&self, radius: T) -> T {
        (radius.squared() - self.half_web.squared()).floored(0.0).sqrt()
    }

    /// Inside this radius the feed uses up the chisel's clearance, and it indents: `f tan γw / 2π`.
    #[inline(always)]
    pub fn centre_radius(&self, feed: T) -> T {
        (feed * self.chisel_wedge.0 / (self.chisel_wedge.1 * (2.0 * PI))).min(self.chisel_end)
    }

    /// The direction in which the flank rises behind an outer corner, around the circumference.
    #[inline(always)]
    pub fn relief_behind(&self, corner: Vector<T>) -> Vector<T> {
        let scale = self.relief.cosine / corner.radius();
        vector(corner.y * scale, -corner.x * scale, self.relief.sine)
    }

    /// The largest bow, on the side that `bow` takes, whose lip still runs outwards all the way.
    #[inline(always)]
    pub fn deepest_bow(&self, bow: T) -> T {
        let (inner, outer) = (self.inner_corner.x, self.along_lip(self.radius));
        let concave = (outer - inner) * 0.25;
        // A convex lip leaves its inner corner at a slope of 4 b / length, which must stay under x / w.
        let convex = concave * (inner * 0.9 / self.half_web).capped(1.0);
        T::select(bow.below(bow.zero()), convex, concave)
    }
}
