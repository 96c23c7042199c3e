//! The drill in space, ready to be shaded: its surface near the tip, and its edges with their loads. In radii.

use super::figure::colour::{Colour, GREY, Scale};
use super::plots::edge::load_scale;
use crate::engine::cutting::profile::Along;
use crate::geometry::edge::Edge;
use crate::geometry::solid::{Surface, edge_turns};
use crate::numeric::vector::{Vector, vector};
use crate::study::simulation::Simulation;
use crate::units::display::UnitSystem;
use crate::units::{Dimension, Load};
use std::collections::HashMap;
use std::f64::consts::TAU;

/// How much of the body is built above the last corner.
const HEIGHT: f64 = 6.0;
/// The cosine of the sharpest bend across which the shading is smooth: 22°.
const SMOOTH: f64 = 0.927;
const MOST_NEIGHBOURS: usize = 48;

pub struct Scene {
    pub triangles: Vec<[Vector<f64>; 3]>,
    /// At each corner, facing either way.
    pub normals: Vec<[Vector<f64>; 3]>,
    /// Smooth stretches of every flute's edge.
    pub edges: Vec<Vec<(Vector<f64>, Colour)>>,
    pub scale: Scale,
    /// Of the last corner.
    pub height: f64,
    /// What turns the engine's `y` into the true one: −1 for a right-hand drill.
    pub hand: f64,
}

fn normals(triangles: &[[Vector<f64>; 3]]) -> Vec<[Vector<f64>; 3]> {
    let own: Vec<Vector<f64>> = triangles.iter().map(|[a, b, c]| (*b - *a).cross(*c - *a).unit()).collect();
    let (key, mut meeting) =
        (|at: &Vector<f64>| [at.x, at.y, at.z].map(f64::to_bits), HashMap::<_, Vec<Vector<f64>>>::new());
    for (corners, normal) in triangles.iter().zip(&own) {
        corners.iter().for_each(|at| meeting.entry(key(at)).or_default().push(*normal));
    }
    let smoothed = |at: &Vector<f64>, own: Vector<f64>| {
        let alike = meeting[&key(at)].iter().take(MOST_NEIGHBOURS).filter(|other| other.dot(own).abs() > SMOOTH);
        alike.fold(own * 1e-3, |sum, other| sum + *other * other.dot(own).signum()).unit()
    };
    triangles.iter().zip(&own).map(|(corners, own)| corners.each_ref().map(|at| smoothed(at, *own))).collect()
}

impl Scene {
    /// A mesh is shown as it was given. `None` if a drill from keys has no solid.
    pub fn new(simulation: &Simulation, units: UnitSystem) -> Option<Self> {
        let (design, recognised, profile) =
            (simulation.design(), simulation.plan.spec.recognised_drill(), &simulation.profile);
        let (radius, edge) = (design.diameter() / 2.0, Edge::as_ground(&design));
        let (height, hand) = (edge.heights()[1] / radius, if simulation.plan.spec.is_left_hand() { 1.0 } else { -1.0 });
        let (triangles, turns): (Vec<_>, _) = match recognised {
            Some(recognised) => (
                recognised
                    .preview
                    .iter()
                    .map(|corners| corners.map(|[x, y, z]| vector(x.into(), f64::from(y) * hand, z.into())))
                    .collect(),
                Vec::new(),
            ),
            None => {
                let layout = &simulation.body.as_ref()?.body.layout;
                let surface = Surface::new(&design, layout, (height + HEIGHT) * radius)?;
                (
                    surface.corners().map(|corners| corners.map(|at| at * radius.recip())).collect(),
                    edge_turns(&edge, layout),
                )
            }
        };
        let (scale, flutes) = (load_scale(simulation, Load::Thrust, units), design.plan.flutes);
        let of_lip = |(stretch, lip): (usize, usize)| {
            let (stretch, middle) = (&profile[stretch], profile[stretch].ends(Along::Radius).iter().sum::<f64>() / 2.0);
            let part = design.section_at(middle);
            let turn = (turns.get(part).unwrap_or(&0.0) - TAU * lip as f64 / flutes as f64).sin_cos();
            let point = |sample: usize| {
                let [x, y, z] =
                    [Along::X, Along::Y, Along::Height].map(|column| stretch.column(column)[sample] / radius);
                let (at, load) = (vector(x, y, z).turned(turn), flutes as f64 * stretch.lip_thrust(lip)[sample]);
                (
                    vector(at.x, at.y * hand, at.z),
                    if stretch.is_cutting {
                        scale.colour(units.convert(Dimension::ForcePerLength, load))
                    } else {
                        GREY
                    },
                )
            };
            (0..stretch.column(Along::X).len()).map(point).collect()
        };
        let edges =
            (0..profile.len()).flat_map(|stretch| (0..flutes).map(move |lip| (stretch, lip))).map(of_lip).collect();
        Some(Self { normals: normals(&triangles), triangles, edges, scale, height, hand })
    }
}
