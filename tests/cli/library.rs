//! The library gives what the command gives.

use crate::harness::*;
use drillforce::{
    Calibrate, Compare, Error, Fit, Job, Material, Model, ModelKind, Optimize, Output, Predict, Progress, Recording,
    Signal, Sweep, Table,
};
use serde_json::Value;
use std::ops::ControlFlow;

fn inputs() -> (Job, Table) {
    (Job::from_path(project(JOBBER)).unwrap(), Table::from_path(project(C15)).unwrap())
}

#[test]
fn every_study_gives_the_json_of_its_command() -> Result<(), Error> {
    let ((job, holes), folder) = (inputs(), Folder::new());
    let fit = Fit::new(&holes, ModelKind::PowerLaw).cross_validate("diameter").run()?;
    folder.write("model.toml", fit.model().to_toml()?);
    let ramp = |time: f64| (2.0 * (time - 1.0).min(5.0 - time)).clamp(0.0, 1.0);
    let samples = (0..6000)
        .map(|step| f64::from(step) / 1e3)
        .map(|time| format!("{time},{},{}\n", 2e3 * ramp(time), 8.0 * ramp(time)));
    folder.write("trace.csv", format!("Time [s],Fz [N],Mz [Nm]\n{}", samples.collect::<String>()));
    let signal = Signal::new(&Recording::from_path(folder.path("trace.csv"), None)?).key("feed", 0.2).run()?;
    let search =
        Optimize::new(&job).vary("feed", "0.05..0.4").maximize(Output::RemovalRate).at_most(Output::Thrust, 2e3);
    let model = Model::from_path(folder.path("model.toml"))?;
    for (json, command, key) in [
        (fit.to_json(), format!("fit {C15} --cv diameter"), "cv_errors"),
        (Predict::new(&model, &holes).run()?.to_json(), format!("predict model.toml {C15}"), "predictions"),
        (Compare::holes(&job, &holes).run()?.to_json(), format!("compare {JOBBER} {C15}"), "models"),
        (Calibrate::new(&job, &holes).run()?.to_json(), format!("calibrate {JOBBER} {C15}"), "errors"),
        (signal.to_json(), "signal trace.csv --set feed=0.2".to_owned(), "warnings"),
        (
            Sweep::new(&job).vary("feed", "0.1,0.2").run()?.to_json(),
            format!("sweep {JOBBER} --vary feed=0.1,0.2"),
            "thrust_n",
        ),
        (
            search.run()?.to_json(),
            format!("optimize {JOBBER} --vary feed=0.05..0.4 --maximize removal_rate --limit thrust<=2000"),
            "best",
        ),
    ] {
        let (own, mut commands) = (serde_json::from_str::<Value>(&json).unwrap(), folder.json(&command));
        commands.as_object_mut().unwrap().shift_remove("written");
        assert!(!own[key].is_null() && to_nine_digits(&own[key]) == to_nine_digits(&commands[key]), "{command}: {own}");
        assert!(own.as_object().unwrap().keys().eq(commands.as_object().unwrap().keys()), "{command}");
    }
    assert_close([signal.holes()[0].thrust_n, signal.holes()[0].torque_nm], [2000.0, 8.0], 1e-3);
    let recalibrated = Calibrate::new(&job, &signal.table()?).run()?;
    assert!(recalibrated.in_sample("torque").unwrap().mape_percent < 5.0);
    Ok(())
}

#[test]
fn a_sweeps_designs_are_their_own_runs() -> Result<(), Error> {
    let (job, mut rows) = (inputs().0, Vec::new());
    let sweep = Sweep::new(&job).vary("web_thickness", "1,2,11").vary("material", "C45,6061");
    let report = sweep.outputs(&[Output::Torque]).run_with(|designs| {
        assert!(designs.output(Output::Thrust).is_none() && designs.values("material").is_none());
        assert_eq!(designs.rejections().count(), 2);
        let keys = designs.values("web_thickness").unwrap().into_iter().zip(designs.texts("material").unwrap());
        rows.extend(keys.zip(designs.output(Output::Torque).unwrap().to_vec()));
    })?;
    assert_eq!((report.designs(), report.rejected(), rows.len()), (6, 2, 6));
    for ((web, material), torque) in rows {
        match job.clone().set("web_thickness", web)?.set("material", material)?.simulate() {
            Ok(run) => assert_close([torque.into()], [run.torque_nm()], 1e-4),
            Err(_) => assert!(torque.is_nan()),
        }
    }
    Ok(())
}

#[test]
fn a_sweep_and_a_search_can_be_cancelled() {
    let job = inputs().0;
    let stop = |_: Progress| ControlFlow::Break(());
    for error in [
        Sweep::new(&job).vary("feed", "0.1..0.2").samples(1 << 31).on_progress(stop).run().unwrap_err(),
        Optimize::new(&job).vary("feed", "0.1..0.2").minimize(Output::Thrust).on_progress(stop).run().unwrap_err(),
    ] {
        assert!(error.is_cancelled() && !error.is_bad_input(), "{error}");
    }
}

#[test]
fn bad_requests_are_errors() {
    let (job, holes) = inputs();
    let search = || Optimize::new(&job).vary("feed", "0.1..0.2");
    for error in [
        Table::from_columns([("feed", vec![0.1]), ("thrust", vec![])]).unwrap_err(),
        Fit::new(&Table::from_columns::<&str, [f64; 0]>([]).unwrap(), ModelKind::PowerLaw).run().unwrap_err(),
        Fit::new(&holes, ModelKind::PowerLaw).hold_out(18).run().unwrap_err(),
        Calibrate::new(&job, &holes).scatter(f64::NAN).run().unwrap_err(),
        Sweep::new(&job).vary("fed", "0.1,0.2").run().unwrap_err(),
        Sweep::new(&job).vary("feed", "0.1..0.2").samples(0).run().unwrap_err(),
        search().run().unwrap_err(),
        search().minimize(Output::Thrust).at_most(Output::Power, f64::NAN).run().unwrap_err(),
        Recording::from_bytes("1\n2\n", Some(0.0)).unwrap_err(),
        Material::from_toml("name = 3").unwrap_err(),
    ] {
        assert!(error.is_bad_input(), "{error}");
    }
}

#[test]
fn reports_draw_their_plots() -> Result<(), Error> {
    let (job, holes) = inputs();
    let plots = Calibrate::new(&job, &holes).run()?.plots()?;
    assert!(plots.iter().any(|plot| plot.name() == "thrust-by-feed") && plots[0].to_svg()?.contains("<svg"));
    assert!(job.simulate()?.plots()[0].to_png()?.starts_with(b"\x89PNG"));
    Ok(())
}

/// MinGW's mathematics differ in the last bit between a program's first thread and its others.
pub fn to_nine_digits(json: &Value) -> Value {
    match json {
        Value::Number(_) => format!("{:.8e}", number(json)).into(),
        Value::Array(items) => items.iter().map(to_nine_digits).collect(),
        Value::Object(entries) => entries.iter().map(|(key, value)| (key.clone(), to_nine_digits(value))).collect(),
        other => other.clone(),
    }
}
