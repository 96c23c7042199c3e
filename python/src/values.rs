//! What studies take: jobs, tables, recordings, materials and models.

use crate::columns::{Column, cells};
use crate::work::{raised, run};
use drillforce::Error;
use drillforce::binding::{self, Each};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::str::FromStr;

/// One of an enum's values, by any name that the command takes.
pub fn chosen<T: FromStr<Err = Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(raised)
}

/// Each key with its value, and whether that is a list or a table in JSON.
pub type Keys = Vec<(String, String, bool)>;

/// As `--set` takes them.
pub fn assignments(keys: Keys) -> PyResult<Vec<String>> {
    let assignment = |(key, value, is_json): (String, String, bool)| match is_json {
        true => serde_json::from_str::<toml::Value>(&value).map(|value| format!("{key}={value}")),
        false => Ok(format!("{key}={value}")),
    };
    keys.into_iter().map(assignment).collect::<Result<_, _>>().map_err(unreadable)
}

fn unreadable(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn json_of(toml: &str) -> PyResult<String> {
    serde_json::to_string(&toml.parse::<toml::Table>().map_err(unreadable)?).map_err(unreadable)
}

/// It never changes, so threads may share it.
#[pyclass(frozen)]
pub struct Job(pub drillforce::Job);

#[pymethods]
impl Job {
    #[staticmethod]
    fn from_path(py: Python, path: PathBuf) -> PyResult<Self> {
        run(py, |_| drillforce::Job::from_path(path)).map(Self)
    }

    #[staticmethod]
    fn from_toml(py: Python, text: &str) -> PyResult<Self> {
        run(py, |_| drillforce::Job::from_toml(text)).map(Self)
    }

    /// Through TOML, so that an error can quote the line at fault.
    #[staticmethod]
    fn from_json(py: Python, text: &str) -> PyResult<Self> {
        let table: toml::Table = serde_json::from_str(text).map_err(unreadable)?;
        Self::from_toml(py, &table.to_string())
    }

    #[staticmethod]
    fn from_preset(name: &str) -> PyResult<Self> {
        drillforce::Job::from_preset(chosen(name)?).map(Self).map_err(raised)
    }

    fn with_keys(&self, py: Python, keys: Keys) -> PyResult<Self> {
        let assignments = assignments(keys)?;
        run(py, |_| binding::with_keys(&self.0, &assignments)).map(Self)
    }

    fn without_keys(&self, keys: Vec<String>) -> PyResult<Self> {
        let mut job = self.0.clone();
        keys.iter().try_for_each(|key| job.unset(key).map(drop)).map_err(raised)?;
        Ok(Self(job))
    }

    fn to_toml(&self) -> String {
        binding::job_text(&self.0)
    }

    fn with_material(&self, material: &Material) -> PyResult<Self> {
        let mut job = self.0.clone();
        job.set_material(&material.0).map_err(raised)?;
        Ok(Self(job))
    }

    fn to_json(&self) -> PyResult<String> {
        json_of(&self.to_toml())
    }

    fn as_filed(&self) -> Self {
        Self(binding::as_filed(&self.0))
    }

    fn to_stl(&self, py: Python) -> PyResult<Vec<u8>> {
        run(py, |_| self.0.to_stl())
    }
}

#[pyclass(frozen)]
pub struct Table(pub drillforce::Table);

#[pymethods]
impl Table {
    #[staticmethod]
    fn from_path(py: Python, path: PathBuf) -> PyResult<Self> {
        run(py, |_| drillforce::Table::from_path(path)).map(Self)
    }

    #[staticmethod]
    fn from_columns(py: Python, columns: Vec<(String, Column)>) -> PyResult<Self> {
        let cells = cells(&columns)?;
        run(py, |_| binding::table(&cells)).map(Self)
    }

    fn with_options(
        &self,
        sheet: Option<&str>,
        meanings: Vec<(String, String)>,
        conditions: Vec<String>,
        channels: Option<Channels>,
    ) -> Self {
        let table = (self.0.clone())
            .each(sheet, drillforce::Table::sheet)
            .each(&meanings, |table, (header, meaning)| table.column(header, meaning))
            .each(&conditions, |table, condition| table.filter(condition))
            .each(channels, |table, channels| table.channels(&channels.built()));
        Self(table)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Channels {
    rate: Option<f64>,
    thrust: Option<String>,
    torque: Option<String>,
    thrust_scale: Option<String>,
    torque_scale: Option<String>,
    torque_files: Vec<PathBuf>,
    window: Option<[f64; 2]>,
}

impl Channels {
    pub fn built(&self) -> drillforce::Channels {
        use drillforce::Channels;
        Channels::new()
            .each(self.rate, Channels::rate)
            .each(self.thrust.as_deref(), Channels::thrust)
            .each(self.torque.as_deref(), Channels::torque)
            .each(self.thrust_scale.as_deref(), Channels::thrust_scale)
            .each(self.torque_scale.as_deref(), Channels::torque_scale)
            .each(&self.torque_files, Channels::torque_file)
            .each(self.window, |channels, [from, to]| channels.window(from, to))
    }
}

#[pyclass(frozen)]
pub struct Recording(pub drillforce::Recording);

#[pymethods]
impl Recording {
    #[staticmethod]
    fn from_path(py: Python, path: PathBuf, channels: Channels) -> PyResult<Self> {
        run(py, |_| drillforce::Recording::from_path_with(path, &channels.built())).map(Self)
    }

    #[staticmethod]
    fn from_columns(py: Python, columns: Vec<(String, Column)>, channels: Channels) -> PyResult<Self> {
        let cells = cells(&columns)?;
        run(py, |_| binding::recording(&cells, &channels.built())).map(Self)
    }

    fn with_torque_from(&self, other: &Self) -> Self {
        Self(self.0.clone().with_torque_from(&other.0))
    }
}

#[pyclass(frozen)]
pub struct Material(pub drillforce::Material);

#[pymethods]
impl Material {
    #[staticmethod]
    fn from_library(name: &str) -> PyResult<Self> {
        drillforce::Material::from_library(name).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_path(path: PathBuf) -> PyResult<Self> {
        drillforce::Material::from_path(path).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_toml(text: &str) -> PyResult<Self> {
        drillforce::Material::from_toml(text).map(Self).map_err(raised)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn to_json(&self) -> PyResult<String> {
        json_of(&self.0.to_toml())
    }

    /// As a value in a list or in a table's cell.
    fn to_inline_toml(&self) -> PyResult<String> {
        Ok(toml::Value::Table(self.0.to_toml().parse().map_err(unreadable)?).to_string())
    }

    #[staticmethod]
    fn library_entries() -> Vec<&'static str> {
        drillforce::Material::library_entries()
    }

    #[staticmethod]
    fn search_library(query: &str) -> Vec<&'static str> {
        drillforce::Material::search_library(query)
    }

    fn constant(&self, name: &str) -> Option<f64> {
        self.0.constant(name)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }
}

#[pyclass(frozen)]
pub struct Model(pub drillforce::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn from_path(py: Python, path: PathBuf) -> PyResult<Self> {
        run(py, |_| drillforce::Model::from_path(path)).map(Self)
    }

    #[staticmethod]
    fn from_toml(py: Python, text: &str) -> PyResult<Self> {
        run(py, |_| drillforce::Model::from_toml(text)).map(Self)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn to_toml(&self) -> PyResult<String> {
        self.0.to_toml().map_err(raised)
    }
}
