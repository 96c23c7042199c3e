//! Every flag, JSON key, column and route of a release is still there. The lists were made with the released binaries,
//! from the second on by tests/released/list_release.py.

use crate::harness::*;
use serde_json::Value;
use std::collections::HashMap;

const RELEASES: [&str; 2] = ["tests/released/1.json", "tests/released/2.json"];

fn has(json: &Value, path: &[&str]) -> bool {
    match (json, path) {
        (_, []) => true,
        (Value::Array(items), _) => items.iter().any(|item| has(item, path)),
        (_, [key, rest @ ..]) => json.get(key).is_some_and(|inner| has(inner, rest)),
    }
}

#[track_caller]
fn assert_has_all(json: &Value, paths: &str, origin: &str) {
    for path in paths.split_whitespace() {
        assert!(has(json, &Vec::from_iter(path.split('/'))), "{origin}: {path}");
    }
}

/// The entries of one part of every release's list, oldest first.
fn released(part: &str) -> Vec<(String, Value)> {
    let entries = |file: &str| {
        let list: Value = serde_json::from_str(&std::fs::read_to_string(project(file)).unwrap()).unwrap();
        list[part].as_object().cloned().unwrap_or_default()
    };
    let all = Vec::from_iter(RELEASES.into_iter().flat_map(entries));
    assert!(!all.is_empty(), "no release lists {part}");
    all
}

#[test]
fn every_released_flag_is_there() {
    let folder = Folder::new();
    for (command, flags) in released("flags") {
        let help = folder.run(&format!("{command} --help"));
        for flag in flags.as_str().unwrap().split(' ') {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn every_released_key_and_column_is_there() {
    let folder = Folder::new();
    folder.copy("tests/formats", "tests/formats");
    let mut answers = HashMap::new();
    for (command, paths) in released("keys") {
        let json = answers.entry(command.clone()).or_insert_with(|| folder.json(&command));
        assert_has_all(json, paths.as_str().unwrap(), &command);
    }
    for (file, header) in released("columns") {
        assert!(folder.read(&file).lines().any(|line| line.starts_with(header.as_str().unwrap())), "{file}");
    }
}

#[test]
fn every_released_route_answers() {
    let folder = Folder::new();
    let server = folder.serve(&format!("serve {JOBBER}"));
    for (route, case) in released("routes") {
        let (status, answer) = server.request("localhost", &route, case["body"].as_str().unwrap());
        assert!(status == 200 && !answer.is_empty(), "{route}: {status} {answer}");
        if route.starts_with("/api/") {
            assert_has_all(&serde_json::from_str(&answer).unwrap(), case["keys"].as_str().unwrap(), &route);
        }
    }
}
