//! Files past the stated limits are refused, by a process that may use no more than 400 MB.
#![cfg(unix)]

use crate::harness::*;

#[track_caller]
fn refuses_under_a_cap(folder: &Folder, arguments: &str, part: &str) {
    let script = format!("ulimit -d 400000; exec \"$0\" {arguments} --threads 1");
    let output =
        std::process::Command::new("sh").args(["-c", &script, BINARY]).current_dir(folder.path("")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains(part) && message.len() < 5000,
        "{arguments}: {}\n{message:.2000}",
        output.status
    );
}

#[test]
fn huge_files_are_refused_by_their_size() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge")).unwrap().set_len(5 << 30).unwrap();
    for command in [
        "run huge",
        "fit huge",
        "signal huge",
        "import huge",
        &format!("predict huge {C15}"),
        "run /dev/zero",
        "signal /dev/zero",
    ] {
        refuses_under_a_cap(&folder, command, "limit");
    }
}

#[test]
fn a_zip_bomb_is_refused() {
    let folder = Folder::new();
    folder.write("bomb.xlsx", zipped(&[("xl/sharedStrings.xml", &[b' '; 1 << 20], 600)]));
    for command in ["fit", "signal", "import"] {
        refuses_under_a_cap(&folder, &format!("{command} bomb.xlsx"), "unpacks to more than the limit");
    }
}

#[test]
fn sprawling_and_deeply_nested_files_are_refused() {
    let folder = Folder::new();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "feed").unwrap().write(1_048_575, 16_383, 1).unwrap();
    folder.write("corner.xlsx", workbook.save_to_buffer().unwrap());
    folder.write("long.csv", format!("feed\n{}", "1\n".repeat(2_100_000)));
    folder.write("deep.toml", format!("name = {}", "[".repeat(100_000)));
    folder.write("deep.json", "[".repeat(100_000));
    folder.write("steps.toml", "[[drill.steps]]\n".repeat(65));
    for (command, part) in [
        ("fit corner.xlsx", "limit"),
        ("fit long.csv", "limit"),
        ("run deep.toml", "deep.toml"),
        ("import deep.json", "recursion limit"),
        ("run steps.toml", "limit"),
    ] {
        refuses_under_a_cap(&folder, command, part);
    }
}
