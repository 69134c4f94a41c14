//! What keeps deep or unclosed text from taking all the time or stack.

use super::*;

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
        assert_eq!(parse(10_000).unwrap_err().cause, Cause::TooDeep);
    }
}
