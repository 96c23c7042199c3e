//! The options of the builders do what the command's flags do.

use crate::harness::*;
use crate::library::to_nine_digits;
use drillforce::*;
use serde_json::Value;

const TWO_HOLES: &str = "configs/simulated/simulated-two-holes.csv";
const LIBRARY: &str = "configs/libraries/example-fusion.json";

fn jobber() -> Job {
    Job::from_path(project(JOBBER)).unwrap()
}

fn holes() -> Table {
    Table::from_path(project(C15)).unwrap()
}

/// The library's JSON has the command's values under these keys.
#[track_caller]
fn assert_as_command(folder: &Folder, json: String, command: &str, keys: &[&str]) {
    let own: Value = serde_json::from_str(&json).unwrap();
    let commands = folder.json(command);
    for key in keys.iter().chain(&["warning_codes"]) {
        assert!(!own[key].is_null(), "{command}: no {key}");
        assert_eq!(to_nine_digits(&own[key]), to_nine_digits(&commands[key]), "{command}: {key}");
    }
}

#[test]
fn the_options_of_fits_are_the_flags() -> Result<(), Error> {
    let folder = Folder::new();
    let formula = Fit::new(&holes(), ModelKind::PowerLaw).objective(Objective::Rmse).hold_out_share(0.2);
    assert_as_command(
        &folder,
        formula.operators(Operators::Paper).population(12).polish(true).run()?.to_json(),
        &format!("fit {C15} --objective rmse --holdout 20% --operators paper --population 12 --polish"),
        &["coefficients", "test_errors", "searches"],
    );
    let network = Fit::new(&holes(), ModelKind::Bp).hidden_units(2).scaling(Scaling::Linear);
    assert_as_command(
        &folder,
        network.decay(0.01).learning_rate(0.1).run()?.to_json(),
        &format!("fit {C15} --model bp --hidden 2 --scaling linear --decay 0.01 --learning-rate 0.1"),
        &["coefficients"],
    );
    let only = Compare::new(&jobber()).only("mechanistic").run()?;
    assert_eq!(Vec::from_iter(only.contenders().iter().map(Contender::name)), ["mechanistic"]);
    let idle = Calibrate::new(&jobber(), &holes()).rake(5.0).growth(true).run()?;
    assert_eq!(idle.warning_codes().iter().filter(|code| **code == "option_has_no_effect").count(), 2);
    assert_eq!(idle.warning_codes().len(), idle.warnings().len());
    Ok(())
}

#[test]
fn channels_are_for_files_recordings_and_the_rows_of_a_table() -> Result<(), Error> {
    let folder = Folder::new();
    let channels = Channels::new().torque("none").thrust_scale("2 N");
    let plain = Signal::new(&Recording::from_path(project(TWO_HOLES), None)?).run()?.holes();
    let twice = Signal::files([project(TWO_HOLES), project(TWO_HOLES)], &channels).run()?.holes();
    assert!(twice.len() == 4 && twice[3].torque_nm.is_nan());
    let one = Signal::new(&Recording::from_path_with(project(TWO_HOLES), &channels)?).run()?.holes();
    assert!(one[1].thrust_n == twice[3].thrust_n && one[1].thrust_n != plain[1].thrust_n);

    folder.write("rows.csv", format!("feed,hole,recording\n0.1,1,{TWO_HOLES}\n0.25,2,{TWO_HOLES}\n"));
    let rows = Table::from_path(folder.path("rows.csv"))?.channels(&channels);
    assert_as_command(
        &folder,
        Calibrate::new(&jobber(), &rows).run()?.to_json(),
        &format!("calibrate {JOBBER} rows.csv --torque none --thrust-scale '2 N'"),
        &["coefficients"],
    );
    Ok(())
}

#[test]
fn a_sweep_writes_shards_and_resumes_them() -> Result<(), Error> {
    let folder = Folder::new();
    let sweep =
        Sweep::new(&jobber()).vary("feed", "0.1..0.3").samples(10).shard(2, 3).table_file(folder.path("own.csv"));
    assert_eq!(sweep.run()?.designs(), 3);
    folder.json(&format!("sweep {JOBBER} --vary feed=0.1..0.3 --samples 10 --shard 2/3 --table commands.csv"));
    assert_eq!(folder.read("own.csv"), folder.read("commands.csv"));
    assert!(sweep.resume(true).run()?.to_json().contains(r#""resumed_after":3"#));

    folder.write("designs.csv", "feed\n0.1\n");
    let over_input = Sweep::new(&jobber()).designs(&Table::from_path(folder.path("designs.csv"))?);
    assert!(over_input.table_file(folder.path("designs.csv")).run().unwrap_err().to_string().contains("is an input"));
    assert_eq!(folder.read("designs.csv"), "feed\n0.1\n");
    Ok(())
}

#[test]
fn inches_are_for_warnings_and_plots_and_change_no_number() -> Result<(), Error> {
    let folder = Folder::new();
    let mut job = jobber();
    job.set("cutting_speed", 700)?;
    let (metric, inch) = (job.simulate()?, job.simulate_in(UnitSystem::Inch)?);
    assert!(metric.thrust_n() == inch.thrust_n() && metric.warnings() != inch.warnings());
    assert!(inch.warning_codes().len() == inch.warnings().len() && inch.warning_codes() == metric.warning_codes());
    assert_as_command(
        &folder,
        inch.to_json(),
        &format!("run {JOBBER} --set cutting_speed=700 --units inch"),
        &["warnings"],
    );
    let designs = SideBySide::new().design("jobber", &jobber()).design("fast", &job).units(UnitSystem::Inch).run()?;
    assert!(designs.warnings().contains(&format!("fast: {}", inch.warnings()[0])));
    assert!(designs.plots()?[0].to_svg()?.contains("lbf"));
    Ok(())
}

#[test]
fn imports_and_exports_are_the_commands() -> Result<(), Error> {
    let folder = Folder::new();
    let import = Import::new([project(LIBRARY)]).set("material", "304").unset("helix_angle").run()?;
    let command = format!("import {LIBRARY} --set material=304 --unset helix_angle --out commands");
    assert_as_command(&folder, import.to_json(), &command, &["jobs", "skipped_kinds"]);
    let paths = import.save(folder.path("own"))?;
    assert!(paths.len() == import.jobs().len() && import.skipped() > 0);
    for (path, job) in paths.iter().zip(import.jobs()) {
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(text, folder.read(&format!("commands/{}", path.file_name().unwrap().display())));
        assert!(text.ends_with(&job.to_toml()) && !text.contains("helix_angle"));
    }
    std::fs::write(&paths[0], "edited").unwrap();
    assert!(import.save(folder.path("own")).unwrap_err().is_bad_input());

    folder.json(&format!("export {JOBBER} --save drill.obj"));
    assert!(Export::new(&jobber()).run()?.to_bytes(MeshFormat::Obj) == folder.read("drill.obj").as_bytes());
    assert!(Job::from_preset(Preset::Micro)?.simulate()?.thrust_n() < 100.0);
    assert!(Material::library_entries().contains(&"C45"));
    assert!(Material::search_library("stainless").iter().all(|name| Material::from_library(name).is_ok()));
    Ok(())
}

#[test]
fn an_option_out_of_range_is_named() {
    let job = jobber();
    let network = || Fit::new(&holes(), ModelKind::Bp);
    let sweep = || Sweep::new(&job).vary("feed", "0.1,0.2");
    let search = || Optimize::new(&job).vary("feed", "0.1..0.2").minimize(Output::Thrust);
    let no_files: [&str; 0] = [];
    for (error, part) in [
        (network().hidden_units(0).run().unwrap_err(), "hidden units"),
        (network().decay(f64::NAN).run().unwrap_err(), "decay"),
        (network().learning_rate(0.0).run().unwrap_err(), "learning rate"),
        (network().hold_out_share(f64::NAN).run().unwrap_err(), "holdout"),
        (search().population(1).run().unwrap_err(), "population"),
        (search().limit("thrust=2").run().unwrap_err(), "<="),
        (search().vary("fed", "1,2").run().unwrap_err(), "Optimize::vary"),
        (Calibrate::new(&job, &holes()).width(f64::INFINITY).run().unwrap_err(), "width"),
        (sweep().shard(0, 0).run().unwrap_err(), "no shard"),
        (sweep().resume(true).run().unwrap_err(), "no table to resume"),
        (sweep().table_file("rows.csv").run_with(|_| {}).unwrap_err(), "not to both"),
        (SideBySide::new().design("one", &job).run().unwrap_err(), "2 to 8"),
        (Signal::files(no_files, &Channels::new()).run().unwrap_err(), "no recording"),
        (Signal::files(["a", "b"], &Channels::new().torque_file("c")).run().unwrap_err(), "one --torque-file for each"),
        (Signal::files(["a"], &Channels::new().rate(-1.0)).run().unwrap_err(), "rate"),
        (Import::new(no_files).run().unwrap_err(), "no file"),
    ] {
        assert!(error.is_bad_input() && error.to_string().contains(part), "{part}: {error}");
    }
    Folder::new().refuses(&format!("optimize {JOBBER} --vary fed=1,2 --minimize thrust"), &["--vary", "feed"]);
}
