//! `drillforce serve`

use super::Delivery;
use super::options::Overrides;
use crate::error::{Error, Result};
use crate::live::{self, Page};
use crate::output::terminal;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

const USUAL_PORT: u16 = 8118;

#[derive(clap::Args)]
pub struct Args {
    /// A job file, which the page follows as you save it and never writes
    job: PathBuf,
    /// The port on 127.0.0.1; 0 takes any free one [default: 8118, or any if that is taken]
    #[arg(long)]
    port: Option<u16>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        self.overrides.read(&delivery.reader, &self.job)?.check()?;
        let bind = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = self.port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
        let listener = listener.map_err(|error| {
            Error::input(format!("cannot listen on that port: {error}"))
                .fix("choose another with --port, or use --port 0")
        })?;
        let url = format!("http://{}/", listener.local_addr().map_err(Error::failure)?);
        terminal::print(&if delivery.json {
            serde_json::json!({ "url": url }).to_string()
        } else {
            format!("Open {url} in a browser. Ctrl-C stops the server.")
        })?;
        let (path, overrides, reader) = (self.job.clone(), self.overrides.clone(), delivery.reader.clone());
        live::serve(&listener, &Page::new(Box::new(move || overrides.read(&reader, &path)), delivery.units));
        Ok(())
    }
}
