//! Commands about files and their names: `cd`, `pwd`, `read`, `cat`, `ftest`, `cleanname` and `tiny/rm`.

use std::fs;

use nix::unistd::{AccessFlags, Whence, access};

use super::{complain, output};
use crate::dialects::dis::served::is_served;
use crate::dialects::dis::status::{USAGE, failure, truth};
use crate::dialects::dis::{integer, reasons};
use crate::ir::source::characters;
use crate::ir::{Access, STDIN, STDOUT, Text};
use crate::runtime::name_space::clean_path;
use crate::runtime::sys::errno_of;
use crate::runtime::{Dialect, Errno, Flow, Shell, Status, Value, descriptor_number, reason};

pub fn cd<D: Dialect>(shell: &mut Shell<D>, arguments: &[Value]) -> Flow {
    let directory = match arguments {
        [] => {
            D::export(shell);
            let environment = &shell.host.environment;
            Text::new(environment.get(b"home").or(environment.get(b"HOME")).unwrap_or(b"/"))
        }
        [directory] => directory.text().clone(),
        _ => return complain(shell, "Usage: cd [directory]", USAGE),
    };
    match if directory.is_empty() { Err(Errno::ENOENT) } else { shell.host.enter(&directory) } {
        Ok(()) => Ok(Status::Success),
        Err(errno) => {
            let reason = reasons::for_path(&directory, errno);
            complain(shell, bytes!("cd: ", directory, ": ", reason), failure("failed"))
        }
    }
}

pub fn pwd<D: Dialect>(shell: &mut Shell<D>) -> Flow {
    match shell.host.directory() {
        Ok(directory) => output(shell, "pwd", &bytes!(directory, "\n")),
        Err(errno) => complain(shell, bytes!("pwd: ", reason(errno)), failure("error")),
    }
}

/// The value of the option that `arguments` starts with, which is attached or else the next word, and the words after.
fn option_value(arguments: &[Value]) -> Option<(&[u8], &[Value])> {
    match arguments {
        [option, rest @ ..] if option.len() > 2 => Some((&option[2..], rest)),
        [_, value, rest @ ..] => Some((value, rest)),
        _ => None,
    }
}

/// Copies what one `read` gives, after a seek if one is asked for.
pub fn read<D: Dialect>(shell: &mut Shell<D>, arguments: &[Value]) -> Flow {
    let usage = |shell: &Shell<D>| complain(shell, "usage: read [-[ero] offset] count", USAGE);
    let (seek, rest) = match arguments {
        [option, offset, rest @ ..] if option.starts_with(b"-") => {
            let whence = match &**option {
                b"-o" => Whence::SeekSet,
                b"-r" => Whence::SeekCur,
                b"-e" => Whence::SeekEnd,
                _ => return usage(shell),
            };
            (Some((integer::loose(offset), whence)), rest)
        }
        [option] if option.starts_with(b"-") => return usage(shell),
        rest => (None, rest),
    };
    let count = match rest {
        [] => Ok(8192),
        [count] => usize::try_from(integer::loose(count)),
        _ => return usage(shell),
    };
    let Ok(count) = count else { return usage(shell) };
    let input = shell.host.descriptors.get(STDIN);
    if let Some((offset, whence)) = seek {
        let _ = input.seek(offset, whence);
    }
    if count == 0 {
        return Ok(Status::Success);
    }
    match shell.host.descriptors.read_some(&input, count) {
        Ok(bytes) if bytes.is_empty() => Ok(failure("eof")),
        Ok(bytes) => output(shell, "read", &bytes),
        Err(errno) => {
            shell.check_signals()?;
            complain(shell, bytes!("read: read error: ", reason(errno)), failure("error"))
        }
    }
}

/// Copies the files in turn, and stops at the first that fails. There are no options.
pub fn cat<D: Dialect>(shell: &mut Shell<D>, names: &[Value]) -> Flow {
    const BLOCK: usize = 64 << 10;
    for name in names {
        let file = match shell.open(if **name == *b"-" { b"/fd/0" } else { name }, Access::Read) {
            Ok(file) => file,
            Err(errno) => {
                shell.check_signals()?;
                let message =
                    bytes!("cat: cannot open ", name, ": ", reasons::for_path(name, errno));
                return complain(shell, message, failure("bad open"));
            }
        };
        loop {
            let read = shell.host.descriptors.read_some(&file, BLOCK);
            shell.check_signals()?;
            let status = match read {
                Ok(bytes) if bytes.is_empty() => break,
                Ok(bytes) => output(shell, "cat", &bytes)?,
                Err(errno) => {
                    let message = bytes!("cat: error reading ", name, ": ", reason(errno));
                    complain(shell, message, failure("read error"))?
                }
            };
            if !status.is_success() {
                return Ok(status);
            }
        }
    }
    Ok(Status::Success)
}

pub fn ftest<D: Dialect>(shell: &mut Shell<D>, arguments: &[Value]) -> Flow {
    let misuse = |shell: &Shell<D>, first_line: &[u8]| {
        complain(shell, bytes!(first_line, "usage: (ftest -fdrwxes file)|(ftest -t fdno)"), USAGE)
    };
    let Some(option) = arguments.first() else { return misuse(shell, b"") };
    let test: fn(&Text) -> bool = match &**option {
        b"-e" => |path| path.as_path().exists(),
        b"-f" => |path| path.as_path().metadata().is_ok_and(|file| !file.is_dir()),
        b"-d" => |path| path.as_path().is_dir(),
        b"-s" => {
            |path| path.as_path().metadata().is_ok_and(|file| !file.is_dir() && file.len() > 0)
        }
        b"-r" => |path| access(&**path, AccessFlags::R_OK).is_ok(),
        b"-w" => |path| access(&**path, AccessFlags::W_OK).is_ok(),
        b"-x" => |path| access(&**path, AccessFlags::X_OK).is_ok(),
        b"-t" => {
            return match arguments.get(1).map_or(Some(STDOUT), |word| descriptor_number(word)) {
                Some(number) => Ok(truth(shell.host.descriptors.get(number).is_terminal())),
                None => misuse(shell, b"ftest: bad argument to -t\n"),
            };
        }
        _ => return misuse(shell, &bytes!("test: unknown option ", option, "\n")),
    };
    match arguments.get(1) {
        Some(path) if is_served(path) => {
            let file = shell.open(path, Access::Read);
            Ok(truth(file.is_ok_and(|file| test(&format!("/dev/fd/{}", file.raw()).into()))))
        }
        Some(path) => Ok(truth(test(path.text()))),
        None => misuse(shell, b"test: argument expected\n"),
    }
}

/// Cleans a path, in which a device name such as `#U` may stand for the root.
fn clean_name(name: &[u8]) -> Vec<u8> {
    let Some(device) = name.strip_prefix(b"#") else { return clean_path(name) };
    let letter = 1 + characters(device).next().map_or(0, <[u8]>::len);
    let root = letter + name[letter..].iter().take_while(|&&byte| byte != b'/').count();
    match clean_path(&bytes!("/", name[root..])) {
        rest if rest == b"/" => name[..root].to_vec(),
        rest => bytes!(name[..root], rest),
    }
}

pub fn cleanname<D: Dialect>(shell: &mut Shell<D>, mut names: &[Value]) -> Flow {
    let usage = |shell: &Shell<D>| complain(shell, "usage: cleanname [-d pwd] name ...", USAGE);
    let mut directory: &[u8] = b"";
    while let Some(&[b'-', letter, ..]) = names.first().map(|word| &**word) {
        match (letter, option_value(names)) {
            (b'd', Some((value, rest))) => (directory, names) = (value, rest),
            (b'-', _) => {
                names = &names[1..];
                break;
            }
            _ => return usage(shell),
        }
    }
    if names.is_empty() {
        return usage(shell);
    }
    let line = |name: &Value| match (directory, name.first()) {
        ([], _) | (_, None | Some(b'/' | b'#')) => bytes!(clean_name(name), "\n"),
        _ => bytes!(clean_name(&bytes!(directory, "/", name)), "\n"),
    };
    let mut lines = Vec::new();
    for name in names {
        lines.extend(line(name));
        shell.check_memory()?;
    }
    output(shell, "cleanname", &lines)
}

/// Removes files and empty folders. Every word is a name.
pub fn tiny_rm<D: Dialect>(shell: &mut Shell<D>, names: &[Value]) -> Flow {
    let mut status = Status::Success;
    for name in names {
        let path = name.text().as_path();
        let is_folder = path.symlink_metadata().is_ok_and(|file| file.is_dir());
        if let Err(error) = if is_folder { fs::remove_dir(path) } else { fs::remove_file(path) } {
            shell.warn(&bytes!("rm: ", name, ": ", reasons::for_path(name, errno_of(&error))));
            status = failure("error");
        }
    }
    Ok(status)
}
