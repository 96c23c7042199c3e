//! Spots, blind pilots, tilted faces and pecks against the volume that they leave, and against the plain hole.

use super::*;
use crate::engine::hole::Course;
use crate::engine::loads::Pass;
use crate::engine::stroke::Stroke;
use crate::geometry::edge::Edge;
use crate::job::keys::Key;
use crate::numeric::stats::{seeded, spaced};
use std::f64::consts::TAU;

/// The chips' sections times their travel, in mm³. The centre presses its share aside.
fn chip_volume(plan: &Plan) -> f64 {
    let (design, edge) = (plan.design(), Edge::new(&plan.design()));
    let course = Course::of(&design, &Stroke::new(&design, &edge)).unwrap();
    let rate = |moment: &crate::engine::hole::Moment| {
        let (pass, mut rate, mut lips) = (Pass::steady(&design, &edge, moment.layer), 0.0, 1);
        course.visit(moment, |bite| {
            let (cutter, depth) = (bite.cutter, bite.cutter.chips[bite.lip] * bite.chip);
            let cut = cutter.kinematics.cut(1.0, depth, &pass.contact(cutter.zone, 1.0)).conditions;
            rate += bite.length * cutter.length * cut.thickness * cut.speed() / 0.06 / cut.tan_inclination.hypot(1.0);
            lips = lips.max(bite.lip + 1);
        });
        rate * if design.is_tilted() || edge.lips.is_some() { 1.0 } else { (plan.flutes / lips) as f64 }
    };
    let samples: Vec<[f64; 2]> = course.moments().iter().map(|moment| [moment.time, rate(moment)]).collect();
    samples.windows(2).map(|pair| (pair[1][0] - pair[0][0]) * (pair[0][1] + pair[1][1]) / 2.0).sum()
}

/// What stands between the faces within the drill's reach, from the keys alone.
fn plate_volume(plan: &Plan) -> f64 {
    let (design, value) = (plan.design(), |key: Key| plan.design().value(key));
    let thickness: f64 = (0..design.layer_count()).filter_map(|layer| design.thickness(layer)).sum();
    let reach = Edge::new(&design).lips.map_or(design.diameter() / 2.0, |lips| lips.sorted_reaches()[lips.count - 1]);
    let column = |radius: f64, angle: f64| {
        let cone = |size: Key, included: Key, tip: f64| {
            if radius < value(size) / 2.0 { tip - radius / (value(included) / 2.0).to_radians().tan() } else { -1e9 }
        };
        let spot = cone(
            Key::SpotDiameter,
            Key::SpotAngle,
            value(Key::SpotDiameter) / 2.0 / (value(Key::SpotAngle) / 2.0).to_radians().tan(),
        );
        let pilot = cone(Key::PilotDiameter, Key::PilotPointAngle, design.get(Key::PilotDepth).unwrap_or(1e9));
        let [top, bottom] =
            [Key::EntryAngle, Key::ExitAngle].map(|key| radius * angle.cos() * value(key).to_radians().tan());
        (thickness + bottom - top.max(spot).max(pilot)).max(0.0) * radius
    };
    let middles =
        |size: f64, count: usize| spaced(0.5, count as f64 - 0.5, count).map(move |place| size * place / count as f64);
    middles(reach, 2000).flat_map(|radius| middles(TAU, 60).map(move |angle| column(radius, angle))).sum::<f64>()
        * reach
        * TAU
        / 120_000.0
}

#[test]
fn the_chips_are_the_volume_removed() {
    let (mut random, mut worst) = (seeded(16), 0.0f64);
    for (feature, _) in [("", "")].iter().chain(&FEATURES) {
        for case in 0..12 {
            let drill = ordinary_drill(&mut random);
            let mut between = |low: f64, high: f64| random.random_range(low..high);
            let parts = [
                format!("spot_diameter={}% spot_angle={}", between(20.0, 110.0), between(80.0, 150.0)),
                format!("pilot_diameter={}% pilot_depth={}%", between(10.0, 60.0), between(30.0, 190.0)),
                format!("entry_angle={} exit_angle={}", between(-55.0, 55.0), between(-30.0, 30.0)),
                format!("cycle.type={} peck={}% back_off=3%", ["peck", "chip-break"][case % 2], between(10.0, 80.0)),
                "pilot_diameter=25%".to_owned(),
            ];
            let chosen = (0..parts.len()).filter(|part| *part == case || (case >= 5 && between(0.0, 1.0) < 0.5));
            let plate = if case == 11 {
                "layer_1_material=6061 layer_1_thickness=50% layer_2_material=C45 layer_2_thickness=100% layer_2_feed=1%"
            } else {
                "thickness=150%"
            };
            let changes = format!(
                "{drill} {feature} {plate} {}",
                chosen.map(|part| parts[part].as_str()).collect::<Vec<_>>().join(" ")
            );
            let plan = plan(&changes);
            let (chips, plate) = (chip_volume(&plan), plate_volume(&plan));
            worst = worst.max((chips / plate - 1.0).abs());
            assert_close([chips], [plate], 0.005, &changes);
        }
    }
    println!("the largest miss is {:.3} %", 100.0 * worst);
}

#[test]
fn neutral_values_give_the_plain_hole() {
    const NEUTRAL: [&str; 5] = [
        "spot_diameter=0",
        "entry_angle=0 exit_angle=0",
        "pilot_depth=100xD",
        "cycle.type=peck peck=100xD",
        "cycle.type=plain dwell=0",
    ];
    const NEARLY: [&str; 3] = ["spot_diameter=0.00001", "entry_angle=0.00001 exit_angle=0.00001", "dwell=0.00001"];
    let (mut random, shown) = (seeded(17), Output::shown(crate::engine::outputs::Shown::Detail, false));
    for (feature, _) in [("", "")].iter().chain(&FEATURES) {
        for hole in ["thickness=250%", "thickness=250% pilot_diameter=30%", "thickness=10%"] {
            let drill = format!("{} {feature} {hole}", ordinary_drill(&mut random));
            let outputs = |change: &str| {
                let plan = plan(&format!("{drill} {change}"));
                crate::engine::hole::evaluate(
                    &plan.design(),
                    &Edge::new(&plan.design()),
                    crate::engine::outputs::Effort::FULL,
                )
                .unwrap()
                .outputs()
            };
            let plain = outputs("");
            for (change, changed) in NEUTRAL.map(|change| (change, outputs(change))) {
                assert!(shown.iter().all(|output| changed[*output] == plain[*output]), "{drill} {change}");
            }
            // There every element's chip grows over a pass, which takes a little longer.
            for (change, changed) in
                NEARLY.map(|change| (change, outputs(change))).into_iter().filter(|_| !hole.ends_with("=10%"))
            {
                let figures =
                    [Output::Thrust, Output::Torque, Output::PeakThrust, Output::PeakTorque, Output::CycleTime];
                assert_close(
                    figures.map(|output| changed[output]),
                    figures.map(|output| plain[output]),
                    0.01,
                    &format!("{drill} {change}"),
                );
            }
        }
    }
}

#[test]
fn one_lip_alone_in_the_cut_gives_its_whole_sideways_force() {
    // At 60° the face's high side takes one lip's outer part while the other is still in the air.
    let (tilted, square) = (simulate("entry_angle=60"), simulate(""));
    let (history, torque) = (&tilted.history, square.summary.torque);
    let early = (0..history.len())
        .filter(|moment| history.depths()[*moment] < -4.0 && history.loads(*moment).torque() > 0.02 * torque);
    let arms: Vec<f64> =
        early.map(|moment| 1e3 * history.loads(moment).torque() / history.loads(moment).radial_force()).collect();
    assert!(arms.len() > 20 && arms.iter().all(|arm| (3.3..5.0).contains(arm)), "{arms:?}");
    assert_close(
        [tilted.touch.depth],
        [(24.4f64.sqrt() - 0.775 / 55f64.to_radians().tan()) / 59f64.to_radians().tan() - 5.0 * 3f64.sqrt()],
        1e-3,
        "the corner touches first",
    );
    assert!(tilted.outputs[Output::SafetyFactor] < 0.5 * square.outputs[Output::SafetyFactor]);
}

#[test]
fn a_round_shank_bends_as_beam_theory_says() {
    let run = simulate("entry_angle=20 flute_length=12 depth=8 overhang=400");
    let stress = run.outputs[Output::PeakRadialForce] * 400.0 * 32.0 / (std::f64::consts::PI * 1000.0);
    assert_close([run.outputs[Output::MaxStress]], [stress], 1e-6, "32 F L / π D³");
}

#[test]
fn a_step_drill_in_a_thin_stack_has_its_phases() {
    let run = simulate(
        "step_1_diameter=6 step_1_length=12 layer_1_material=6061 layer_1_thickness=3 layer_2_material=C45 layer_2_thickness=3",
    );
    let through = ["entry", "steady", "transition", "steady", "breakthrough"];
    assert_eq!(
        Vec::from_iter(run.history.phases.iter().map(|phase| phase.name)),
        [&through[..], &["air"], &through].concat()
    );
}
