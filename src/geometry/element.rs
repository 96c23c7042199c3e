//! A short piece of cutting edge: all that the engine knows of a drill.

use crate::numeric::real::Real;
use crate::numeric::vector::{Vector, vector};

/// A part of the cutting edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zone {
    /// The main edges, with their corners and any steps.
    Lip,
    /// The edge that thinning or splitting makes of the outer chisel edge.
    Thinning,
    /// The chisel edge, where it cuts.
    Chisel,
    /// Its middle, which has no clearance and indents.
    Centre,
}

impl Zone {
    pub(crate) const ALL: [Self; 4] = [Self::Lip, Self::Thinning, Self::Chisel, Self::Centre];

    pub(crate) fn name(self) -> &'static str {
        ["lip", "thinning", "chisel", "centre"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Element<T> {
    pub position: Vector<T>,
    /// Unit vector along the edge, outwards.
    pub tangent: Vector<T>,
    /// Unit vector up the rake face, square to the edge.
    pub rake_face: Vector<T>,
    /// Any direction in the flank that leads back from the edge.
    pub relief: Vector<T>,
    pub length: T,
}

impl<T: Real> Element<T> {
    /// Unit vector back along the flank, square to the edge.
    #[inline(always)]
    pub fn flank(&self) -> Vector<T> {
        self.relief.unit_square_to(self.tangent)
    }

    /// The angle between the rake face and the flank.
    #[inline(always)]
    pub fn wedge_angle(&self) -> T {
        -self.rake_face.dot(self.flank()).asin_degrees() + 90.0
    }
}

/// An element's angles with the feed left out, in degrees.
#[derive(Clone, Copy, Debug)]
pub struct StaticAngles {
    pub inclination: f64,
    pub normal_rake: f64,
    /// Between the edge and the axis, in the plane through both.
    pub edge: f64,
    pub wedge: f64,
}

impl Element<f64> {
    /// Radial width for each mm of edge.
    pub fn radial_slope(&self) -> f64 {
        self.position.plan_dot(self.tangent) / self.position.radius()
    }

    pub fn static_angles(&self) -> StaticAngles {
        let motion = vector(-self.position.y, self.position.x, 0.0).unit();
        StaticAngles {
            inclination: motion.dot(self.tangent).asin_degrees(),
            normal_rake: -self.rake_face.dot(motion.unit_square_to(self.tangent)).asin_degrees(),
            edge: self.radial_slope().atan2(self.tangent.z).to_degrees(),
            wedge: self.wedge_angle(),
        }
    }
}
