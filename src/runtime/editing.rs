//! What passes between a dialect and a line editor.
//!
//! A dialect gives its [`Syntax`] with each prompt, and its [`Vocabulary`] on request. The editor is a [`LineEditor`]
//! that the program hands to the host, so neither side imports the other.

use std::fmt::Debug;
use std::ops::Range;

use super::{Environment, Errno};
use crate::ir::Text;

/// What an editor needs to know about a way of writing commands.
#[derive(Debug)]
pub struct Syntax {
    /// The dialect's name, which is also that of its history.
    pub name: &'static str,
    /// Cuts any text into tokens, however unfinished or wrong it is. Blanks are left out.
    pub tokens: fn(&str) -> Vec<Token>,
    /// Whether the dialect will ask for another line after these.
    pub is_unfinished: fn(&[u8]) -> bool,
    /// Spells text so that it reads back as one word, if the dialect has a way to.
    pub quote: fn(&[u8]) -> Option<Vec<u8>>,
    /// The name that a command is looked up by, where it has several spellings.
    pub command_name: fn(&[u8]) -> &[u8],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
}

impl Token {
    pub fn new(kind: TokenKind, span: pest::Span) -> Token {
        Token { kind, range: span.start()..span.end() }
    }

    /// Adds the pieces that stand between two quotes, and the quotes as pieces that stand for nothing.
    pub fn push_quoted(
        tokens: &mut Vec<Token>,
        span: pest::Span,
        pieces: impl Iterator<Item = Token>,
    ) {
        let mark = |range| Token { kind: TokenKind::Quoted(String::new()), range };
        tokens.push(mark(span.start()..span.start() + 1));
        tokens.extend(pieces);
        let end = tokens.last().map_or(span.end(), |last| last.range.end);
        tokens.extend((end < span.end()).then(|| mark(end..span.end())));
    }
}

/// The first three kinds are pieces, which make one word when they touch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Bare,
    /// With the text that it stands for.
    Quoted(String),
    /// With its name.
    Variable(String),
    /// A sign that a command may follow.
    Separator,
    /// A sign that a file's name follows.
    Redirection,
    /// A sign that the name of a substitution follows.
    Substitution,
    /// Any other sign.
    Sign,
    /// The variable in an assignment. A word that touches it is the value.
    Assigned,
    Comment,
    Keyword,
    /// A number or string that is not part of a command.
    Constant,
    /// A name that is not part of a command.
    Identifier,
}

/// The names that mean something to a shell at the moment.
#[derive(Debug, Default)]
pub struct Vocabulary {
    /// Builtins, functions and aliases.
    pub commands: Vec<Text>,
    /// Where programs are looked for. An empty name is the current folder.
    pub folders: Vec<Text>,
    /// Each with its value, if that is one word.
    pub variables: Vec<(Text, Option<Text>)>,
    pub substitutions: Vec<Text>,
    pub identifiers: Vec<Text>,
    /// The commands whose operands are not just any files.
    pub operands: Vec<(&'static str, Operands)>,
}

#[derive(Debug)]
pub enum Operands {
    Commands,
    Folders,
    Names(Vec<Text>),
}

/// The folders in a list such as `PATH`.
pub fn folders_in(list: &[u8]) -> impl Iterator<Item = Text> {
    list.split(|&byte| byte == b':').filter(|_| !list.is_empty()).map(Text::new)
}

/// Spells a word as most Unix shells read it: in single quotes where it holds a `special` byte, and `\'` for a quote.
pub fn quote_with_backslashes(word: &[u8], special: &[u8]) -> Vec<u8> {
    let spell = |part: &[u8]| match part.iter().any(|byte| special.contains(byte)) {
        true => bytes!("'", part, "'"),
        false => part.to_vec(),
    };
    word.split(|&byte| byte == b'\'').map(spell).collect::<Vec<_>>().join(&b"\\'"[..])
}

/// A request for one line.
#[derive(Debug)]
pub struct Request<'a> {
    pub prompt: &'a [u8],
    /// The earlier lines of an unfinished command.
    pub earlier: &'a [u8],
    pub syntax: &'static Syntax,
    pub vocabulary: Vocabulary,
    pub environment: &'a Environment,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    /// With its newline.
    Line(Vec<u8>),
    /// The user has given up on the command.
    Cancelled,
    End,
}

/// Reads from the process's own standard input, and draws on its standard output. Both are a terminal.
pub trait LineEditor: Debug {
    fn read_line(&mut self, request: Request) -> Result<Reply, Errno>;

    /// Drops what was typed or pasted ahead, as the terminal does at an interrupt.
    fn discard_input(&mut self);
}

/// Makes an editor, unless the environment asks for a plain prompt. One that exists already is passed in, to be kept.
pub type ChooseEditor =
    fn(Option<Box<dyn LineEditor>>, &Environment) -> Option<Box<dyn LineEditor>>;
