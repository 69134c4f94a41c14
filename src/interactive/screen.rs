//! Getting bytes into the editor, which holds only characters, and onto the terminal, which obeys some of them.

use bstr::ByteSlice;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{FlushArg, tcflush};
use unicode_width::UnicodeWidthStr;

use crate::ir::source::{decode, encode, stood_for};
use crate::runtime::sys::fd;

/// In the editor, control character `c` is the private character `CONTROLS + c`, which is one column wide.
const CONTROLS: u32 = 0x10_FE00;
/// Unicode's pictures of the control characters start here.
const PICTURES: u32 = 0x2400;

fn needs_stand_in(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

fn control_behind(character: char) -> Option<char> {
    let control = u32::from(character).checked_sub(CONTROLS).and_then(char::from_u32);
    control.filter(|&control| needs_stand_in(control))
}

/// Text for the editor to hold. [`as_typed`] gives the bytes back.
pub fn editable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for character in decode(bytes).chars() {
        if needs_stand_in(character) {
            text.extend(char::from_u32(CONTROLS + u32::from(character)));
        } else if control_behind(character).is_some() {
            // A real character from that range is spelled out in stray bytes.
            character.to_string().bytes().for_each(|byte| text += &decode(&[byte]));
        } else {
            text.push(character);
        }
    }
    text
}

pub fn as_typed(text: &str) -> Vec<u8> {
    let real = |character| control_behind(character).unwrap_or(character);
    encode(&text.chars().map(real).collect::<String>()).into_owned()
}

/// What to draw for text in the editor. Each character keeps the width that rustyline counts for it.
pub fn visible(text: &str) -> String {
    let shown = |character| match control_behind(character) {
        _ if needs_stand_in(character) => None,
        Some(control) if control < ' ' => char::from_u32(PICTURES + u32::from(control)),
        None if stood_for(character).is_none() => Some(character),
        _ => Some(char::REPLACEMENT_CHARACTER),
    };
    text.chars().filter_map(shown).collect()
}

/// Columns and rows.
fn size() -> (usize, usize) {
    fd::terminal_size(libc::STDOUT_FILENO).unwrap_or((80, 24))
}

/// Cuts a list down to what rustyline can lay out on one screen, so that it has no question to ask.
pub fn one_screenful(mut names: Vec<String>) -> Vec<String> {
    const MOST: usize = 4096;
    let (columns, rows) = size();
    let more = |count: usize| format!("({count} more)");
    let widest = names.iter().chain([&more(names.len())]).map(|name| name.width()).max();
    let per_row = (columns / (widest.unwrap_or(0) + 2)).max(1);
    let room = (per_row * rows.saturating_sub(2)).clamp(2, MOST);
    if names.len() > room {
        let left_out = names.drain(room - 1..).count();
        names.push(more(left_out));
    }
    names
}

/// Moves to a line of the prompt's own, and returns the prompt as rustyline measures it and as it draws it.
pub fn start_prompt(prompt: &[u8]) -> (String, String) {
    // From the first column a line of blanks just fits. From any other it wraps, which spares unfinished output.
    let (columns, _) = size();
    // rustyline misplaces the cursor after a prompt that ends in a newline.
    let (above, drawn) = prompt.split_at(if prompt.ends_with(b"\n") { prompt.len() } else { 0 });
    let _ = fd::write_all(libc::STDOUT_FILENO, &bytes!(" ".repeat(columns), "\r", above));
    let drawn = drawn.to_str_lossy().into_owned();
    (without_escapes(&drawn), drawn)
}

/// The characters that take up room: not those that set a colour or a window's title.
fn without_escapes(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text.chars());
    while let Some(character) = rest.next() {
        if character != '\x1b' {
            plain.extend(Some(character).filter(|&it| !needs_stand_in(it)));
            continue;
        }
        match rest.next() {
            Some('[') => rest.find(|it| ('@'..='~').contains(it)),
            Some(']') => rest.find(|it| matches!(it, '\x07' | '\x1b')).and_then(|end| match end {
                '\x1b' => rest.next(),
                _ => None,
            }),
            Some('(' | ')') => rest.next(),
            _ => None,
        };
    }
    plain
}

pub fn has_typeahead() -> bool {
    let mut input = [PollFd::new(fd::borrow(libc::STDIN_FILENO), PollFlags::POLLIN)];
    poll(&mut input, PollTimeout::ZERO) == Ok(1)
}

pub fn discard_typeahead() {
    let _ = tcflush(fd::borrow(libc::STDIN_FILENO), FlushArg::TCIFLUSH);
}

/// Tells the user of a trouble in the editor, which is none of the dialect's.
pub fn warn(message: impl AsRef<[u8]>) {
    let _ = fd::write_all(libc::STDOUT_FILENO, &bytes!("coquina: ", message, "\n"));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn colours_and_titles_take_no_room() {
        let prompt = "\x1b]0;title\x07\x1b[1;32mhere\x1b(B\x1b[m\x1b]7;x\x1b\\\n\x01% ";
        assert_eq!(without_escapes(prompt), "here\n% ");
    }

    #[test]
    fn a_real_character_among_the_stand_ins_survives() {
        let bytes = "\u{10FE1B}\x1b".as_bytes();
        assert_eq!(as_typed(&editable(bytes)), bytes);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_bytes_come_back_from_the_editor(bytes: Vec<u8>) {
            prop_assert_eq!(as_typed(&editable(&bytes)), bytes);
        }

        #[test]
        fn no_bytes_can_steer_the_terminal(bytes: Vec<u8>) {
            prop_assert!(!visible(&editable(&bytes)).contains(needs_stand_in));
        }
    }
}
