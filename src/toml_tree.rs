//! A TOML document in which every key and value remembers its place, for errors with a caret.

use crate::error::{Error, Place, Result, Source, excerpt, unknown};
use crate::names::Named;
use crate::numeric::order::Arrange;
use crate::units::quantity::Quantity;
use crate::units::{Dimension, number};
use std::ops::Range;

use std::sync::Arc;
use toml::de::{DeTable, DeValue};

/// The version of the job, material and model files that this release reads and writes.
pub const FORMAT: i64 = 1;

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    Number(f64),
    List(Vec<Node>),
    Table(Vec<Entry>),
    /// A boolean or a date, which no key takes.
    Other,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case, with `_` for hyphens and spaces.
    pub key: String,
    pub key_place: Place,
    pub node: Node,
}

/// Quotes a TOML error, with a fix for the slips that people often make.
pub fn syntax_error(source: &Arc<Source>, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or(0..0);
    let start = source.text[..source.text.floor_char_boundary(span.start)].rfind('\n').map_or(0, |end| end + 1);
    let line = source.text[start..].lines().next().unwrap_or_default();
    let value = line.split_once('=').map_or("", |(_, value)| value.split(" #").next().unwrap_or(value).trim());
    let fix = if line.contains(['“', '”', '‘', '’', '„']) {
        "use straight quotes (\") in place of curly ones".to_owned()
    } else if line.contains(['\u{a0}', '\u{200b}']) {
        "this line holds a no-break or zero-width space; type it again".to_owned()
    } else if error.message().contains("duplicate") {
        "give each key and each [section] once".to_owned()
    } else if value.contains(',') && number::read(value).is_some() {
        format!("write the number with a decimal point, or put it in quotes: \"{value}\"")
    } else if value.starts_with('.') && number::read(value).is_some() {
        format!("write it with its zero: 0{value}")
    } else if value.contains('\\') {
        "write paths with / or in single quotes".to_owned()
    } else if !value.is_empty() && !value.starts_with(['"', '\'', '[', '{']) && value.parse::<f64>().is_err() {
        format!("a name, or a number with a unit, goes in quotes: \"{}\"", excerpt(value))
    } else {
        "each line is a `[section]`, a `key = value` or a `# comment`".to_owned()
    };
    Error::input(error.message().trim()).at(&Place { source: source.clone(), span }).fix(fix)
}

impl Node {
    /// Parses a document, and refuses one of a newer format.
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let table = DeTable::parse(&source.text).map_err(|error| syntax_error(source, &error))?;
        let root = Self::convert(source, &DeValue::Table(table.into_inner()), 0..0)?;
        if let Some(node) = root.get("format") {
            let format = node.number()?;
            if format != FORMAT as f64 {
                let fix =
                    if format > FORMAT as f64 { "upgrade drillforce" } else { "write `format = 1`, or leave it out" };
                return Err(node
                    .error(format!("this file is format {format}, and this release reads format {FORMAT}"))
                    .fix(fix));
            }
        }
        Ok(root)
    }

    /// A value that was typed outside any file. Lists and inline tables are TOML; all else is text.
    pub fn typed(text: &str, place: Place) -> Result<Self> {
        let text = text.trim();
        if !text.starts_with(['[', '{', '"', '\'']) {
            return Ok(Self { value: Value::Text(text.to_owned()), place });
        }
        let source = Source::new(&place.source.name, text);
        let value = DeValue::parse(text).map_err(|error| syntax_error(&source, &error))?;
        Self::convert(&source, value.get_ref(), value.span())
    }

    fn convert(source: &Arc<Source>, value: &DeValue, span: Range<usize>) -> Result<Self> {
        let place = |span| Place { source: source.clone(), span };
        let value = match value {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(whole) => Value::Number(
                i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::INFINITY, |whole| whole as f64),
            ),
            DeValue::Float(float) => Value::Number(float.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(_) | DeValue::Datetime(_) => Value::Other,
            DeValue::Array(items) => Value::List(
                items.iter().map(|item| Self::convert(source, item.get_ref(), item.span())).collect::<Result<_>>()?,
            ),
            DeValue::Table(table) => {
                let mut entries: Vec<Entry> = Vec::new();
                let mut seen = std::collections::HashMap::new();
                for (key, item) in table {
                    let (key_place, key) =
                        (place(key.span()), key.get_ref().trim().to_lowercase().replace(['-', ' '], "_"));
                    if let Some(first) = seen.insert(key.clone(), key_place.clone()) {
                        return Err(Error::input(format!("`{key}` is given twice"))
                            .at(&first)
                            .at(&key_place)
                            .fix("keep one"));
                    }
                    entries.push(Entry { key, key_place, node: Self::convert(source, item.get_ref(), item.span())? });
                }
                entries.arrange_by_key(|entry| entry.key_place.span.start);
                Value::Table(entries)
            }
        };
        Ok(Self { value, place: place(span) })
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).at(&self.place)
    }

    fn expected(&self, kind: &str, example: &str) -> Error {
        self.error(format!("expected {kind} here")).fix(format!("write it like {example}"))
    }

    pub fn entries(&self) -> Result<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table", "`[section]` with its keys below")),
        }
    }

    /// Fails if this table has a key that is not among `known`.
    pub fn check_keys(&self, known: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !known.contains(&entry.key.as_str())) {
            Some(entry) => Err(unknown("key", &entry.key, known.iter().copied()).at(&entry.key_place)),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    pub fn require(&self, key: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")).fix(format!("add `{key} = …`")))
    }

    pub fn items(&self) -> Result<&[Self]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected("a list", "[1, 2]")),
        }
    }

    pub fn exactly<const N: usize>(&self) -> Result<&[Self; N]> {
        self.items()?
            .try_into()
            .map_err(|_| self.error(format!("expected a list of {N} values")).fix(format!("give exactly {N}")))
    }

    /// A number counts as text too, since grades such as 304 and 1.0503 are often typed without quotes.
    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text.trim()),
            Value::Number(_) => Ok(&self.place.source.text[self.place.span.clone()]),
            _ => Err(self.expected("text", "\"this\"")),
        }
    }

    pub fn quantity(&self, dimension: Dimension) -> Result<Quantity> {
        match &self.value {
            Value::Number(value) if value.is_finite() => Ok(Quantity::absolute(*value)),
            Value::Number(_) => Err(number::not_a_number(self.text()?).at(&self.place)),
            Value::Text(text) => Quantity::parse(text, dimension).map_err(|error| error.at(&self.place)),
            _ => Err(self.expected("a number", "10 or \"3/8 in\"")),
        }
    }

    /// A quantity that is no share of anything.
    pub fn fixed(&self, dimension: Dimension) -> Result<f64> {
        self.quantity(dimension)?.fixed().map_err(|error| error.at(&self.place))
    }

    pub fn number(&self) -> Result<f64> {
        self.fixed(Dimension::Plain)
    }

    pub fn choice<T: Named>(&self, what: &str) -> Result<T> {
        T::named(what, self.text()?).map_err(|error| error.at(&self.place))
    }

    /// Reads a part that the program itself wrote.
    pub fn deserialize<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        self.plain()?.try_into().map_err(|error: toml::de::Error| {
            self.error(error.message().trim()).fix("restore the file as it was saved")
        })
    }

    fn plain(&self) -> Result<toml::Value> {
        Ok(match &self.value {
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => toml::Value::Array(items.iter().map(Self::plain).collect::<Result<_>>()?),
            Value::Table(entries) => {
                let pair = |entry: &Entry| Ok((entry.key.clone(), entry.node.plain()?));
                toml::Value::Table(entries.iter().map(pair).collect::<Result<_>>()?)
            }
            Value::Number(_) | Value::Other => match self.number()? {
                whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
                number => number.into(),
            },
        })
    }
}
