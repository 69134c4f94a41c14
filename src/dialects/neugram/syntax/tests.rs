//! What the parser rejects and where, and that it agrees with the scanner.

use proptest::prelude::*;

use super::*;

fn error(text: &str, mode: Mode) -> SyntaxError<Cause> {
    parse(&Source::new(text.as_bytes()), mode).expect_err(text)
}

fn is_whole(text: &str, mode: Mode) -> bool {
    let mut scanner = Scanner::new(mode);
    text.split_inclusive('\n').for_each(|line| scanner.feed(line.as_bytes()));
    scanner.is_complete()
}

#[test]
fn text_that_stops_short_is_incomplete() {
    for text in ["a 'b", "a \"b\n", "a ${b", "a \"${b\"", "a |\n", "a && # b\n", "$$ f(\n"] {
        assert!(error(text, Mode::Shell).cause.is_incomplete(), "{text}");
    }
    for text in ["if a {\n", "a := 1 +\n", "a := `b", "/* a", "a := $$ b\n", "if a {} else\n"] {
        assert!(error(text, Mode::Language).cause.is_incomplete(), "{text}");
    }
}

#[test]
fn any_other_error_points_at_its_token() {
    let rows = [
        (Mode::Shell, "a | | b", 4),
        (Mode::Shell, "a ) 'b", 2),
        (Mode::Shell, "a >\n", 3),
        (Mode::Language, "f(1 +)", 5),
        (Mode::Language, "if a {\n\tb c\n", 10),
        (Mode::Language, "a := \"b\n", 5),
        (Mode::Language, "a := $$ b ;; $$", 11),
    ];
    for (mode, text, offset) in rows {
        let error = error(text, mode);
        assert_eq!((error.offset, error.cause.is_incomplete()), (offset, false), "{text}");
    }
}

#[test]
fn the_rest_of_neugram_is_refused_as_outside_the_subset() {
    let rows = [
        ("var a = 1", 0),
        ("if a { defer f() }", 7),
        ("a := 1.5", 5),
        ("a := 'b'", 5),
        ("a := 1 << 2", 7),
        ("a := func() {}", 5),
        ("a := b.c", 6),
        ("err.Error()", 0),
        ("a := make([]int, 3)", 10),
        ("a := map[string]int{}", 5),
        ("a = append(a, b...)", 15),
        ("import \"os\"", 7),
        ("for { break outer }", 12),
    ];
    for (text, offset) in rows {
        let error = error(text, Mode::Language);
        assert!(matches!(error.cause, Cause::OutsideSubset(_)), "{text}: {error:?}");
        assert_eq!(error.offset, offset, "{text}");
    }
}

#[test]
fn brackets_nest_to_the_limit_whether_or_not_they_close() {
    for (open, close) in [("(", ")"), ("f(", ")"), ("a[", "]"), ("[]int{", "}"), ("if a {", "}")] {
        let (opened, closed) =
            (open.repeat(limits::NESTING - 1), close.repeat(limits::NESTING - 1));
        assert!(
            parse(&Source::new(format!("{opened}1{closed}").as_bytes()), Mode::Language).is_ok()
        );
        assert!(error(&opened, Mode::Language).cause.is_incomplete());
        assert!(!error(&format!("{opened}1 1{closed}"), Mode::Language).cause.is_incomplete());
        assert_eq!(error(&open.repeat(100_000), Mode::Language).cause, Cause::TooDeep);
    }
}

fn text_from(tokens: &'static str) -> impl Strategy<Value = String> {
    let token = prop::sample::select(tokens.split('·').collect::<Vec<_>>());
    prop::collection::vec(token, 0..9).prop_map(|tokens| tokens.concat() + "\n")
}

const SHELL: &str = "a·b=· · ·\n·'·\"·\\·$·${·}·{·,·:-·/·[·]·#·|·&·;·>·2·~·$$";
const LANGUAGE: &str = "a·1· ·\n·(·)·[·]·{·}·\"·`·\\·/·*·+·:=·;·,·if ·else ·for ·$$·$$·#·'";

/// The reader would wait for ever on a good line that the scanner took for unfinished, or the other way round.
fn check_against_scanner(text: &str, mode: Mode) -> Result<(), TestCaseError> {
    match parse(&Source::new(text.as_bytes()), mode) {
        Ok(_) => prop_assert!(is_whole(text, mode) || text.ends_with("\\\n")),
        Err(error) => {
            prop_assert!(text.is_char_boundary(error.offset));
            prop_assert!(!(error.cause.is_incomplete() && is_whole(text, mode)));
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5_000, ..crate::seeded() })]

    #[test]
    fn the_scanner_agrees_about_shell_text(text in text_from(SHELL)) {
        check_against_scanner(&text, Mode::Shell)?;
    }

    #[test]
    fn the_scanner_agrees_about_the_language(text in text_from(LANGUAGE)) {
        check_against_scanner(&text, Mode::Language)?;
    }

    #[test]
    fn an_error_in_any_bytes_has_a_position_in_them(bytes: Vec<u8>, is_shell: bool) {
        let source = Source::new(&bytes);
        if let Err(error) = parse(&source, if is_shell { Mode::Shell } else { Mode::Language }) {
            prop_assert!(source.is_char_boundary(error.offset));
        }
    }
}
