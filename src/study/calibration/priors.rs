//! How far each constant is expected to lie from the starting material's. All of these are estimates.

use crate::material::law::Form;

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// The law's constant with this index.
    Constant(usize),
    /// Something that the evidence needs and the material does not keep, such as a shift in time.
    Extra,
}

#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub effect: Effect,
    /// The prior's standard deviation, of the logarithm for a pressure.
    pub spread: f64,
    /// If not, it stays at the prior and only widens the intervals.
    pub is_fitted: bool,
}

/// What the data must vary for a constant to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shows {
    Always,
    WithThickness,
    WithRake,
    WithSpeed,
}

/// The unknowns of a law. `widening` scales every spread.
pub fn of_law(form: &Form, widening: f64, is_varied: impl Fn(Shows) -> bool) -> Vec<Unknown> {
    use Shows::*;
    // In the order of the law's constants. Kienzle's last, hss_factor, would only repeat kc11 and kt11.
    let priors: &[(f64, Shows)] = match form {
        Form::Kienzle(_) => &[
            (0.4, Always),
            (0.06, WithThickness),
            (0.5, Always),
            (0.1, WithThickness),
            (0.3, WithRake),
            (0.8, WithRake),
        ],
        Form::LogLinear(_) => &[
            (0.6, Always),
            (0.08, WithThickness),
            (0.05, WithSpeed),
            (0.5, WithRake),
            (0.8, Always),
            (0.12, WithThickness),
            (0.05, WithSpeed),
            (0.8, WithRake),
        ],
        Form::ShearPlane(_) => &[
            (0.4, Always),
            (7.0, Always),
            (0.15, WithRake),
            (0.3, Always),
            (0.01, WithRake),
            (0.08, WithThickness),
            (0.004, WithRake),
            (25.0, Always),
            (30.0, Always),
        ],
    };
    let unknown = |(index, (spread, shows)): (usize, &(f64, Shows))| Unknown {
        effect: Effect::Constant(index),
        spread: spread * widening,
        is_fitted: *shows == Always || is_varied(*shows),
    };
    priors.iter().enumerate().map(unknown).collect()
}
