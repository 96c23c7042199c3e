//! The materials that are built into the program.

use super::parse::parse;
use super::{Family, Material};
use crate::error::{Error, Result, Source, excerpt, nearest};
use crate::names::simplified;
use crate::toml_tree::Node;
use std::sync::{Arc, LazyLock};

macro_rules! embedded {
    ($($stem:literal),* $(,)?) => {
        [$(($stem, include_str!(concat!("../../configs/materials/", $stem, ".toml")))),*]
    };
}

const FILES: [(&str, &str); 27] = embedded![
    "vdi-01-c15",
    "vdi-02-c45",
    "vdi-03-c45-qt",
    "vdi-04-c60",
    "vdi-05-c60-qt",
    "vdi-06-16mncr5",
    "vdi-07-42crmo4",
    "vdi-08-34crnimo6",
    "vdi-09-30crnimo8",
    "vdi-10-x40crmov5-1",
    "vdi-11-x40crmov5-1-qt",
    "vdi-12-430",
    "vdi-13-420",
    "vdi-14-304",
    "vdi-15-gg20",
    "vdi-16-gg25",
    "vdi-17-ggg40",
    "vdi-18-ggg70",
    "vdi-21-5005",
    "vdi-22-6061",
    "vdi-26-cuzn39pb3",
    "vdi-27-cuzn37",
    "vdi-33-inconel-625",
    "vdi-34-inconel-718",
    "vdi-37-ti6al4v",
    "titanium-bank",
    "zhang-example",
];

/// Names of standards that people put before a grade.
const PREFIXES: [&str; 11] = ["aisi", "sae", "din", "enaw", "en", "astm", "uns", "aa", "aluminium", "aluminum", "al"];

pub struct Entry {
    pub material: Arc<Material>,
    /// The material file, with its comments.
    pub text: &'static str,
}

pub static LIBRARY: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let entry = |(stem, text): (&str, &'static str)| {
        let material = Node::parse(&Source::new(stem, text)).and_then(|table| parse(&table, stem));
        Entry { material: Arc::new(material.expect("the tests read every built-in material")), text }
    };
    FILES.map(entry).into()
});

impl Entry {
    fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.material.name).chain(&self.material.aliases).map(String::as_str)
    }
}

/// Finds an entry by its name or an alias, whatever the case and punctuation.
pub fn find(name: &str) -> Result<&'static Entry> {
    let typed = simplified(name);
    let called = |typed: &str| LIBRARY.iter().find(|entry| entry.names().any(|known| simplified(known) == typed));
    // "Aluminium 1060" must not find the steel of that number.
    let after = |prefix: &&str| {
        let is_aluminium = |entry: &&Entry| entry.material.family == Some(Family::Aluminium);
        let wants_aluminium = prefix.starts_with("al") || ["enaw", "aa"].contains(prefix);
        called(typed.strip_prefix(prefix)?).filter(|entry| is_aluminium(entry) == wants_aluminium)
    };
    called(&typed).or_else(|| PREFIXES.iter().find_map(after)).ok_or_else(|| {
        let (closest, _) = nearest(name, LIBRARY.iter().flat_map(Entry::names)).unwrap_or_default();
        Error::input(format!("unknown material `{}`", excerpt(name))).fix(format!(
            "the nearest is `{closest}`; `drillforce materials` lists them all, and a material file ends in .toml"
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_in_the_folder_is_built_in() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/configs/materials")).unwrap();
        assert_eq!(folder.count(), LIBRARY.len());
    }

    #[test]
    fn every_name_finds_its_own_entry() {
        for entry in LIBRARY.iter() {
            for name in entry.names() {
                assert_eq!(find(name).unwrap().material.name, entry.material.name, "{name}");
            }
        }
    }

    #[test]
    fn names_are_found_as_people_type_them() {
        let cases = [
            ("c 45", "C45"),
            ("AISI 1045", "C45"),
            ("1.0503", "C45"),
            ("42crmo4", "42CrMo4"),
            ("aisi-304", "304"),
            ("GG-25", "GG25"),
            ("EN AW-6061", "6061"),
            ("Ti-6Al-4V", "Ti6Al4V"),
        ];
        for (typed, name) in cases {
            assert_eq!(find(typed).unwrap().material.name, name);
        }
        assert!(find("Al 1060").is_err());
    }
}
