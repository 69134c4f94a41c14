//! A dialogue with a shell at a terminal, without line editing.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::process::{Child, ExitStatus};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, OutputFlags, SetArg, tcgetattr, tcsetattr};
use nix::unistd::Pid;

use crate::screen::{CTRL_D, open_pseudo_terminal, start_on};
use crate::support::{Sandbox, TIME_LIMIT};

/// A shell with the plain prompt, on a terminal that shows only what is written to it.
pub struct Session {
    pub shell: Child,
    terminal: File,
    home: String,
    prompt: &'static str,
}

impl Session {
    pub fn start(sandbox: &Sandbox, argv: &[&str], prompt: &'static str) -> Session {
        let (terminal, slave) = open_pseudo_terminal();
        let mut modes = tcgetattr(&slave).unwrap();
        modes.local_flags -= LocalFlags::ECHO;
        modes.output_flags -= OutputFlags::OPOST;
        tcsetattr(&slave, SetArg::TCSANOW, &modes).unwrap();
        let mut command = sandbox.command(argv);
        command.env("COQUINA_PLAIN", "1");
        let home = sandbox.path().display().to_string();
        Session { shell: start_on(slave, command), terminal, home, prompt }
    }

    /// What is shown before `marker` or, failing that, before the terminal closes.
    pub fn read_to(&mut self, marker: &str) -> String {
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

    pub fn prompt(&mut self) -> String {
        self.read_to(self.prompt)
    }

    pub fn type_keys(&mut self, keys: &str) -> &mut Session {
        self.terminal.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn ask(&mut self, line: &str) -> String {
        self.type_keys(line).type_keys("\n").prompt()
    }

    pub fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.shell.id().cast_signed()), signal).unwrap();
    }

    pub fn ended(&mut self) -> ExitStatus {
        self.shell.wait().unwrap()
    }

    /// Ends the input, and expects this last output and status.
    pub fn log_out(&mut self, last_words: &str, status: i32) {
        assert_eq!(self.type_keys(CTRL_D).read_to(last_words), "");
        assert_eq!(self.ended().code(), Some(status));
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}
