//! Every flag, JSON key and column of a release is still there. The lists were made with the released binary.

use crate::harness::*;
use serde_json::Value;

fn has(json: &Value, path: &[&str]) -> bool {
    match (json, path) {
        (_, []) => true,
        (Value::Array(items), _) => items.iter().any(|item| has(item, path)),
        (_, [key, rest @ ..]) => json.get(key).is_some_and(|inner| has(inner, rest)),
    }
}

#[test]
fn the_first_release_is_whole() {
    let (folder, list) = (Folder::new(), std::fs::read_to_string(project("tests/released/1.json")).unwrap());
    let list: Value = serde_json::from_str(&list).unwrap();
    let cases = |part: &str| {
        let cases = list[part].as_object().unwrap().iter();
        cases.map(|(command, words)| (command.clone(), words.as_str().unwrap().to_owned())).collect::<Vec<_>>()
    };
    for (command, flags) in cases("flags") {
        let help = folder.run(&format!("{command} --help"));
        flags.split(' ').for_each(|flag| assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}"));
    }
    for (command, paths) in cases("keys") {
        let json = folder.json(&command);
        paths.split(' ').for_each(|path| assert!(has(&json, &Vec::from_iter(path.split('/'))), "{command}: {path}"));
    }
    for (file, header) in cases("columns") {
        assert!(folder.read(&file).lines().any(|line| line.starts_with(&header)), "{file}");
    }
}
