//! From the parse tree to the IR.
//!
//! | Written | IR |
//! | --- | --- |
//! | `a; b` | `Sequence` |
//! | `a &` | `Background` with one stage, which may hold a whole pipeline |
//! | `a && b`, `a \|\| b` | the `Call` `and {a} {b}` or `or {a} {b}` |
//! | `a \|[2] b` | `Pipeline` |
//! | `a b >f` | `Call`, with the `Redirection` among its words |
//! | `x = a`, `x := a` | `Assign`, with `Reach::Visible` or `Reach::Local` |
//! | `{a}`, `(a b)` | the words `Block` and `List` |
//! | `a^$b`, `a$b` | `Concatenation` |
//! | `$x`, `$#x`, `$"x`, `${f a}` | `Variable`, whose name is a word |
//! | `` `{a} ``, `"{a}` | `Capture`, cut at `$ifs` or whole |
//! | what parses but can never work, such as `x=1 \| b` | `Invalid`, which raises its exception when reached |

use std::rc::Rc;

use super::precedence::{self, Pair};
use super::{Cause, Error, Rule, print};
use crate::ir::source::encode;
use crate::ir::{
    Access, Assignment, Block, Call, Command, CommandKind, Cut, Descriptor, Marked, Operand, Pipe,
    Pipeline, Quoting, Reach, Redirection, Runner, STDIN, STDOUT, Source, Span, Stage, Target,
    Text, View, Word, WordKind,
};
use crate::runtime::{descriptor_number, limits};

pub fn line(source: &Source, line: Pair) -> Result<Option<Command>, Error> {
    let lowering = Lowering { source, depth: 0 };
    let span = line.as_span().into();
    let commands = lowering.commands(line)?;
    Ok((!commands.is_empty()).then(|| lowering.sequence(commands, span)))
}

pub fn line_as_block(source: &Source, line: Pair) -> Result<Rc<Block>, Error> {
    let lowering = Lowering { source, depth: 0 };
    let span = line.as_span().into();
    let body = lowering.sequence(lowering.commands(line)?, span);
    if let CommandKind::Call(call) = &body.kind
        && let [Word { kind: WordKind::Block(block), .. }] = &call.words[..]
    {
        return Ok(block.clone());
    }
    Ok(Rc::new(Block::new(body, print::without_braces)))
}

#[derive(Clone, Copy)]
struct Lowering<'s> {
    source: &'s Source,
    /// How deep the IR nests here, which `&&` and prefixes add to as brackets do.
    depth: usize,
}

impl Lowering<'_> {
    fn deeper(self, levels: usize, span: Span) -> Result<Self, Error> {
        if self.depth + levels > limits::NESTING {
            return Err(Error { cause: Cause::TooDeep, offset: span.range().start });
        }
        Ok(Lowering { depth: self.depth + levels, ..self })
    }

    fn at(self, span: Span, kind: CommandKind) -> Command {
        Command { kind, origin: self.source.origin(span) }
    }

    fn call(self, span: Span, words: Vec<Word>) -> Command {
        self.at(span, CommandKind::Call(Call::new(words)))
    }

    fn sequence(self, commands: Vec<Command>, span: Span) -> Command {
        match <[Command; 1]>::try_from(commands) {
            Ok([only]) => only,
            Err(commands) => self.at(span, CommandKind::Sequence(commands)),
        }
    }

    /// The commands of a line or block that are not empty.
    fn commands(self, parent: Pair) -> Result<Vec<Command>, Error> {
        let pairs: Vec<_> = parent.into_inner().collect();
        let mut commands = Vec::new();
        for (job, ampersand) in precedence::jobs(&pairs) {
            let command = self.job(job)?;
            let Some(sign) = ampersand.map(span_of) else {
                commands.extend(command);
                continue;
            };
            let command = command.unwrap_or_else(|| self.nothing_at(sign.start));
            let span = command.origin.span.to(sign);
            let pipeline = Pipeline::plain([self.in_own_process(command)]);
            commands.push(self.at(span, CommandKind::Background(pipeline)));
        }
        Ok(commands)
    }

    fn job(self, job: &[Pair]) -> Result<Option<Command>, Error> {
        let command = match job {
            [] => return Ok(None),
            [only] if only.as_rule() == Rule::command => self.command(only.clone()),
            [first, ..] => match precedence::loosest(job) {
                Some((operator, name)) => self.chain(job, operator, name, span_of(first)),
                None => self.pipeline(job, span_of(first)),
            },
        };
        command.map(Some)
    }

    /// Pipelines joined by one operator, as calls of the builtin `name` that nest to the left.
    fn chain(
        self,
        job: &[Pair],
        operator: Rule,
        name: &str,
        start: Span,
    ) -> Result<Command, Error> {
        let is_sign = |pair: &Pair| pair.as_rule() == operator;
        let signs = job.iter().filter(|pair| is_sign(pair)).map(span_of);
        let inner = self.deeper(signs.clone().count(), start)?;
        let mut operands = job.split(is_sign);
        let mut operand = |offset| {
            let command = inner.job(operands.next().unwrap_or_default())?;
            Ok(command
                .unwrap_or_else(|| self.sequence(Vec::new(), Span { start: offset, end: offset })))
        };
        let mut left = operand(start.start)?;
        for sign in signs {
            let right = operand(sign.end)?;
            let span = left.origin.span.to(right.origin.span);
            let [first, second] = [left, right].map(|body| {
                let span = body.origin.span;
                Word::new(block(body), span)
            });
            left = self.call(span, vec![Word::new(literal(name), sign), first, second]);
        }
        Ok(left)
    }

    fn pipeline(self, parts: &[Pair], mut span: Span) -> Result<Command, Error> {
        let stage = |command| Stage { command, runner: Runner::Child, pipe: Pipe::default() };
        let (mut stages, mut last) = (Vec::new(), self.nothing_at(span.start));
        for part in parts {
            if part.as_rule() == Rule::pipe {
                let writer = std::mem::replace(&mut last, self.nothing_at(span.end));
                stages.push(Stage { pipe: pipe(part.as_str()), ..stage(writer) });
            } else {
                last = self.in_own_process(self.command(part.clone())?);
                span = span.to(last.origin.span);
            }
        }
        stages.push(stage(last));
        Ok(self.at(span, CommandKind::Pipeline(Pipeline { stages })))
    }

    fn nothing_at(self, offset: u32) -> Command {
        self.call(Span { start: offset, end: offset }, Vec::new())
    }

    /// A command for a stage or the background, where an assignment would be lost.
    fn in_own_process(self, command: Command) -> Command {
        match command.kind {
            CommandKind::Assign(_) => self.misplaced_assignment(command.origin.span),
            _ => command,
        }
    }

    fn misplaced_assignment(self, span: Span) -> Command {
        self.call(span, vec![Word::new(misplaced_assignment(), span)])
    }

    fn command(self, command: Pair) -> Result<Command, Error> {
        let mut span = span_of(&command);
        let (mut parts, mut targets, mut words) = (command.into_inner(), Vec::new(), Vec::new());
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::command => parts = part.into_inner(),
                Rule::equals => {
                    let sign = span_of(&part);
                    span = span.to(sign);
                    let reach = if &self.source[sign.range()] == "=" {
                        Reach::Visible
                    } else {
                        Reach::Local
                    };
                    targets.extend(
                        words.pop().map(|names| Target { names: without_patterns(names), reach }),
                    );
                    // Only redirections can stand before a name.
                    if !words.is_empty() {
                        words.push(Word::new(misplaced_assignment(), sign));
                    }
                }
                _ => {
                    let word = self.argument(part)?;
                    span = span.to(word.span);
                    words.push(word);
                }
            }
        }
        if targets.is_empty() {
            return Ok(self.call(span, words));
        }
        Ok(self.at(span, CommandKind::Assign(Assignment { targets, value: words })))
    }

    fn argument(self, argument: Pair) -> Result<Word, Error> {
        if argument.as_rule() == Rule::word {
            self.word(argument)
        } else {
            self.redirection(argument)
        }
    }

    fn redirection(self, redirection: Pair) -> Result<Word, Error> {
        let span = Span::from(redirection.as_span());
        let mut parts = redirection.into_inner();
        let Operator { sign, first, second } =
            Operator::new(parts.next().map_or("", |arrow| arrow.as_str()));
        let access = match sign {
            "<" => Access::Read,
            ">" => Access::Write,
            ">>" => Access::Append,
            _ => Access::ReadWrite,
        };
        let operand = match (parts.next(), first.and(second)) {
            (Some(file), _) => Operand::File(self.word(file)?),
            (None, Some(source)) => Operand::Copy(source),
            (None, None) => {
                return Ok(Word::new(WordKind::invalid("bad redir", "invalid dup"), span));
            }
        };
        let redirection = Redirection { descriptor: first, access, operand };
        Ok(Word::new(WordKind::Redirection(Box::new(redirection)), span))
    }

    fn word(self, word: Pair) -> Result<Word, Error> {
        let (mut pairs, mut atoms, mut prefixes) = (word.into_inner(), Vec::new(), Vec::new());
        while let Some(pair) = pairs.next() {
            if pair.as_rule() == Rule::prefix {
                prefixes.push(pair);
                continue;
            }
            let span = span_of(&pair);
            let mut atom = Word::new(self.deeper(prefixes.len(), span)?.operand(pair, span)?, span);
            while let Some(prefix) = prefixes.pop() {
                atom = Word::new(prefixed(prefix.as_str(), atom), span_of(&prefix).to(span));
            }
            if atoms.is_empty() && pairs.is_empty() {
                return Ok(atom);
            }
            atoms.push(atom);
        }
        let span = atoms.iter().map(|atom| atom.span).reduce(Span::to).unwrap_or_default();
        Ok(Word::new(WordKind::Concatenation(atoms), span))
    }

    fn operand(self, pair: Pair, span: Span) -> Result<WordKind, Error> {
        let text = &self.source[span.range()];
        Ok(match pair.as_rule() {
            Rule::bare if is_pattern(text) => {
                WordKind::text(Marked::new(&encode(text), Quoting::Bare))
            }
            Rule::bare => literal(text),
            Rule::quoted => literal(&unquoted(text)),
            Rule::variable => {
                let (dollar, name) = split_variable(text);
                let name_span = Span { start: span.start + dollar.len() as u32, ..span };
                prefixed(dollar, Word::new(literal(name), name_span))
            }
            Rule::list => {
                let inner = self.deeper(1, span)?;
                WordKind::List(
                    pair.into_inner().map(|it| inner.argument(it)).collect::<Result<_, _>>()?,
                )
            }
            _ => {
                let inside = Span { start: span.start + 1, end: span.end - 1 };
                block(self.sequence(self.deeper(1, span)?.commands(pair)?, inside))
            }
        })
    }
}

fn span_of(pair: &Pair) -> Span {
    pair.as_span().into()
}

fn block(body: Command) -> WordKind {
    WordKind::Block(Rc::new(Block::new(body, print::in_braces)))
}

fn literal(text: &str) -> WordKind {
    WordKind::Literal(Text::new(&encode(text)))
}

/// The names that are assigned to are never patterns, or `*=a` could not set `$*`.
fn without_patterns(names: Word) -> Word {
    let all = |parts: Vec<Word>| parts.into_iter().map(without_patterns).collect();
    let kind = match names.kind {
        WordKind::Pattern(pattern) => WordKind::Literal(pattern.text()),
        WordKind::List(parts) => WordKind::List(all(parts)),
        WordKind::Concatenation(parts) => WordKind::Concatenation(all(parts)),
        plain => plain,
    };
    Word { kind, ..names }
}

fn is_pattern(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'*' | b'?' | b'['))
}

fn misplaced_assignment() -> WordKind {
    WordKind::invalid("bad assign", "assignment in invalid context")
}

fn prefixed(prefix: &str, operand: Word) -> WordKind {
    let is_assignment = matches!(&operand.kind, WordKind::Block(block) if matches!(block.body.kind, CommandKind::Assign(_)));
    let operand = Box::new(operand);
    match prefix {
        "`" => WordKind::Capture(Cut::AtCharactersOf(Text::short("ifs")), operand),
        "\"" => WordKind::Capture(Cut::Whole, operand),
        _ if is_assignment => misplaced_assignment(),
        "$#" => WordKind::Variable(View::Count, operand),
        "$\"" => WordKind::Variable(View::Joined, operand),
        _ => WordKind::Variable(View::Elements, operand),
    }
}

/// `$#name` as `$#` and `name`.
fn split_variable(token: &str) -> (&str, &str) {
    token.split_at(if matches!(token.as_bytes(), [_, b'#' | b'"', ..]) { 2 } else { 1 })
}

/// What stands between the quotes of a `quoted` token.
pub fn unquoted(token: &str) -> std::borrow::Cow<'_, str> {
    let inside = &token[1..token.len() - 1];
    if inside.contains('\'') { inside.replace("''", "'").into() } else { inside.into() }
}

/// A pipe or redirection sign, and the numbers of its `[first=second]`.
pub struct Operator<'t> {
    pub sign: &'t str,
    pub first: Option<Descriptor>,
    pub second: Option<Descriptor>,
}

impl Operator<'_> {
    pub fn new(token: &str) -> Operator<'_> {
        let mut parts = token.split(['[', '=', ']']);
        let sign = parts.next().unwrap_or_default();
        let mut number = || descriptor_number(parts.next()?.as_bytes());
        Operator { sign, first: number(), second: number() }
    }
}

fn pipe(token: &str) -> Pipe {
    match Operator::new(token) {
        Operator { first, second: Some(writer), .. } => {
            Pipe { writer, reader: first.unwrap_or(STDIN) }
        }
        Operator { first, .. } => Pipe { writer: first.unwrap_or(STDOUT), reader: STDIN },
    }
}
