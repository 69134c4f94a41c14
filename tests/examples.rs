//! Each script in `examples` prints what `NAME.out` holds. Its standard input is `NAME.in`, if there is one.

#![cfg(test)]

mod support;

use std::fs;

use support::Sandbox;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

/// The shell for each ending of a script's name.
const SHELLS: [(&str, &str); 4] =
    [("sh", "sh"), ("tinysh", "tinysh"), ("osh", "osh"), ("ng", "ngsh")];

#[test]
fn every_example_prints_its_recorded_output() {
    let mut count = 0;
    for entry in fs::read_dir(FOLDER).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let ending = path.extension().unwrap_or_default();
        if ending == "in" || ending == "out" {
            continue;
        }
        let shell = SHELLS.iter().find(|(known, _)| ending == *known);
        let (_, shell) = shell.unwrap_or_else(|| panic!("no shell runs {name}"));
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let expected = fs::read_to_string(path.with_extension("out"));

        let outcome =
            Sandbox::new().file(name, fs::read(&path).unwrap()).run(&[shell, name], input);
        assert_eq!(outcome.err(), "", "{name}");
        assert_eq!(
            outcome.out(),
            expected.unwrap_or_else(|_| panic!("{name} has no output")),
            "{name}"
        );
        assert_eq!(outcome.status, 0, "{name}");
        count += 1;
    }
    assert!(count >= SHELLS.len());
}
