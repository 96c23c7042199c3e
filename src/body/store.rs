//! Solves each distinct section once.

use super::elasticity::Solution;
use super::properties::Properties;
use crate::geometry::layout::{Layout, Part};
use crate::geometry::section::Shape;
use crate::outline::Outline;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, PoisonError, RwLock};

pub const FEATURES: usize = 11;
/// Numbers are rounded to this many steps in a unit, so that drills that differ only in size meet.
const STEPS: f64 = 1e5;
/// Past this many, at about 20 kB each, the store starts afresh.
const MOST_KEPT: usize = 2000;

/// All that a section's solution depends on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Section {
    pub flutes: usize,
    numbers: [i64; FEATURES],
    pub traced: Option<Traced>,
}

/// An outline from a mesh, which equals only itself.
#[derive(Clone, Debug)]
pub struct Traced(Arc<Outline>);

impl PartialEq for Traced {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Traced {}

impl Hash for Traced {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

impl Section {
    pub fn new(shape: &Shape, poisson_ratio: f64) -> Self {
        let Shape { flutes, half_web, twist, lag, opening, margin, body_radius, hole, bow } = *shape;
        let numbers =
            [half_web, twist, lag, opening, margin, body_radius, hole[0], hole[1], bow[0], bow[1], poisson_ratio];
        Self { flutes, numbers: numbers.map(|number| (number * STEPS).round() as i64), traced: None }
    }

    /// Of one of a part's shapes.
    pub fn of(part: &Part, knot: usize, poisson_ratio: f64) -> Self {
        Self { traced: part.traced.get(knot).cloned().map(Traced), ..Self::new(&part.shapes[knot], poisson_ratio) }
    }

    pub fn all_of(layout: &Layout) -> impl Iterator<Item = Self> {
        layout
            .parts
            .iter()
            .flat_map(|part| (0..part.shapes.len()).map(|knot| Self::of(part, knot, layout.solid.poisson_ratio)))
    }

    pub fn features(&self) -> [f64; FEATURES] {
        self.numbers.map(|number| number as f64 / STEPS)
    }

    pub fn has_hole(&self) -> bool {
        self.numbers[6] > 0
    }

    pub fn twist(&self) -> f64 {
        self.features()[1]
    }

    pub fn outline(&self) -> Outline {
        let [half_web, twist, lag, opening, margin, body_radius, hole, circle, bow, inner, _] = self.features();
        let shape = Shape {
            flutes: self.flutes,
            half_web,
            twist,
            lag,
            opening,
            margin,
            body_radius,
            hole: [hole, circle],
            bow: [bow, inner],
        };
        self.traced.as_ref().map_or_else(|| shape.outline(), |traced| Outline::clone(&traced.0))
    }

    fn solve(&self) -> Option<Solution> {
        let [.., poisson_ratio] = self.features();
        Solution::new(self.outline(), self.twist(), poisson_ratio, 1.0)
    }
}

/// Where a design gets its sections' properties. `None` is for a section that cannot be meshed.
pub trait Sections: Sync {
    fn properties(&self, section: &Section) -> Option<Properties>;
}

/// What it gives does not depend on what it holds.
#[derive(Debug)]
pub struct Store {
    solved: RwLock<HashMap<Section, Option<Arc<Solution>>>>,
    capacity: usize,
}

impl Default for Store {
    fn default() -> Self {
        Self::holding(MOST_KEPT)
    }
}

impl Store {
    pub fn holding(capacity: usize) -> Self {
        Self { solved: RwLock::default(), capacity }
    }

    pub fn solution(&self, section: &Section) -> Option<Arc<Solution>> {
        if let Some(known) = self.solved.read().unwrap_or_else(PoisonError::into_inner).get(section) {
            return known.clone();
        }
        let solution = section.solve().map(Arc::new);
        let mut solved = self.solved.write().unwrap_or_else(PoisonError::into_inner);
        if solved.len() >= self.capacity {
            solved.clear();
        }
        solved.insert(section.clone(), solution.clone());
        solution
    }
}

impl Sections for Store {
    fn properties(&self, section: &Section) -> Option<Properties> {
        self.solution(section).map(|solution| solution.properties)
    }
}
