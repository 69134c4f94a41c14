//! The parts of the Bourne shell that Neugram's leaves to the language around it.

use crate::cli::teach::advice::{Advice, Habit, KEYWORDS};

pub const ADVICE: &[Advice] = &[
    Advice {
        code: "control-flow",
        habit: Habit::Command(KEYWORDS),
        clues: &["; then", "; do", ";;"],
        message: "@ is taken for the name of a program",
        help: "shell text has only `&&` and `||`; `if`, `for` and `func` are Go's, and go outside `$$ ... $$`",
    },
    Advice {
        code: "command-substitution",
        habit: Habit::Quotation('`'),
        clues: &["$("],
        message: "@ is plain text, and runs nothing",
        help: "collect a command's output in the language, with `out := $$ command $$`, and then use `$out`",
    },
    Advice {
        code: "variable",
        habit: Habit::Word(|word| ["$?", "$@", "$#", "$*", "$!"].contains(&word.trim_matches('"'))),
        clues: &[],
        message: "@ is plain text",
        help: "the arguments are `$1` to `$9` and the slice `args`; for a status, write `_, err := $$ command $$`",
    },
    Advice {
        code: "builtin",
        habit: Habit::Command(&["set", "shift", "source", ".", "unset", "local", "alias"]),
        clues: &[],
        message: "@ is taken for the name of a program",
        help: "the only builtins are `cd`, `exit`, `export`, `wait`, `jobs`, `fg` and `bg`; a failure already stops a script",
    },
    Advice::on_error(
        &["<<"],
        "there are no here-documents, but quotes span lines: `echo 'text' | command`",
    ),
];
