//! A hole between square faces: the fast path, in lanes. A depth is that of the tip below the top surface.

use super::search::Search;
use crate::engine::cutting::engagement::{Engagement, Past};
use crate::engine::cutting::loads::Loads;
use crate::engine::cutting::pass::{Observer, Pass, Stretch};
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::geometry::span::Span;
use crate::job::design::{Design, Motion, USUAL_DEPTH};
use crate::job::keys::Key;
use crate::numeric::real::{Real, apart};

/// Stands for the underside of a workpiece that has none.
const BOTTOMLESS: f64 = 1e12;

#[derive(Clone, Copy)]
pub struct Stroke<'a, T> {
    pub design: &'a Design<'a, T>,
    pub edge: &'a Edge<T>,
    /// The depth at first contact, which is the height of the lowest point of the edge.
    pub start: T,
    /// The height of its highest point.
    pub corner: T,
    pub end: T,
}

impl<'a, T: Real> Stroke<'a, T> {
    #[inline(never)]
    pub fn new(design: &'a Design<'a, T>, edge: &'a Edge<T>) -> Self {
        apart!(design.diameter(), {
            let [start, corner] = edge.heights();
            let stroke = Self { design, edge, start, corner, end: corner };
            Self { end: stroke.end_with(stroke.chip_depth(design.layer_count() - 1)), ..stroke }
        })
    }

    /// The end of the hole, if one that goes through ends with the last corner `beyond` the underside.
    #[inline(always)]
    pub fn end_with(&self, beyond: T) -> T {
        let (design, through) = (self.design, self.top(self.design.layer_count()) + self.corner + beyond);
        match design.get(Key::Depth) {
            Some(depth) => depth.min(through),
            None if self.has_underside() => through,
            None => (design.diameter() * USUAL_DEPTH).max(self.corner + design.diameter()),
        }
    }

    #[inline(always)]
    pub fn has_underside(&self) -> bool {
        self.design.thickness(0).is_some()
    }

    /// The depth of a layer's top. One past the last layer gives the underside.
    #[inline(always)]
    pub fn top(&self, layer: usize) -> T {
        let mut depth = self.start.zero();
        for above in 0..layer {
            depth = depth + self.design.thickness(above).unwrap_or(depth.constant(BOTTOMLESS));
        }
        depth
    }

    /// How far the drill advances from one pass of an edge to the next, at a layer's feed.
    #[inline(always)]
    pub fn chip_depth(&self, layer: usize) -> T {
        self.design.motion(layer).feed * (1.0 / self.design.plan.flutes as f64)
    }

    /// Whether there is a moment in every layer when the whole edge cuts that layer alone.
    #[inline(always)]
    pub fn is_steady(&self) -> T::Mask {
        let mut is_steady = self.start.at_most(self.start);
        for layer in 0..self.design.layer_count() {
            let full = self.top(layer) + self.corner + self.chip_depth(layer);
            is_steady = is_steady & full.at_most(self.end) & full.at_most(self.top(layer + 1) + self.start);
        }
        is_steady
    }

    /// The loads on some of the edge's spans. `grown` is the share of the chip that is there after a peck or in a dwell.
    #[inline(never)]
    pub fn loads(
        &self,
        spans: &[Span<T>],
        depth: T,
        motion: Motion<T>,
        grown: T,
        mut observe: Observer<T>,
    ) -> Loads<T> {
        apart!(depth, {
            let (design, layers) = (self.design, self.design.layer_count());
            let mut loads = Loads::none(depth);
            let mut tip =
                Past { top: depth, underside: depth - self.top(layers), layer_top: depth, layer_bottom: depth };
            for layer in 0..layers {
                (tip.layer_top, tip.layer_bottom) = (tip.layer_bottom, depth - self.top(layer + 1));
                if T::bits(self.start.below(tip.layer_top) & tip.layer_bottom.below(self.corner + motion.feed)) == 0 {
                    continue;
                }
                let pass = Pass::moving(design, self.edge, layer, motion);
                for span in spans {
                    for stretch in &pass.stretches(span)[usize::from(span.zone != Zone::Chisel)..] {
                        add_clipped(&pass, stretch, tip, grown, &mut loads, &mut observe);
                    }
                }
            }
            loads
        })
    }

    /// The depths at which the loads may have a corner or a jump. Some lie outside the stroke.
    #[inline(never)]
    fn corners(&self) -> Vec<T> {
        apart!(self.start, {
            let (layers, mut corners) = (self.design.layer_count(), Vec::with_capacity(24));
            for surface in 0..layers + usize::from(self.has_underside()) {
                let (top, chip) = (self.top(surface), self.chip_depth(surface.min(layers - 1)));
                if (1..layers).contains(&surface) {
                    // The last moment of the old feed.
                    corners.push((top + self.start) * (1.0 - 1e-6));
                }
                for span in &self.edge.spans {
                    for height in span.heights() {
                        corners.extend([top + height, top + height + chip]);
                    }
                }
            }
            corners.push(self.end);
            corners
        })
    }

    /// A search that starts from every corner, and from depths that part the point's crossing of each surface into `parts`.
    #[inline(never)]
    pub fn search(&self, from: T, parts: usize) -> Search<T> {
        apart!(self.start, {
            let mut least_chip = self.chip_depth(0);
            for layer in 1..self.design.layer_count() {
                least_chip = least_chip.min(self.chip_depth(layer));
            }
            let mut search = Search::between([from, self.end], least_chip);
            let spacing = (self.corner + self.chip_depth(0) - self.start) * (1.0 / parts as f64);
            for corner in self.corners() {
                search.start_at(corner, spacing);
            }
            for surface in 0..self.design.layer_count() + usize::from(self.has_underside()) {
                for part in 1..parts {
                    search.start_at(self.top(surface) + self.start + spacing * part as f64, spacing);
                }
            }
            search
        })
    }
}

/// The heights that bound the three parts of an edge in a layer: where its chips leave, are at their fullest, and enter.
#[inline(always)]
pub fn engaged_heights<T: Real>(past_top: T, past_bottom: T, chip_depth: T) -> [T; 4] {
    let full = past_top - chip_depth;
    [past_bottom - chip_depth, past_bottom.min(full), past_bottom.max(full), past_top]
}

/// Adds the parts of a stretch whose chips lie in the layer of `pass`, when the tip lies `tip` past the surfaces.
#[inline(always)]
fn add_clipped<T: Real>(
    pass: &Pass<T>,
    stretch: &Stretch<T>,
    tip: Past<T>,
    grown: T,
    loads: &mut Loads<T>,
    observe: &mut Observer<T>,
) {
    let (span, chip_depth) = (Span { range: stretch.range, ..*stretch.span }, pass.feed_per_flute());
    let heights = engaged_heights(tip.layer_top, tip.layer_bottom, chip_depth);
    for part in 0..3 {
        let [from, to] = span.range_between(heights[part], heights[part + 1]);
        // A level span has one chip all along, and is taken once.
        let to = if part == 1 { to } else { T::select(span.is_level(), from, to) };
        if T::bits(from.below(to)) == 0 {
            continue;
        }
        let mut pasts = [tip; 3];
        for (past, parameter) in pasts.iter_mut().zip([from, (from + to) * 0.5, to]) {
            let height = span.path.at(parameter).0.z;
            *past = Past {
                top: tip.top - height,
                underside: tip.underside - height,
                layer_top: tip.layer_top - height,
                layer_bottom: tip.layer_bottom - height,
            };
        }
        let engagement = Engagement::new(pasts, chip_depth, grown, pass.design.layer_count() > 1);
        pass.add_engaged(&Stretch { range: [from, to], ..*stretch }, &engagement, loads, observe);
    }
}
