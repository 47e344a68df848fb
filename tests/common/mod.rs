//! Running the program as a user does.

// Each test file uses some of these.
#![allow(dead_code)]

pub mod properties;

use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

pub const METAGTLC: &str = env!("CARGO_BIN_EXE_metagtlc");
const PATIENCE: Duration = Duration::from_secs(900);

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts the exit status, and that either output holds this text.
    #[track_caller]
    pub fn says(&self, status: i32, text: &str) -> &Self {
        let found = self.out.contains(text) || self.err.contains(text);
        assert!(
            self.status == status && found,
            "wanted {status} and {text:?}:\n{:.3000}",
            self.to_string()
        );
        self
    }
}

impl std::fmt::Display for Ran {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}exit status {}", self.out, self.err, self.status)
    }
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || stdin.write_all(&input).ok());
    wait_for(child)
}

/// What a process prints. One that outlasts all patience is killed, and fails the test.
pub fn wait_for(child: Child) -> Ran {
    let id = child.id();
    let (sender, ended) = mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait_with_output().unwrap()).ok());
    let Ok(output) = ended.recv_timeout(PATIENCE) else {
        Command::new("sh").args(["-c", &format!("kill -KILL {id}")]).status().ok();
        panic!("the process {id} has not ended after {PATIENCE:?}");
    };
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs `metagtlc` in a folder, with arguments that have spaces between them.
pub fn run_in(folder: impl AsRef<Path>, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    finish(Command::new(METAGTLC).current_dir(folder.as_ref()).args(arguments.split(' ')), input)
}

pub fn feed(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    run_in(".", arguments, input)
}

pub fn run(arguments: &str) -> Ran {
    feed(arguments, "")
}

/// A temporary folder with these files.
pub fn folder<B: AsRef<[u8]>>(files: &[(&str, B)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// A text as different editors save it.
pub fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(bytes).collect()
    };
    let mut all = vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
    ];
    if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(text) {
        all.push(("Windows-1252", bytes.into()));
    }
    all
}
