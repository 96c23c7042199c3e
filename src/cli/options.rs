//! Flags that several commands share.

use crate::error::{Error, Result};
use crate::fitting::genetic::Operators;
use crate::fitting::search::{Method, Tuning, USUAL_SEED};
use crate::input::job_file::JobFile;
use crate::input::reader::Reader;
use crate::input::recording;
use crate::input::table::{Sheets, TableOptions, links};
use crate::job::Job;
use crate::names::Named;
use crate::signal::{Channels, Recording};
use crate::table::{Role, Table};
use crate::units::ByLoad;
use crate::units::number::positive;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The parser of a flag that takes one of an enum's names.
pub fn choice<T: Named>() -> impl TypedValueParser<Value = T> {
    let values = T::CHOICES.iter().map(|choice| {
        let value = PossibleValue::new(choice.names[0]).aliases(&choice.names[1..]);
        if choice.help.is_empty() { value } else { value.help(choice.help) }
    });
    PossibleValuesParser::new(values).try_map(|name| T::named("value", &name))
}

/// Each flag comes with whether it was given.
pub fn unused(flags: &[(&str, bool)], why: &str) -> Vec<String> {
    flags.iter().filter(|(_, is_given)| *is_given).map(|(flag, _)| format!("--{flag} has no effect: {why}")).collect()
}

#[derive(Clone, clap::Args)]
pub struct Overrides {
    /// Override a job key, as in drill.diameter=12; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub assignments: Vec<String>,
}

impl Overrides {
    pub fn read(&self, reader: &Reader, path: &Path) -> Result<JobFile> {
        let mut file = JobFile::read(reader, path)?;
        file.set_all(&self.assignments)?;
        Ok(file)
    }

    /// For a command in which a job is optional.
    pub fn read_if_given(&self, reader: &Reader, path: Option<&Path>) -> Result<Option<Job>> {
        if path.is_none() && !self.assignments.is_empty() {
            return Err(Error::input("--set changes a job, and none is given").fix("add --job JOB"));
        }
        path.map(|path| Ok(self.read(reader, path)?.job)).transpose()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    /// Say what a column holds, as 'HEADER=key[:unit]' or 'HEADER=ignore'
    #[arg(long = "column", value_name = "HEADER=KEY[:UNIT]")]
    columns: Vec<String>,
    /// The sheet of a workbook to read [default: the one that looks most like a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Keep only the rows for which this holds, as in 'diameter>=8'; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
}

impl TableArgs {
    pub fn options(&self) -> TableOptions {
        TableOptions { columns: self.columns.clone(), sheet: self.sheet.clone() }
    }

    /// A warning for each of these flags that is given to no purpose, and `why` that is.
    pub fn unused(&self, is_used: bool, why: &str) -> Vec<String> {
        let given = [
            ("column", !self.columns.is_empty()),
            ("sheet", self.sheet.is_some()),
            ("where", !self.conditions.is_empty()),
        ];
        unused(if is_used { &[] } else { &given }, why)
    }

    /// Recordings that the table names are read only if `channels` is given.
    pub fn read(
        &self,
        reader: &Reader,
        path: &Path,
        job: Option<&Job>,
        channels: Option<&ChannelArgs>,
    ) -> Result<Arc<Table>> {
        self.finish(Sheets::read(reader, path)?.table(&self.options(), &[])?, &reader.beside(path), job, channels)
    }

    /// Keeps the rows that were asked for, and reads what they name.
    pub fn finish(
        &self,
        mut table: Table,
        reader: &Reader,
        job: Option<&Job>,
        channels: Option<&ChannelArgs>,
    ) -> Result<Arc<Table>> {
        if channels.is_some_and(|flags| !flags.torque_files.is_empty()) && table.column(&Role::Recording).is_some() {
            return Err(Error::input("--torque-file cannot tell which of a table's recordings it belongs to")
                .fix("make the table with `drillforce signal … --torque-file … --table holes.csv`"));
        }
        table.warnings.extend(
            channels
                .into_iter()
                .flat_map(|flags| flags.unused(table.column(&Role::Recording).is_some()))
                .map(|text| crate::warning::Code::OptionHasNoEffect.warn(text))
                .collect::<Vec<_>>(),
        );
        links::finish(
            table,
            &self.conditions,
            job.map(|job| &job.spec),
            reader,
            channels.map(ChannelArgs::channels).as_ref(),
        )
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Recordings")]
pub struct ChannelArgs {
    /// The channel that holds the thrust, by name or number, or `none` [default: Fz, or the like]
    #[arg(long, value_name = "CHANNEL")]
    thrust: Option<String>,
    /// The channel that holds the torque [default: Mz, or the like]
    #[arg(long, value_name = "CHANNEL")]
    torque: Option<String>,
    /// What one recorded unit of thrust is worth, such as '500 N' for 500 N/V
    #[arg(long, value_name = "FORCE", allow_hyphen_values = true)]
    thrust_scale: Option<String>,
    /// What one recorded unit of torque is worth, such as '2 Nm'
    #[arg(long, value_name = "TORQUE", allow_hyphen_values = true)]
    torque_scale: Option<String>,
    /// A second file that holds the torque, started at the same moment; one for each recording
    #[arg(long = "torque-file", value_name = "FILE")]
    torque_files: Vec<PathBuf>,
    /// Average between these times of the recording, in seconds [default: ¼ to ¾ of each hole]
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true)]
    window: Option<String>,
    /// Samples a second, for a recording with no time column
    #[arg(long, value_name = "HZ", value_parser = positive)]
    rate: Option<f64>,
}

impl ChannelArgs {
    pub fn unused(&self, is_used: bool) -> Vec<String> {
        let given = [
            ("thrust", self.thrust.is_some()),
            ("torque", self.torque.is_some()),
            ("thrust-scale", self.thrust_scale.is_some()),
            ("torque-scale", self.torque_scale.is_some()),
            ("torque-file", !self.torque_files.is_empty()),
            ("window", self.window.is_some()),
            ("rate", self.rate.is_some()),
        ];
        unused(
            if is_used { &[] } else { &given },
            "it is for recordings, and none is read; a table's columns take --column",
        )
    }

    /// Reads each of `paths` in turn, with the file of its torque.
    pub fn read<'a>(
        &'a self,
        reader: &'a Reader,
        paths: &'a [PathBuf],
    ) -> Result<impl ExactSizeIterator<Item = Result<Arc<Recording>>>> {
        if ![0, paths.len()].contains(&self.torque_files.len()) {
            let cause =
                format!("there are {} recordings and {} of --torque-file", paths.len(), self.torque_files.len());
            return Err(Error::input(cause).fix("give one --torque-file for each file of thrust, in the same order"));
        }
        Ok(paths.iter().enumerate().map(move |(index, path)| {
            recording::read_pair(reader, path, self.torque_files.get(index).map(PathBuf::as_path), &self.channels())
                .map(Arc::new)
        }))
    }

    pub fn read_one(&self, reader: &Reader, path: &Path) -> Result<Arc<Recording>> {
        self.read(reader, &[path.to_owned()])?.collect::<Result<Vec<_>>>().map(|mut only| only.remove(0))
    }

    pub fn channels(&self) -> Channels {
        Channels {
            names: ByLoad { thrust: self.thrust.clone(), torque: self.torque.clone() },
            scales: ByLoad { thrust: self.thrust_scale.clone(), torque: self.torque_scale.clone() },
            window: self.window.clone(),
            rate: self.rate,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Optimiser")]
pub struct SearchArgs {
    /// The optimiser [default: ga; for calibrate, lsq]
    #[arg(long, value_parser = choice::<Method>(), ignore_case = true)]
    method: Option<Method>,
    /// The seed of everything random
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    seed: u64,
    /// The genetic algorithm's operators
    #[arg(long, value_parser = choice::<Operators>(), default_value = Operators::default().name())]
    operators: Operators,
    /// The size of the population or the swarm [default: by the number of unknowns]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(4..=20_000))]
    population: Option<u16>,
    /// Follow ga, pso or sa with a simplex search
    #[arg(long)]
    polish: bool,
}

impl SearchArgs {
    pub fn tuning(&self) -> Tuning {
        let Self { method, seed, operators, population, polish } = *self;
        Tuning { method, seed, operators, population: population.map(usize::from), polish }
    }
}

#[derive(clap::Args)]
pub struct Varied {
    /// A job key and its values: a,b,c or from:to:step or from..to; may be repeated
    #[arg(long = "vary", value_name = "KEY=SPEC")]
    pub specs: Vec<String>,
}
