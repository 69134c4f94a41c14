//! The system refuses something that the shell needs: a process, a pipe, memory, or its working directory.

#![allow(unsafe_code, reason = "a filter of system calls is set between fork and exec")]

use std::os::unix::process::CommandExt;

use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, c_long, sock_filter};

use crate::support::{self, Outcome};
use crate::{Trial, in_each_shell, in_shells};

/// Runs a script in a shell for which one system call always fails. Unlike `ulimit -u`, this holds for root too.
fn run_without(trial: &Trial, call: c_long, errno: i32, script: &str) -> Outcome {
    let step = |code: u32, jf, k| sock_filter { code: code as u16, jt: 0, jf, k };
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ | BPF_K, 1, call as u32),
        step(BPF_RET | BPF_K, 0, libc::SECCOMP_RET_ERRNO | errno as u32),
        step(BPF_RET | BPF_K, 0, libc::SECCOMP_RET_ALLOW),
    ];
    let mut command = trial.sandbox.file("script", script).command(&[trial.shell, "script"]);
    // SAFETY: the closure makes only async-signal-safe calls, and the filter outlives them.
    unsafe {
        command.pre_exec(move || {
            let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
            nix::sys::prctl::set_no_new_privs()?;
            let mode = libc::c_ulong::from(libc::SECCOMP_MODE_FILTER);
            nix::errno::Errno::result(libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const filter))?;
            Ok(())
        });
    }
    support::finish(command, "")
}

#[test]
fn a_failed_fork_is_reported() {
    in_each_shell(|trial| {
        let cause = if trial.shell == "osh" { "Cannot fork - try again" } else { "cannot fork" };
        for line in ["true\n", "true | true\n", "true &\n"] {
            run_without(trial, libc::SYS_clone, libc::EAGAIN, line).fails_with(cause);
        }
    });
}

#[test]
fn a_failed_pipe_is_reported() {
    in_each_shell(|trial| {
        let cause =
            if trial.shell == "osh" { "Cannot pipe - try again" } else { "cannot make pipe" };
        run_without(trial, libc::SYS_pipe2, libc::EMFILE, "true | true\n").fails_with(cause);
    });
}

#[test]
fn sh_can_rescue_a_failed_fork_or_pipe() {
    let trial = Trial::new("sh");
    let refusals = [(libc::SYS_clone, "no process"), (libc::SYS_pipe2, "no pipe")];
    for (call, name) in refusals {
        for command in ["true | true", "x = `{true}", "cat <{echo}"] {
            let script = format!("load std; rescue '{name}' {{echo rescued}} {{{command}}}");
            let outcome = run_without(&trial, call, libc::EAGAIN, &script);
            assert_eq!((&*outcome.out(), outcome.status), ("rescued\n", 0), "{script}");
        }
    }
}

#[test]
fn every_shortage_of_descriptors_gives_the_result_or_a_failure() {
    in_each_shell(|trial| {
        trial.sandbox.file("data", "a\n");
        let outcomes = (4..=12).map(|most| {
            trial.launch(&format!("ulimit -n {most}; exec $0 script"), "cat <data | cat | cat\n")
        });
        let (good, bad): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.status == 0);
        assert!(!good.is_empty() && !bad.is_empty());
        bad.iter().for_each(|outcome| outcome.fails_with(" "));
        // Two of the shells take the last stage's status, though an earlier one may have failed.
        assert!(good.iter().all(|it| it.out() == "a\n" || !it.stderr.is_empty()), "{good:?}");
    });
}

#[test]
fn memory_that_the_system_refuses_ends_the_shell_with_a_message() {
    let scripts = ["load std; x = a; while {} {x = $x^$x}", "load std; fn f {f}; f"];
    for script in scripts {
        let outcome = Trial::new("sh").launch("ulimit -d 12000; exec sh script", script);
        outcome.fails_with("out of memory");
    }
}

#[test]
fn a_small_stack_is_enough() {
    in_shells(&["sh", "osh", "ngsh"], |trial| {
        let (before, open, close) =
            trial.pick([("", "{", "}"), ("", "", ""), ("", "(", ")"), ("$$\n", "{", "}")]);
        let inside = if trial.shell == "ngsh" { "print(\"a\")" } else { "echo a" };
        let script = format!("{before}{}{inside}{}\n", open.repeat(100), close.repeat(100));
        trial.launch("ulimit -s 128; exec $0 script", script).prints("a\n");
    });
}

#[test]
fn a_deleted_working_directory_can_be_left() {
    in_each_shell(|trial| {
        let cd = trial.pick(["cd /", "cd /", "chdir /", "cd / >/dev/null"]);
        let script = format!("echo a | cat\n{cd}\n/bin/pwd\n");
        let line = "mkdir gone; cd gone; rmdir ../gone; exec $0 $HOME/script";
        trial.launch(line, &script).prints("a\n/\n");
        let enter = cd.replacen('/', "gone", 1);
        let script = format!("mkdir gone\n{enter}\nrmdir ../gone\n{script}");
        trial.run(script).prints("a\n/\n");
    });
}

#[test]
fn what_needs_a_deleted_working_directory_fails_with_a_message() {
    in_each_shell(|trial| {
        let line = "mkdir gone; cd gone; rmdir ../gone; exec $0 $HOME/script";
        trial.launch(line, "echo a >file\n").fails_with("file");
        let own = trial.pick([
            ("pwd\n", "pwd"),
            ("pwd\n", "pwd"),
            ("echo *\n", "No match"),
            ("cd .\n", "chdir"),
        ]);
        trial.launch(line, own.0).fails_with(own.1);
    });
}
