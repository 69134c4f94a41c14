//! Where a command ends, by its brackets and quotes alone. Parsing again after each line would take quadratic time.

#[derive(Debug, Default)]
pub struct Extent {
    /// The closing brackets that are due, innermost last.
    open: Vec<u8>,
    deepest: usize,
    is_in_quotes: bool,
    /// Whether the last token was `|` or `^`, after which a newline ends nothing.
    awaits_operand: bool,
    /// Whether a bracket closed that was not open. No more text can mend that.
    is_broken: bool,
}

impl Extent {
    pub fn depth_of(text: &[u8]) -> usize {
        let mut extent = Extent::default();
        extent.scan(text);
        extent.depth()
    }

    /// How deep the brackets have gone.
    pub fn depth(&self) -> usize {
        self.deepest
    }

    pub fn is_complete(&self) -> bool {
        !self.is_in_quotes && (self.is_broken || self.open.is_empty() && !self.awaits_operand)
    }

    /// Takes in more text, which ends at the end of a line.
    pub fn scan(&mut self, mut text: &[u8]) {
        while let Some(&byte) = text.split_off_first() {
            if self.is_in_quotes {
                self.is_in_quotes = byte != b'\'';
                continue;
            }
            let mut awaits_operand = false;
            match (byte, text) {
                (b' ' | b'\t' | b'\r' | b'\n', _) => continue,
                (b'#', _) => {
                    text = &text[text.iter().take_while(|&&byte| byte != b'\n').count()..];
                    continue;
                }
                (b'$', [b'#', rest @ ..]) | (b'|', [b'|', rest @ ..]) => text = rest,
                (b'|', [b'[', rest @ ..]) => {
                    let is_inside = |byte: &&u8| byte.is_ascii_digit() || **byte == b'=';
                    if let [b']', after @ ..] = &rest[rest.iter().take_while(is_inside).count()..] {
                        (text, awaits_operand) = (after, true);
                    }
                }
                (b'|' | b'^', _) => awaits_operand = true,
                (b'\'', _) => self.is_in_quotes = true,
                (b'{' | b'(', _) => {
                    self.open.push(if byte == b'{' { b'}' } else { b')' });
                    self.deepest = self.deepest.max(self.open.len());
                }
                (b'}' | b')', _) => self.is_broken |= self.open.pop() != Some(byte),
                _ => {}
            }
            self.awaits_operand = awaits_operand;
        }
    }
}
