//! Streams a sweep's rows to CSV or Parquet. The file has another name until it is whole.

use super::csv::Csv;
use super::files::{self, beside, unwritable};
use super::sweep_parquet::Parquet;
use crate::engine::batch::Output;
use crate::error::{Error, Result};
use crate::job::faults::Fault;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::space::{Axis, Space, Values, Variant};
use crate::study::sweep::{Sweep, Tally};
use serde::{Deserialize, Serialize};
use std::fs::{File, OpenOptions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;

/// The kernel works in single precision, which holds about this many digits of a load.
const RESULT_DIGITS: usize = 6;

/// How far a table has got. It is written after the rows that it counts.
#[derive(Serialize, Deserialize)]
struct Checkpoint {
    sweep: u64,
    bytes: u64,
    tally: Tally,
}

pub fn outputs(space: &Space) -> Vec<Output> {
    let has_machine =
        space.job.has_machine() || space.axes.iter().any(|axis| axis.address.path().starts_with("machine."));
    Output::ALL.into_iter().filter(|output| *output != Output::MachineUse || has_machine).collect()
}

pub fn header(space: &Space) -> Vec<String> {
    let (keys, results) = (space.axes.iter().map(|axis| axis.header()), outputs(space).into_iter().map(Output::key));
    ["design".to_owned()].into_iter().chain(keys).chain(results).chain(["reason".to_owned()]).collect()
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

fn encode(space: &Space, chunk: &Chunk, csv: &mut Csv) {
    let digits = |axis: &Axis| axis.unit().map(|_| if axis.count().is_some() { 12 } else { RESULT_DIGITS + 1 });
    let (digits, outputs): (Vec<Option<usize>>, _) = (space.axes.iter().map(digits).collect(), outputs(space));
    csv.bytes.clear();
    reasons(chunk, |row, reason| {
        csv.number((chunk.first + row as u64 + 1) as f64, 12);
        for (index, axis) in space.axes.iter().enumerate() {
            let value = chunk.value(space, index, row);
            match (digits[index], &axis.variants[value.0 as usize]) {
                (Some(digits), _) => csv.number(value.1, digits),
                (None, Variant::Set(_, text)) => csv.text(text),
                (None, _) => csv.text(&axis.text(value)),
            }
        }
        outputs
            .iter()
            .for_each(|output| csv.number(chunk.results.outputs[*output as usize][row].into(), RESULT_DIGITS));
        csv.text(reason.unwrap_or_default());
        csv.end_row();
    });
}

/// Differs if anything that decides the rows does.
fn fingerprint(sweep: &Sweep) -> u64 {
    let mut hasher = DefaultHasher::new();
    format!("{} {:?} {:?} {:?}", env!("CARGO_PKG_VERSION"), sweep.space.job, sweep.order, sweep.rows).hash(&mut hasher);
    for axis in &sweep.space.axes {
        format!("{:?} {:?}", axis.address, axis.variants).hash(&mut hasher);
        match &axis.values {
            Values::Listed(values) => {
                values.iter().for_each(|(variant, value)| (variant, value.to_bits()).hash(&mut hasher))
            }
            Values::Range(range) => range.map(f64::to_bits).hash(&mut hasher),
        }
    }
    hasher.finish()
}

pub struct SweepTable<'a> {
    pub path: &'a Path,
    pub resume: bool,
}

impl SweepTable<'_> {
    fn is_parquet(&self) -> Result<bool> {
        match self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" => Ok(false),
            "parquet" => Ok(true),
            _ => Err(Error::input(format!("the format of {} is not known from its name", self.path.display()))
                .fix("end the name in .csv or .parquet")),
        }
    }

    fn failed(&self, error: std::io::Error) -> Error {
        unwritable(self.path, &error)
    }

    /// Gives the tally, and the number of designs that an earlier run had done.
    pub fn write(&self, sweep: &Sweep, mut progress: impl FnMut(u64)) -> Result<(Tally, u64)> {
        let (partial, record) = (beside(self.path, ".partial"), beside(self.path, ".checkpoint"));
        [self.path, &partial, &record].into_iter().try_for_each(files::check_writable)?;
        let is_parquet = self.is_parquet()?;
        let mut checkpoint = Checkpoint { sweep: fingerprint(sweep), bytes: 0, tally: Tally::default() };
        if self.resume && !is_parquet {
            self.restore(&mut checkpoint, &partial, &record)?;
        }
        let (done_before, mut tally) = (checkpoint.tally.designs, checkpoint.tally.clone());
        let save =
            |checkpoint: &Checkpoint| files::write(&record, serde_json::to_vec(checkpoint).map_err(Error::failure)?);
        save(&checkpoint)?;
        let mut file =
            OpenOptions::new().create(true).append(true).open(&partial).map_err(|error| self.failed(error))?;
        file.set_len(checkpoint.bytes).map_err(|error| self.failed(error))?;
        if is_parquet {
            let mut parquet = Parquet::new(sweep.space, file)?;
            sweep.run(
                &mut tally,
                |_, _: &mut ()| {},
                |wave, tally| parquet.write(wave).map(|()| progress(tally.designs)),
            )?;
            parquet.finish()?;
        } else {
            let append = |file: &mut File, csv: &Csv| {
                file.write_all(&csv.bytes).map(|()| csv.bytes.len() as u64).map_err(|error| self.failed(error))
            };
            if checkpoint.bytes == 0 {
                checkpoint.bytes = append(&mut file, &Csv::with_header(header(sweep.space)))?;
            }
            sweep.run(
                &mut tally,
                |chunk, csv| encode(sweep.space, chunk, csv),
                |wave, tally| {
                    checkpoint.bytes += wave.iter().map(|(_, csv)| append(&mut file, csv)).sum::<Result<u64>>()?;
                    checkpoint.tally = tally.clone();
                    progress(tally.designs);
                    save(&checkpoint)
                },
            )?;
            drop(file);
        }
        std::fs::rename(&partial, self.path)
            .and_then(|()| std::fs::remove_file(&record))
            .map_err(|error| self.failed(error))?;
        Ok((tally, done_before))
    }

    /// Takes up the saved checkpoint, if its rows are all there.
    fn restore(&self, checkpoint: &mut Checkpoint, partial: &Path, record: &Path) -> Result<()> {
        let Some(saved) =
            std::fs::read(record).ok().and_then(|bytes| serde_json::from_slice::<Checkpoint>(&bytes).ok())
        else {
            return Ok(());
        };
        if saved.sweep != checkpoint.sweep {
            let cause = format!(
                "{} is part of another sweep: the job, the keys, the seed or the shard differ",
                partial.display()
            );
            return Err(Error::input(cause).fix("resume with the same command, or leave out --resume to start again"));
        }
        if partial.metadata().is_ok_and(|metadata| metadata.len() >= saved.bytes) {
            *checkpoint = saved;
        }
        Ok(())
    }
}
