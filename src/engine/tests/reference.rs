//! An independent NumPy implementation, and the closed forms of Zhang et al.

use super::*;
use crate::engine::cutting::loads::Loads;
use crate::engine::cutting::pass::Sample;
use crate::engine::hole::Site;
use crate::geometry::element::Zone;
use crate::geometry::span::Span;
use crate::job::setting::Address;
use crate::numeric::stats::interpolate;
use std::collections::HashMap;

pub fn rows(text: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn steady_loads_match_the_reference() {
    let cases = rows(include_str!("../../../tests/reference/steady.csv"));
    assert_eq!(cases.len(), 20);
    for row in cases {
        let material = match row["law"].as_str() {
            "kienzle" => KIENZLE,
            "shear_plane" => "material=Ti6Al4V-bank material.hardness=130",
            _ => {
                "material={hardness=130,law.log_linear={normal=[5.549,-0.359,-0.097,1.338],friction=[3.734,-0.679,-0.064,-0.217]}}"
            }
        };
        let is_key = |(key, value): &(&String, &String)| !value.is_empty() && Address::find(key).is_some();
        let keys: String = row.iter().filter(is_key).map(|(key, value)| format!(" {key}={value}")).collect();
        let simulation = simulate(&format!("{material}{keys}"));
        let expected =
            |part: &str| ["thrust_n", "torque_nm"].map(|load| row[&format!("{part}_{load}")].parse().unwrap());
        assert_close(simulation.summary.loads(), expected("total"), 0.002, &row["case"]);
        for zone in Zone::ALL {
            assert_close(simulation.zone(zone), expected(zone.name()), 0.002, &row["case"]);
        }
    }
}

/// The reference gives an element its full chip from the moment that it touches. A chip that grows over one pass gives
/// the same loads a part of that pass later.
#[test]
fn entry_into_a_pilot_hole_matches_the_reference() {
    let plan = plan("pilot_diameter=3");
    let (design, edge) = (plan.design(), Edge::new(&plan.design()));
    let hole = Hole::new(&design, &edge).unwrap();
    let (pass, lip) = (hole.steady_pass(0), edge.spans[1]);
    let history = hole.history();
    let (times, totals) = (history.times().to_vec(), history.totals().map(|total| total.to_vec()));
    let at_full_chip = |time: f64| {
        let reached = lip.range_between(0.0, hole.first_contact().depth + time * pass.motion.feed_rate());
        let mut loads = Loads::none(0.0);
        pass.add_spans(&[Span { range: reached, ..lip }], &mut loads, None);
        loads.totals()
    };
    for row in rows(include_str!("../../../tests/reference/entry.csv")) {
        let [time, thrust, torque] = ["time_s", "thrust_n", "torque_nm"].map(|key| row[key].parse().unwrap());
        assert_close(at_full_chip(time), [thrust, torque], 0.002, &row["time_s"]);
        // A chip that has grown for the share s of a pass takes s^(1 − m) of its load, which is a lag of (1 − m) / (2 − m).
        let lags = ByLoad { thrust: 0.61 / 1.61, torque: 0.78 / 1.78 }.map(|passes| passes * 60.0 / 1400.0);
        let found = Load::ALL.map(|load| interpolate(&times, &totals[load], time + lags[load]));
        assert_close(found, [thrust, torque], 0.01, &row["time_s"]);
    }
}

#[test]
fn the_engaged_radius_follows_eq_10() {
    let plan = plan("pilot_diameter=3");
    let (design, (pilot, web)) = (plan.design(), (1.5_f64, 0.775_f64));
    let edge = Edge::new(&design);
    let hole = Hole::new(&design, &edge).unwrap();
    for time in [0.05, 0.3, 0.6, 0.9] {
        let state = hole.state_at(Site::at(hole.first_contact().depth + time * design.motion(0).feed_rate()));
        // Σ r dr = (r² − r_s²) / 2, which the rule integrates exactly on a straight lip.
        let mut moment = 0.0;
        let mut observe = |sample: Sample<f64>| {
            moment += sample.element.position.plan_dot(sample.element.tangent) * sample.element.length
        };
        hole.elements_at(1, &state, Some(&mut observe));
        let delta = time * 0.2 * 700.0 * 59f64.to_radians().tan() / 60.0;
        let expected = (pilot.powi(2) + 2.0 * delta * (pilot.powi(2) - web.powi(2)).sqrt() + delta.powi(2)).sqrt();
        assert_close([(pilot.powi(2) + 2.0 * moment).sqrt()], [expected], 1e-9, "eq. 10");
    }
}

#[test]
fn the_lip_has_zhangs_angles() {
    for (diameter, web, point, helix) in
        [(18.0, 3.0, 118.0, 30.0), (6.0, 1.5, 140.0, 12.0), (10.0, 1.0, 90.0, 40.0_f64)]
    {
        let plan = plan(&format!("diameter={diameter} web_thickness={web} point_angle={point} helix_angle={helix}"));
        let edge = Edge::new(&plan.design());
        let (lip, big_r, w, (sin, cos), tan_helix) = (
            edge.spans[1],
            diameter / 2.0,
            web / 2.0,
            f64::to_radians(point / 2.0).sin_cos(),
            helix.to_radians().tan(),
        );
        for (index, r) in [1.0 / 3.0, 2.0 / 3.0, 1.0].map(|share| share * big_r).into_iter().enumerate() {
            let angles = lip.element(lip.path.parameter_at_radius(r), 1.0, edge.point.twist).static_angles();
            let x = f64::sqrt(r * r - w * w);
            let rake = tan_helix * (x + w * w * cos * cos / x) / (big_r * sin) - w * cos / x;
            let expected =
                [(r / big_r * tan_helix).atan(), (-w / r * sin).asin(), (sin / cos * x / r).atan(), rake.atan()]
                    .map(f64::to_degrees);
            assert_close(
                [(edge.point.twist * r).atan().to_degrees(), angles.inclination, angles.edge, angles.normal_rake],
                expected,
                1e-9,
                "closed forms",
            );
            if diameter == 18.0 {
                assert_close(
                    [angles.normal_rake, angles.inclination],
                    [[-4.900, -25.378], [17.197, -12.374], [30.204, -8.213]][index],
                    2e-4,
                    "worked example",
                );
            }
        }
    }
}

#[test]
fn the_other_chisel_models_follow_their_equations() {
    let lips = simulate("").zone(Zone::Lip);
    assert_close(loads("model.chisel=indentation"), [lips.thrust + 936.7, lips.torque], 1e-4, "eq. 7 and 8");
    assert_close(loads("model.chisel=proportional"), [2.5 * lips.thrust, 1.67 * lips.torque], 1e-12, "eq. 19");
}

#[test]
fn a_chisel_law_governs_the_chisel_edge_alone() {
    let with_law = KIENZLE.replace("}}", "},chisel_law.kienzle={kc11=3800,mc=0.22,kt11=1520}}");
    let thrusts = |changes: &str| Zone::ALL.map(|zone| simulate(changes).zone(zone).thrust);
    let (plain, doubled) = (thrusts("chisel_length=1"), thrusts(&format!("chisel_length=1 {with_law}")));
    assert_close(doubled, [plain[0], plain[1], 2.0 * plain[2], plain[3]], 1e-9, "chisel law");
}

#[test]
fn a_standard_chisel_edge_carries_half_to_two_thirds_of_the_thrust() {
    let simulation = simulate("material=C15");
    let share =
        (simulation.zone(Zone::Chisel).thrust + simulation.zone(Zone::Centre).thrust) / simulation.summary.thrust;
    assert!((0.5..=0.65).contains(&share), "{share}");
}

#[test]
fn speed_and_ploughing_match_the_reference() {
    let law = "kc11=1500,mc=0.22,kt11=750,mt=0.12,rake_c=0.7,rake_t=2,speed_c=0.1,speed_t=0.08,ploughing_c=450,ploughing_t=1800";
    let cases = rows(include_str!("../../../tests/reference/ploughing.csv"));
    assert_eq!(cases.len(), 8);
    for row in cases {
        let is_key = |(key, value): &(&String, &String)| !value.is_empty() && Address::find(key).is_some();
        let keys: String = row.iter().filter(is_key).map(|(key, value)| format!(" {key}={value}")).collect();
        let found = loads(&format!("material={{hardness=190,law.kienzle={{{law}}}}}{keys}"));
        println!("{}: {found:?}", row["case"]);
        assert_close(found, Load::ALL.map(|load| row[&load.key()].parse().unwrap()), 0.002, &row["case"]);
    }
}

#[test]
fn a_chamfer_wider_than_the_contact_is_a_blunter_face() {
    let thinning = |changes: &str| simulate(&format!("chisel_length=0.3 {changes}")).zone(Zone::Thinning);
    let chamfered = thinning("thinning_rake=5 edge_chamfer=0.5 edge_chamfer_angle=25");
    assert_close(chamfered, thinning("thinning_rake=-20"), 1e-9, "whole contact");
    // Half of a contact of three chips of 0.1 mm.
    assert_close(thinning("edge_chamfer=0.15 edge_chamfer_angle=20"), thinning("thinning_rake=-10"), 0.003, "half");
    assert_close(loads("edge_chamfer=0"), loads(""), 1e-12, "none");
}

#[test]
fn hardness_scales_every_law_and_the_centre_in_proportion() {
    for law in LAWS {
        let own = plan(law).materials[0].hardness;
        let [soft, hard] = [own, 2.0 * own].map(|hardness| simulate(&format!("{law} hardness={hardness}")));
        assert_close(soft.summary.loads(), loads(law), 1e-12, law);
        assert_close(hard.zone(Zone::Lip), soft.zone(Zone::Lip).map(|load| load * 2f64.powf(0.6)), 1e-9, law);
        assert_close(hard.zone(Zone::Centre), soft.zone(Zone::Centre).map(|load| 2.0 * load), 1e-9, law);
        let worn = plan(&format!("{law} flank_wear=0.2 hardness={}", 2.0 * own));
        assert_close(loads_of(&worn.with_material(&worn.material_as_cut().into())), loads_of(&worn), 1e-9, law);
    }
}
