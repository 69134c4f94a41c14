//! The values of `$name` and `${...}`, which may come from shell text, the language or the environment.

use std::rc::Rc;

use super::{Neugram, failure, regexp};
use crate::dialects::neugram::language::Value;
use crate::ir::{Form, Key, Parameter, Text};
use crate::runtime::{Flow, Shell, descriptor_number};

/// The innermost variable of this name, leaving the environment aside.
pub fn in_scope(shell: &Shell<Neugram>, name: &[u8]) -> Option<Value> {
    if let Some(list) = shell.variables.find(name) {
        return list.first().map(|value| Value::String(value.text().clone()));
    }
    match descriptor_number(name) {
        Some(position) => shell.dialect.arguments.get(position).cloned().map(Value::String),
        None => shell.dialect.scopes.variable(name).cloned(),
    }
}

fn find(shell: &Shell<Neugram>, name: &[u8]) -> Option<Value> {
    let variable = if shell.has_setting(name) { None } else { in_scope(shell, name) };
    variable.or_else(|| shell.host.environment.get(name).map(|value| Value::String(value.into())))
}

/// What `$name` reads, if the name exists.
pub fn lookup(shell: &Shell<Neugram>, name: &[u8]) -> Option<Text> {
    find(shell, name).map(|value| value.text())
}

pub fn expand(shell: &mut Shell<Neugram>, Parameter { name, form }: &Parameter) -> Flow<Text> {
    let whole = |shell| lookup(shell, name).unwrap_or_default();
    let expanded = match form {
        Form::Whole => Ok(whole(shell)),
        Form::Element(key) => {
            find(shell, name).map_or(Ok(Text::EMPTY), |it| element(&it, &key_text(shell, key)))
        }
        Form::Slice { offset, length } => {
            let bound = |key: &Option<Key>| {
                key.as_ref().map(|key| count(&key_text(shell, key))).transpose()
            };
            bound(offset).and_then(|offset| Ok(substring(&whole(shell), offset, bound(length)?)))
        }
        Form::Replace { expression, replacement } => {
            let (text, compile) = (whole(shell), || regexp::compile(expression).map(Rc::new));
            let regex = shell.dialect.regexps.get_or_make(expression, compile);
            regex.and_then(|regex| regexp::replace_all(&regex, &text, replacement))
        }
    };
    expanded.map_err(|reason| failure(bytes!("${", name, "}: ", reason)))
}

fn key_text(shell: &Shell<Neugram>, key: &Key) -> Text {
    match key {
        Key::Literal(text) => text.clone(),
        Key::Variable(name) => lookup(shell, name).unwrap_or_default(),
        Key::VariableOrLiteral(name) => in_scope(shell, name).map_or(name.clone(), |it| it.text()),
    }
}

fn count(text: &[u8]) -> Result<usize, Vec<u8>> {
    descriptor_number(text.trim_ascii()).ok_or_else(|| bytes!("bad index \"", text, "\""))
}

fn element(container: &Value, key: &Text) -> Result<Text, Vec<u8>> {
    match container {
        Value::Map(map) => Ok(map.get(key).unwrap_or_default()),
        Value::Slice(slice) => match slice.get(count(key)?) {
            Some(element) => Ok(element.text()),
            None => Err(bytes!("index ", key.trim_ascii(), " is out of range")),
        },
        _ => Err(bytes!("cannot index a value of type ", container.type_name())),
    }
}

fn substring(text: &[u8], offset: Option<usize>, length: Option<usize>) -> Text {
    let rest = text.get(offset.unwrap_or(0)..).unwrap_or_default();
    length.and_then(|length| rest.get(..length)).unwrap_or(rest).into()
}
