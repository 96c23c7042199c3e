//! What a study gives back.

use crate::values::chosen;
use crate::work::run;
use drillforce::binding::{self, Presented};
use drillforce::{ExportReport, ImportReport, Simulation};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use std::any::Any;
use std::path::PathBuf;

#[pyclass(frozen)]
pub struct Report {
    result: Box<dyn Presented>,
}

impl Report {
    pub fn new(result: impl Presented) -> Self {
        Self { result: Box::new(result) }
    }

    fn as_kind<T: Any>(&self) -> Option<&T> {
        (&*self.result as &dyn Any).downcast_ref()
    }

    fn require_kind<T: Any>(&self) -> PyResult<&T> {
        self.as_kind().ok_or_else(|| PyTypeError::new_err("this is the result of another study"))
    }
}

#[pymethods]
impl Report {
    fn json(&self, py: Python) -> PyResult<String> {
        match self.as_kind::<Simulation>() {
            Some(hole) => Ok(hole.to_json()),
            None => run(py, |_| Ok(self.result.page(false)?.json())),
        }
    }

    fn save_jobs(&self, py: Python, folder: PathBuf) -> PyResult<Vec<PathBuf>> {
        let import = self.require_kind::<ImportReport>()?;
        run(py, |_| import.save(folder))
    }

    fn solid_bytes(&self, py: Python, format: &str) -> PyResult<Vec<u8>> {
        let solid = self.require_kind::<ExportReport>()?;
        let format = chosen(format)?;
        run(py, |_| Ok(solid.to_bytes(format)))
    }

    fn save_solid(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let solid = self.require_kind::<ExportReport>()?;
        run(py, |_| binding::write(&path, &solid.to_bytes(binding::mesh_format(&path)?)))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        run(py, |_| Ok(self.result.page(false)?.text()))
    }

    fn html(&self, py: Python, is_whole: bool) -> PyResult<String> {
        run(py, |_| self.result.page(true)?.html(is_whole))
    }

    fn plots(&self, py: Python) -> PyResult<Vec<Plot>> {
        run(py, |_| Ok(self.result.page(true)?.plots().into_iter().map(Plot).collect()))
    }

    fn tables(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        run(py, |_| match self.as_kind() {
            Some(hole) => Ok(binding::hole_tables(hole)),
            None => Ok(self.result.page(true)?.tables()),
        })
    }
}

#[pyclass(frozen)]
pub struct Plot(drillforce::Plot);

#[pymethods]
impl Plot {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn to_svg(&self, py: Python) -> PyResult<String> {
        run(py, |_| self.0.to_svg())
    }

    fn to_png(&self, py: Python) -> PyResult<Vec<u8>> {
        run(py, |_| self.0.to_png())
    }
}
