//! A sweep's rows, as CSV text and as Parquet columns.

use super::csv::Csv;
use super::parquet::{Cells, Kind};
use crate::engine::outputs::Output;
use crate::job::faults::Fault;
use crate::job::space::{Axis, Variant};
use crate::numeric::parallel;
use crate::study::sweep::Rows;
use crate::study::sweep::chunk::Chunk;

/// The kernel works in single precision, which holds about this many digits of a load.
const RESULT_DIGITS: usize = 6;

#[derive(Clone, Copy)]
pub enum Field {
    Design,
    Axis(usize),
    Output(Output),
    Reason,
}

/// The columns of the first release keep their places, so later outputs follow `reason`.
pub fn fields(rows: &Rows) -> Vec<Field> {
    let outputs = |is_later: bool| {
        let is_wanted = move |output: &&Output| (**output as usize > Output::MachineUse as usize) == is_later;
        rows.outputs.iter().filter(is_wanted).map(|output| Field::Output(*output))
    };
    let keys = (0..rows.space.axes.len()).map(Field::Axis);
    [Field::Design].into_iter().chain(keys).chain(outputs(false)).chain([Field::Reason]).chain(outputs(true)).collect()
}

impl Field {
    pub fn name(self, rows: &Rows) -> String {
        match self {
            Self::Design => "design".to_owned(),
            Self::Axis(axis) => rows.space.axes[axis].header(),
            Self::Output(output) => output.key(),
            Self::Reason => "reason".to_owned(),
        }
    }
}

/// Each row's reason for rejection, with the text of each kind made once.
fn reasons(chunk: &Chunk, mut visit: impl FnMut(usize, Option<&str>)) {
    let (mut faults, mut texts) = (chunk.results.faults.iter().peekable(), Vec::<(Fault, String)>::new());
    for row in 0..chunk.count {
        let place = faults.next_if(|(rejected, _)| *rejected == row).map(|(_, fault)| {
            texts.iter().position(|(known, _)| known.is_like(fault)).unwrap_or_else(|| {
                texts.push((*fault, fault.reason()));
                texts.len() - 1
            })
        });
        visit(row, place.map(|place| texts[place].1.as_str()));
    }
}

pub fn encode_csv(rows: &Rows, chunk: &Chunk, csv: &mut Csv) {
    let (space, fields) = (&rows.space, fields(rows));
    let digits = |axis: &Axis| axis.unit().map(|_| if axis.count().is_some() { 12 } else { RESULT_DIGITS + 1 });
    let digits: Vec<Option<usize>> = space.axes.iter().map(digits).collect();
    csv.bytes.clear();
    reasons(chunk, |row, reason| {
        for field in &fields {
            match *field {
                Field::Design => csv.number((chunk.first + row as u64 + 1) as f64, 12),
                Field::Axis(index) => {
                    let (axis, value) = (&space.axes[index], chunk.value(space, index, row));
                    match (digits[index], axis.variant(value)) {
                        (Some(digits), _) => csv.number(value.number, digits),
                        (None, Variant::Set(_, text)) => csv.text(text),
                        (None, _) => csv.text(&axis.text(value)),
                    }
                }
                Field::Output(output) => csv.number(chunk.results.outputs[output][row].into(), RESULT_DIGITS),
                Field::Reason => csv.text(reason.unwrap_or_default()),
            }
        }
        csv.end_row();
    });
}

pub fn parquet_columns(rows: &Rows, wave: &[Chunk]) -> Vec<Cells> {
    let (space, fields) = (&rows.space, fields(rows));
    parallel::map(fields.len(), |column| {
        let kind = match fields[column] {
            Field::Design => Kind::Int64,
            Field::Axis(axis) if space.axes[axis].unit().is_some() => Kind::Double,
            Field::Output(_) => Kind::Float,
            Field::Axis(_) | Field::Reason => Kind::Text,
        };
        let mut cells = Cells::new(fields[column].name(rows), kind);
        for chunk in wave {
            let all = 0..chunk.count;
            match fields[column] {
                Field::Design => all.for_each(|row| cells.number((chunk.first + row as u64 + 1) as f64)),
                Field::Axis(axis) if kind == Kind::Double => {
                    all.for_each(|row| cells.number(chunk.value(space, axis, row).number))
                }
                Field::Axis(axis) => {
                    all.for_each(|row| cells.text(&space.axes[axis].text(chunk.value(space, axis, row))))
                }
                Field::Output(output) => {
                    chunk.results.outputs[output][all].iter().for_each(|value| cells.number((*value).into()))
                }
                Field::Reason => reasons(chunk, |_, reason| cells.text(reason.unwrap_or_default())),
            }
        }
        cells
    })
}
