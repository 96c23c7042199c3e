//! Puts some designs of a space through the checks of a run, and counts what they raise.
//!
//! Solving a section takes as long as 100,000 designs' loads. So a body that a cautious estimate finds sound is not
//! solved, and of the rest only so many are.

use crate::body::estimate::CautiousSections;
use crate::body::store::{Section, Sections, Store};
use crate::engine::checks::strength::Body;
use crate::engine::hole::Hole;
use crate::engine::outputs::Effort;
use crate::error::Result;
use crate::geometry::checks::checked_plan;
use crate::geometry::edge::Edge;
use crate::job::space::{AxisValue, Space};
use crate::numeric::parallel;
use crate::numeric::stats::unique;
use crate::study::Context;
use crate::study::warnings::{self, Case, body};
use crate::warning::{Code, Warning};

/// Sections that are solved when every design is checked, and for a sample.
const MOST_SOLVED: [usize; 2] = [100, 2];

pub struct Trial {
    /// The words that say where it is.
    pub place: String,
    pub design: Vec<AxisValue>,
    /// Whether it is one of all the designs or of an even sample of them, and not only a likely place for trouble.
    pub counts: bool,
}

impl Trial {
    pub fn probe(place: String, design: Vec<AxisValue>) -> Self {
        Self { place, design, counts: false }
    }
}

/// A warning in the words of the first design that raises it.
pub struct Finding {
    pub warning: Warning,
    /// How many of those that were checked raise it.
    pub designs: usize,
    pub checked: usize,
    /// Whether those are a sample of the designs.
    pub is_sample: bool,
}

/// What one possible design raises.
struct Verdict {
    warnings: Vec<Warning>,
    /// By the cautious estimate; see [`body::risks`].
    risks: [f64; 3],
    /// Those that must be solved before its strength is known.
    unsolved: Vec<Section>,
}

pub fn judge(space: &Space, trials: &[Trial], total: u64, context: &Context) -> Result<Vec<Finding>> {
    let mut verdicts = parallel::map(trials.len(), |index| verdict(space, &trials[index], None, context));
    let counted = Vec::from_iter((0..trials.len()).filter(|index| trials[*index].counts));
    let is_sample = (counted.len() as u64) < total;
    let (solved, with_strength) = choose_bodies(&verdicts, &counted, MOST_SOLVED[usize::from(is_sample)]);
    let store = Store::default();
    let sections = unique(solved.iter().flat_map(|index| &verdicts[*index]).flat_map(|verdict| &verdict.unsolved));
    parallel::map(sections.len(), |index| context.monitor.is_cancelled() || store.solution(sections[index]).is_some());
    let exact = parallel::map(solved.len(), |place| verdict(space, &trials[solved[place]], Some(&store), context));
    solved.iter().zip(exact).for_each(|(index, verdict)| verdicts[*index] = verdict);
    context.monitor.check()?;

    let raised = |index: usize| verdicts[index].iter().flat_map(|verdict| &verdict.warnings);
    let raises = |index: &usize, code: Code| raised(*index).any(|warning| warning.code == code);
    let mut findings = Vec::new();
    for code in unique((0..trials.len()).flat_map(raised).map(|warning| warning.code)) {
        let checked = if body::CODES.contains(&code) { &counted[..with_strength] } else { &counted[..] };
        let designs = checked.iter().filter(|index| raises(index, code)).count();
        let is_sample = (checked.len() as u64) < total;
        // A probe need not be one of the designs, and says nothing once they have all been checked.
        let first = (0..trials.len()).find(|index| raises(index, code)).filter(|_| is_sample || designs > 0);
        let Some(first) = first else { continue };
        for warning in raised(first).filter(|warning| warning.code == code) {
            let share = share_in_words(designs, checked.len(), is_sample);
            let warning = code.warn(format!("{}, {warning} ({share})", trials[first].place));
            findings.push(Finding { warning, designs, checked: checked.len(), is_sample });
        }
    }
    Ok(findings)
}

fn share_in_words(designs: usize, checked: usize, is_sample: bool) -> String {
    match (designs, is_sample) {
        (0, _) => format!("not in a sample of {checked} of the designs"),
        (_, true) => format!("in {designs} of a sample of {checked} designs"),
        _ if checked == 1 => "in the only design".to_owned(),
        _ if designs == checked => format!("in all {checked} designs"),
        _ => format!("in {designs} of the {checked} designs"),
    }
}

/// The trials whose bodies are solved, and how many of the `counted` ones, from the first, then have a known strength.
/// The trial with the greatest risk of each kind is always solved.
fn choose_bodies(verdicts: &[Option<Verdict>], counted: &[usize], most_sections: usize) -> (Vec<usize>, usize) {
    let unsolved = |index: usize| verdicts[index].as_ref().map_or(&[][..], |verdict| &verdict.unsolved);
    let mut sections: Vec<&Section> = Vec::new();
    let mut with_strength = 0;
    for index in counted {
        let more = unique(sections.iter().copied().chain(unsolved(*index)));
        if more.len() > most_sections && !sections.is_empty() {
            break;
        }
        (sections, with_strength) = (more, with_strength + 1);
    }
    for kind in 0..3 {
        let risk = |index: &usize| verdicts[*index].as_ref().map_or(0.0, |verdict| verdict.risks[kind]);
        let riskiest = (0..verdicts.len()).max_by(|a, b| risk(a).total_cmp(&risk(b)));
        sections.extend(riskiest.filter(|index| risk(index) > 1.0).into_iter().flat_map(unsolved));
    }
    let is_solved = |index: &usize| {
        !unsolved(*index).is_empty() && unsolved(*index).iter().all(|section| sections.contains(&section))
    };
    ((0..verdicts.len()).filter(is_solved).collect(), with_strength)
}

/// `None` for an impossible design. Without `exact` sections, its strength is only screened.
fn verdict(space: &Space, trial: &Trial, exact: Option<&dyn Sections>, context: &Context) -> Option<Verdict> {
    context.monitor.check().ok()?;
    let plan = checked_plan(space.spec(&trial.design).ok()?).ok()?;
    let design = plan.design();
    let edge = Edge::new(&design);
    let hole = Hole::new(&design, &edge).ok()?;
    let built = Body::new(&hole, exact.unwrap_or(&CautiousSections), Effort::of(&body::OUTPUTS));
    let risks = built.as_ref().map_or([0.0; 3], |built| body::risks(built, design.diameter()));
    let doubtful = built.as_ref().ok().filter(|_| exact.is_none() && risks.iter().any(|risk| *risk > 1.0));
    let body = doubtful.is_none().then(|| built.as_ref().map_err(|fault| *fault));
    Some(Verdict {
        warnings: warnings::check(&Case { hole: &hole, body, units: context.units }),
        risks,
        unsolved: doubtful.map_or(Vec::new(), |built| Section::all_of(&built.layout).collect()),
    })
}
