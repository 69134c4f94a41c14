//! The keys that act differently from rustyline's Emacs set.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

const CANCEL: KeyEvent = KeyEvent(KeyCode::Char('C'), Modifiers::CTRL);

/// What the keys so far have shown. rustyline wants it fit for threads, though there is only one.
#[derive(Debug, Default)]
pub struct Keys {
    has_cancelled: AtomicBool,
    /// Whether the keys were typed while a command ran, and so went through the terminal's own line discipline.
    is_typeahead: AtomicBool,
    /// That of the previous command.
    last_word: Mutex<String>,
}

impl Keys {
    pub fn handler(self: &Arc<Keys>) -> Box<dyn ConditionalEventHandler> {
        Box::new(Handler(self.clone()))
    }

    pub fn start_line(&self, has_typeahead: bool) {
        self.has_cancelled.store(false, Relaxed);
        self.is_typeahead.fetch_or(has_typeahead, Relaxed);
    }

    pub fn set_last_word(&self, word: &str) {
        if let Ok(mut last_word) = self.last_word.lock() {
            word.clone_into(&mut last_word);
        }
    }

    /// Whether the last key was Ctrl-C.
    pub fn has_cancelled(&self) -> bool {
        self.has_cancelled.load(Relaxed)
    }
}

struct Handler(Arc<Keys>);

impl ConditionalEventHandler for Handler {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, at: &EventContext) -> Option<Cmd> {
        let (keys, key) = (&self.0, *event.get(0)?);
        keys.has_cancelled.store(key == CANCEL, Relaxed);
        let line_so_far = at.line().get(..at.pos())?.rsplit('\n').next()?;
        match (key.0, key.1) {
            // Unlike rustyline's interrupt, this wipes the suggestion and keeps the keys that follow.
            _ if key == CANCEL => Some(Cmd::AcceptLine),
            (KeyCode::Char('Z' | '\\'), Modifiers::CTRL) => Some(Cmd::Noop),
            // The line discipline stores Ctrl-D as a NUL, and Enter as a newline.
            (KeyCode::Char('@'), Modifiers::CTRL) if keys.is_typeahead.load(Relaxed) => {
                Some(Cmd::EndOfFile)
            }
            (KeyCode::Enter, Modifiers::NONE) => {
                keys.is_typeahead.store(false, Relaxed);
                None
            }
            (KeyCode::Enter, Modifiers::ALT) => Some(Cmd::Newline),
            (KeyCode::Char('.'), Modifiers::ALT) => {
                Some(Cmd::Insert(1, keys.last_word.lock().ok()?.clone()))
            }
            (KeyCode::Tab, Modifiers::NONE) if line_so_far.trim().is_empty() => {
                Some(Cmd::SelfInsert(1, '\t'))
            }
            (KeyCode::End, Modifiers::NONE) | (KeyCode::Char('E' | 'F'), Modifiers::CTRL)
                if at.has_hint() && at.pos() == at.line().len() =>
            {
                Some(Cmd::CompleteHint)
            }
            _ => None,
        }
    }
}
