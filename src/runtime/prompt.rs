//! Asking for a script's next line.

use super::{Dialect, Errno, Flow, Script, ScriptError, Shell};
use crate::ir::{Descriptor, Text};

/// What to show before a line is read.
#[derive(Clone, Debug)]
pub struct Prompt {
    pub text: Text,
    pub descriptor: Descriptor,
}

impl<D: Dialect> Shell<D> {
    /// Adds the next line to `text`, which holds the earlier lines of an unfinished command, if any.
    ///
    /// The inner result is false at the end of input. A signal that interrupts the reading unwinds.
    pub fn read_line(
        &mut self,
        script: &mut Script,
        prompt: Option<&Prompt>,
        text: &mut Vec<u8>,
    ) -> Flow<Result<bool, ScriptError>> {
        if let Some(prompt) = prompt {
            if text.is_empty() {
                self.announce_ended_jobs();
            }
            let _ = self.write(prompt.descriptor, &prompt.text)?;
        }
        let result = script.read_line(&self.host.descriptors, text);
        if result == Err(ScriptError::Read(Errno::EINTR)) {
            self.check_signals()?;
        }
        Ok(result)
    }
}
