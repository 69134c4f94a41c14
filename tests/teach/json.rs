//! `explain --json` keeps to its documented format.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::{coquina, documented};

fn explain(dialect: &str, script: impl AsRef<[u8]>) -> Value {
    let outcome = coquina(&["explain", "--json", "-d", dialect, "--file", "-"], script);
    serde_json::from_slice(&outcome.stdout).unwrap()
}

/// Scripts that have every kind of node between them.
const SCRIPTS: [(&str, &str); 4] = [
    ("osh", "( cat <- ) >>f &\nexit\ndata\n"),
    ("sh", "x := (a*)^$#y ${f} `{b} \"c\nd <{e} >[2=1] |[2] y=1\n"),
    ("ngsh", "X=1 a ~ $b && c ${d/e/f} ${g[1]} ${h[$i:j]} ${k:-l}\necho {1..999999}\n"),
    ("ng", "x := $$ a $$\n$$\n$$\n"),
];

/// A node and those in it, one to a line, with their spans as offsets.
fn rows(node: &Value, depth: usize, kinds: &mut BTreeSet<String>) -> String {
    let mut members = node.as_object().unwrap().clone();
    let [kind, span, children] = ["kind", "span", "children"].map(|it| members.remove(it).unwrap());
    kinds.insert(kind.as_str().unwrap().to_owned());
    let (start, end) = (&span["start"]["offset"], &span["end"]["offset"]);
    let row = format!("{}{kind} {start}..{end} {}\n", "  ".repeat(depth), Value::from(members));
    children.as_array().unwrap().iter().fold(row, |text, it| text + &rows(it, depth + 1, kinds))
}

#[test]
fn nodes() {
    let (mut text, mut kinds) = (String::new(), BTreeSet::new());
    for (dialect, script) in SCRIPTS {
        for line in explain(dialect, script)["lines"].as_array().unwrap() {
            text += &format!("\n{dialect}: {}\n", line["text"]);
            text.extend(line["ir"].as_array().unwrap().iter().map(|it| rows(it, 0, &mut kinds)));
        }
    }
    assert_eq!(kinds, documented("IR nodes"));
    assert_snapshot!(text);
}

#[test]
fn whole() {
    let answer = explain("tinysh", "fi\n|\n");
    assert_snapshot!(serde_json::to_string_pretty(&answer).unwrap());
}

#[test]
fn positions_count_characters_and_the_bytes_of_the_file_as_it_was_given() {
    let answer = explain("osh", b"\xEF\xBB\xBFa\r\n\xE9\0 \xC3\xA9 last");
    let words = &answer["lines"][1]["explanation"];
    assert_eq!(answer["lines"][1]["text"], "\u{FFFD} é last");
    assert_eq!(words[0]["span"]["start"], json!({"line": 2, "column": 1, "offset": 6}));
    assert_eq!(
        words[2]["span"],
        json!({"start": {"line": 2, "column": 6, "offset": 12}, "end": {"line": 2, "column": 10, "offset": 16}})
    );
}

#[test]
fn control_characters_are_escaped_and_come_back_whole() {
    let word = "a\x1b\x7f\u{9b}\u{202e}";
    let outcome = coquina(&["explain", "--json", "-d", "sh", word], "");
    assert!(outcome.out().trim_end().bytes().all(|byte| (b' '..=b'~').contains(&byte)));
    let answer: Value = serde_json::from_slice(&outcome.stdout).unwrap();
    assert_eq!(answer["lines"][0]["ir"][0]["children"][0]["text"], word);
}
