//! Streams a sweep's rows to CSV or Parquet. The file has another name until it is whole.

use super::csv::Csv;
use super::files::{Writer, beside, unwritable};
use super::parquet;
use super::sweep_rows::{encode_csv, fields, parquet_columns};

use crate::error::{Error, Result};

use crate::job::space::Values;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::tally::Tally;
use crate::study::sweep::{Rows, Sink};
use serde::{Deserialize, Serialize};
use std::fs::{File, OpenOptions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};

/// How far a table has got. It is written after the rows that it counts.
#[derive(Default, Serialize, Deserialize)]
struct Checkpoint {
    sweep: u64,
    bytes: u64,
    tally: Tally,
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
    /// How many row groups a Parquet table has, and their entries in its footer.
    groups: usize,
    entries: Vec<u8>,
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
            groups: 0,
            entries: Vec::new(),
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
        self.file = Some(file);
        if self.checkpoint.bytes == 0 {
            let header = || Csv::with_header(fields(rows).iter().map(|field| field.name(rows))).bytes;
            self.append(&if self.is_parquet { parquet::MAGIC.to_vec() } else { header() })?;
        }
        Ok(self.checkpoint.tally.clone())
    }

    fn encoder(&self) -> Option<fn(&Rows, &mut Chunk)> {
        (!self.is_parquet).then_some(|rows, chunk| {
            let mut csv = Csv { bytes: std::mem::take(&mut chunk.encoded) };
            encode_csv(rows, chunk, &mut csv);
            chunk.encoded = csv.bytes;
        })
    }

    fn take(&mut self, rows: &Rows, wave: &[Chunk], tally: &Tally) -> Result<()> {
        if self.is_parquet {
            let (bytes, entry) = parquet::row_group(&parquet_columns(rows, wave), self.checkpoint.bytes);
            self.groups += 1;
            self.entries.extend(entry);
            return self.append(&bytes);
        }
        wave.iter().try_for_each(|chunk| self.append(&chunk.encoded))?;
        self.checkpoint.tally = tally.clone();
        self.save()
    }

    fn close(&mut self, rows: &Rows) -> Result<()> {
        if self.is_parquet {
            self.append(&parquet::footer(
                &parquet_columns(rows, &[]),
                rows.designs.end - rows.designs.start,
                self.groups,
                &self.entries,
            ))?;
        }
        self.file = None;
        std::fs::rename(self.partial(), &self.path)
            .and_then(|()| std::fs::remove_file(self.record()))
            .map_err(|error| self.failed(error))
    }
}
