//! Streams a sweep's rows to CSV or Parquet. The file has another name until it is whole.

use super::csv::Csv;
use super::files::{Writer, beside, unwritable};
use super::sweep_parquet::Parquet;
use crate::engine::outputs::Output;

use crate::error::{Error, Result};
use crate::job::faults::Fault;
use crate::job::space::{Axis, Values, Variant};
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::tally::Tally;
use crate::study::sweep::{Rows, Sink};
use serde::{Deserialize, Serialize};
use std::fs::{File, OpenOptions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The kernel works in single precision, which holds about this many digits of a load.
const RESULT_DIGITS: usize = 6;

/// How far a table has got. It is written after the rows that it counts.
#[derive(Default, Serialize, Deserialize)]
struct Checkpoint {
    sweep: u64,
    bytes: u64,
    tally: Tally,
}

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
pub fn reasons(chunk: &Chunk, mut visit: impl FnMut(usize, Option<&str>)) {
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

fn encode(rows: &Rows, chunk: &Chunk, csv: &mut Csv) {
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

/// Differs if anything that decides the rows does.
fn fingerprint(rows: &Rows) -> u64 {
    let mut hasher = DefaultHasher::new();
    format!(
        "{} {:?} {:?} {:?} {:?}",
        env!("CARGO_PKG_VERSION"),
        rows.space.job,
        rows.order,
        rows.designs,
        rows.outputs
    )
    .hash(&mut hasher);
    for axis in &rows.space.axes {
        format!("{:?} {:?}", axis.address, axis.variants).hash(&mut hasher);
        match &axis.values {
            Values::Listed(values) => {
                values.iter().for_each(|value| (value.variant, value.number.to_bits()).hash(&mut hasher))
            }
            Values::Range(range) => range.map(f64::to_bits).hash(&mut hasher),
        }
    }
    hasher.finish()
}

pub struct SweepTable {
    path: PathBuf,
    resume: bool,
    is_parquet: bool,
    writer: Writer,
    checkpoint: Checkpoint,
    /// Open from the first row to the last.
    file: Option<File>,
    parquet: Option<Parquet>,
}

impl SweepTable {
    pub fn new(path: &Path, resume: bool, writer: Writer) -> Result<Self> {
        let is_parquet = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" => false,
            "parquet" => true,
            _ => {
                return Err(Error::input(format!("the format of {} is not known from its name", path.display()))
                    .fix("end the name in .csv or .parquet"));
            }
        };
        Ok(Self {
            path: path.to_owned(),
            resume,
            is_parquet,
            writer,
            checkpoint: Checkpoint::default(),
            file: None,
            parquet: None,
        })
    }

    fn partial(&self) -> PathBuf {
        beside(&self.path, ".partial")
    }

    fn record(&self) -> PathBuf {
        beside(&self.path, ".checkpoint")
    }

    fn failed(&self, error: std::io::Error) -> Error {
        unwritable(&self.path, &error)
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.checkpoint.bytes += bytes.len() as u64;
        self.file.iter_mut().try_for_each(|file| file.write_all(bytes)).map_err(|error| self.failed(error))
    }

    fn save(&self) -> Result<()> {
        self.writer.write(&self.record(), serde_json::to_vec(&self.checkpoint).map_err(Error::failure)?)
    }

    /// Takes up the saved checkpoint, if its rows are all there.
    fn restore(&mut self) -> Result<()> {
        let Some(saved) =
            std::fs::read(self.record()).ok().and_then(|bytes| serde_json::from_slice::<Checkpoint>(&bytes).ok())
        else {
            return Ok(());
        };
        if saved.sweep != self.checkpoint.sweep {
            let cause = format!(
                "{} is part of another sweep: the job, the keys, the seed or the shard differ",
                self.partial().display()
            );
            return Err(Error::input(cause).fix("resume with the same command, or leave out --resume to start again"));
        }
        if self.partial().metadata().is_ok_and(|metadata| metadata.len() >= saved.bytes) {
            self.checkpoint = saved;
        }
        Ok(())
    }
}

impl Sink for SweepTable {
    fn open(&mut self, rows: &Rows) -> Result<Tally> {
        [&self.path, &self.partial(), &self.record()]
            .into_iter()
            .try_for_each(|path| self.writer.check_writable(path))?;
        self.checkpoint.sweep = fingerprint(rows);
        if self.resume && !self.is_parquet {
            self.restore()?;
        }
        self.save()?;
        let file =
            OpenOptions::new().create(true).append(true).open(self.partial()).map_err(|error| self.failed(error))?;
        file.set_len(self.checkpoint.bytes).map_err(|error| self.failed(error))?;
        if self.is_parquet {
            self.parquet = Some(Parquet::new(rows, file)?);
        } else {
            self.file = Some(file);
            if self.checkpoint.bytes == 0 {
                self.append(&Csv::with_header(fields(rows).iter().map(|field| field.name(rows))).bytes)?;
            }
        }
        Ok(self.checkpoint.tally.clone())
    }

    fn encode(&self, rows: &Rows, chunk: &mut Chunk) {
        if !self.is_parquet {
            let mut csv = Csv { bytes: std::mem::take(&mut chunk.encoded) };
            encode(rows, chunk, &mut csv);
            chunk.encoded = csv.bytes;
        }
    }

    fn take(&mut self, rows: &Rows, wave: &[Chunk], tally: &Tally) -> Result<()> {
        if let Some(parquet) = &mut self.parquet {
            return parquet.write(rows, wave);
        }
        wave.iter().try_for_each(|chunk| self.append(&chunk.encoded))?;
        self.checkpoint.tally = tally.clone();
        self.save()
    }

    fn close(&mut self, _: &Rows) -> Result<()> {
        self.parquet.take().map_or(Ok(()), Parquet::finish)?;
        self.file = None;
        std::fs::rename(self.partial(), &self.path)
            .and_then(|()| std::fs::remove_file(self.record()))
            .map_err(|error| self.failed(error))
    }
}
