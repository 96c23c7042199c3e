//! Taking keys out of a job.

use crate::harness::*;
use drillforce::{Error, Job};

fn example(name: &str) -> Job {
    Job::from_path(project(&format!("configs/drills/{name}.toml"))).unwrap()
}

#[test]
fn unsetting_undoes_setting_for_every_kind_of_key() -> Result<(), Error> {
    let plain = Job::from_toml(
        "drill.diameter = 10\nworkpiece.material = 'C45'\ncutting = { feed = 0.2, cutting_speed = 22 }",
    )?;
    let path = |file: &str| project(file).display().to_string();
    for (key, value) in [
        ("pilot_diameter", "3"),
        ("name", "other"),
        ("substrate", "carbide"),
        ("cycle.type", "peck"),
        ("chisel_model", "indentation"),
        ("torque_curve", "[[0, 40], [6000, 10]]"),
        ("measured_edge", &path("configs/edges/lund-12mm.csv")),
        ("mesh", &path("tests/formats/1-mesh/drill.ply")),
        ("mesh_unit", "in"),
        ("drill.steps.2.diameter", "6"),
        ("layer_1_thickness", "4"),
        ("workpiece.layers.3.material", "304"),
        ("material.kc11", "900"),
        ("material.wear_friction", "0.3"),
    ] {
        let mut job = plain.clone();
        assert_ne!(job.set(key, value)?.to_toml(), plain.to_toml(), "{key}");
        assert_eq!(job.unset(key)?.to_toml(), plain.to_toml(), "{key}");
        assert_eq!(job.simulate()?.to_json(), plain.simulate()?.to_json(), "{key}");
    }
    assert_eq!(plain.clone().unset("pilot_diameter")?.to_toml(), plain.to_toml());
    assert!(plain.clone().unset("material")?.simulate().unwrap_err().to_string().contains("material"));
    Ok(())
}

#[test]
fn one_constant_goes_and_the_others_stay() -> Result<(), Error> {
    let mut job = example("jobber-10mm-c15");
    let expected = job.clone().set("material.mc", 0.3)?.to_toml();
    assert_eq!(job.set("material.kc11", 900)?.set("material.mc", 0.3)?.unset("material.kc11")?.to_toml(), expected);

    let with_law = |more: &str| {
        let material = format!("{{ name = 'own', hardness = 200, law.kienzle = {{ kc11 = 1500, mc = 0.2{more} }} }}");
        example("jobber-10mm-c15").set("material", material).cloned()
    };
    for (constant, value) in [("kt11", 300.0), ("mt", 0.1), ("rake_c", 0.1), ("hss_factor", 1.5), ("speed_c", 0.2)] {
        let mut stated = with_law(&format!(", {constant} = {value}"))?;
        let left_out = with_law("")?.simulate()?.thrust_n();
        assert_ne!(stated.simulate()?.thrust_n(), left_out, "{constant}");
        assert_eq!(stated.unset(&format!("material.{constant}"))?.simulate()?.thrust_n(), left_out, "{constant}");
    }
    Ok(())
}

#[test]
fn steps_layers_and_sections_go_whole() -> Result<(), Error> {
    let mut stack = example("stack");
    let text = stack.unset("workpiece.layers.1")?.to_toml();
    assert!(text.matches("[[workpiece.layers]]").count() == 1 && text.contains("thickness = 6"), "{text}");
    assert!(!text.contains("material = \"6061\"") && !text.contains("feed = 0.12"), "{text}");
    assert!(stack.unset("layers")?.set("material", "C45")?.simulate().is_ok());
    for (name, key, gone) in
        [("step-drill", "drill.steps", "steps"), ("machine", "machine", "[machine]"), ("pecked", "cycle", "[cycle]")]
    {
        let mut job = example(name);
        let before = job.to_toml();
        let after = job.unset(key)?.to_toml();
        assert!(after.len() < before.len() && !after.contains(gone) && job.simulate().is_ok(), "{key}: {after}");
    }
    Ok(())
}

#[test]
fn the_command_unsets_before_it_sets_and_names_a_slip() {
    let folder = Folder::new();
    assert_eq!(
        folder.loads(&format!("{JOBBER} --set helix_angle=20 --unset helix_angle")),
        folder.loads(&format!("{JOBBER} --set helix_angle=20"))
    );
    assert_eq!(folder.json("sweep configs/drills/sweep.toml --unset sweep --vary feed=0.1,0.2")["designs"], 2);
    for (key, part) in [
        ("pont_angle", "point_angle"),
        ("material.kc12", "kc11"),
        ("material.kc11", "has no default"),
        ("drill.steps.1", "there is no drill.steps.1"),
        ("drill.steps.0", "count from 1"),
    ] {
        folder.refuses(&format!("run {JOBBER} --unset {key}"), &["--unset", part]);
    }
    folder.refuses(&format!("fit {C15} --unset feed"), &["--unset changes a job"]);
}
