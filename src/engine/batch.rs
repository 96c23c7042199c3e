//! The batch kernel: the engine run on up to sixteen designs at a time, in the widest instructions at hand.

use super::hole;
use super::outputs::{ByOutput, Effort, Evaluation, Output, Work};
use super::strength::Body;
use crate::body::store::Sections;
use crate::geometry::checks::Faults;
use crate::geometry::edge::Edge;
use crate::geometry::layout::is_stated;
use crate::job::design::{Design, Plan};
use crate::job::faults::Fault;
use crate::job::keys::Slot;
use crate::numeric::lanes::{Kernel, LANES, Lanes, dispatch};
use crate::numeric::order::Arrange;
use crate::numeric::real::Real;

use fearless_simd::{Level, Simd};

/// The results of a run of designs. A rejected design has NaN in every output.
#[derive(Default)]
pub struct Results {
    /// Padded to whole batches, and empty for an output that is not wanted.
    pub outputs: ByOutput<Vec<f32>>,
    /// By rising row.
    pub faults: Vec<(usize, Fault)>,
    /// How many have their loads, and NaN for a default body that cannot be built.
    pub bodiless: usize,
}

impl Results {
    /// Makes room for `count` designs, in the memory that it already has.
    pub fn reset(&mut self, wanted: &[Output], count: usize) {
        wanted.iter().for_each(|output| self.outputs[*output].resize(count.next_multiple_of(LANES), f32::NAN));
        self.faults.clear();
        self.bodiless = 0;
    }

    pub fn reject(&mut self, wanted: &[Output], row: usize, fault: Fault) {
        wanted.iter().for_each(|output| self.outputs[*output][row] = f32::NAN);
        self.faults.push((row, fault));
    }
}

/// Designs that share a plan and differ in some numbers.
pub struct Batch<'a> {
    pub plan: &'a Plan,
    /// Each varied slot with its values, padded to whole batches of [`LANES`].
    pub columns: &'a [(Slot, &'a [f32])],
    pub count: usize,
    pub wanted: &'a [Output],
}

impl Kernel for (&Batch<'_>, &mut Results) {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.0.evaluate_with(simd, self.1);
    }
}

impl Batch<'_> {
    pub fn evaluate(&self, results: &mut Results) {
        self.evaluate_at(Level::new(), results);
    }

    pub fn evaluate_at(&self, level: Level, results: &mut Results) {
        results.reset(self.wanted, self.count);
        dispatch(level, (self, &mut *results));
        if self.plan.may_have_course() {
            self.each_design(results, |design, row, results| {
                let evaluation = hole::evaluate(design, &Edge::new(design), Effort::of(self.wanted))?;
                self.wanted.iter().for_each(|output| results.outputs[*output][row] = output.read(&evaluation) as f32);
                Ok(())
            });
        }
    }

    /// Works on each accepted design alone, and rejects those for which that fails.
    fn each_design(
        &self,
        results: &mut Results,
        work: impl Fn(&Design<f64>, usize, &mut Results) -> Result<(), Fault>,
    ) {
        let (mut values, mut is_rejected) = (self.plan.values.clone(), vec![false; self.count]);
        results.faults.iter().for_each(|(row, _)| is_rejected[*row] = true);
        for row in (0..self.count).filter(|row| !is_rejected[*row]) {
            self.columns.iter().for_each(|(slot, column)| values[slot.index()] = column[row].into());
            if let Err(fault) = work(&Design { plan: self.plan, values: &values }, row, results) {
                results.reject(self.wanted, row, fault);
            }
        }
        results.faults.arrange_by_key(|(row, _)| *row);
    }

    /// Adds the body's outputs to what [`Self::evaluate`] gave, one design at a time.
    pub fn add_bodies(&self, sections: &dyn Sections, results: &mut Results) {
        let effort = Effort::of(self.wanted);
        if !effort.has_body() {
            return;
        }
        self.each_design(results, |design, row, results| {
            match Body::new(design, &Edge::new(design), sections, effort) {
                Ok(body) => {
                    let wanted = self.wanted.iter().filter(|output| output.is_of_body());
                    wanted.for_each(|output| results.outputs[*output][row] = body.outputs[*output] as f32);
                }
                Err(fault) if is_stated(&fault, &self.plan.spec) => return Err(fault),
                Err(_) => results.bodiless += 1,
            }
            Ok(())
        });
    }

    /// In one material the machine works hardest when the whole edge cuts, so its use needs no search.
    fn effort(&self) -> Effort {
        let is_searched = |output: &Output| *output != Output::MachineUse && output.info().work == Work::PeakSearch;
        match self.plan.spec.is_stack() || self.wanted.iter().any(is_searched) {
            true => Effort::of(self.wanted),
            false => Effort::of(self.wanted).without(Work::PeakSearch),
        }
    }

    /// Those that may be out of range in some design. A column of plain numbers is looked through at once.
    #[inline(always)]
    fn slots_to_check(&self) -> Vec<Slot> {
        let column = |slot: Slot| self.columns.iter().find(|(varied, _)| *varied == slot);
        let is_in_range = |(slot, column): &(Slot, &[f32])| {
            let [least, most] = slot.key.info().range.map(|bound| bound as f32);
            self.plan.is_absolute(*slot)
                && column[..self.count].iter().fold(true, |holds, value| holds & (least <= *value) & (*value <= most))
        };
        let mut slots = self.plan.slots_to_check(|slot| column(slot).is_some());
        slots.retain(|slot| !column(*slot).is_some_and(is_in_range));
        slots
    }

    #[inline(always)]
    fn evaluate_with<S: Simd>(&self, simd: S, results: &mut Results) {
        let (plan, effort) = (self.plan, self.effort());
        let mut values: Vec<Lanes<S>> = plan.values.iter().map(|value| Lanes::splat(simd, *value)).collect();
        let mut edge = Edge::new(&Design { plan, values: &values });
        let unsettled = self.slots_to_check();
        let mut faults = Faults::<LANES>::new();
        for first in (0..self.count).step_by(Lanes::<S>::WIDTH) {
            for (slot, column) in self.columns {
                values[slot.index()] = Lanes::load(simd, &column[first..]);
            }
            let design = Design { plan, values: &values };
            faults.lanes = 0;
            for slot in &unsettled {
                faults.check_range(&design, *slot);
            }
            edge.rebuild(&design);
            faults.check_fit(&design, &edge);
            let evaluation = Evaluation::new(&design, &edge, effort);
            faults.check_finite(evaluation.summary.thrust + evaluation.summary.torque);
            for output in self.wanted {
                output.read(&evaluation).store(&mut results.outputs[*output][first..]);
            }
            if faults.lanes != 0 {
                for lane in (0..Lanes::<S>::WIDTH.min(self.count - first)).filter(|lane| faults.lanes >> lane & 1 == 1)
                {
                    results.reject(self.wanted, first + lane, faults.first[lane].unwrap_or_else(Fault::not_finite));
                }
            }
        }
    }
}
