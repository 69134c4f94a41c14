//! Properties of the grammar, the lowering and the printer together.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::ir::{CommandKind, Operand, Word, WordKind};

const TOKENS: &[&str] = &[
    "a", "b:", "x.y", "*", "[a]", "'q r'", "''", "'*'", "'it''s'", "'a-b'", "'c:'", "'\"'", "é",
    " ", " ", " ", " ", "\n", ";", "&", "&&", "||", "|", "|[2]", "|[3=4]", "^", "=", ":=", "$",
    "$#", "$\"", "$x", "`", "\"", "{", "}", "{a}", "(", ")", "(a b)", ">", ">>", "<", "<>", ">[2]",
    ">[1=2]", "#c\n",
];

fn soup() -> impl Strategy<Value = String> {
    vec(select(TOKENS), 0..9).prop_map(|tokens| tokens.concat())
}

/// A command's structure, without positions or spelling.
fn shape(command: &Command) -> String {
    let all = |words: &[Word]| words.iter().map(word_shape).collect::<Vec<_>>();
    match &command.kind {
        CommandKind::Sequence(commands) => {
            format!("{:?}", commands.iter().map(shape).collect::<Vec<_>>())
        }
        CommandKind::Call(call) => format!("call {:?}", all(&call.words)),
        CommandKind::Assign(assignment) => {
            let targets = assignment.targets.iter().map(|it| (word_shape(&it.names), it.reach));
            format!("{:?} = {:?}", targets.collect::<Vec<_>>(), all(&assignment.value))
        }
        CommandKind::Pipeline(pipeline) | CommandKind::Background(pipeline) => {
            let stages = pipeline.stages.iter().map(|stage| (shape(&stage.command), stage.pipe));
            format!("{:?} {:?}", std::mem::discriminant(&command.kind), stages.collect::<Vec<_>>())
        }
        other => panic!("sh never lowers to {other:?}"),
    }
}

fn word_shape(word: &Word) -> String {
    match &word.kind {
        WordKind::Block(block) => format!("{{{}}}", shape(&block.body)),
        WordKind::List(words) | WordKind::Concatenation(words) => {
            let parts: Vec<_> = words.iter().map(word_shape).collect();
            format!("{:?} {parts:?}", std::mem::discriminant(&word.kind))
        }
        WordKind::Variable(view, name) => match &name.kind {
            WordKind::Pattern(name) => format!("{view:?} {:?}", WordKind::Literal(name.text())),
            _ => format!("{view:?} {}", word_shape(name)),
        },
        WordKind::Capture(cut, command) => format!("{cut:?} {}", word_shape(command)),
        WordKind::Redirection(redirection) => {
            let operand = match &redirection.operand {
                Operand::File(file) => word_shape(file),
                other => format!("{other:?}"),
            };
            format!("{:?} {:?} {operand}", redirection.descriptor, redirection.access)
        }
        other => format!("{other:?}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, ..crate::seeded() })]

    #[test]
    fn the_text_of_a_block_parses_back_to_the_same_block(body in soup()) {
        if let Ok(block) = parse_block(format!("{{{body}}}").as_bytes()) {
            let again = parse_block(block.text()).unwrap();
            prop_assert_eq!(shape(&again.body), shape(&block.body));
            prop_assert_eq!(again.text(), block.text());
        }
    }

    #[test]
    fn a_line_that_parses_is_complete_at_its_end_and_no_sooner(text in soup()) {
        let text = text + "\n";
        if let Ok(length) = with_tree(&text, Rule::line, 9, |line| Ok(line.as_str().len())) {
            let (mut extent, mut scanned) = (Extent::default(), 0);
            for line in text[..length].split_inclusive('\n') {
                extent.scan(line.as_bytes());
                scanned += line.len();
                prop_assert_eq!(extent.is_complete(), scanned == length);
            }
        }
    }

    #[test]
    fn an_error_in_any_bytes_lies_within_them(
        pieces in vec(prop_oneof![any::<u8>().prop_map(|byte| vec![byte]), soup().prop_map(Vec::from)], 0..4)
    ) {
        let source = Source::new(&pieces.concat());
        if let Err(error) = parse_line(&source, Extent::depth_of(source.as_bytes())) {
            prop_assert!(source.is_char_boundary(error.offset));
            prop_assert!(newlines_before(&source, &error) <= source.lines().count());
        }
    }
}

#[test]
fn unclosed_brackets_of_every_kind_fail_without_backtracking() {
    let openings =
        ["{", "(", "a{", "a${", "x={", "x=y=(", ">{", "a|{", "a&&{", "a^(", "`{", "$$ (", "a`(b "];
    for opening in openings {
        let text = opening.repeat(200);
        assert_eq!(parse_block(text.as_bytes()).unwrap_err().cause, Cause::Syntax, "{opening}");
    }
}

#[test]
fn operators_that_nest_without_brackets_have_the_same_limit() {
    for (piece, ending) in [("a&&", "a"), ("$", "x"), ("`", "x")] {
        let parse = |count| parse_block((piece.repeat(count) + ending).as_bytes()).map(drop);
        assert_eq!(parse(limits::NESTING), Ok(()));
        assert_eq!(parse(100_000).unwrap_err().cause, Cause::TooDeep);
    }
}
