//! An empirical model, which studies take and give.

use crate::empirical::model;
use crate::error::{Error, Source};
use crate::input::model_file;
use crate::input::reader::Reader;
use crate::output::model_toml;
use std::path::Path;

/// An empirical formula or a network, with its constants and a memory of the rows that it was fitted to.
#[derive(Clone, Debug)]
pub struct Model(pub(super) model::Model);

impl Model {
    /// Reads the text of a model file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        model_file::parse(&Source::new("model", text), "model", &Reader::default()).map(Self)
    }

    /// Reads a model file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&Reader::default(), path.as_ref())
    }

    pub(crate) fn read(reader: &Reader, path: &Path) -> Result<Self, Error> {
        model_file::read(reader, path).map(Self)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The same model under the name by which a comparison will list it.
    pub fn named(self, name: &str) -> Self {
        Self(model::Model { name: name.to_owned(), ..self.0 })
    }

    /// The text of a model file.
    pub fn to_toml(&self) -> Result<String, Error> {
        model_toml::text(&self.0)
    }
}
