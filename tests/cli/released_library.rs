//! Every public Rust item of the second release, with its signature. This file must go on compiling: add to it, and
//! never edit it.

#![allow(clippy::type_complexity, reason = "each signature is written out as it was released")]

use drillforce::*;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::str::FromStr;

type Fallible<T> = Result<T, Error>;
type Hook = fn(Progress) -> ControlFlow<()>;

fn is_value<T: Clone + Debug + Send + Sync>() {}
fn is_plain<T: Copy + Debug + PartialEq + Send + Sync>() {}
fn is_report<T: Debug + Send + Sync>() {}
fn is_choice<T: Copy + Debug + Eq + FromStr<Err = Error>>() {}

macro_rules! reports {
    ($($report:ty),*) => {$(
        is_report::<$report>();
        let _: fn(&$report) -> &[String] = <$report>::warnings;
        let _: fn(&$report) -> String = <$report>::to_json;
        let _: fn(&$report) -> Fallible<Vec<Plot>> = <$report>::plots;
    )*};
}

macro_rules! searches {
    ($($builder:ty),*) => {$(
        let _: fn($builder, Method) -> $builder = <$builder>::method;
        let _: fn($builder, u64) -> $builder = <$builder>::seed;
    )*};
}

macro_rules! long_studies {
    ($($builder:ty => $report:ty),*) => {$(
        is_value::<$builder>();
        let _: fn($builder, Hook) -> $builder = <$builder>::on_progress;
        let _: fn(&$builder) -> Fallible<$report> = <$builder>::run;
    )*};
}

fn jobs_and_holes() {
    is_value::<(Job, Simulation, Plot)>();
    is_plain::<(Loads, Moment, Zone)>();
    let _: fn(&str) -> Fallible<Job> = Job::from_toml;
    let _: fn(PathBuf) -> Fallible<Job> = Job::from_path;
    let _: for<'a> fn(&'a mut Job, &str, f64) -> Fallible<&'a mut Job> = Job::set;
    let _: for<'a> fn(&'a mut Job, &str, String) -> Fallible<&'a mut Job> = Job::set;
    let _: for<'a> fn(&'a mut Job, &Material) -> Fallible<&'a mut Job> = Job::set_material;
    let _: fn(&Job) -> String = Job::to_toml;
    let _: fn(&Job) -> Fallible<Vec<u8>> = Job::to_stl;
    let _: fn(&Job) -> Fallible<Simulation> = Job::simulate;
    let _: [fn(&Simulation) -> f64; 4] =
        [Simulation::thrust_n, Simulation::torque_nm, Simulation::power_kw, Simulation::radial_force_n];
    let _: fn(&Simulation, Output) -> f64 = Simulation::output;
    let _: fn(&Simulation) -> Option<[Loads; 2]> = Simulation::band;
    let _: fn(&Simulation, Zone) -> Loads = Simulation::zone;
    let _: fn(&Simulation) -> Vec<Moment> = |simulation| simulation.history().collect();
    let _: fn(&Simulation) -> &[String] = Simulation::warnings;
    let _: fn(&Simulation) -> Vec<Plot> = Simulation::plots;
    let _: fn(&Simulation) -> String = Simulation::to_json;
    let _: fn(Loads) -> [f64; 2] = |loads| [loads.thrust_n, loads.torque_nm];
    let _: fn(Moment) -> (f64, f64, Loads) = |moment| (moment.time_s, moment.depth_mm, moment.loads);
    let _: fn(&Plot) -> &str = Plot::name;
    let _: fn(&Plot) -> Fallible<String> = Plot::to_svg;
    let _: fn(&Plot) -> Fallible<Vec<u8>> = Plot::to_png;
}

fn inputs() {
    is_value::<(Material, Model, Table, Recording)>();
    let _: [fn(&str) -> Fallible<Material>; 2] = [Material::from_library, Material::from_toml];
    let _: fn(PathBuf) -> Fallible<Material> = Material::from_path;
    let _: fn(&Material) -> &str = Material::name;
    let _: fn(&Material, &str) -> Option<f64> = Material::constant;
    let _: fn(&Material) -> String = Material::to_toml;
    let _: fn(&str) -> Fallible<Model> = Model::from_toml;
    let _: fn(PathBuf) -> Fallible<Model> = Model::from_path;
    let _: fn(&Model) -> &str = Model::name;
    let _: fn(Model, &str) -> Model = Model::named;
    let _: fn(&Model) -> Fallible<String> = Model::to_toml;
    let _: fn(PathBuf) -> Fallible<Table> = Table::from_path;
    let _: fn(Vec<u8>) -> Fallible<Table> = Table::from_bytes;
    let _: fn(Vec<(String, Vec<f64>)>) -> Fallible<Table> = Table::from_columns::<String, Vec<f64>>;
    let _: [fn(Table, &str) -> Table; 2] = [Table::sheet, Table::filter];
    let _: fn(Table, &str, &str) -> Table = Table::column;
    let _: fn(PathBuf, Option<f64>) -> Fallible<Recording> = Recording::from_path;
    let _: fn(Vec<u8>, Option<f64>) -> Fallible<Recording> = Recording::from_bytes;
    let _: fn(Recording, &Recording) -> Recording = Recording::with_torque_from;
    let _: [fn(Recording, &str, Option<&str>) -> Recording; 2] = [Recording::thrust, Recording::torque];
    let _: fn(Recording, f64, f64) -> Recording = Recording::window;
}

fn studies_of_measurements() {
    let _: fn(&Job, &Table) -> Calibrate = Calibrate::new;
    let _: fn(&Job, &Recording) -> Calibrate = Calibrate::recording;
    let _: fn(Calibrate, LawKind) -> Calibrate = Calibrate::law;
    let _: fn(Calibrate, f64) -> Calibrate = Calibrate::scatter;
    let _: fn(Calibrate, bool) -> Calibrate = Calibrate::growth;
    let _: fn(Calibrate, &str) -> Calibrate = Calibrate::cross_validate;
    let _: fn(&CalibrateReport) -> Material = CalibrateReport::material;
    let _: [fn(&CalibrateReport, &str) -> Option<Accuracy>; 2] =
        [CalibrateReport::in_sample, CalibrateReport::cross_validated];

    let _: fn(&Job) -> Compare = Compare::new;
    let _: fn(&Job, &Table) -> Compare = Compare::holes;
    let _: fn(&Job, &Recording) -> Compare = Compare::recording;
    let _: fn(Compare, &Model) -> Compare = Compare::with;
    let _: fn(Compare, &str) -> Compare = Compare::cross_validate;
    let _: fn(Compare, u64) -> Compare = Compare::seed;
    let _: fn(&CompareReport) -> Vec<Contender> = CompareReport::contenders;
    let _: fn(&Contender) -> &str = Contender::name;
    let _: fn(&Contender) -> &[Loads] = Contender::loads;
    let _: [fn(&Contender, &str) -> Option<Accuracy>; 2] = [Contender::accuracy, Contender::fair_accuracy];

    let _: fn(&Table, ModelKind) -> Fit = Fit::new;
    let _: [fn(Fit, &str) -> Fit; 3] = [Fit::target, Fit::input, Fit::cross_validate];
    let _: [fn(Fit, &Job) -> Fit; 2] = [Fit::job, Fit::residual_of];
    let _: fn(Fit, usize) -> Fit = Fit::hold_out;
    let _: fn(&FitReport) -> Model = FitReport::model;
    let _: [fn(&FitReport, &str) -> Option<Accuracy>; 3] =
        [FitReport::in_sample, FitReport::held_out, FitReport::cross_validated];

    let _: fn(&Model, &Table) -> Predict = Predict::new;
    let _: fn(Predict, &Job) -> Predict = Predict::job;
    let _: fn(&Predict) -> Fallible<PredictReport> = Predict::run;
    let _: for<'a> fn(&'a PredictReport, &str) -> Option<&'a [f64]> = PredictReport::values;
    let _: [fn(&PredictReport, &str) -> Option<Accuracy>; 2] =
        [PredictReport::accuracy, PredictReport::unseen_accuracy];

    let _: fn(&Recording) -> Signal = Signal::new;
    let _: fn(Signal, &str, f64) -> Signal = Signal::key;
    let _: fn(&SignalReport) -> Vec<Loads> = SignalReport::holes;
    let _: fn(&SignalReport) -> Fallible<Table> = SignalReport::table;

    is_value::<(Contender, Predict)>();
    is_plain::<Accuracy>();
    let _: fn(Accuracy) -> ([f64; 3], usize) =
        |own| ([own.mape_percent, own.max_ape_percent, own.bias_percent], own.rows);
}

fn studies_of_designs<'a>(_: Option<Designs<'a>>) {
    let _: fn(&Job) -> Sweep = Sweep::new;
    let _: fn(Sweep, &str, &str) -> Sweep = Sweep::vary;
    let _: fn(Sweep, &Table) -> Sweep = Sweep::designs;
    let _: [fn(Sweep, u64) -> Sweep; 2] = [Sweep::samples, Sweep::seed];
    let _: fn(Sweep, &[Output]) -> Sweep = Sweep::outputs;
    let _: fn(&Sweep, Box<dyn FnMut(Designs)>) -> Fallible<SweepReport> = Sweep::run_with;
    let _: fn(&Designs<'a>) -> Range<u64> = Designs::numbers;
    let _: fn(&Designs<'a>, Output) -> Option<&'a [f32]> = Designs::output;
    let _: fn(&Designs<'a>, &str) -> Option<Vec<f64>> = Designs::values;
    let _: fn(&Designs<'a>, &str) -> Option<Vec<String>> = Designs::texts;
    let _: fn(&Designs<'a>) -> Vec<(usize, String)> = |designs| designs.rejections().collect();
    let _: fn(&Designs<'a>) -> Designs<'a> = |designs| *designs;
    let _: [fn(&SweepReport) -> u64; 2] = [SweepReport::designs, SweepReport::rejected];
    let _: fn(&SweepReport, Output) -> Option<Spread> = SweepReport::spread;
    let _: fn(Spread) -> [f64; 3] = |spread| [spread.least, spread.mean, spread.greatest];
    is_plain::<Spread>();

    let _: fn(&Job) -> Optimize = Optimize::new;
    let _: fn(Optimize, &str, &str) -> Optimize = Optimize::vary;
    let _: [fn(Optimize, Output) -> Optimize; 2] = [Optimize::minimize, Optimize::maximize];
    let _: [fn(Optimize, Output, f64) -> Optimize; 2] = [Optimize::at_most, Optimize::at_least];
    let _: fn(&OptimizeReport) -> Option<Job> = OptimizeReport::winner;
    let _: fn(&OptimizeReport) -> Option<Simulation> = OptimizeReport::start;
    let _: fn(&OptimizeReport) -> Fallible<Vec<Job>> = OptimizeReport::front;
    let _: fn(&OptimizeReport) -> Vec<&str> = OptimizeReport::machine_limits;
}

fn what_studies_share() {
    fn is_error<T: std::error::Error + Display + Clone + Send + Sync + 'static>() {}
    fn is_key<T: Hash + Eq>() {}
    reports!(CalibrateReport, CompareReport, FitReport, PredictReport, SignalReport, SweepReport, OptimizeReport);
    searches!(Calibrate, Fit, Optimize);
    long_studies!(
        Calibrate => CalibrateReport, Compare => CompareReport, Fit => FitReport,
        Signal => SignalReport, Sweep => SweepReport, Optimize => OptimizeReport
    );
    is_error::<Error>();
    let _: [fn(&Error) -> bool; 2] = [Error::is_bad_input, Error::is_cancelled];
    is_plain::<Progress>();
    let _: fn(Progress) -> [u64; 2] = |progress| [progress.done, progress.total];
    is_key::<Output>();
    is_choice::<Output>();
    is_choice::<Method>();
    is_choice::<ModelKind>();
    is_choice::<LawKind>();
}

#[test]
fn every_released_item_keeps_its_signature_and_every_choice_its_name() {
    jobs_and_holes();
    inputs();
    studies_of_measurements();
    studies_of_designs(None);
    what_studies_share();
    let _ = [Zone::Lip, Zone::Thinning, Zone::Chisel, Zone::Centre];
    assert_eq!([Method::Ga, Method::Pso, Method::Sa, Method::Lsq].map(Method::name), ["ga", "pso", "sa", "lsq"]);
    assert_eq!(
        [LawKind::Kienzle, LawKind::LogLinear, LawKind::ShearPlane].map(LawKind::name),
        ["kienzle", "log_linear", "shear_plane"]
    );
    for (kind, name) in [
        (ModelKind::PowerLaw, "power-law"),
        (ModelKind::FeedForce, "feed-force"),
        (ModelKind::FeedForceChisel, "feed-force-chisel"),
        (ModelKind::Roukema, "roukema"),
        (ModelKind::TurningPolynomial, "turning-polynomial"),
        (ModelKind::Sandvik, "sandvik"),
        (ModelKind::Handbook, "handbook"),
        (ModelKind::Bp, "bp"),
        (ModelKind::Oll, "oll"),
    ] {
        assert_eq!((kind.name(), name.parse::<ModelKind>().unwrap()), (name, kind));
    }
    let outputs = [
        (Output::Thrust, "thrust_n"),
        (Output::Torque, "torque_nm"),
        (Output::Power, "power_kw"),
        (Output::RadialForce, "radial_force_n"),
        (Output::RemovalRate, "removal_rate_cm3_min"),
        (Output::MinWedgeAngle, "min_wedge_angle_deg"),
        (Output::MachineUse, "machine_use"),
        (Output::CuttingTime, "cutting_time_s"),
        (Output::MinClearance, "min_clearance_deg"),
        (Output::PeakThrust, "peak_thrust_n"),
        (Output::PeakTorque, "peak_torque_nm"),
        (Output::PeakPower, "peak_power_kw"),
        (Output::PeakRadialForce, "peak_radial_force_n"),
        (Output::Area, "area_mm2"),
        (Output::FluteArea, "flute_area_percent"),
        (Output::MaxStress, "max_stress_mpa"),
        (Output::SafetyFactor, "safety_factor"),
        (Output::Twist, "twist_deg"),
        (Output::TipStiffness, "tip_stiffness_n_mm"),
        (Output::TipDeflection, "tip_deflection_um"),
        (Output::BucklingFree, "buckling_free_n"),
        (Output::BucklingGuided, "buckling_guided_n"),
        (Output::BucklingFactor, "buckling_factor"),
        (Output::BendingFrequency, "bending_frequency_hz"),
        (Output::TorsionalFrequency, "torsional_frequency_hz"),
        (Output::CycleTime, "cycle_time_s"),
    ];
    for (place, (output, key)) in outputs.into_iter().enumerate() {
        assert_eq!((output.key().as_str(), key.parse::<Output>().unwrap(), Output::ALL[place]), (key, output, output));
    }
}
