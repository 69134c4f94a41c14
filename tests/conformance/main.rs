//! Runs every case of every `.cases` file in this folder as a test of its own. `README.md` describes the format.

mod case;
mod report;
#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::LazyLock;
use std::{fs, io};

use bstr::ByteSlice;
use libtest_mimic::{Arguments, Failed, Trial};

use case::{Case, Need};
use support::Sandbox;

fn main() -> io::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance");
    let mut trials = Vec::new();
    for path in case_files(&root)? {
        trials.extend(trials_of(
            path.strip_prefix(&root).unwrap_or(&path),
            &fs::read_to_string(&path)?,
        ));
    }
    if trials.is_empty() {
        return Err(io::Error::other(format!("no cases under {}", root.display())));
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn case_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(case_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "cases") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// The tests of one file, named like `osh/goto: title`. A malformed file is one failing test.
fn trials_of(file: &Path, text: &str) -> Vec<Trial> {
    let topic = file.with_extension("").display().to_string();
    let dialect = topic.split('/').next().unwrap_or_default();
    let place = |line: usize| format!("tests/conformance/{}:{line}", file.display());
    let trial = |case: Case| {
        let (place, skipped) = (place(case.line), !case.needs.iter().copied().all(is_available));
        Trial::test(format!("{topic}: {}", case.title), move || check(&case, &place))
            .with_ignored_flag(skipped)
    };
    match case::parse(text, dialect) {
        Ok(cases) => cases.into_iter().map(trial).collect(),
        Err(fault) => {
            let message = format!("{}: {}", place(fault.line), fault.reason);
            vec![Trial::test(format!("{topic}: the file is well formed"), move || {
                Err(message.into())
            })]
        }
    }
}

fn check(case: &Case, place: &str) -> Result<(), Failed> {
    let sandbox = Sandbox::new();
    for folder in &case.folders {
        sandbox.dir(folder);
    }
    for file in &case.files {
        if file.executable {
            sandbox.executable(&file.path, &file.contents);
        } else {
            sandbox.file(&file.path, &file.contents);
        }
    }
    let mut outcome = support::watch(sandbox.command(&case.argv), &case.stdin, support::TIME_LIMIT)
        .map_err(|hang| format!("{place}\n{}{hang}", report::setting(case)))?;
    for stream in [&mut outcome.stdout, &mut outcome.stderr] {
        *stream = stream.replace(sandbox.path().as_os_str().as_encoded_bytes(), "@SANDBOX@");
    }
    match report::faults(case, &outcome) {
        faults if faults.is_empty() => Ok(()),
        faults => Err(format!("{place}\n{}{faults}", report::setting(case)).into()),
    }
}

fn is_available(need: Need) -> bool {
    static MOUNTS: LazyLock<bool> = LazyLock::new(kernel_allows_private_mounts);
    match need {
        Need::MountNamespaces => *MOUNTS,
    }
}

/// Asks the host's own tools, so that a fault in coquina's `bind` cannot excuse its own cases.
fn kernel_allows_private_mounts() -> bool {
    let sandbox = Sandbox::new();
    sandbox.dir("a").dir("b").dir("union");
    Command::new("unshare")
        .args(["--user", "--map-root-user", "--mount"])
        .args(["mount", "-t", "overlay", "-o", "lowerdir=a:b", "overlay", "union"])
        .current_dir(sandbox.path())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}
