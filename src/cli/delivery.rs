//! Where an outcome goes: the terminal or JSON, and the results folder.

use super::options::choice;
use crate::api::RunOptions;
use crate::error::Result;
use crate::input::reader::Reader;
use crate::output::document::{Outcome, Style};
use crate::output::figure::{Figure, PlotFormat};
use crate::output::files::Writer;
use crate::output::results::{self, REPORT, Results, SUMMARY};
use crate::output::{files, report, terminal};
use crate::units::display::UnitSystem;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Delivery {
    /// Print one JSON object and nothing else; without --out, write no results folder
    #[arg(long, global = true, display_order = 90)]
    pub json: bool,
    /// The folder for plots, tables and the report [default: results/<name>/]
    #[arg(long, global = true, value_name = "DIR", display_order = 91)]
    pub out: Option<PathBuf>,
    /// The format of the plots
    #[arg(
        long,
        global = true,
        value_parser = choice::<PlotFormat>(), ignore_case = true, default_value = PlotFormat::default().name(),
        value_name = "FORMAT",
        display_order = 92
    )]
    plot_format: PlotFormat,
    /// The units that a person reads; JSON and CSV keys always name theirs
    #[arg(long, global = true, value_parser = choice::<UnitSystem>(), ignore_case = true, default_value = UnitSystem::default().name(), display_order = 93)]
    pub units: UnitSystem,
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), display_order = 94)]
    pub threads: Option<u16>,
    /// Every input of the command is read through it.
    #[arg(skip)]
    pub reader: Reader,
}

impl Delivery {
    /// One that spares the inputs read so far.
    pub fn writer(&self) -> Writer {
        Writer { inputs: self.reader.opened() }
    }

    pub fn writes_results(&self) -> bool {
        self.out.is_some() || !self.json
    }

    /// The line of progress is wiped when the builder that takes these is dropped.
    pub fn run_options(&self) -> RunOptions {
        let with_files = self.writes_results();
        RunOptions {
            style: Style { units: self.units, with_files },
            is_never_drawn: !with_files,
            hook: super::progress::hook(),
        }
    }

    /// Writes the file that the user asked for by name, if any, and gives its path back.
    pub fn save(&self, path: Option<&Path>, text: impl FnOnce() -> Result<String>) -> Result<Option<PathBuf>> {
        path.map(|path| self.writer().write(path, text()?).map(|()| path.to_owned())).transpose()
    }

    /// The results folder, if one is to be written. `command` is its subfolder by default.
    /// Fails now if the folder or the file that the user wants `saved` could not be written.
    pub fn folder(&self, name: &str, command: &str, saved: Option<&Path>) -> Result<Option<PathBuf>> {
        let usual = || Path::new("results").join(files::slug(name)).join(command).components().collect::<PathBuf>();
        let folder = self.out.clone().or_else(|| (!self.json).then(usual));
        // The folder itself is made last, so that a command that fails leaves nothing behind.
        let nearest = folder
            .iter()
            .flat_map(|folder| folder.ancestors())
            .find(|path| path.as_os_str().is_empty() || path.exists());
        nearest.map(files::check_folder).transpose()?;
        if let Some(home) =
            saved.and_then(Path::parent).filter(|home| folder.as_ref().is_some_and(|folder| folder.starts_with(home)))
        {
            files::make_folder(home)?;
        }
        saved.map(|path| self.writer().check_writable(path)).transpose()?;
        Ok(folder)
    }

    pub fn deliver(&self, mut outcome: Outcome, folder: Option<PathBuf>) -> Result<()> {
        outcome.json = outcome.whole_json();
        let results::Written { names, warnings } =
            folder.as_ref().map(|folder| self.write(&outcome, folder)).transpose()?.unwrap_or_default();
        outcome.warn(warnings);
        outcome.json = outcome.whole_json();
        outcome.warnings.iter().for_each(|warning| terminal::complain(&format!("warning: {warning}")));
        let shown = |path: &PathBuf| path.display().to_string();
        if self.json {
            let written = folder.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
            outcome.json["written"] = outcome.saved.iter().cloned().chain(written).map(|path| shown(&path)).collect();
            return terminal::print(&format!("{:#}", outcome.json));
        }
        if !outcome.saved.is_empty() {
            outcome.fact("Saved", outcome.saved.iter().map(shown).collect::<Vec<_>>().join(", "));
        }
        if let Some(folder) = folder {
            outcome.fact("Files", format!("{}: {}", shown(&folder.join("")), names.join(", ")));
        }
        terminal::print(&terminal::render(&outcome.title, &outcome.blocks))
    }

    fn write(&self, outcome: &Outcome, folder: &Path) -> Result<results::Written> {
        let drawings: Vec<String> = outcome.figures.iter().map(Figure::svg).collect::<Result<_>>()?;
        let mut contents = vec![(REPORT.to_owned(), report::html(outcome, &drawings).into_bytes())];
        let (extension, plots) = match self.plot_format {
            PlotFormat::Svg => ("svg", drawings.into_iter().map(String::into_bytes).collect()),
            PlotFormat::Png => ("png", results::pngs(&outcome.figures)?),
        };
        contents.extend(outcome.figures.iter().map(|figure| format!("{}.{extension}", figure.name)).zip(plots));
        contents.extend(outcome.files.iter().map(|(name, text)| (name.clone(), text.clone().into_bytes())));
        contents.push((SUMMARY.to_owned(), format!("{:#}\n", outcome.json).into_bytes()));
        Results { folder, writer: self.writer(), saved: &outcome.saved }.replace(contents)
    }
}
