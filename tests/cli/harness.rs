//! Runs the binary in an empty folder that holds a copy of `configs`.

use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_drillforce");
pub const JOBBER: &str = "configs/drills/jobber-10mm-c15.toml";
pub const C15: &str = "configs/measurements/c15-novi-sad.csv";
pub const SECO: &str = "configs/measurements/ss2541-seco.csv";

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.copy("configs", "configs");
        folder
    }

    pub fn copy(&self, from: &str, to: &str) {
        copy_folder(&project(from), &self.path(to));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    /// The rows of a CSV file, each by its header.
    pub fn rows(&self, name: &str) -> Vec<std::collections::HashMap<String, String>> {
        csv::ReaderBuilder::new()
            .comment(Some(b'#'))
            .from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(shlex::split(arguments).unwrap()).current_dir(self.path(""));
        command
    }

    pub fn output(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = self.output(arguments);
        assert!(output.status.success(), "{arguments}\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    /// Thrust and torque of `run`.
    #[track_caller]
    pub fn loads(&self, arguments: &str) -> [f64; 2] {
        loads(&self.json(&format!("run {arguments}")))
    }

    /// The command must exit with status 2, print nothing, and say each of `parts`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let output = self.output(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty(),
            "{arguments}: {}\n{message}",
            output.status
        );
        assert!(parts.iter().all(|part| message.contains(part)), "{arguments} should say {parts:?}:\n{message}");
    }

    #[track_caller]
    pub fn warns(&self, arguments: &str, part: &str) {
        let warnings = self.json(arguments)["warnings"].to_string();
        assert!(warnings.contains(part), "{arguments} should warn of `{part}`: {warnings}");
    }

    pub fn serve(&self, arguments: &str) -> Server {
        let mut child = self.command(&format!("{arguments} --port 0 --json")).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap().to_owned();
        Server { child, address: url.trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }
}

pub struct Server {
    child: Child,
    pub address: String,
}

impl Server {
    /// The status and the body. An empty `body` makes it a GET.
    pub fn request(&self, host: &str, path: &str, body: &str) -> (u16, String) {
        let mut stream = std::net::TcpStream::connect(&self.address).unwrap();
        let method = if body.is_empty() { "GET" } else { "POST" };
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
            body.len()
        );
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let mut answer = Vec::new();
        // A server that refuses a body may reset the connection once it has answered.
        let _ = stream.read_to_end(&mut answer);
        let answer = String::from_utf8(answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn loads(value: &Value) -> [f64; 2] {
    ["thrust_n", "torque_nm"].map(|key| number(&value[key]))
}

/// The mean errors of thrust and torque in a map of error records.
#[track_caller]
pub fn errors(records: &Value) -> [f64; 2] {
    ["thrust", "torque"].map(|load| number(&records[load]["mape_percent"]))
}

#[track_caller]
pub fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N], share: f64) {
    assert!(
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= share * expected.abs()),
        "{found:?} against {expected:?}"
    );
}

#[track_caller]
pub fn assert_at_most<const N: usize>(found: [f64; N], most: [f64; N]) {
    assert!(found.iter().zip(most).all(|(found, most)| *found <= most), "{found:?} against at most {most:?}");
}

pub fn utf16(text: &str, is_big_endian: bool) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(|unit| if is_big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() })
        .collect()
}

/// The same text as Windows programs save it.
pub fn encodings(text: &str) -> [Vec<u8>; 5] {
    let windows = text.replace('\n', "\r\n");
    [
        format!("\u{feff}{text}").into(),
        utf16(&windows, false),
        utf16(text, true),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        text.replace('\n', "\r").into(),
    ]
}

pub fn normal_noise(seed: u64) -> impl FnMut() -> f64 {
    use rand::{RngExt, SeedableRng};
    let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
    move || random.sample(rand_distr::StandardNormal)
}

pub fn zipped(entries: &[(&str, &[u8], usize)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes, repeats) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        (0..*repeats).for_each(|_| archive.write_all(bytes).unwrap());
    }
    archive.finish().unwrap().into_inner()
}
