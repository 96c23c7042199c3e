//! Streams a sweep's rows to CSV or Parquet. The file has another name until it is whole.

use super::csv::Csv;
use super::files::{Writer, beside, destination, keep_permissions, unwritable};
// By item: an import of `parquet` itself would load the tests' unoptimised crate of that name, and slow the unit tests.
use super::parquet::{MAGIC, footer, row_group};
use super::sweep_rows::{encode_csv, fields, parquet_columns};

use crate::error::{Error, Result};

use crate::job::space::Values;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::tally::Tally;
use crate::study::sweep::{Rows, Sink};
use serde::{Deserialize, Serialize};
use std::fs::{File, Metadata, OpenOptions, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// Between checkpoints, and again for each megabyte that a checkpoint has grown to.
const SAVE_EVERY: Duration = Duration::from_secs(1);

/// How far a table has got.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Checkpoint {
    sweep: u64,
    bytes: u64,
    tally: Tally,
    /// How many row groups a Parquet table has, and their entries in its footer.
    groups: usize,
    entries: Vec<u8>,
    /// When a finished table was last written to.
    modified: Option<SystemTime>,
}

impl Checkpoint {
    fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(path).ok()?).ok()
    }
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
    /// Open and locked from the first row to the last; never if the table was finished before.
    file: Option<File>,
    next_save: Instant,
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
        let (checkpoint, next_save) = (Checkpoint::default(), Instant::now());
        Ok(Self { path: destination(path), resume, is_parquet, writer, checkpoint, file: None, next_save })
    }

    fn partial(&self) -> PathBuf {
        beside(&self.path, ".partial")
    }

    fn record(&self) -> PathBuf {
        beside(&self.path, ".checkpoint")
    }

    /// The last checkpoint, which stays so that `--resume` can tell that nothing is missing.
    fn receipt(&self) -> PathBuf {
        self.path.with_file_name(format!(".{}.finished", self.path.file_name().unwrap_or_default().to_string_lossy()))
    }

    fn failed(&self, error: std::io::Error) -> Error {
        unwritable(&self.path, &error)
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.checkpoint.bytes += bytes.len() as u64;
        self.file.iter_mut().try_for_each(|file| file.write_all(bytes)).map_err(|error| self.failed(error))
    }

    /// The rows reach the disk before the checkpoint that counts them.
    fn save(&self, path: &Path) -> Result<()> {
        self.file.iter().try_for_each(File::sync_data).map_err(|error| self.failed(error))?;
        self.writer.write(path, serde_json::to_vec(&self.checkpoint).map_err(Error::failure)?)
    }

    /// The checkpoint of this sweep's whole table, if that is still as it was written.
    fn finished(&self) -> Option<Checkpoint> {
        let saved = Checkpoint::read(&self.receipt()).filter(|_| !self.partial().exists())?;
        let is_same = |metadata: Metadata| metadata.len() == saved.bytes && metadata.modified().ok() == saved.modified;
        (saved.sweep == self.checkpoint.sweep && self.path.metadata().is_ok_and(is_same)).then_some(saved)
    }

    /// Takes up the saved checkpoint, if its rows are all there.
    fn restore(&mut self, file: &File) -> Result<()> {
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        let Some(saved) = Checkpoint::read(&self.record()).filter(|_| length > 0) else { return Ok(()) };
        if saved.sweep != self.checkpoint.sweep {
            let cause = format!(
                "{} is part of another sweep: the job, the keys, the seed or the shard differ",
                self.partial().display()
            );
            return Err(Error::input(cause).fix("resume with the same command, or leave out --resume to start again"));
        }
        if length >= saved.bytes {
            self.checkpoint = saved;
        }
        Ok(())
    }

    /// Opens to write and not to append, since Windows cannot shorten a file that is open to append.
    fn lock(&self) -> Result<File> {
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(self.partial());
        let file = file.map_err(|error| self.failed(error))?;
        // If the name has gone, the other sweep has just finished, and this is its table.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !self.partial().exists() {
            return Err(Error::input(format!("another sweep is writing {}", self.path.display()))
                .fix("wait for it to end, or give each sweep and each shard a table of its own"));
        }
        Ok(file)
    }
}

impl Sink for SweepTable {
    fn open(&mut self, rows: &Rows) -> Result<Tally> {
        self.checkpoint.sweep = fingerprint(rows);
        if let Some(finished) = self.finished().filter(|_| self.resume) {
            return Ok(finished.tally);
        }
        [&self.path, &self.partial(), &self.record(), &self.receipt()]
            .into_iter()
            .try_for_each(|path| self.writer.check_writable(path))?;
        let mut file = self.lock()?;
        if self.resume {
            self.restore(&file)?;
        }
        self.save(&self.record())?;
        let end = self.checkpoint.bytes;
        file.set_len(end).and_then(|()| file.seek(SeekFrom::Start(end))).map_err(|error| self.failed(error))?;
        keep_permissions(&self.path, &file);
        self.file = Some(file);
        if end == 0 {
            let header = || Csv::with_header(fields(rows).iter().map(|field| field.name(rows))).bytes;
            self.append(&if self.is_parquet { MAGIC.to_vec() } else { header() })?;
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
            let (bytes, entry) = row_group(&parquet_columns(rows, wave), self.checkpoint.bytes);
            self.checkpoint.groups += 1;
            self.checkpoint.entries.extend(entry);
            self.append(&bytes)?;
        } else {
            wave.iter().try_for_each(|chunk| self.append(&chunk.encoded))?;
        }
        self.checkpoint.tally = tally.clone();
        if Instant::now() >= self.next_save {
            self.save(&self.record())?;
            self.next_save = Instant::now() + SAVE_EVERY + SAVE_EVERY * (self.checkpoint.entries.len() >> 20) as u32;
        }
        Ok(())
    }

    fn close(&mut self, rows: &Rows) -> Result<()> {
        if self.is_parquet && self.file.is_some() {
            let (count, entries) =
                (rows.designs.end - rows.designs.start, std::mem::take(&mut self.checkpoint.entries));
            self.append(&footer(&parquet_columns(rows, &[]), count, self.checkpoint.groups, &entries))?;
        }
        // The lock is held until the table has its name.
        let Some(file) = self.file.take() else { return Ok(()) };
        let renamed = file.sync_all().and_then(|()| std::fs::rename(self.partial(), &self.path));
        renamed.and_then(|()| std::fs::remove_file(self.record())).map_err(|error| self.failed(error))?;
        drop(file);
        self.checkpoint.modified = self.path.metadata().and_then(|metadata| metadata.modified()).ok();
        self.save(&self.receipt())
    }
}
