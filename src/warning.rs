//! A warning: a stable code for programs, and a text for people.

use std::fmt;

macro_rules! codes {
    ($($code:ident: $name:literal,)*) => {
        /// The kind of a warning. A released name never changes, and docs/warnings.md says what each one means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($code),* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$code),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$code => $name),* }
            }
        }
    };
}

codes! {
    // The values of a job.
    SharpPoint: "sharp_point",
    FlatPoint: "flat_point",
    SquareChisel: "square_chisel",
    UnusualWeb: "unusual_web",
    ChiselModelUnsuited: "chisel_model_unsuited",
    MeasuredEdgeRough: "measured_edge_rough",
    MeasuredEdgeShort: "measured_edge_short",
    MeshUnit: "mesh_unit",
    FeedVeryHeavy: "feed_very_heavy",
    FeedVeryLight: "feed_very_light",
    SpeedVeryHigh: "speed_very_high",
    SpeedVeryLow: "speed_very_low",
    KeyHasNoEffect: "key_has_no_effect",
    UnusualMachineLimit: "unusual_machine_limit",
    // Handbook practice.
    HardnessFarFromGrade: "hardness_far_from_grade",
    BluntEdge: "blunt_edge",
    TooHardForHss: "too_hard_for_hss",
    SpeedAboveHandbook: "speed_above_handbook",
    SpeedBelowHandbook: "speed_below_handbook",
    FeedAboveHandbook: "feed_above_handbook",
    FeedBelowHandbook: "feed_below_handbook",
    // The body.
    BodyNotBuilt: "body_not_built",
    DrillBreaks: "drill_breaks",
    BucklesInHole: "buckles_in_hole",
    BucklesAtEntry: "buckles_at_entry",
    DeeperThanFlutes: "deeper_than_flutes",
    // The range of the model, and the machine.
    FlankRubs: "flank_rubs",
    NeverSteady: "never_steady",
    LipOutOfCut: "lip_out_of_cut",
    OutsideLawRange: "outside_law_range",
    OutsideCalibration: "outside_calibration",
    MachineLimitExceeded: "machine_limit_exceeded",
    // The entry, the cycle and the depth.
    SpotSharperThanPoint: "spot_sharper_than_point",
    DrillWalks: "drill_walks",
    PeckShorterThanChip: "peck_shorter_than_chip",
    BackOffLongerThanPeck: "back_off_longer_than_peck",
    GrowthExtrapolated: "growth_extrapolated",
    DeepStroke: "deep_stroke",
    // Sweeps and searches.
    OverrideHasNoEffect: "override_has_no_effect",
    VariedKeyHasNoEffect: "varied_key_has_no_effect",
    ConstantObjective: "constant_objective",
    BodyInterpolated: "body_interpolated",
    RankingUnreliable: "ranking_unreliable",
    EveryDesignImpossible: "every_design_impossible",
    // Options and imports.
    OptionHasNoEffect: "option_has_no_effect",
    ToolSkipped: "tool_skipped",
    Other: "other",
}

#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub code: Code,
    pub text: String,
}

impl Code {
    pub fn warn(self, text: impl Into<String>) -> Warning {
        Warning { code: self, text: text.into() }
    }
}

impl Warning {
    /// The same kind, with words before its text that say where it holds.
    pub fn after(&self, opening: impl fmt::Display) -> Self {
        self.code.warn(format!("{opening}{}", self.text))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl From<String> for Warning {
    fn from(text: String) -> Self {
        Code::Other.warn(text)
    }
}
