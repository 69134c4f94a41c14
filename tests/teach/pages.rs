//! The examples in the docs print what they show.
//!
//! A block marked `text file=NAME` is saved under that name. In one marked `console`, each line after `$ ` is run by
//! `/bin/sh`, and the lines below it are what it prints on both streams.

use crate::page;
use crate::support::Sandbox;

/// Runs the examples of a page, and counts them.
fn run_examples(name: &str) -> usize {
    let (text, sandbox, mut count) = (page(name), Sandbox::new(), 0);
    for block in text.split("\n```").skip(1).step_by(2) {
        let (mark, body) = block.split_once('\n').unwrap();
        if let Some(file) = mark.strip_prefix("text file=") {
            sandbox.file(file, format!("{body}\n"));
            continue;
        }
        assert!(mark == "console" && body.starts_with("$ "), "nothing checks this:\n{block}");
        for example in body[2..].split("\n$ ") {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let outcome = sandbox.run(&["/bin/sh", "-c", &format!("exec 2>&1; {command}")], "");
            assert_eq!(outcome.out().trim_end_matches('\n'), shown, "{name}: {command}");
            count += 1;
        }
    }
    count
}

#[test]
fn the_tour_shows_what_its_examples_print() {
    assert_eq!(run_examples("tour.md"), page("tour.md").matches("\n$ ").count());
}

#[test]
fn the_reference_shows_what_its_examples_print() {
    assert_eq!(run_examples("teaching.md"), page("teaching.md").matches("\n$ ").count());
}

#[test]
fn the_readme_shows_what_its_examples_print() {
    assert_eq!(run_examples("../README.md"), page("../README.md").matches("\n$ ").count());
}
