//! `drillforce materials`

use super::Delivery;
use crate::api::Material;
use crate::error::Result;
use crate::output::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// A grade, such as C45, 1.0503 or 7075-T6; or a family or part of a name, such as stainless or CrMo
    name: Vec<String>,
    /// List the grades that match, even if NAME is one of them
    #[arg(long, requires = "name")]
    search: bool,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        if self.name.is_empty() {
            return delivery.deliver(Material::entries_outcome()?, None);
        }
        let name = self.name.join(" ");
        let found = Material::from_library(&name);
        if (self.search || found.is_err()) && !Material::search_library(&name).is_empty() {
            return delivery.deliver(Material::search_outcome(&name), None);
        }
        let material = found?;
        if delivery.json {
            delivery.deliver(material.outcome(), None)
        } else {
            terminal::print(&material.annotated_toml())
        }
    }
}
