//! The one error type: a cause, the places that it concerns, and a fix.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A text that the user wrote, kept so that an error can quote it.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }
}

/// A stretch of a [`Source`].
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

impl Place {
    /// The whole of a short text, such as the value of a flag.
    pub fn whole(name: &str, text: &str) -> Self {
        Self { source: Source::new(name, text), span: 0..text.len() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Blame {
    Input,
    Surroundings,
    Cancelled,
}

/// Why a job could not be read or run. Its `Display` form gives the place, the cause and a fix.
#[derive(Clone, Debug)]
pub struct Error {
    blame: Blame,
    cause: String,
    fix: Option<String>,
    places: Vec<Place>,
}

impl Error {
    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self { blame: Blame::Input, cause: cause.into(), fix: None, places: Vec::new() }
    }

    /// A failure that is not the input's fault.
    pub(crate) fn failure(cause: impl fmt::Display) -> Self {
        Self { blame: Blame::Surroundings, ..Self::input(cause.to_string()) }
    }

    pub(crate) fn cancelled() -> Self {
        Self { blame: Blame::Cancelled, ..Self::input("the work was cancelled") }
    }

    pub(crate) fn fix(mut self, fix: impl Into<String>) -> Self {
        self.fix = Some(fix.into());
        self
    }

    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.places.push(place.clone());
        self
    }

    /// Without its quotations, for a value whose place is better named than shown.
    pub(crate) fn unplaced(self) -> Self {
        Self { places: Vec::new(), ..self }
    }

    /// Puts a location such as `holes.csv, row 4` before the cause.
    pub(crate) fn within(mut self, location: impl fmt::Display) -> Self {
        self.cause = format!("{location}: {}", self.cause);
        self
    }

    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether changing the input can cure this error. The command then exits with status 2.
    pub fn is_bad_input(&self) -> bool {
        self.blame == Blame::Input
    }

    /// Whether a progress hook stopped the work.
    pub fn is_cancelled(&self) -> bool {
        self.blame == Blame::Cancelled
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places.is_empty() {
            let fix = self.fix.as_ref().map_or(String::new(), |fix| format!("\n  = help: {fix}"));
            return write!(formatter, "error: {}{fix}", self.cause);
        }
        let snippets = self.places.iter().map(|place| {
            let text = &place.source.text;
            let span = text.floor_char_boundary(place.span.start)..text.ceil_char_boundary(place.span.end);
            Snippet::source(text).path(&place.source.name).annotation(AnnotationKind::Primary.span(span))
        });
        let report = Level::ERROR
            .primary_title(&self.cause)
            .elements(snippets)
            .elements(self.fix.iter().map(|fix| Level::HELP.message(fix)));
        formatter.write_str(&Renderer::plain().render(&[report]))
    }
}

impl std::error::Error for Error {}

/// The candidate that `typed` most resembles, and how closely, from 0 to 1.
pub(crate) fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let typed = excerpt(typed).to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        (strsim::jaro_winkler(&typed, &candidate) + strsim::normalized_damerau_levenshtein(&typed, &candidate)) / 2.0
    };
    candidates
        .into_iter()
        .map(|candidate| (candidate, likeness(candidate)))
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
}

/// An error for a name that is not among `known`, with the nearest match as its fix.
pub(crate) fn unknown<'a>(what: &str, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    let fix = match nearest(typed, known.iter().copied()) {
        Some((name, likeness)) if likeness > 0.6 => format!("did you mean `{name}`?"),
        Some((name, _)) if known.len() > 16 => format!("the nearest is `{name}`"),
        _ => format!("use one of: {}", known.join(", ")),
    };
    Error::input(format!("unknown {what} `{}`", excerpt(typed))).fix(fix)
}

/// The start of a text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
