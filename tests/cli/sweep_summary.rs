//! What a sweep says of its designs: its warnings with their counts, its extremes, and the outputs that it shows.

use crate::harness::*;
use drillforce::{Job, Output, Sweep};
use serde_json::{Value, json};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const TILTED: &str = "configs/drills/tilted.toml";

fn count<'a>(sweep: &'a Value, code: &str) -> &'a Value {
    let counts = sweep["warning_counts"].as_array().unwrap();
    counts.iter().find(|count| count["code"] == code).unwrap_or_else(|| panic!("no {code} in {counts:?}"))
}

#[test]
fn a_sweep_counts_each_warning_as_the_runs_of_its_designs_do() {
    let folder = Folder::new();
    let job = format!("{JOBBER} --set max_torque=9 --set thickness=4");
    let grid = "--vary diameter=2,5,16 --vary feed=0.02,0.6 --vary cutting_speed=2,140 --vary web_thickness=8,20%";
    let sweep = folder.json(&format!("sweep {job} {grid} --table rows.csv"));
    let mut expected = std::collections::BTreeMap::<&str, u64>::new();
    for row in folder.rows("rows.csv") {
        let mut job = Job::from_path(project(JOBBER)).unwrap();
        job.set("max_torque", 9).unwrap().set("thickness", 4).unwrap();
        job.set("diameter", &row["diameter_mm"]).unwrap().set("feed", &row["feed_mm_rev"]).unwrap();
        job.set("cutting_speed", &row["cutting_speed_m_min"]).unwrap();
        job.set("web_thickness", format!("{}%", row["web_thickness_percent"])).unwrap();
        job.simulate().unwrap().warning_codes().into_iter().for_each(|code| *expected.entry(code).or_default() += 1);
    }
    for code in
        ["speed_below_handbook", "speed_above_handbook", "drill_breaks", "never_steady", "machine_torque_exceeded"]
    {
        assert!(expected.contains_key(code), "{code}");
    }
    assert_eq!(sweep["warning_counts"].as_array().unwrap().len(), expected.len(), "{expected:?}");
    for (code, designs) in expected {
        assert_eq!(
            count(&sweep, code),
            &json!({ "code": code, "designs": designs, "checked": 24, "is_sample": false })
        );
    }
    assert!(sweep["warnings"].to_string().contains("(in 12 of the 24 designs)"));
}

#[test]
fn a_large_sweep_says_that_it_judged_from_a_sample() {
    let folder = Folder::new();
    // A drill breaks only in one corner of these ranges.
    let sweep = folder.json(&format!(
        "sweep {JOBBER} --vary cutting_speed=10..140 --vary feed=0.05..0.3 --vary strength=200..4000 --samples 100000"
    ));
    let too_fast = count(&sweep, "speed_above_handbook");
    assert!(
        too_fast["is_sample"] == true
            && too_fast["checked"] == 64
            && count(&sweep, "drill_breaks")["is_sample"] == true
    );
    assert!((35.0..50.0).contains(&number(&too_fast["designs"])), "{too_fast}");
    assert!(sweep["warnings"].to_string().contains("of a sample of 64 designs"));
    let everyday =
        folder.json(&format!("sweep {JOBBER} --vary point_angle=110..140 --vary feed=0.1..0.25 --samples 100000"));
    assert_eq!(everyday["warnings"], json!([]));
}

#[test]
fn the_summary_the_plots_and_the_ranking_follow_the_outputs() {
    let folder = Folder::new();
    let sweep =
        format!("sweep {JOBBER} --vary feed=0.1,0.3,0.2 --vary material=C45,6061 --outputs cycle_time,safety_factor");
    let ranked = format!("{sweep} --vary overhang=90,120");
    let summary = folder.json(&format!("{ranked} --table rows.csv --out ranked --plot-format svg"));
    let rows = folder.rows("rows.csv");
    for key in ["cycle_time_s", "safety_factor"] {
        let values = Vec::from_iter(rows.iter().map(|row| row[key].parse::<f64>().unwrap()));
        for (end, extreme) in [
            ("min", values.iter().copied().fold(f64::MAX, f64::min)),
            ("max", values.iter().copied().fold(0.0, f64::max)),
        ] {
            let design = &summary[key][format!("{end}_design")];
            let place = number(&design["design"]) as usize - 1;
            assert_close([number(&summary[key][end]), values[place]], [extreme; 2], 1e-5);
            assert!(
                design["material"] == rows[place]["material"]
                    && rows[place]["feed_mm_rev"].parse() == Ok(number(&design["feed_mm_rev"]))
            );
        }
    }
    let indices = &summary["sobol_indices"];
    assert!(
        indices["cycle_time"]["material"]["total"] == 0.0 && number(&indices["cycle_time"]["feed"]["total"]) > 0.95
    );
    assert!(number(&indices["thrust"]["material"]["total"]) > 0.1 && summary["thrust_n"]["mean"].is_number());
    let text = folder.run(&format!("{sweep} --out curves --plot-format svg"));
    for shown in [text.clone(), folder.read("ranked/ranking.svg"), folder.read("curves/curves.svg")] {
        assert!(
            shown.contains("Cycle time") && shown.contains("Safety factor") && !shown.contains("Thrust"),
            "{shown}"
        );
    }
    assert!(text.contains("feed 0.3 mm/rev, material C45"), "{text}");
}

#[test]
fn a_default_that_follows_a_varied_key_is_given_as_its_rule() {
    let assumed = |vary: &str| Folder::new().json(&format!("sweep {JOBBER} --vary {vary}"))["assumed"].to_string();
    assert!(assumed("diameter=2,8,20").contains("edge_radius = 6 √D µm"));
    assert!(assumed("feed=0.1,0.2").contains("edge_radius = 0.019 mm"));
}

#[test]
fn a_sweep_over_cycles_gives_the_peck_to_those_that_take_it() {
    let folder = Folder::new();
    let job = format!("{JOBBER} --set depth=40");
    folder.json(&format!(
        "sweep {job} --set peck=5 --set full_retract_every=2 --vary cycle.type=plain,peck,chip-break --table rows.csv"
    ));
    let cycles = [
        "",
        "--set cycle.type=peck --set peck=5",
        "--set cycle.type=chip-break --set peck=5 --set full_retract_every=2",
    ];
    for (row, cycle) in folder.rows("rows.csv").iter().zip(cycles) {
        assert_close(
            [row["cycle_time_s"].parse().unwrap()],
            [number(&folder.json(&format!("run {job} {cycle}"))["cycle_time_s"])],
            1e-5,
        );
    }
    let rejected = folder.json(&format!("sweep {job} --set cycle.type=peck --vary peck=0.002,4,42"));
    assert_eq!(rejected["reasons"], json!({ "cycle.peck takes more than the limit of 10000 pecks": 1 }));
}

#[test]
fn every_instruction_set_gives_the_same_table() {
    let folder = Folder::new();
    let sweep = |name: &str| {
        let mut command = folder.command("sweep configs/drills/sweep.toml --samples 500 --table rows.csv --json");
        (command.env("DRILLFORCE_INSTRUCTIONS", name).output().unwrap().status.code(), folder.read("rows.csv"))
    };
    let widest = sweep("avx512");
    assert!(widest.0 == Some(0) && sweep("AVX2") == widest && sweep("sse2") == widest);
    assert_eq!(sweep("mmx").0, Some(2));
}

/// The hook is asked before each design that is taken alone, so the work stops within one for each thread.
#[test]
fn slow_designs_can_be_cancelled_in_the_rows_the_ranking_and_the_checks() {
    let mut job = Job::from_path(project(TILTED)).unwrap();
    job.set("thickness", 2).unwrap();
    let sweep = Sweep::new(&job).vary("feed", "0.1,0.2").vary("thickness", "2,3").vary("entry_angle", "5,10");
    let asked_until = |last: u64| {
        let asked = Arc::new(AtomicU64::new(0));
        let counter = asked.clone();
        let hook = move |_| {
            if counter.fetch_add(1, Relaxed) < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let result = sweep.clone().outputs(&[Output::Thrust]).on_progress(hook).run();
        (asked.load(Relaxed), result.is_err_and(|error| error.is_cancelled()))
    };
    let (whole, is_cancelled) = asked_until(u64::MAX);
    assert!(whole > 8 + 3 * 8 && !is_cancelled, "{whole}");
    for last in [3, whole / 2, whole - 20] {
        assert!(asked_until(last).1, "after {last} of {whole}");
    }
}
