//! The highest loads of a hole.

use super::Hole;
use super::search::{Highest, Site};
use super::sketch::Sketch;
use super::stroke::Stroke;
use crate::engine::summary_loads::SummaryLoads;
use crate::numeric::real::{Real, apart};
use crate::units::ByLoad;

/// Depths tried across the point's height at each surface, before the best is refined.
pub const SCAN_POINTS: usize = 8;

/// The peaks over a hole, and the sites of three of them.
pub struct Peaks<T> {
    pub loads: SummaryLoads<T>,
    pub sites: ByLoad<Site<T>>,
    pub radial_site: Site<T>,
}

impl<T: Real> Peaks<T> {
    /// One design is searched with the engine itself. A batch finds the depths on a sketch where it can, and
    /// asks the engine only there.
    #[inline(never)]
    pub(super) fn of(hole: &Hole<T>) -> Self {
        apart!(hole.design.diameter(), {
            let stroke = Stroke::new(hole.design, hole.edge);
            let is_sketched = T::WIDTH > 1 && Sketch::suits(&stroke);
            let [thrust, torque, power, radial_force, machine_use] =
                if is_sketched { sketched(hole, &stroke) } else { climbed(hole, &stroke) };
            Self {
                loads: SummaryLoads {
                    thrust: thrust.value,
                    torque: torque.value,
                    power: power.value,
                    radial_force: radial_force.value,
                    machine_use: machine_use.value,
                },
                sites: ByLoad { thrust: thrust.site, torque: torque.site },
                radial_site: radial_force.site,
            }
        })
    }
}

#[inline(never)]
fn measure<T: Real>(hole: &Hole<T>, stroke: &Stroke<T>, site: Site<T>) -> [T; 5] {
    apart!(site.depth, {
        let (loads, motion) = hole.cut_at(stroke, site);
        let SummaryLoads { thrust, torque, power, radial_force, machine_use } =
            SummaryLoads::of(hole.design, &loads, motion);
        [thrust, torque, power, radial_force, machine_use]
    })
}

#[inline(always)]
fn climbed<T: Real>(hole: &Hole<T>, stroke: &Stroke<T>) -> [Highest<T>; 5] {
    // At one speed, the power and the machine's use peak with the torque or the thrust.
    let changes_speed = hole.design.layer_count() > 1;
    let refined = [true, true, changes_speed, hole.is_pushed_sideways(), changes_speed && hole.design.plan.has_machine];
    hole.search(stroke).climb(refined, &mut |site| measure(hole, stroke, site))
}

#[inline(always)]
fn sketched<T: Real>(hole: &Hole<T>, stroke: &Stroke<T>) -> [Highest<T>; 5] {
    let parts = if stroke.edge.spans.len() <= 2 { SCAN_POINTS / 2 } else { SCAN_POINTS };
    let (search, sketch) = (stroke.search(stroke.start, parts), Sketch::new(stroke));
    let tops = search.tops(&mut |site| sketch.loads_at(site.depth).into());
    let mut tried = Vec::from_iter(tops.iter().flatten().map(|top| top.site));
    tried.extend(tried.is_empty().then_some(Site::at(stroke.end)));
    if T::bits(sketch.is_doubtful()) != 0 {
        for searched in &climbed(hole, stroke)[..2] {
            tried.push(Site::select(sketch.is_doubtful(), searched.site, tried[0]));
        }
    }
    let mut best = [Highest { value: stroke.start.zero(), site: tried[0] }; 5];
    for site in tried {
        for (highest, value) in best.iter_mut().zip(measure(hole, stroke, site)) {
            highest.keep(value, site);
        }
    }
    best
}
