//! The floors of docs/architecture.md, held by reading the source.

use std::path::{Path, PathBuf};

/// From the ground up. A module may name only those of lower floors.
const FLOORS: &[&[&str]] = &[
    &["error"],
    &["names", "progress", "warning"],
    &["units"],
    &["numeric"],
    &["training_rows", "toml_tree", "outline"],
    &["material", "fitting", "mesh_recognition"],
    &["job"],
    &["geometry", "table"],
    &["body"],
    &["engine", "empirical", "signal"],
    &["study"],
    &["input", "output"],
    &["api"],
    &["live"],
    &["cli"],
];

/// What only the floors from `input` up may touch.
const OUTSIDE_WORLD: [&str; 7] =
    ["std::fs", "std::path::{", "std::path::Path", "std::env", "std::io::std", "println!", "std::process"];

/// Every source file of a module without its tests, which may reach anywhere.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Vec::new();
    }
    if path.is_dir() {
        return std::fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap_or_default().replace('\r', "");
    let code =
        text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
    Vec::from_iter(
        path.extension().is_some_and(|end| end == "rs").then(|| (path.to_owned(), code.collect::<Vec<_>>().join("\n"))),
    )
}

fn floor_of(module: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| floor.contains(&module))
}

fn modules_named(code: &str) -> impl Iterator<Item = &str> {
    let paths = code.split("crate::").skip(1);
    paths.map(|path| path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap())
}

/// Each file with the name of its top module.
fn files() -> Vec<(String, PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = Vec::new();
    for path in std::fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().path()) {
        let module = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if !["lib", "main", "fuzz"].contains(&module.as_str()) {
            files.extend(
                sources(&path)
                    .into_iter()
                    .map(|(path, code)| (module.clone(), path.strip_prefix(&root).unwrap().to_owned(), code)),
            );
        }
    }
    assert!(files.len() > 100);
    files
}

#[test]
fn imports_run_one_way() {
    for (module, path, code) in files() {
        let floor = floor_of(&module).unwrap_or_else(|| panic!("{module} has no floor"));
        for named in modules_named(&code) {
            assert!(
                named == module || floor_of(named).is_some_and(|other| other < floor),
                "{} names `{named}`",
                path.display()
            );
        }
        let depth = path.components().count() - usize::from(path.ends_with("mod.rs"));
        assert!(!code.contains(&"super::".repeat(depth)), "{} leaves its module by `super`", path.display());
    }
}

#[test]
fn front_ends_reach_a_study_only_through_the_builders() {
    /// Beside `api`: files, and the plain values that flags parse into.
    const OPEN_TO_THE_COMMAND: [&str; 10] =
        ["cli", "api", "live", "input", "output", "units", "names", "progress", "warning", "error"];
    for (module, path, code) in files() {
        if module == "cli" {
            for named in modules_named(&code) {
                assert!(OPEN_TO_THE_COMMAND.contains(&named), "{} names `{named}`", path.display());
            }
            for word in ["Request", "Context", "summary::"] {
                assert!(!code.contains(word), "{} names {word}", path.display());
            }
        }
        if module == "live" {
            let mut used = code.lines().filter_map(|line| line.split_once("crate::study::")).map(|(_, rest)| rest);
            let is_only_read = |rest: &str| ["simulation::Simulation;", "simulation::body;"].contains(&rest);
            assert!(used.all(is_only_read), "{} runs a study itself", path.display());
        }
        if path == Path::new("api/mod.rs") {
            assert!(!code.contains("Request"), "api hands a request on");
        }
    }
}

#[test]
fn only_the_top_floors_know_of_files_flags_and_the_terminal() {
    for (module, path, code) in files() {
        assert!(module == "cli" || !code.contains("clap"), "{} uses clap", path.display());
        if floor_of(&module) < floor_of("input") {
            OUTSIDE_WORLD.iter().for_each(|name| assert!(!code.contains(name), "{} uses {name}", path.display()));
        }
        let is_global = |line: &str| {
            line.contains("static ")
                && ["Mutex", "RwLock", "Atomic", "static mut"].iter().any(|kind| line.contains(kind))
        };
        assert!(!code.lines().any(is_global), "{} has a global that changes", path.display());
    }
}

#[test]
fn the_architecture_page_shows_these_floors() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md")).unwrap();
    let rows = page
        .split("## Floors")
        .nth(1)
        .unwrap()
        .lines()
        .skip_while(|line| !line.starts_with("| `"))
        .take_while(|line| line.starts_with('|'));
    let shown: Vec<Vec<&str>> =
        rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect();
    assert!(shown.iter().rev().eq(FLOORS), "{shown:?}");
}
