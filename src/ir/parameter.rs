//! Parameters: variables that are read as one string, perhaps edited on the way.

use super::{Text, Word};

#[derive(Debug)]
pub struct Parameter {
    pub name: Text,
    pub form: Form,
}

#[derive(Debug)]
pub enum Form {
    Whole,
    /// Every match of a regular expression is replaced.
    Replace {
        expression: Text,
        replacement: Text,
    },
    Element(Key),
    Slice {
        offset: Option<Key>,
        length: Option<Key>,
    },
}

/// One of two words, by whether a variable exists.
#[derive(Debug)]
pub struct Fallback {
    pub name: Text,
    pub value: Word,
    pub otherwise: Word,
}

/// An index, a map key, an offset or a length.
#[derive(Debug)]
pub enum Key {
    Literal(Text),
    Variable(Text),
    /// The variable of this name if there is one, or else the name itself.
    VariableOrLiteral(Text),
}
