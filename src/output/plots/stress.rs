//! The body's section, coloured by its stress at the worst moment of the hole.

use super::axis;
use super::outline::{dashed_circle, outlined, points};
use crate::body::elasticity::Solution;
use crate::outline::PlanePoint;
use crate::output::figure::bands::Bands;
use crate::output::figure::colour::{self, WHITE};
use crate::output::figure::{Figure, Mark, Panel};
use crate::study::simulation::Simulation;
use crate::units::Dimension::{Force, Length, Pressure, Torque};
use crate::units::display::{UnitSystem, rounded};

/// Of all lands, with each six-node triangle as four plain ones. Nodes are numbered land by land.
fn triangles(Solution { mesh, outline, .. }: &Solution) -> Vec<[usize; 3]> {
    let on_land = |land: usize| {
        let number = move |node: usize| match mesh.twins[node] {
            Some(twin) => (land + 1) % outline.flutes * mesh.nodes.len() + twin,
            None if node == 0 => 0,
            None => land * mesh.nodes.len() + node,
        };
        let quarters = |&[a, b, c, ab, bc, ca]: &[usize; 6]| [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
        mesh.triangles.iter().flat_map(quarters).map(move |triangle| triangle.map(number))
    };
    (0..outline.flutes).flat_map(on_land).collect()
}

pub fn figure(simulation: &Simulation, units: UnitSystem) -> Option<Figure> {
    let assessment = simulation.body.as_ref()?;
    let (worst, solution) = (assessment.body.worst.as_ref()?, assessment.solution.as_ref()?);
    let (outline, scale) = (&solution.outline, PlanePoint::from(units.convert(Length, worst.radius)));
    let stresses = solution.stresses(worst.loads.thrust, 1e3 * worst.loads.torque / worst.radius);
    let values: Vec<f64> =
        stresses.iter().map(|stress| units.convert(Pressure, stress / worst.radius.powi(2))).collect();
    let turns = || (0..outline.flutes).map(|lands| outline.turn(lands) * scale);
    let nodes: Vec<_> = turns().flat_map(|turn| points(&solution.mesh.nodes, turn)).collect();
    let highest = Some(units.convert(Pressure, worst.unbent)).filter(|highest| *highest > 0.0)?;
    let bands = Bands { nodes: &nodes, triangles: &triangles(solution), values: &values.repeat(outline.flutes) };
    let (marks, colours) = bands.marks(units.label("Von Mises stress", Pressure), highest);
    let mut panel = Panel::new(axis("x", Length, units), axis("y", Length, units)).with(marks);
    let [_, rim] = outlined(points(&outline.whole(), scale), WHITE);
    panel = panel.with([rim, dashed_circle(scale.re)]);
    panel = panel.with(outline.holes().iter().flat_map(|hole| outlined(points(hole, scale), WHITE)));
    let peak = solution.mesh.nodes[solution.read_nodes().max_by(|a, b| values[*a].total_cmp(&values[*b]))?];
    panel.add(Mark::dots(turns().flat_map(|turn| points(&[peak], turn)), colour::series(3), 0).labelled("The peak"));
    let panel = Panel { is_to_scale: true, colour_bar: Some(colours), ..panel };
    let [thrust, torque] = [(Force, worst.loads.thrust), (Torque, worst.loads.torque)]
        .map(|(dimension, load)| units.show(dimension, rounded(load, 3)));
    let place = if worst.height > 0.0 {
        format!("{} above the tip", units.show(Length, worst.height))
    } else {
        "behind the point".to_owned()
    };
    let bent = if worst.bending > 0.0 {
        format!(
            " Bending on the tilted face adds up to {}, which is not drawn.",
            units.show(Pressure, rounded(worst.bending, 3))
        )
    } else {
        String::new()
    };
    let note = format!(
        "The section {place}, at the worst moment of the hole: {thrust} and {torque}. The sharp corner behind the margin is left out of the peak.{bent}"
    );
    Some(Figure::grid("stress", format!("{}: stress in the body", simulation.name), 1, [panel]).noted(note))
}
