//! The forms of `${...}` that edit a value, lowered to the shared IR.
//!
//! | Surface | IR |
//! | --- | --- |
//! | `${p/re/new}` | `Replace`, with `\/` and `\}` undone |
//! | `${p[i]}` | `Element` |
//! | `${p[offset:length]}` | `Slice` |
//! | `"key"` or `3`, `$name`, `name` | the keys `Literal`, `Variable` and `VariableOrLiteral` |

use super::words::text_of;
use super::{Pair, Rule};
use crate::ir::{Form, Key, Text};

pub fn form(form: Pair) -> Form {
    let rule = form.as_rule();
    let mut parts = form.into_inner();
    match rule {
        Rule::replacement => {
            let mut next = || parts.next().map_or(Text::EMPTY, |it| unescape(&text_of(&it), b"/}"));
            Form::Replace { expression: next(), replacement: next() }
        }
        Rule::substring => {
            let mut next = || parts.next()?.into_inner().next().map(key);
            Form::Slice { offset: next(), length: next() }
        }
        _ => parts.next().map_or(Form::Whole, |index| Form::Element(key(index))),
    }
}

fn key(key: Pair) -> Key {
    let text = text_of(&key);
    match (key.as_rule(), &*text) {
        (Rule::quoted_key, [_, inner @ .., _]) => Key::Literal(unescape(inner, b"\"\\$}")),
        (Rule::variable_key, [_, name @ ..]) => Key::Variable(name.into()),
        (_, digits) if digits.iter().all(u8::is_ascii_digit) => Key::Literal(text),
        _ => Key::VariableOrLiteral(unescape(&text, b"\"\\$}]:")),
    }
}

/// Removes the backslashes that stand before one of `escapable`.
fn unescape(text: &[u8], escapable: &[u8]) -> Text {
    let (mut plain, mut bytes) = (Vec::new(), text.iter());
    while let Some(&byte) = bytes.next() {
        let escaped = if byte == b'\\' { bytes.next() } else { None };
        if !escaped.is_some_and(|escaped| escapable.contains(escaped)) {
            plain.push(byte);
        }
        plain.extend(escaped);
    }
    plain.into()
}
