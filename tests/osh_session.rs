//! What only a session at a terminal shows of the Thompson shell: its start-up, logout and history files, and how
//! errors, `exit` and signals act at the prompt.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test that cannot be set up has to fail")]

mod support;

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, OutputFlags, SetArg, tcgetattr, tcsetattr};
use nix::unistd::{Pid, geteuid};
use support::{Sandbox, TIME_LIMIT};

const INTERRUPT: &str = "\x03";
const END_OF_INPUT: &str = "\x04";

/// A shell with the plain prompt, on a terminal that shows only what is written to it.
struct Session {
    shell: Child,
    terminal: File,
    home: String,
}

impl Session {
    fn start(sandbox: &Sandbox, argv: &[&str]) -> Session {
        let pty = nix::pty::openpty(None, None).unwrap();
        let mut modes = tcgetattr(&pty.slave).unwrap();
        modes.local_flags -= LocalFlags::ECHO;
        modes.output_flags -= OutputFlags::OPOST;
        tcsetattr(&pty.slave, SetArg::TCSANOW, &modes).unwrap();
        let start = ["setsid", "--ctty", "env", "--default-signal", "--", "COQUINA_PLAIN=1"];
        let mut command = sandbox.command(&[&start, argv].concat());
        let slave = || pty.slave.try_clone().unwrap();
        let shell = command.stdin(slave()).stdout(slave()).stderr(slave()).spawn().unwrap();
        Session { shell, terminal: pty.master.into(), home: sandbox.path().display().to_string() }
    }

    /// What is shown before `marker` or, failing that, before the terminal closes.
    fn read_to(&mut self, marker: &str) -> String {
        let (mut shown, mut byte) = (String::new(), [0]);
        while !shown.ends_with(marker) {
            let mut watched = [PollFd::new(self.terminal.as_fd(), PollFlags::POLLIN)];
            let ready = poll(&mut watched, PollTimeout::try_from(TIME_LIMIT).unwrap()).unwrap();
            assert!(ready > 0, "no {marker:?} after {shown:?}");
            match self.terminal.read(&mut byte) {
                Ok(1) => shown.push(byte[0].into()),
                _ => break,
            }
        }
        shown.strip_suffix(marker).unwrap_or(&shown).replace(&self.home, "~")
    }

    fn prompt(&mut self) -> String {
        self.read_to(if geteuid().is_root() { "# " } else { "% " })
    }

    fn type_keys(&mut self, keys: &str) -> &mut Session {
        self.terminal.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn ask(&mut self, line: &str) -> String {
        self.type_keys(line).type_keys("\n").prompt()
    }

    fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.shell.id().cast_signed()), signal).unwrap();
    }

    fn ended(&mut self) -> ExitStatus {
        self.shell.wait().unwrap()
    }

    /// Ends the input, and expects this last output and status.
    fn log_out(&mut self, last_words: &str, status: i32) {
        assert_eq!(self.type_keys(END_OF_INPUT).read_to(last_words), "");
        assert_eq!(self.ended().code(), Some(status));
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}

fn with_rc_files() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.file(".osh.login", "echo login $0\n").file(".oshrc", "echo rc $*\n");
    sandbox.file(".osh.logout", "echo logout $?\n/bin/sh -c 'exit 5'\n");
    sandbox
}

fn at_prompt(sandbox: &Sandbox) -> Session {
    let mut session = Session::start(sandbox, &["osh"]);
    session.prompt();
    session
}

#[test]
fn a_login_shell_runs_its_files_in_order_and_the_last_gives_the_status() {
    let sandbox = with_rc_files();
    let mut session = Session::start(&sandbox, &["osh", "-l", "a", "b"]);
    assert_eq!(session.prompt(), "login ~/.osh.login\nrc a b\n");
    assert_eq!(session.ask("echo $0 $1 ; false"), "-l a\n");
    session.log_out("logout 1\n", 5);
}

#[test]
fn a_dash_in_the_name_makes_a_login_shell_except_under_dash_i() {
    let sandbox = with_rc_files();
    let link = sandbox.link("osh").with_file_name("-osh");
    std::os::unix::fs::symlink(support::binary(), link).unwrap();
    assert_eq!(Session::start(&sandbox, &["-osh"]).prompt(), "login\nrc\n");
    let mut session = Session::start(&sandbox, &["-osh", "-i"]);
    assert_eq!(session.prompt(), "rc\n");
    session.log_out("", 0);
}

#[test]
fn an_rc_file_goes_on_after_an_error_and_its_shift_lasts() {
    let sandbox = Sandbox::new();
    sandbox.dir(".osh.login").file(".oshrc", "shift\nnosuch\n( exit )\necho on\n");
    let mut session = Session::start(&sandbox, &["osh", "-l", "a", "b"]);
    let shown = "osh: ~/.osh.login: cannot execute\nosh: ~/.oshrc: 2: nosuch: not found\non\n";
    assert_eq!(session.prompt(), shown);
    assert_eq!(session.ask("echo $*"), "b\n");
}

#[test]
fn exit_in_an_rc_file_ends_the_shell_without_logging_out() {
    let sandbox = with_rc_files();
    sandbox.file(".osh.login", "false ; exit\n");
    assert_eq!(Session::start(&sandbox, &["osh", "-l"]).ended().code(), Some(1));
}

#[test]
fn an_interrupt_abandons_an_rc_file() {
    let sandbox = Sandbox::new();
    sandbox.file(".oshrc", "/bin/sh -c 'echo ready; exec cat' <-\necho not reached\n");
    let mut session = Session::start(&sandbox, &["osh"]);
    session.read_to("ready\n");
    assert_eq!(session.type_keys(INTERRUPT).prompt(), "\n");
}

#[test]
fn neither_exit_nor_an_error_ends_the_line_or_the_shell() {
    let sandbox = Sandbox::new();
    sandbox.file("lib", "nosuch\necho not reached\n");
    let mut session = at_prompt(&sandbox);
    assert_eq!(session.ask("exit ; ( exit ; echo a ) ; if a = a exit ; echo b"), "a\nb\n");
    assert_eq!(session.ask("goto x ; echo c"), "goto: error\nc\n");
    assert_eq!(session.ask("source ./lib ; echo d"), "osh: ./lib: 1: nosuch: not found\nd\n");
    assert_eq!(session.ask("echo |"), "osh: syntax error\n");
    session.log_out("", 2);
}

#[test]
fn an_interrupt_ends_a_command_a_loop_or_the_typing_but_never_the_shell() {
    let sandbox = Sandbox::new();
    sandbox.file("loop", "echo ready\n: again\ngoto again\n");
    let mut session = at_prompt(&sandbox);
    session.type_keys("/bin/sh -c 'echo ready; exec cat' ; echo rest\n").read_to("ready\n");
    assert_eq!(session.type_keys(INTERRUPT).prompt(), "\nrest\n");
    session.type_keys("source ./loop\n").read_to("ready\n");
    assert_eq!(session.type_keys(INTERRUPT).prompt(), "\n");
    session.send(Signal::SIGTERM);
    session.send(Signal::SIGQUIT);
    assert_eq!(session.ask("echo $?"), "130\n");
}

#[test]
fn a_hangup_kills_an_ordinary_shell_and_logs_a_login_shell_out() {
    let sandbox = with_rc_files();
    let mut session = at_prompt(&sandbox);
    session.send(Signal::SIGHUP);
    assert_eq!(session.ended().signal(), Some(libc::SIGHUP));

    let mut session = Session::start(&sandbox, &["osh", "-l"]);
    session.prompt();
    assert_eq!(session.type_keys("kill -HUP $$ ; echo rest\n").read_to("logout 0\n"), "rest\n");
    assert_eq!(session.ended().code(), Some(5));
}

#[test]
fn typed_lines_go_to_the_history_file_for_as_long_as_it_exists() {
    let sandbox = with_rc_files();
    sandbox.file(".osh.history", "old\n");
    let mut session = at_prompt(&sandbox);
    for line in ["set A  v", "", "echo a>>f;echo \"$A\"", "echo \\\n'open"] {
        session.ask(line);
    }
    assert_eq!(
        sandbox.read(".osh.history"),
        b"old\nset A v\necho a > > f ; echo \"v\"\necho 'open\n"
    );
    session.ask("rm .osh.history ; touch .osh.history");
    session.ask("echo lost");
    assert_eq!(sandbox.read(".osh.history"), b"");
}

#[test]
fn login_replaces_the_shell_but_only_from_the_prompt() {
    let sandbox = Sandbox::new();
    sandbox
        .executable("bin/login", "#!/bin/sh\necho new session $1; exit 7\n")
        .file("lib", "login\n");
    let mut session = at_prompt(&sandbox);
    session.ask("setenv PATH bin");
    assert_eq!(session.ask("source ./lib"), "osh: ./lib: 1: login: cannot execute\n");
    assert_eq!(session.ask("newgrp"), "osh: newgrp: cannot execute\n");
    assert_eq!(session.type_keys("login me\n").read_to("\n"), "new session me");
    assert_eq!(session.ended().code(), Some(7));
}

#[test]
fn a_missing_interpreter_is_named() {
    let sandbox = Sandbox::new();
    sandbox.executable("prog", "#!/no/such\n");
    let shown = at_prompt(&sandbox).ask("./prog");
    assert_eq!(shown, "osh: ./prog: cannot run its interpreter /no/such: not found\n");
}
