//! NumPy's arrays, in and out.

use crate::values::{Job, chosen};
use crate::work::run;
use drillforce::binding::{Batch, Cells, Kept, Varied};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Words(Vec<String>),
}

pub fn cells<'a>(columns: &'a [(String, Column)]) -> PyResult<Vec<(&'a str, Cells<'a>)>> {
    let borrowed = |(header, column): &'a (String, Column)| match column {
        Column::Numbers(numbers) => Ok((header.as_str(), Cells::Numbers(numbers.as_slice()?))),
        Column::Words(words) => Ok((header.as_str(), Cells::Words(words))),
    };
    columns.iter().map(borrowed).collect()
}

pub type Named<'py> = Vec<(String, Bound<'py, PyAny>)>;
/// The columns, and the rows that each reason rejects.
pub type Rows<'py> = (Named<'py>, Named<'py>);

fn arrays<'py, T: numpy::Element>(py: Python<'py>, columns: impl IntoIterator<Item = (String, Vec<T>)>) -> Named<'py> {
    columns.into_iter().map(|(name, values)| (name, values.into_pyarray(py).into_any())).collect()
}

pub fn rows(py: Python<'_>, kept: Kept) -> PyResult<Rows<'_>> {
    let key = |(name, column)| match column {
        Varied::Numbers(numbers) => Ok((name, numbers.into_pyarray(py).into_any())),
        Varied::Words(words) => words.into_bound_py_any(py).map(|words| (name, words)),
    };
    let mut columns: Named = kept.keys.into_iter().map(key).collect::<PyResult<_>>()?;
    columns.extend(arrays(py, kept.outputs));
    Ok((columns, arrays(py, kept.rejections)))
}

pub fn outputs(names: &[String]) -> PyResult<Vec<drillforce::Output>> {
    names.iter().map(|name| chosen(name)).collect()
}

/// The rows, and the code and the text of each warning.
#[pyfunction]
pub fn evaluate<'py>(
    py: Python<'py>,
    job: &Job,
    designs: Vec<(String, Column)>,
    wanted: Vec<String>,
    units: &str,
) -> PyResult<(Rows<'py>, Vec<(&'static str, String)>)> {
    let units = chosen(units)?;
    let (cells, wanted) = (cells(&designs)?, outputs(&wanted)?);
    let batch = run(py, |_| Batch::new(&job.0, &cells, wanted))?;
    let (outputs, count) = batch.shape();
    // NumPy asks for large pages, which are far quicker to fill.
    let results = Vec::from_iter(outputs.iter().map(|_| PyArray1::<f32>::zeros(py, count, false)));
    let mut borrowed = Vec::from_iter(results.iter().map(PyArrayMethods::readwrite));
    let slices = borrowed.iter_mut().map(|array| array.as_slice_mut()).collect::<Result<_, _>>()?;
    let evaluated = run(py, |stop| batch.run(slices, units, stop.shared_hook()))?;
    let columns = outputs.iter().zip(results).map(|(output, array)| (output.key(), array.into_any())).collect();
    Ok(((columns, arrays(py, evaluated.rejections)), evaluated.warnings))
}
