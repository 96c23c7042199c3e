use crate::harness::*;

const FUSION: &str = "configs/libraries/example-fusion.json";

#[test]
fn fusion_drills_become_jobs_with_their_guesses_marked() {
    let folder = Folder::new();
    let imported = folder.json(&format!("import {FUSION} --out jobs --set material=42CrMo4"));
    assert!(imported["imported"] == 2 && imported["skipped"] == 2 && imported["skipped_kinds"]["spot drill"] == 1);
    let inch = folder.json("run jobs/1-4-jobber.toml");
    assert_close(
        ["diameter_mm", "feed_mm_rev", "spindle_speed_rpm"].map(|key| number(&inch[key])),
        [6.35, 0.1016, 1000.0],
        1e-9,
    );
    let assumed = inch["assumed"].to_string();
    assert!(
        assumed.contains("helix_angle")
            && assumed.contains("web_thickness")
            && !assumed.contains("point_angle")
            && !assumed.contains("material")
    );
    assert!(folder.read("jobs/8.5-mm-carbide.toml").contains("substrate = \"carbide\""));
    let text = folder.read(FUSION);
    for saved in encodings(&text).into_iter().chain([zipped(&[("tools.json", text.as_bytes(), 1)])]) {
        folder.write("library.tools", saved);
        assert_eq!(folder.json("import library.tools --set material=42CrMo4")["jobs"], imported["jobs"]);
    }
}

#[test]
fn freecad_bits_and_libraries_are_read() {
    let folder = Folder::new();
    folder.write("mill.fctb", r#"{"shape": "endmill.fcstd", "parameter": {"Diameter": "5 mm"}}"#);
    folder.write(
        "inch.fctb",
        r#"{"name": "../x", "shape-type": "Drill", "parameter": {"Diameter": "0.2500 \"", "Flutes": "0"}}"#,
    );
    folder.write("all.fctl", r#"{"tools": [{"path": "mill.fctb"}, {"path": "inch.fctb"}, {"path": "inch.fctb"}, {"path": "configs\\libraries\\example-freecad.fctb"}, {"path": "gone.fctb"}]}"#);
    let imported = folder.json("import all.fctl --out jobs");
    assert!(imported["skipped"] == 2 && imported["warnings"].to_string().contains("gone.fctb"));
    for (job, diameter) in [("x", 6.35), ("x-2", 6.35), ("6-8-mm-tap-drill", 6.8)] {
        assert_eq!(folder.json(&format!("run jobs/{job}.toml"))["diameter_mm"], diameter);
    }
    folder.refuses("import mill.fctb", &["no drill", "1 × endmill"]);
}

#[test]
fn an_edited_job_is_never_overwritten() {
    let folder = Folder::new();
    folder.run(&format!("import {FUSION} --out jobs"));
    folder.run(&format!("import {FUSION} --out jobs"));
    folder.write("jobs/1-4-jobber.toml", "# mine");
    folder.refuses(&format!("import {FUSION} --out jobs"), &["already exists"]);
    folder.write("broken.json", "{\n\"data\": [,]}");
    folder.refuses("import broken.json", &["broken.json:2"]);
}
