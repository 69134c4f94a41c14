//! Which shells get the editor, which a plain prompt, and what they read first.

use crate::screen::{CTRL_C, CTRL_D, CTRL_Z, Terminal, Turn};
use crate::{READER, SHELLS, Sandbox, first_prompt, in_each_shell};

#[test]
fn a_plain_prompt_is_only_its_text_and_keeps_no_history() {
    for shell in SHELLS {
        for (name, value) in
            [("TERM", "dumb"), ("TERM", "emacs"), ("TERM", "cons25"), ("COQUINA_PLAIN", "1")]
        {
            let (sandbox, prompt) = (Sandbox::new(), first_prompt(shell));
            let mut command = sandbox.command(&[shell]);
            command.env(name, value);
            let mut terminal = Terminal::start(command);
            terminal.cursor_after(&prompt).enter("echo a").row("a").cursor_after(&prompt);
            assert_eq!(terminal.output, format!("{prompt}echo a\r\na\r\n{prompt}").as_bytes());
            assert!(!sandbox.path().join(".local").exists());
        }
    }
}

#[test]
fn after_ctrl_c_or_ctrl_z_a_plain_prompt_starts_a_line() {
    for shell in SHELLS {
        let (sandbox, prompt) = (Sandbox::new(), first_prompt(shell));
        let mut command = sandbox.command(&[shell]);
        command.env("COQUINA_PLAIN", "1");
        let mut terminal = Terminal::start(command);
        terminal
            .cursor_after(&prompt)
            .enter(READER)
            .row("ready")
            .keys(CTRL_Z)
            .cursor_after(&prompt);
        terminal.enter("fg").row(READER).turn_of(Turn::Job);
        terminal.keys(CTRL_C).cursor_after(&prompt);
        let shown =
            format!("^Z\r\n[1]+ Stopped {READER}\r\n{prompt}fg\r\n{READER}\r\n^C\r\n{prompt}");
        assert!(terminal.output.ends_with(shown.as_bytes()));
    }
}

#[test]
fn a_shell_whose_output_is_a_pipe_or_a_file_writes_no_escapes() {
    for (shell, line) in SHELLS.into_iter().flat_map(|it| [(it, "$0 | cat >out"), (it, "$0 >out")])
    {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::start(sandbox.command(&["/bin/sh", "-c", line, shell]));
        terminal.enter("echo a").keys(CTRL_D).ended();
        let out = sandbox.read("out");
        assert!(out.contains(&b'a') && !out.contains(&0x1b) && !terminal.output.contains(&0x1b));
    }
}

#[test]
fn sh_i_prompts_on_a_pipe_and_survives_errors() {
    let outcome = Sandbox::new().run(&["sh", "-i"], "load std\nraise oops\necho $status\n");
    assert_eq!((outcome.out(), outcome.err()), ("oops\n".into(), "; ; ; ; ".into()));
}

#[test]
fn sh_i_gives_the_editor_after_its_command() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(sandbox.command(&["sh", "-ic", "x=set"]));
    terminal.prompt();
    assert_eq!(terminal.run("echo $x"), "set");
}

#[test]
fn a_login_shell_reads_its_profile_before_the_first_prompt() {
    for (shell, profile) in
        [("sh", "lib/profile"), ("tinysh", "lib/infernoinit"), ("osh", ".osh.login")]
    {
        let sandbox = Sandbox::new();
        sandbox.file(profile, "echo welcome\n");
        assert_eq!(
            Terminal::at_prompt(&sandbox, shell).rows().filter(|row| row == "welcome").count(),
            0
        );
        let mut terminal = Terminal::start(sandbox.command(&[shell, "-l"]));
        terminal.prompt();
        assert_eq!(terminal.rows().next().unwrap(), "welcome");
    }
}

#[test]
fn the_editor_can_be_turned_off_from_the_prompt() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(&sandbox, "sh");
    terminal
        .enter("COQUINA_PLAIN=1; prompt='plain '")
        .row("plain")
        .enter("COQUINA_PLAIN=0")
        .prompt();
    assert!(terminal.output.windows(23).any(|it| it == b"plain COQUINA_PLAIN=0\r\n"));
}

#[test]
fn a_child_shell_has_its_own_editor_history_and_jobs() {
    in_each_shell(|terminal, sandbox| {
        let bundled: &[_] =
            if terminal.name == "sh" { &["sh -n", "tiny/sh", "tiny/sh -n"] } else { &[] };
        for child in SHELLS.iter().chain(bundled) {
            terminal.run(child);
            assert_eq!(terminal.run("cho child\x01e"), "child");
            terminal.enter(READER).row("ready").keys(CTRL_Z).prompt();
            terminal.enter("fg").row(READER).keys(CTRL_D).prompt();
            terminal.keys(CTRL_D).prompt();
            assert_eq!(terminal.before_cursor(), first_prompt(&terminal.name));
        }
        assert!(sandbox.read(".local/state/coquina/tinysh.history").ends_with(b"\n"));
    });
}

#[test]
fn a_parent_without_job_control_gets_the_terminal_back() {
    for shell in SHELLS {
        let sandbox = Sandbox::new();
        let script = "$0; echo back; read line; echo got $line";
        let mut terminal = Terminal::start(sandbox.command(&["/bin/sh", "-c", script, shell]));
        terminal.prompt();
        terminal.keys(CTRL_D).row("back").enter("it").row("got it");
    }
}
