//! Names the phases of a hole by what each part of the edge is crossing.

pub const STEADY: &str = "steady";
/// Feeding with nothing to cut.
pub const AIR: &str = "air";
pub const RAPID: &str = "rapid";
pub const DWELL: &str = "dwell";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    Top,
    PilotEnd,
    Between,
    Underside,
}

impl Surface {
    pub fn at(index: usize, layers: usize) -> Self {
        match index {
            0 => Self::Top,
            _ if index == layers => Self::Underside,
            _ => Self::Between,
        }
    }
}

/// The depths between which one stretch of the edge, such as the point or a step, crosses one surface.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub surface: Surface,
    /// The surface's number from the top.
    pub index: usize,
    pub depths: [f64; 2],
}

pub fn name(crossings: &[Crossing], depth: f64) -> &'static str {
    let passed = |surface: Surface| {
        crossings
            .iter()
            .filter(|crossing| {
                crossing.surface == surface && crossing.depths[0] <= crossing.depths[1] && crossing.depths[1] <= depth
            })
            .count()
    };
    let is_crossing = |surface: Surface| {
        crossings
            .iter()
            .any(|crossing| crossing.surface == surface && crossing.depths[0] < depth && depth < crossing.depths[1])
    };
    match (is_crossing(Surface::Top), is_crossing(Surface::Underside)) {
        (true, true) => "entry and exit",
        (true, false) => "entry",
        (false, true) => "breakthrough",
        _ if is_crossing(Surface::PilotEnd) => "end of pilot",
        _ if is_crossing(Surface::Between) => "transition",
        _ if passed(Surface::Top) + passed(Surface::PilotEnd) > passed(Surface::Underside) => STEADY,
        _ => AIR,
    }
}
