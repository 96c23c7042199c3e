//! Everything that is worked out for one hole.

pub mod body;
pub mod depth;

use crate::body::store::Store;
use crate::engine::history::History;
use crate::engine::hole::cycle::Cycle;
use crate::engine::hole::{Course, Touch};
use crate::engine::loads::{Loads, Pass};
use crate::engine::machine::{self, HighestFeed, Margin};
use crate::engine::outputs::{ByOutput, Effort, Evaluation, Output, Work};
use crate::engine::peaks::Peaks;
use crate::engine::profile::{Stretch, profile};
use crate::engine::stroke::Stroke;
use crate::engine::summary_loads::SummaryLoads;
use crate::error::Result;
use crate::geometry::checks::plan_of;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::geometry::layout::is_stated;
use crate::job::Job;
use crate::job::design::{Design, Motion, Plan};
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::job::setting::Address;
use crate::material::kienzle::Kienzle;
use crate::study::uncertainty::catalogue_band;
use crate::study::uncertainty::prediction_interval;
use crate::study::warnings::handbook;
use crate::study::warnings::input;
use crate::study::warnings::model_range;
use crate::units::display::{UnitSystem, rounded, significant};
use crate::units::{ByLoad, Dimension};
use body::Assessment;
use depth::Limit;

#[derive(Clone, Debug)]
pub struct Simulation {
    pub name: String,
    pub plan: Plan,
    pub summary: SummaryLoads<f64>,
    /// False if the whole edge never cuts at once, so that the headline is the peaks.
    pub is_steady: bool,
    pub outputs: ByOutput<f64>,
    /// The loads whose thrust, and whose torque, is the headline's.
    sources: ByLoad<Loads<f64>>,
    /// Each layer's steady figures.
    pub layers: Vec<SummaryLoads<f64>>,
    /// The layer with the highest thrust, which `profile` shows.
    pub hardest_layer: usize,
    pub history: History,
    pub touch: Touch,
    pub cycle: Cycle,
    /// With a growth from a recording.
    pub depth_limit: Option<Limit>,
    pub profile: Vec<Stretch>,
    /// Each lip's share of the lips' thrust and torque; empty for equal lips.
    pub lip_shares: Vec<ByLoad<f64>>,
    /// In the drill's frame, in the hardest layer.
    pub sideways: [f64; 2],

    /// `None` if the default body cannot be built.
    pub body: Option<Assessment>,
    pub machine: Option<(Vec<Margin>, HighestFeed)>,
    /// Half-widths of the 90 % interval on the logarithms: for the headline, and then each moment of the history.
    pub interval: Option<Vec<ByLoad<f64>>>,
    /// The same for the headline of a job in a catalogue material.
    pub band: Option<ByLoad<f64>>,
    /// Keys and their values.
    pub assumed: Vec<(String, String)>,
    pub warnings: Vec<String>,
}

pub fn simulate(job: &Job, units: UnitSystem) -> Result<Simulation> {
    simulate_with(job, &Store::default(), units)
}

/// For a caller that simulates many drills of one section.
pub fn simulate_with(job: &Job, store: &Store, units: UnitSystem) -> Result<Simulation> {
    let plan = plan_of(job)?;
    let design = plan.design();
    let edge = Edge::new(&design);
    let stroke = Stroke::new(&design, &edge);
    let course = Course::new(&design).map_err(|fault| job.locate(&fault))?;
    let mut evaluation = Evaluation::new(&design, &edge, Effort::FULL.without(Work::PeakSearch));
    let history = course.as_ref().map_or_else(|| History::new(&stroke), History::of_course);
    match &course {
        Some(course) => course.amend(&mut evaluation, &edge, Some(&history)),
        None => evaluation.peaks = Peaks::search(&stroke).summary,
    }
    let cycle = course
        .as_ref()
        .map_or_else(|| Cycle::new(&design, stroke.start, stroke.end), |course| Ok(course.cycle.clone()));
    let (summary, mut outputs) = (evaluation.summary, evaluation.outputs());
    if !(history.is_finite() && (summary.thrust + summary.torque).is_finite()) {
        return Err(job.locate(&Fault::not_finite()));
    }
    let (body, of_body) = match body::assess(&design, &edge, store, units) {
        Ok(assessment) => {
            assessment.body.fill(&mut outputs);
            let warnings = body::warnings(&assessment.body, units);
            (Some(assessment), warnings)
        }
        Err(fault) if is_stated(&fault, &plan.spec) => return Err(job.locate(&fault)),
        Err(fault) => (None, vec![body::unbuilt(&fault)]),
    };
    let steady: Vec<Loads<f64>> =
        (0..design.layer_count()).map(|layer| Pass::steady(&design, &edge, layer).loads()).collect();
    let highest = |load: fn(&Loads<f64>) -> f64| {
        (0..steady.len()).max_by(|a, b| load(&steady[*a]).total_cmp(&load(&steady[*b]))).unwrap_or(0)
    };
    let (hardest_layer, is_steady) =
        (highest(Loads::thrust), course.as_ref().map_or(stroke.reaches_full_load(), |course| course.is_steady));
    let margins = machine::margins(&design, &history);
    outputs[Output::MachineUse] = margins.iter().map(|margin| margin.needed / margin.available).fold(0.0, f64::max);
    let sources = match is_steady {
        true => ByLoad { thrust: steady[hardest_layer], torque: steady[highest(Loads::torque)] },
        false => history.totals().map(|totals| {
            history.loads((0..totals.len()).max_by(|a, b| totals[*a].total_cmp(&totals[*b])).unwrap_or(0))
        }),
    };
    let usual_depth = (stroke.thickness.is_none() && !plan.spec.has(Key::Depth)).then_some(stroke.end);
    let (touch, engaged) = (
        course.as_ref().map_or_else(|| Touch::of(&stroke), |course| course.touch),
        course.as_ref().map(Course::engaged_depth),
    );
    let mut simulation = Simulation {
        touch,
        cycle: cycle.map_err(|fault| job.locate(&fault))?,
        depth_limit: None,
        name: job.name().to_owned(),
        summary,
        is_steady,
        outputs,
        sources,
        layers: steady
            .iter()
            .enumerate()
            .map(|(layer, loads)| SummaryLoads::of(&design, loads, design.motion(layer)))
            .collect(),
        hardest_layer,
        profile: profile(&design, &edge, hardest_layer),
        lip_shares: lip_shares(&Pass::steady(&design, &edge, hardest_layer)),
        sideways: steady[hardest_layer].sideways,

        machine: plan.has_machine.then(|| (margins, machine::highest_feed(&design))),
        interval: prediction_interval::over_history(&plan, &history),
        band: catalogue_band::half_widths(&design),
        history,
        assumed: assumed(job, units),
        warnings: [input::warnings(&design, units), handbook::warnings(&design, units), of_body].concat(),
        body,
        plan,
    };
    simulation.assumed.extend(usual_depth.map(|depth| (Key::Depth.of(0).path(), units.show(Dimension::Length, depth))));
    simulation.depth_limit = engaged.and_then(|engaged| depth::limit(&simulation, engaged));
    simulation
        .warnings
        .extend([model_range::warnings(&simulation, units), depth::warnings(&simulation, units)].concat());
    if job.overridden.contains(&Address::MaterialConstant("hardness".to_owned())) {
        let note = "workpiece.material.hardness changes only the centre and the wear land; workpiece.hardness scales the whole law";
        simulation.warnings.push(note.to_owned());
    }
    Ok(simulation)
}

impl Simulation {
    /// One zone's part of the headline's loads.
    pub fn zone(&self, zone: Zone) -> ByLoad<f64> {
        ByLoad::new(|load| self.sources[load].zone(zone)[load])
    }

    pub fn design(&self) -> Design<'_, f64> {
        self.plan.design()
    }

    /// In the hardest layer.
    pub fn motion(&self) -> Motion<f64> {
        self.design().motion(self.hardest_layer)
    }

    /// The power that the thrust takes, in kW.
    pub fn feed_power(&self) -> f64 {
        self.summary.thrust * self.motion().feed_rate() * 1e-6
    }

    /// The work of torque and thrust in steady cutting for each volume removed, in J/mm³. On a stack, the highest.
    pub fn specific_energy(&self) -> f64 {
        let design = self.design();
        let of_layer = |(layer, steady): (usize, &SummaryLoads<f64>)| {
            let motion = design.motion(layer);
            (steady.power + steady.thrust * motion.feed_rate() * 1e-6) * 60.0 / design.removal_rate(motion)
        };
        self.layers.iter().enumerate().map(of_layer).fold(0.0, f64::max)
    }

    /// The ends of the 90 % prediction interval of thrust and of torque.
    pub fn bounds(&self) -> Option<ByLoad<[f64; 2]>> {
        Some(self.ends(self.interval.as_ref()?[0]))
    }

    /// The ends of a catalogue material's 90 % band.
    pub fn band_bounds(&self) -> Option<ByLoad<[f64; 2]>> {
        Some(self.ends(self.band?))
    }

    fn ends(&self, half_widths: ByLoad<f64>) -> ByLoad<[f64; 2]> {
        ByLoad::new(|load| prediction_interval::ends(self.summary.loads()[load], half_widths[load]))
    }

    /// The zones that carry any load.
    pub fn loaded_zones(&self) -> impl Iterator<Item = Zone> {
        Zone::ALL.into_iter().filter(|zone| self.history.zone(*zone).thrust.iter().any(|thrust| *thrust != 0.0))
    }
}

fn lip_shares(pass: &Pass<f64>) -> Vec<ByLoad<f64>> {
    let Some(lips) = pass.edge.lips else { return Vec::new() };
    let mut loads = vec![ByLoad::both(0.0); lips.count];
    pass.observe(&mut |sample| {
        if sample.zone == Zone::Lip && sample.element.length > 0.0 {
            loads[sample.lip].thrust += sample.cut.thrust;
            loads[sample.lip].torque += sample.cut.torque;
        }
    });
    let totals = ByLoad::new(|load| loads.iter().map(|lip| lip[load]).sum::<f64>());
    loads
        .iter()
        .map(|lip| ByLoad::new(|load| if totals[load] == 0.0 { 0.0 } else { lip[load] / totals[load] }))
        .collect()
}

/// The defaults of the job and of its materials, and the values that the job marks as guesses.
pub fn assumed(job: &Job, units: UnitSystem) -> Vec<(String, String)> {
    let spec = &job.spec;
    let marked = job.marked_assumed.iter().filter_map(|path| {
        let value = match Address::find(path)? {
            Address::Number(slot) => units.show_quantity(slot.dimension(), spec.given(slot)?),
            Address::Substrate => spec.substrate?.name().to_owned(),
            Address::Material(None) => spec.material.as_ref()?.name.clone(),
            _ => return None,
        };
        Some((path.clone(), value))
    });
    let mut assumed: Vec<_> = marked.chain(spec.assumed(units)).collect();
    if !spec.has(Key::EdgeRadius) && spec.materials().any(|material| material.ploughs()) {
        let radius = Plan::new(spec.clone()).map(|plan| rounded(plan.design().edge_radius(), 2));
        assumed.extend(radius.map(|radius| (Key::EdgeRadius.of(0).path(), units.show(Dimension::Length, radius))));
    }
    for material in spec.materials() {
        let constants = material.law.form.values();
        let mut defaults: Vec<(&str, String)> = (constants.filter(|(constant, _)| {
            material.defaulted.contains(&constant.name) && !Kienzle::OPTIONAL.contains(&constant.name)
        }))
        .map(|(constant, value)| {
            (constant.name, format!("{} {}", significant(value, 4), constant.unit).trim_end().to_owned())
        })
        .collect();
        if spec.has(Key::FlankWear) {
            let (pressure, friction) = material.wear_contact();
            defaults.extend(
                material
                    .wear_pressure
                    .is_none()
                    .then(|| ("wear_pressure", format!("{} (estimate)", units.show(Dimension::Pressure, pressure)))),
            );
            defaults
                .extend(material.wear_friction.is_none().then(|| ("wear_friction", format!("{friction} (estimate)"))));
        }
        let owner = if spec.is_stack() { material.name.as_str() } else { "workpiece.material" };
        assumed.extend(defaults.into_iter().map(|(name, value)| (format!("{owner}.{name}"), value)));
    }
    assumed
}
