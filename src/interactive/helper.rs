//! Answers to what rustyline asks while a line is edited.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::SearchDirection;
use rustyline::line_buffer::LineBuffer;
use rustyline::validate::Validator;
use rustyline::{Changeset, CompletionType, Context};

use super::keys::Keys;
use super::words::Language;
use super::{colour, completion, screen};
use crate::runtime::editing::Request;

/// A longer command has no colour, since each change would have it parsed again.
const LONGEST_COLOURED: usize = 4096;
/// A longer line is coloured only when a row fills up, or a burst of keys would take quadratic time.
const LONGEST_REDRAWN: usize = 400;

pub struct Helper {
    language: Language,
    /// The earlier lines of the command, which decide what this one's tokens are.
    earlier: String,
    has_colour: bool,
    keys: Arc<Keys>,
    /// Where the text ends that the last completion replaces.
    replaced_end: Cell<usize>,
}

impl Helper {
    pub fn new(request: Request, keys: Arc<Keys>) -> Helper {
        Helper {
            language: Language { syntax: request.syntax, vocabulary: request.vocabulary },
            earlier: screen::editable(request.earlier),
            has_colour: request.environment.get(b"NO_COLOR").is_none_or(<[u8]>::is_empty),
            keys,
            replaced_end: Cell::new(0),
        }
    }

    fn colours(&self, line: &str) -> bool {
        self.has_colour && self.earlier.len() + line.len() <= LONGEST_COLOURED
    }
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut drawn = match self.colours(line) {
            true => colour::paint(
                &self.language,
                &format!("{}{line}", self.earlier),
                self.earlier.len(),
            ),
            false => screen::visible(line),
        };
        if self.keys.has_cancelled() {
            drawn += "^C";
        }
        drawn.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        colour::dim(hint).into()
    }

    fn highlight_candidate<'c>(&self, candidate: &'c str, _: CompletionType) -> Cow<'c, str> {
        screen::visible(candidate).into()
    }

    /// Whether the whole line is to be drawn again.
    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        let is_change = kind == CmdKind::Other;
        self.keys.has_cancelled()
            || is_change && line.len() <= LONGEST_REDRAWN && self.colours(line)
    }
}

impl Hinter for Helper {
    type Hint = String;

    /// The rest of the latest command that starts like this one. Without colour, it would pass for typed text.
    fn hint(&self, line: &str, cursor: usize, context: &Context) -> Option<String> {
        if !self.colours(line) || line.trim().is_empty() || cursor < line.len() {
            return None;
        }
        let (history, typed) = (context.history(), format!("{}{line}", self.earlier));
        let latest =
            history.len().checked_sub(1).filter(|_| context.history_index() == history.len());
        let found = history.starts_with(&typed, latest?, SearchDirection::Reverse).ok()??;
        found.entry.get(typed.len()..)?.split('\n').next().map(str::to_owned)
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (text, base) = (format!("{}{line}", self.earlier), self.earlier.len());
        let found = completion::complete(&self.language, &text, base + cursor);
        let Some(found) = found.filter(|found| found.range.start >= base) else {
            return Ok((cursor, Vec::new()));
        };
        self.replaced_end.set(found.range.end - base);
        // rustyline lists several candidates, and inserts a single one.
        let candidates = match found.outcome {
            completion::Outcome::Insert(replacement) => {
                vec![Pair { display: String::new(), replacement }]
            }
            completion::Outcome::List(names) => {
                let listed = |display| Pair { display, replacement: String::new() };
                screen::one_screenful(names).into_iter().map(listed).collect()
            }
        };
        Ok((found.range.start - base, candidates))
    }

    fn update(&self, line: &mut LineBuffer, start: usize, text: &str, changes: &mut Changeset) {
        line.replace(start..self.replaced_end.get(), text, changes);
    }
}
