//! Finding commands. `/dis` stands for the bundled commands and then the folders of `PATH`, and for any
//! folders that are bound before or after them.

use bstr::ByteSlice;

use super::served::is_served;
use super::{Bundled, LIST_SEPARATOR};
use crate::ir::Text;
use crate::runtime::editing::{Operands, Vocabulary, folders_in};
use crate::runtime::name_space::clean_path;
use crate::runtime::search::{self, Header};
use crate::runtime::{Dialect, Errno, Fault, Flow, Place, Program, Resolved, Shell, Value};

pub const DIS: &[u8] = b"/dis";
const SUFFIX: &[u8] = b".dis";
/// How many scripts may name one another after `#!`.
const MOST_INTERPRETERS: usize = 8;

/// What a name stands for.
#[derive(Debug)]
pub enum Found {
    Bundled(Bundled),
    File(Text),
}

/// Why a name stands for nothing that can run: the path that was tried last, and what was wrong with it.
#[derive(Debug)]
pub struct Missing {
    pub path: Text,
    pub errno: Errno,
}

impl Missing {
    fn new(path: &[u8], errno: Errno) -> Missing {
        Missing { path: path.into(), errno }
    }

    fn resolved<Builtin>(self, name: &[u8]) -> Resolved<Builtin> {
        let Missing { path, errno } = self;
        Resolved::Missing(Fault::CannotExecute { name: name.into(), path, errno })
    }
}

pub fn with_suffix(name: &[u8]) -> Vec<u8> {
    bytes!(name.strip_suffix(SUFFIX).unwrap_or(name), SUFFIX)
}

/// Tries a name as it is written, and then with `.dis` added or removed.
fn either_spelling<T>(name: &[u8], find: impl Fn(&[u8]) -> Result<T, Errno>) -> Result<T, Errno> {
    find(name).or_else(|errno| {
        find(&name.strip_suffix(SUFFIX).map_or_else(|| with_suffix(name), <[u8]>::to_vec))
            .map_err(|_| errno)
    })
}

fn in_dis<D: Dialect>(shell: &mut Shell<D>, name: &[u8]) -> Result<Found, Missing> {
    let members = shell.host.command_folders();
    let bound = |folders: &[Text]| {
        folders
            .iter()
            .find_map(|folder| executable(&bytes!(folder, "/", name)).ok())
            .map(Found::File)
    };
    let usual = members.iter().position(|member| **member == *DIS).unwrap_or(members.len());
    match bound(&members[..usual]) {
        Some(found) => Ok(found),
        None => among_usual(shell, name)
            .or_else(|missing| bound(members.get(usual + 1..).unwrap_or_default()).ok_or(missing)),
    }
}

fn executable(path: &[u8]) -> Result<Text, Errno> {
    either_spelling(path, |path| search::check_executable(path).map(|()| path.into()))
}

fn among_usual<D: Dialect>(shell: &mut Shell<D>, name: &[u8]) -> Result<Found, Missing> {
    if let Some(bundled) = Bundled::named(name.strip_suffix(SUFFIX).unwrap_or(name)) {
        return Ok(Found::Bundled(bundled));
    }
    let path = on_host(shell, name);
    path.map(Found::File).map_err(|errno| Missing::new(&bytes!(DIS, "/", name), errno))
}

/// The program of this name in the folders of `PATH`.
pub fn on_host<D: Dialect>(shell: &mut Shell<D>, name: &[u8]) -> Result<Text, Errno> {
    let folders = host_folders(shell);
    either_spelling(name, |name| search::in_folders(&folders, name))
}

fn host_folders<D: Dialect>(shell: &mut Shell<D>) -> Vec<u8> {
    D::export(shell);
    let folders = shell.host.environment.get(b"PATH").unwrap_or(search::USUAL_FOLDERS);
    folders.replace([LIST_SEPARATOR], b":")
}

/// A command's name without `/dis/` and `.dis`.
pub fn plain_name(name: &[u8]) -> &[u8] {
    let name = name.strip_prefix(b"/dis/").unwrap_or(name);
    name.strip_suffix(SUFFIX).unwrap_or(name)
}

/// The commands that a search of these folders can find, for the line editor.
pub fn vocabulary<D: Dialect>(shell: &mut Shell<D>, folders: &[Text]) -> Vocabulary {
    let operands = vec![("cd", Operands::Folders)];
    let mut vocabulary = Vocabulary { operands, ..Vocabulary::default() };
    for folder in folders {
        if **folder == *DIS {
            vocabulary.commands.extend(Bundled::NAMES.iter().map(|&(name, _)| name.into()));
            vocabulary
                .folders
                .extend(shell.host.command_folders().into_iter().filter(|it| it != folder));
            vocabulary.folders.extend(folders_in(&host_folders(shell)));
        } else {
            vocabulary.folders.push(folder.clone());
        }
    }
    vocabulary
}

/// The command at a path, which may lead into `/dis`.
pub fn at<D: Dialect>(shell: &mut Shell<D>, path: &[u8]) -> Result<Found, Missing> {
    if path.starts_with(b"/")
        && path.contains_str(DIS)
        && let Some(name) = clean_path(path).strip_prefix(b"/dis/")
    {
        return in_dis(shell, name);
    }
    executable(path).map(Found::File).map_err(|errno| match errno {
        // A folder is no command, so the one that is missing has the other spelling.
        Errno::EACCES if Text::new(path).as_path().is_dir() => {
            Missing::new(&with_suffix(path), Errno::ENOENT)
        }
        _ => Missing::new(path, errno),
    })
}

/// The first command of this name in the folders. A file that may not be run is a better reason than none.
#[inline]
pub fn in_folders<D: Dialect>(
    shell: &mut Shell<D>,
    folders: &[impl AsRef<[u8]>],
    name: &[u8],
) -> Result<Found, Missing> {
    let mut failure = None::<Missing>;
    for folder in folders {
        let found = match folder.as_ref() {
            DIS => in_dis(shell, name),
            b"" => at(shell, name),
            folder => at(shell, &bytes!(folder, "/", name)),
        };
        match found {
            Ok(found) => return Ok(found),
            Err(missing) => {
                failure = failure.filter(|old| old.errno == Errno::EACCES).or(Some(missing))
            }
        }
    }
    Err(failure.unwrap_or_else(|| Missing::new(name, Errno::ENOENT)))
}

/// A call of a bundled command.
#[derive(Debug)]
pub struct Call {
    bundled: Bundled,
    /// The words that replace the caller's, if the command was named after `#!`.
    words: Option<Vec<Value>>,
}

impl Call {
    pub fn run<D: Dialect>(&self, shell: &mut Shell<D>, words: &[Value], place: Place) -> Flow {
        self.bundled.run(shell, self.words.as_deref().unwrap_or(words), place)
    }
}

/// The words after `#!`, unless the kernel would make the same of them.
fn interpreter(path: &Text) -> Result<Option<Vec<Value>>, Missing> {
    let line = match search::header(path) {
        Some(Header::Script(line)) => line,
        Some(Header::Binary) | None => return Ok(None),
        Some(Header::PlainText) => Vec::new(),
    };
    let words = line.split(|byte| b" \t\r".contains(byte)).filter(|word| !word.is_empty());
    let words: Vec<Value> = words.map(Value::from).collect();
    let first = words.first().ok_or_else(|| Missing::new(path, Errno::ENOEXEC))?;
    let is_hosts = first.starts_with(b"/") && !first.starts_with(b"/dis/");
    Ok((!is_hosts || words.len() > 2).then_some(words))
}

/// Scripts learn the user's name from `cat /dev/user`, which the host's `cat` cannot open.
fn is_cat_of_served_file(words: &[Value]) -> bool {
    plain_name(&words[0]) == b"cat" && words[1..].iter().any(|word| is_served(word))
}

/// What runs `words`. `find` is the shell's own search, which also finds the interpreters of scripts.
#[inline]
pub fn resolve<D: Dialect<Builtin: From<Call>>>(
    shell: &mut Shell<D>,
    words: &[Value],
    find: fn(&mut Shell<D>, &[u8]) -> Result<Found, Missing>,
) -> Resolved<D::Builtin> {
    let mut replaced = None::<Vec<Value>>;
    for _ in 0..=MOST_INTERPRETERS {
        let present = replaced.as_deref().unwrap_or(words);
        let builtin = |bundled, words| Resolved::Builtin(Call { bundled, words }.into());
        let path = match find(shell, &present[0]) {
            Ok(Found::File(path)) if path.starts_with(b"/") && is_cat_of_served_file(present) => {
                return builtin(Bundled::Cat, replaced);
            }
            Ok(Found::File(path)) => path,
            Ok(Found::Bundled(bundled)) => return builtin(bundled, replaced),
            Err(missing) => return missing.resolved(&present[0]),
        };
        let mut outer = match interpreter(&path) {
            Ok(Some(outer)) => outer,
            Ok(None) => return Resolved::Program(Program { path, words: present.to_vec() }),
            Err(missing) => return missing.resolved(&present[0]),
        };
        outer.push(path.into());
        outer.extend_from_slice(&present[1..]);
        replaced = Some(outer);
    }
    Missing::new(&words[0], Errno::ELOOP).resolved(&words[0])
}
