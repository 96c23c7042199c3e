//! The loads in a shaped hole: each element is parted where its chips meet a surface, and each part is summed.

use super::shaped::Shaped;
use super::survey::{EdgeElement, MOST_STATIONS};
use super::timeline::HoleState;
use crate::engine::cutting::engagement::{Engagement, Past, share_between};
use crate::engine::cutting::loads::Loads;
use crate::engine::cutting::pass::{Observer, Pass, Stretch};
use crate::geometry::lips::{MOST_FLUTES, lip_angle};
use crate::numeric::order::Arrange;
use crate::units::ByLoad;

/// A part whose share of the chip strays further than this from a parabola is halved, as where an edge grazes a cone.
const LARGEST_MISFIT: f64 = 0.005;

/// How far each station of an element lies past one surface.
struct Gaps {
    values: [f64; MOST_STATIONS],
    count: usize,
    /// The span's parameter at the first station and at the last.
    range: [f64; 2],
}

impl Gaps {
    fn all(&self) -> &[f64] {
        &self.values[..self.count]
    }

    fn at(&self, parameter: f64) -> f64 {
        let place = (parameter - self.range[0]) / (self.range[1] - self.range[0]) * (self.count - 1) as f64;
        let below = (place as usize).min(self.count - 2);
        self.values[below] + (self.values[below + 1] - self.values[below]) * (place - below as f64)
    }

    /// The parameters at which the gap passes `level`.
    fn passing(&self, level: f64) -> impl Iterator<Item = f64> {
        let step = (self.range[1] - self.range[0]) / (self.count - 1) as f64;
        let pairs = self.all().windows(2).enumerate().filter(move |(_, pair)| (pair[0] < level) != (pair[1] < level));
        pairs.map(move |(place, pair)| self.range[0] + step * (place as f64 + (level - pair[0]) / (pair[1] - pair[0])))
    }
}

/// One lip, or all alike, at one moment.
struct Placing<'a> {
    state: &'a HoleState,
    lip: Option<usize>,
    /// The sine and cosine of its angle to the tilt.
    turn: (f64, f64),
}

impl Shaped<'_> {
    /// On the edges of the first `sections` of a step drill.
    pub fn loads(&self, sections: usize, state: &HoleState, mut observe: Observer<f64>) -> Loads<f64> {
        let (design, flutes) = (self.design, self.design.plan.flutes);
        let lips = if design.is_tilted() { flutes } else { 1 };
        let mut loads = Loads::none(0.0);
        for layer in 0..design.layer_count() {
            let pass = Pass::moving(design, &self.edge, layer, design.motion(state.layer));
            let mut in_layer = Loads::none(0.0);
            for lip in 0..lips {
                let turn = (state.rotation + lip_angle(lip, flutes).to_radians()).sin_cos();
                let placing = Placing { state, lip: design.is_tilted().then_some(lip), turn };
                for element in (0..self.survey.elements.len()).filter(|at| self.survey.elements[*at].section < sections)
                {
                    self.add_element(&pass, [element, layer], &placing, &mut in_layer, &mut observe);
                }
            }
            let growth = pass.material.growth.map_or(ByLoad::both(1.0), |growth| growth.factors(state.packed));
            loads.add_scaled(&in_layer, growth);
        }
        // Equal forces on all lips cancel but for rounding.
        if loads.radial_force() < 1e-9 * loads.thrust().abs() {
            loads.sideways = [0.0; 2];
        }
        loads
    }

    fn gaps(&self, element: &EdgeElement, surface: usize, placing: &Placing) -> Gaps {
        let mut gaps = Gaps { values: [0.0; MOST_STATIONS], count: element.stations.len(), range: element.span.range };
        for (gap, station) in gaps.values.iter_mut().zip(&element.stations) {
            let across = station.position.turned(placing.turn).x;
            *gap = placing.state.depth - station.position.z - self.survey.depth_of(surface, station, across);
        }
        gaps
    }

    fn add_element(
        &self,
        pass: &Pass<f64>,
        [index, layer]: [usize; 2],
        placing: &Placing,
        loads: &mut Loads<f64>,
        observe: &mut Observer<f64>,
    ) {
        let (element, chip_depth) = (&self.survey.elements[index], pass.feed_per_flute());
        let upper = self.gaps(element, layer, placing);
        if upper.all().iter().all(|gap| *gap <= 0.0) {
            return;
        }
        let lower = self.gaps(element, layer + 1, placing);
        if lower.all().iter().all(|gap| *gap >= chip_depth) {
            return;
        }
        let stretches = pass.stretches(&element.span).map(|stretch| Stretch { lip: placing.lip, ..stretch });
        let layers = self.design.layer_count();
        let is_full = upper.all().iter().all(|gap| *gap >= chip_depth) && lower.all().iter().all(|gap| *gap <= 0.0);
        if is_full && placing.state.chip == 1.0 && placing.state.layer == layer && observe.is_none() {
            let full = self.full_loads[index * layers + layer][placing.lip.unwrap_or(MOST_FLUTES)].get_or_init(|| {
                let mut full = Loads::none(0.0);
                stretches.iter().for_each(|each| pass.add_engaged(each, &Engagement::even(1.0), &mut full, &mut None));
                full
            });
            return loads.add_scaled(full, ByLoad::both(1.0));
        }

        let outer = (layers > 1).then(|| [0, layers].map(|surface| self.gaps(element, surface, placing)));
        let [top, underside] = outer.as_ref().map_or([&upper, &lower], |[top, underside]| [top, underside]);
        let past = |parameter: f64| Past {
            top: top.at(parameter),
            underside: underside.at(parameter),
            layer_top: upper.at(parameter),
            layer_bottom: lower.at(parameter),
        };
        let mut breaks = vec![element.span.range[0], stretches[1].range[0], element.span.range[1]];
        for gaps in [&upper, &lower] {
            breaks.extend(gaps.passing(0.0).chain(gaps.passing(chip_depth)));
        }
        breaks.arrange_by_number(|parameter| *parameter);
        let mut parts = Vec::from_iter(breaks.array_windows().copied().filter(|[from, to]| from < to));
        let shortest = (element.span.range[1] - element.span.range[0]) / element.stations.len() as f64;
        while let Some([from, to]) = parts.pop() {
            let middle = (from + to) / 2.0;
            let pasts = [from, middle, to].map(past);
            if pasts[1].layer_top <= 0.0 || pasts[1].layer_bottom >= chip_depth {
                continue;
            }
            let engagement = Engagement::new(pasts, chip_depth, placing.state.chip, layers > 1);
            let misses = |along: f64| {
                let there = past(from + (to - from) * along);
                let share =
                    placing.state.chip * share_between(there.layer_top / chip_depth, there.layer_bottom / chip_depth);
                let (chip, counted) = engagement.at(along);
                (chip * counted - share).abs() > LARGEST_MISFIT
            };
            if to - from > shortest && (misses(0.25) || misses(0.75)) {
                parts.extend([[from, middle], [middle, to]]);
                continue;
            }
            let stretch = Stretch { range: [from, to], ..stretches[usize::from(to > stretches[0].range[1])] };
            pass.add_engaged(&stretch, &engagement, loads, observe);
        }
    }
}
