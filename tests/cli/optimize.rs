use crate::harness::*;

const KEYS: [(&str, &str, &str); 3] = [
    ("feed", "0.05..0.4", "0.05:0.4:0.005"),
    ("cutting_speed", "10..40", "10:40:1"),
    ("helix_angle", "15..40", "15:40:0.5"),
];

fn search(more: &str) -> String {
    format!("optimize {JOBBER} {} {more}", KEYS.map(|(key, range, _)| format!("--vary {key}={range}")).join(" "))
}

/// Thrust, power, smallest wedge angle and removal rate over a fine grid.
fn grid(folder: &Folder) -> Vec<[f64; 4]> {
    folder.json(&format!(
        "sweep {JOBBER} {} --table grid.csv",
        KEYS.map(|(key, _, steps)| format!("--vary {key}={steps}")).join(" ")
    ));
    folder
        .rows("grid.csv")
        .iter()
        .map(|row| {
            ["thrust_n", "power_kw", "min_wedge_angle_deg", "removal_rate_cm3_min"].map(|key| row[key].parse().unwrap())
        })
        .collect()
}

#[test]
fn every_method_beats_a_fine_grid_and_saves_a_job_that_keeps_the_limits() {
    let folder = Folder::new();
    let best_on_grid = grid(&folder)
        .iter()
        .filter(|[thrust, power, wedge, _]| *thrust <= 2000.0 && *power <= 0.6 && *wedge >= 45.0)
        .map(|row| row[3])
        .fold(0.0, f64::max);
    for method in ["ga", "pso", "sa"] {
        let found = folder.json(&search(&format!("--maximize removal_rate --limit 'thrust_n<=2 kN' --limit 'power<=0.6' --limit 'min_wedge_angle>=45' --method {method} --save best.toml")));
        let hole = folder.json("run best.toml");
        assert_at_most(
            [loads(&hole)[0], number(&hole["power_kw"]), 45.0, best_on_grid],
            [2000.0, 0.6, number(&hole["min_wedge_angle_deg"]), number(&hole["removal_rate_cm3_min"])],
        );
        assert_close(loads(&found["best"]), loads(&hole), 1e-9);
        assert_eq!(found["active_limits"].as_array().unwrap().len(), 3, "{method}");
    }
}

#[test]
fn no_design_of_a_fine_grid_beats_the_pareto_front() {
    let folder = Folder::new();
    let (found, grid) =
        (folder.json(&search("--maximize removal_rate --minimize thrust --out out --plot-format svg")), grid(&folder));
    let front = found["front"].as_array().unwrap();
    for point in front {
        let (thrust, rate) = (loads(point)[0], number(&point["removal_rate_cm3_min"]));
        assert!(!grid.iter().any(|row| row[0] < thrust * 0.9999 && row[3] > rate * 1.0001), "{point}");
    }
    assert!(front.len() >= 20 && folder.rows("out/pareto.csv").len() == front.len() && folder.has("out/pareto.svg"));
    assert!(found["active_bounds"].to_string().contains("drill.helix_angle"));
}

#[test]
fn words_can_be_searched_and_the_machine_always_holds() {
    let folder = Folder::new();
    let best = &folder.json(
        "optimize configs/drills/machine.toml --vary material=304,6061,C45 --vary feed=0.05..2 --maximize removal_rate",
    )["best"];
    assert!(best["material"] == "6061" && (0.999..=1.0).contains(&number(&best["machine_use"])), "{best}");
}

#[test]
fn it_says_when_nothing_is_feasible() {
    let folder = Folder::new();
    let output = folder.output(&search("--minimize torque --limit 'thrust<=10' --save best.toml --json"));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["feasible"], false);
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("nothing is feasible")
            && !folder.has("best.toml")
    );
    folder.refuses(&search("--minimize trust"), &["thrust_n"]);
    folder.refuses(&search(""), &["one objective"]);
}
