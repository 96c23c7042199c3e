//! A progress hook can end every study of measurements and files, early or late. No test here is timed: work is
//! known to ask its hook often by counting, and to stop by a later fault that it never reaches.

use crate::harness::*;
use drillforce::*;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const TWO_HOLES: &str = "configs/simulated/simulated-two-holes.csv";

type Hook = Box<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// One that gives `Break` at this call, with its count of calls.
fn breaking_at(call: u64) -> (Hook, Arc<AtomicU64>) {
    let calls = Arc::new(AtomicU64::new(0));
    let counted = calls.clone();
    let hook = move |_| match counted.fetch_add(1, Relaxed) + 1 >= call {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    (Box::new(hook), calls)
}

/// The study asks its hook `often` times or more, and is cancelled by the first call and by that one.
#[track_caller]
fn assert_stops<T>(name: &str, often: u64, run: impl Fn(Hook) -> Result<T, Error>) {
    for call in [1, often] {
        let (hook, calls) = breaking_at(call);
        let error = run(hook).err().unwrap_or_else(|| panic!("{name} ended after {} calls", calls.load(Relaxed)));
        assert!(error.is_cancelled() && !error.is_bad_input(), "{name}: {error}");
    }
}

#[test]
fn fits_comparisons_and_calibrations_stop() -> Result<(), Error> {
    let job = Job::from_path(project(JOBBER))?;
    let holes = Table::from_path(project(C15))?;
    let cuts = Table::from_path(project("configs/simulated/simulated-cuts.csv"))?;
    let recording = Recording::from_path(project("configs/simulated/simulated-pilot-hole.csv"), None)?;
    let piloted = Job::from_path(project("configs/drills/pilot-hole.toml"))?;
    for method in [Method::Ga, Method::Pso, Method::Sa, Method::Lsq] {
        let fit = Fit::new(&holes, ModelKind::PowerLaw).method(method).cross_validate("rows");
        assert_stops(method.name(), 20, |hook| fit.clone().on_progress(hook).run());
        let calibration = Calibrate::new(&job, &holes).method(method);
        assert_stops(method.name(), 4, |hook| calibration.clone().on_progress(hook).run());
    }
    for kind in [ModelKind::Bp, ModelKind::Oll] {
        assert_stops(kind.name(), 10, |hook| Fit::new(&holes, kind).on_progress(hook).run());
    }
    assert_stops("cuts", 4, |hook| Calibrate::new(&job, &cuts).on_progress(hook).run());
    assert_stops("a trace", 4, |hook| Calibrate::recording(&piloted, &recording).on_progress(hook).run());
    assert_stops("a ranking", 100, |hook| Compare::holes(&job, &holes).on_progress(hook).run());
    assert_stops("an overlay", 2, |hook| Compare::recording(&piloted, &recording).on_progress(hook).run());
    assert_stops("opinions", 2, |hook| Compare::new(&job).on_progress(hook).run());
    assert_stops("validation", 20, |hook| Validate::new().on_progress(hook).run());
    Ok(())
}

#[test]
fn the_reading_of_files_stops_before_the_next() -> Result<(), Error> {
    let folder = Folder::new();
    let missing = folder.path("missing.csv");
    let signal = Signal::files([project(TWO_HOLES), missing.clone()], &Channels::new());
    assert!(signal.run().unwrap_err().is_bad_input());
    assert_stops("recordings", 3, |hook| signal.clone().on_progress(hook).run());

    let import = Import::new([project("configs/libraries/example-fusion.json"), missing]);
    assert!(import.run().unwrap_err().is_bad_input());
    assert_stops("tools", 4, |hook| import.clone().on_progress(hook).run());

    folder.write("rows.csv", format!("diameter,feed,hole,recording\n10,0.1,1,{TWO_HOLES}\n10,0.2,1,missing.csv\n"));
    let model = Model::from_path(project("configs/models/novi-sad-ga.toml"))?;
    let prediction = Predict::new(&model, &Table::from_path(folder.path("rows.csv"))?);
    assert!(prediction.run().unwrap_err().is_bad_input());
    assert_stops("a table's recordings", 3, |hook| prediction.clone().on_progress(hook).run());
    Ok(())
}

#[test]
fn a_long_recording_stops_while_it_is_read() {
    let folder = Folder::new();
    let samples: String = (0..200_000).map(|step| format!("{step},1000.25\n")).collect();
    folder.write("long.csv", format!("Time [ms],Fz [N]\n{samples}"));
    let signal = Signal::files([folder.path("long.csv")], &Channels::new());
    assert_stops("a long recording", 3, |hook| {
        let while_unfinished = move |progress: Progress| {
            assert_eq!(progress.done, 0);
            hook(progress)
        };
        signal.clone().on_progress(while_unfinished).run()
    });
}
