//! Reading a command line, and replacing its dollars on the way.
//!
//! A value is read in place of its `$x`, so its quotes, operators and even newlines act. That is why this comes before
//! the grammar, and why it has to follow quotes itself: they decide which dollars count, and where the line ends.

use super::syntax::{self, MOST_BYTES};
use super::{Osh, parameters};
use crate::ir::source::decode;
use crate::ir::{Source, Text};
use crate::runtime::{Flow, Prompt, Script, ScriptError};

/// A length at which a line is sure to be refused, so that no more of it need be kept.
const FULL: usize = MOST_BYTES + 3;

const IS_SPECIAL: [bool; 256] = {
    let (mut table, mut bytes) = ([false; 256], b"\t\n\"$'\\".as_slice());
    while let [byte, rest @ ..] = bytes {
        (table[*byte as usize], bytes) = (true, rest);
    }
    table
};

/// A command line in the making.
#[derive(Debug, Default)]
struct Line {
    /// Without the newline, with continued lines joined, and with one blank for each run of them.
    text: Vec<u8>,
    quote: Option<u8>,
    is_after_backslash: bool,
    is_after_blank: bool,
    is_complete: bool,
    /// What followed a newline in a value. It starts the next line.
    surplus: Vec<u8>,
}

impl Line {
    /// Starts again, with whatever the last line left over.
    fn restart(&mut self) {
        let (mut text, surplus) =
            (std::mem::take(&mut self.text), std::mem::take(&mut self.surplus));
        text.clear();
        *self = Line { text, ..Line::default() };
        if !surplus.is_empty() {
            self.add_value(&surplus);
        }
    }

    fn is_overfull(&self) -> bool {
        self.text.len() >= FULL
    }

    #[inline]
    fn add(&mut self, mut byte: u8) {
        let mut is_escaped = std::mem::take(&mut self.is_after_backslash);
        if byte == b'\n' {
            if !is_escaped {
                self.is_complete = true;
                return;
            }
            self.text.pop();
            (byte, is_escaped) = (b' ', false);
        }
        let is_bare = !is_escaped && self.quote.is_none();
        match byte {
            b' ' | b'\t' if is_bare => {
                if !std::mem::replace(&mut self.is_after_blank, true) {
                    self.text.push(b' ');
                }
                return;
            }
            b'\\' if is_bare || self.quote.is_some() => self.is_after_backslash = true,
            b'\'' | b'"' if is_bare => self.quote = Some(byte),
            _ if self.quote == Some(byte) => self.quote = None,
            _ => {}
        }
        // A backslash may yet turn out to be a blank.
        self.is_after_blank &= self.is_after_backslash;
        self.text.push(byte);
    }

    /// Takes from the front of `bytes` all that [`Self::add`] would merely copy, which is most of any line.
    #[inline]
    fn add_plain(&mut self, bytes: &mut &[u8]) {
        if self.is_after_backslash || self.is_complete {
            return;
        }
        let (mut length, mut is_after_blank) = (0, self.is_after_blank);
        for &byte in bytes.iter().take(FULL.saturating_sub(self.text.len())) {
            if IS_SPECIAL[usize::from(byte)] || is_after_blank & (byte == b' ') {
                break;
            }
            (length, is_after_blank) = (length + 1, byte == b' ');
        }
        self.text.extend_from_slice(bytes.split_off(..length).unwrap_or_default());
        self.is_after_blank = is_after_blank && self.quote.is_none();
    }

    fn add_value(&mut self, mut value: &[u8]) {
        while !self.is_complete
            && !self.is_overfull()
            && let Some(&byte) = value.split_off_first()
        {
            self.add(byte);
        }
        if self.is_complete {
            self.surplus.extend_from_slice(value);
        }
    }

    /// Takes from the front of `written` until the line is complete. A dollar before a name without a value is dropped.
    fn add_written(&mut self, written: &mut &[u8], value_of: impl Fn(u8) -> Option<Text>) {
        self.add_plain(written);
        while !self.is_complete
            && let Some(&byte) = written.split_off_first()
        {
            if self.is_overfull() {
                self.is_complete = byte == b'\n';
            } else if byte != b'$' || self.is_after_backslash || self.quote == Some(b'\'') {
                self.add(byte);
            } else if let Some(value) = written.first().and_then(|&name| value_of(name)) {
                written.split_off_first();
                self.add_value(&value);
            }
            self.add_plain(written);
        }
    }
}

/// The length of the first command line of a script, with its continuations, whatever its dollars stand for.
pub fn line_length(script: &[u8]) -> usize {
    let mut rest = script;
    Line::default().add_written(&mut rest, |_| None);
    script.len() - rest.len()
}

/// The text of an alias as it reads now.
pub fn substitute(shell: &Osh, text: &[u8]) -> Source {
    let mut line = Line::default();
    let mut rest = text;
    line.add_written(&mut rest, |name| parameters::value(shell, name));
    // An alias is one line. The grammar refuses a second.
    let second = if line.is_complete { "\n\n" } else { "" };
    Source::new(&bytes!(line.text, second))
}

#[derive(Debug)]
pub struct Reader {
    /// None if all the text was given at the start.
    script: Option<Script>,
    written: Vec<u8>,
    taken: usize,
    line: Line,
}

impl Reader {
    pub fn of_script(script: Script) -> Reader {
        Reader { script: Some(script), written: Vec::new(), taken: 0, line: Line::default() }
    }

    pub fn of_text(text: &[u8]) -> Reader {
        Reader { script: None, written: bytes!(text, "\n"), taken: 0, line: Line::default() }
    }

    /// The length of the `#!` line that was skipped.
    pub fn header_length(&self) -> usize {
        self.script.as_ref().map_or(0, Script::header_length)
    }

    /// The line that was last read.
    pub fn line(&self) -> &[u8] {
        &self.line.text
    }

    /// Reads a line, or returns false at the end of input. A line that is left unfinished there is dropped.
    pub fn advance(
        &mut self,
        shell: &mut Osh,
        prompt: Option<&Prompt>,
    ) -> Flow<Result<bool, ScriptError>> {
        self.line.restart();
        let mut is_continued = false;
        while !self.line.is_complete {
            if self.taken == self.written.len() {
                if is_continued && syntax::check_size(&decode(&self.line.text)).is_err() {
                    break;
                }
                // Only a line editor has a use for the earlier lines.
                if !is_continued || prompt.is_none() {
                    self.written.clear();
                }
                self.taken = self.written.len();
                let silent = prompt.filter(|_| is_continued);
                let silent = silent.map(|prompt| Prompt { text: Text::EMPTY, ..*prompt });
                match self.fetch(shell, silent.as_ref().or(prompt)) {
                    Ok(Ok(true)) => {}
                    ended => {
                        self.taken = self.written.len();
                        return ended;
                    }
                }
            }
            let mut rest = &self.written[self.taken..];
            self.line.add_written(&mut rest, |name| parameters::value(shell, name));
            self.taken = self.written.len() - rest.len();
            is_continued = true;
        }
        self.give_back_rest();
        Ok(Ok(true))
    }

    fn fetch(
        &mut self,
        shell: &mut Osh,
        prompt: Option<&Prompt>,
    ) -> Flow<Result<bool, ScriptError>> {
        let Some(script) = &mut self.script else { return Ok(Ok(false)) };
        let result = shell.read_line(script, prompt, &mut self.written)?;
        Ok(result.map(|has_line| has_line && !script.is_typed()))
    }

    /// If a newline in a value ended the line, the rest of what was written still belongs to the file.
    fn give_back_rest(&mut self) {
        let rest = (self.written.len() - self.taken) as u64;
        if let Some(channel) = self.script.as_ref().map(Script::channel)
            && rest > 0
            && channel.is_regular_file()
            && channel.offset().and_then(|end| channel.seek_to(end.saturating_sub(rest))).is_ok()
        {
            self.taken = self.written.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines that `written` makes when `$A` is `value` and nothing else is set.
    fn lines(written: &str, value: &str) -> Vec<String> {
        let (mut line, mut rest, mut lines) = (Line::default(), written.as_bytes(), Vec::new());
        while !rest.is_empty() {
            line.restart();
            line.add_written(&mut rest, |name| (name == b'A').then(|| value.into()));
            lines.push(String::from_utf8(line.text.clone()).unwrap());
        }
        lines
    }

    #[test]
    fn single_quotes_and_a_backslash_hide_a_dollar() {
        assert_eq!(
            lines(r#"$A '$A' "'$A" \$A \\$A "\\$A" $B"#, "v"),
            [r#"v '$A' "'v" \$A \\v "\\$A" B"#]
        );
    }

    #[test]
    fn a_quote_from_a_value_hides_later_dollars() {
        assert_eq!(lines("$A $A' $A", "'"), ["' $A' '"]);
    }

    #[test]
    fn a_newline_in_a_value_starts_the_next_line() {
        assert_eq!(lines("a $A d\n", "b\n$A c"), ["a b", "$A c d"]);
    }

    #[test]
    fn blanks_and_continuations_take_no_room() {
        assert_eq!(lines("a \t \\\n \\\n\\  b'  \\\n'\n", ""), ["a \\  b'   '"]);
    }

    #[test]
    fn an_overfull_line_stops_growing_and_ends_at_its_newline() {
        let lines = lines(&format!("{}\\\nnext\n", "$A".repeat(1000)), &"x".repeat(1000));
        assert_eq!(lines, ["x".repeat(FULL), "next".to_owned()]);
    }
}
