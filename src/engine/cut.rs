//! One element's oblique cut.

use crate::geometry::element::Element;
use crate::job::design::Motion;
use crate::material::law::{Conditions, Form};
use crate::numeric::real::Real;
use crate::numeric::vector::{Vector, vector};
use std::f64::consts::PI;

/// A chip thinner than this, in mm, is no chip: the edge has left the cut.
const THINNEST_CHIP: f64 = 1e-9;

/// A wear land that rubs on the cut surface.
#[derive(Clone, Copy)]
pub struct Wear<T> {
    /// Its width on the flank times the contact pressure, in N/mm.
    pub line_load: T,
    pub friction: f64,
}

/// How an element moves through the work, whatever chip it takes.
#[derive(Clone, Copy)]
pub struct Kinematics<T> {
    direction: Vector<T>,
    /// The cutting direction in the plane normal to the edge.
    forward: Vector<T>,
    /// Square to the cut surface, into the tool.
    up: Vector<T>,
    /// Uncut thickness for each mm that the edge is fed along the axis.
    thickness_per_depth: T,
    conditions: Conditions<T>,
}

#[derive(Clone, Copy)]
pub struct Cut<T> {
    /// On the tool, in N.
    pub force: Vector<T>,
    pub conditions: Conditions<T>,
}

impl<T: Real> Kinematics<T> {
    #[inline(always)]
    pub fn new(element: &Element<T>, motion: Motion<T>) -> Self {
        let Element { position, tangent, rake_face, .. } = *element;
        // Travel for each radian of rotation. The feed's part is what lets the chisel edge cut.
        let travel = vector(-position.y, position.x, motion.feed * (-0.5 / PI));
        let along = travel.dot(tangent);
        let across = travel - tangent * along;
        let per_across = across.length().floored(1e-12).recip();
        let forward = across * per_across;
        let up = tangent.cross(forward);
        let distance = travel.length();
        Self {
            direction: travel * distance.recip(),
            forward,
            up,
            // h = dA / (dl cos i), with dA = depth · dr · cos μ.
            thickness_per_depth: position.plan_dot(tangent) * per_across,
            conditions: Conditions {
                thickness: distance.zero(),
                sin_rake: -rake_face.dot(forward),
                cos_rake: rake_face.dot(up),
                tan_inclination: along * per_across,
                speed: distance * motion.spindle_speed * (2.0 * PI / 1000.0),
            },
        }
    }

    /// The cut of an element that is fed `depth` along the axis in each pass.
    #[inline(always)]
    pub fn cut(&self, element: &Element<T>, depth: T, law: &Form, is_hss: bool, wear: Option<Wear<T>>) -> Cut<T> {
        let thickness = depth * self.thickness_per_depth;
        let conditions = Conditions { thickness: thickness.floored(THINNEST_CHIP), ..self.conditions };
        let pressures = law.pressures(&conditions, is_hss);
        let (mut cutting, mut thrust) =
            (pressures.cutting * conditions.thickness, pressures.thrust * conditions.thickness);
        // The chip flows at η = i (Stabler's rule). The floor keeps a steeply negative rake from driving the drill.
        let sideways =
            (cutting * conditions.sin_rake + thrust * conditions.cos_rake).floored(0.0) * conditions.tan_inclination;
        if let Some(edge) = law.edge_forces() {
            (cutting, thrust) = (cutting + edge.cutting, thrust + edge.thrust);
        }
        let mut force = self.up * thrust - self.forward * cutting - element.tangent * sideways;
        if let Some(Wear { line_load, friction }) = wear {
            // The land lies in the cut surface, where its width is that on the flank times cos(clearance).
            let normal = line_load * (-element.flank().dot(self.forward)).floored(0.0);
            force = force + self.up * normal - self.direction * (normal * friction);
        }
        let is_cutting = thickness.constant(THINNEST_CHIP).below(thickness);
        Cut { force: force * T::select(is_cutting, element.length, thickness.zero()), conditions }
    }

    /// The sine of the angle between the flank and the cut surface.
    #[inline(always)]
    pub fn sin_clearance(&self, element: &Element<T>) -> T {
        element.flank().dot(self.up)
    }
}

impl<T: Real> Cut<T> {
    /// In N·m, against the rotation.
    #[inline(always)]
    pub fn torque(&self, element: &Element<T>) -> T {
        (element.position.y * self.force.x - element.position.x * self.force.y) * 1e-3
    }
}
