//! Colour while typing.

use bstr::ByteSlice;
use vt100::Color;

use crate::screen::Terminal;
use crate::{SHELLS, Sandbox, in_each_shell};

const RED: Color = Color::Idx(1);
const GREEN: Color = Color::Idx(2);
const YELLOW: Color = Color::Idx(3);
const BLUE: Color = Color::Idx(4);
const MAGENTA: Color = Color::Idx(5);
const CYAN: Color = Color::Idx(6);

#[track_caller]
fn check(terminal: &mut Terminal, line: &str, colours: &[(&str, Color)]) {
    terminal.keys(line).cursor_after(line);
    for &(text, colour) in colours {
        assert_eq!((text, terminal.cell_of(text).fgcolor()), (text, colour));
    }
}

#[test]
fn commands_are_marked_as_known_or_unknown_even_before_an_open_quote() {
    in_each_shell(|terminal, _| {
        let known = [("cat", GREEN), ("echo", GREEN), ("jobs", GREEN), ("/bin/ls", GREEN)];
        let other = [("nosuch", RED), ("file", Color::Default), ("|", MAGENTA), ("open", YELLOW)];
        check(terminal, "<file cat | nosuch; echo; jobs; /bin/ls 'open", &[known, other].concat());
    });
}

#[test]
fn what_a_dialect_defines_is_known_from_then_on() {
    for (shell, setup) in [("sh", "load std; fn greet {}"), ("osh", "alias greet echo")] {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::at_prompt(&sandbox, shell);
        check(&mut terminal, "greet", &[("greet", RED)]);
        terminal.run(&format!("\x15{setup}"));
        check(&mut terminal, "greet \"$h", &[("greet", GREEN), ("$h", CYAN)]);
    }
}

#[test]
fn sh_tells_commands_from_assignments_lists_and_substitutions() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(&sandbox, "sh");
    let line = "var = (item `{ls.dis}) ${quote x} ${none} {nosuch # why";
    let names = [("var", CYAN), ("item", Color::Default), ("ls.dis", GREEN), ("quote", GREEN)];
    check(&mut terminal, line, &[&names[..], &[("none", RED), ("nosuch", RED)]].concat());
    assert!(terminal.cell_of("why").dim());
}

#[test]
fn a_further_line_is_coloured_by_what_came_before() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(&sandbox, "sh");
    terminal.run("echo 'open");
    check(
        &mut terminal,
        "still' word; ls",
        &[("still", YELLOW), ("word", Color::Default), ("ls", GREEN)],
    );
}

#[test]
fn ngsh_colours_both_its_languages() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(&sandbox, "ngsh");
    let shell_text = [("A=", CYAN), ("value", Color::Default), ("cat", GREEN), ("nosuch", RED)];
    let language = [("for", BLUE), ("name", Color::Default), ("12", YELLOW), ("text", YELLOW)];
    let line = "A=value cat 2>&1 $$ for name < 12 { f(\"text\", $$ nosuch";
    check(&mut terminal, line, &[shell_text, language].concat());
}

#[test]
fn no_color_leaves_the_editor_without_any_style() {
    for shell in SHELLS {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&[shell]);
        command.env("NO_COLOR", "1");
        let mut terminal = Terminal::start(command);
        terminal.prompt();
        assert_eq!(terminal.run("cho 'a b'\x01e"), "a b");
        assert_eq!(terminal.run("echo"), "");
        let is_style =
            |escape: &[u8]| escape.iter().find(|it| it.is_ascii_alphabetic()) == Some(&b'm');
        assert!(!terminal.output.split_str("\x1b[").skip(1).any(is_style));
    }
}
