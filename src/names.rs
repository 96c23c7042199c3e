//! Choices that users make by name.

use crate::error::{Result, unknown};

/// An enum whose values have names in files and flags.
pub trait Named: Copy + PartialEq + Send + Sync + 'static {
    const CHOICES: &[Choice<Self>];

    /// The value that `text` names, whatever its case and punctuation. `what` says what is being chosen.
    fn named(what: &str, text: &str) -> Result<Self> {
        let is_typed = |choice: &&Choice<Self>| choice.names.iter().any(|name| simplified(name) == simplified(text));
        let found = Self::CHOICES.iter().find(is_typed).map(|choice| choice.value);
        found.ok_or_else(|| unknown(what, text, Self::names()))
    }

    fn names() -> Vec<&'static str> {
        Self::CHOICES.iter().map(|choice| choice.names[0]).collect()
    }
}

pub struct Choice<T> {
    pub value: T,
    /// The usual one first.
    pub names: &'static [&'static str],
    pub help: &'static str,
}

/// Declares an enum with its [`Named`] table. A variant's one line of documentation is also its help.
macro_rules! named_enum {
    ($(#[$attribute:meta])* pub enum $name:ident {
        $($(#[doc = $help:literal])? $(#[default] $(@$unused:tt)?)? $variant:ident = $($spelling:literal)|+,)*
    }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[doc = $help])? $(#[default] $($unused)?)? $variant,)* }

        impl $crate::names::Named for $name {
            const CHOICES: &[$crate::names::Choice<Self>] = &[$($crate::names::Choice {
                value: Self::$variant,
                names: &[$($spelling),+],
                help: concat!($($help)?).trim_ascii(),
            },)*];
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                <Self as $crate::names::Named>::named("name", text)
            }
        }

        impl $name {
            /// Its name in files and flags.
            #[allow(dead_code, reason = "some are only ever read")]
            pub fn name(self) -> &'static str {
                <Self as $crate::names::Named>::CHOICES[self as usize].names[0]
            }
        }
    };
}
pub(crate) use named_enum;

/// A name without case or punctuation.
pub fn simplified(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
