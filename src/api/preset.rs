//! Jobs to start from.

use crate::names::named_enum;

named_enum! {
    /// A kind of drill to start from, for [`Job::from_preset`](crate::Job::from_preset).
    #[non_exhaustive]
    pub enum Preset {
        /// A 10 mm HSS jobber drill
        Jobber = "jobber",
        /// An 8.5 mm split-point cobalt drill, in stainless steel
        SplitPoint = "split-point" | "cobalt" | "split-point-cobalt" | "split",
        /// An 8.5 mm coolant-through carbide drill, in tempered steel
        Carbide = "carbide" | "coolant" | "coolant-through" | "coolant-through-carbide" | "coolant-carbide",
        /// A 0.8 mm four-facet carbide drill, in brass
        Micro = "micro",
    }
}

impl Preset {
    /// The text of its job file, with a comment on each key.
    pub fn to_toml(self) -> &'static str {
        match self {
            Self::Jobber => include_str!("../../configs/presets/jobber.toml"),
            Self::SplitPoint => include_str!("../../configs/presets/split-point.toml"),
            Self::Carbide => include_str!("../../configs/presets/carbide.toml"),
            Self::Micro => include_str!("../../configs/presets/micro.toml"),
        }
    }
}
