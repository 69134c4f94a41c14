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

use super::{Cause, Error, Rule, print};
use crate::ir::source::encode;
use crate::ir::{
    Access, Assignment, Block, Call, Command, CommandKind, Cut, Descriptor, Marked, Operand, Pipe,
    Pipeline, Quoting, Reach, Redirection, Runner, STDIN, STDOUT, Source, Span, Stage, Target,
    Text, View, Word, WordKind,
};
use crate::runtime::{descriptor_number, limits};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;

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
        let (mut commands, mut last) = (Vec::new(), None::<Command>);
        for pair in parent.into_inner() {
            match pair.as_rule() {
                Rule::or_list => commands.extend(std::mem::replace(&mut last, self.list(pair)?)),
                Rule::background => {
                    let sign = Span::from(pair.as_span());
                    let nothing = || self.call(Span { end: sign.start, ..sign }, Vec::new());
                    let command = last.take().unwrap_or_else(nothing);
                    let span = command.origin.span.to(sign);
                    let pipeline = Pipeline::plain([self.in_own_process(command)]);
                    commands.push(self.at(span, CommandKind::Background(pipeline)));
                }
                _ => {}
            }
        }
        commands.extend(last);
        Ok(commands)
    }

    /// An `or_list`, an `and_list` or a `pipeline`.
    fn list(self, list: Pair) -> Result<Option<Command>, Error> {
        let name = match list.as_rule() {
            Rule::or_list => Text::short("or"),
            Rule::and_list => Text::short("and"),
            _ => return self.pipeline(list),
        };
        let mut operands = list.into_inner();
        let Some(first) = operands.next() else { return Ok(None) };
        if operands.is_empty() {
            return self.list(first);
        }
        let inner = self.deeper(operands.len(), first.as_span().into())?;
        let operand = |pair: Pair| {
            let span = pair.as_span().into();
            Ok(inner.list(pair)?.unwrap_or_else(|| self.sequence(Vec::new(), span)))
        };
        let chain = operands.try_fold(operand(first)?, |left, right| {
            let right = operand(right)?;
            let span = left.origin.span.to(right.origin.span);
            let sign = Span { start: left.origin.span.end, end: right.origin.span.start };
            let name = Word::new(WordKind::Literal(name.clone()), sign);
            let [left, right] = [left, right].map(|body| {
                let span = body.origin.span;
                Word::new(block(body), span)
            });
            Ok(self.call(span, vec![name, left, right]))
        });
        chain.map(Some)
    }

    fn pipeline(self, pipeline: Pair) -> Result<Option<Command>, Error> {
        let mut parts = pipeline.into_inner();
        let Some(first) = parts.next() else { return Ok(None) };
        if parts.is_empty() {
            return self.command(first).map(Some);
        }
        let mut span = Span::from(first.as_span());
        let mut stages = Vec::new();
        let stage = |command| Stage { command, runner: Runner::Child, pipe: Pipe::default() };
        if first.as_rule() == Rule::pipe {
            stages.push(stage(self.call(Span { end: span.start, ..span }, Vec::new())));
        }
        for part in std::iter::once(first).chain(parts) {
            span = span.to(part.as_span().into());
            match stages.last_mut() {
                Some(writer) if part.as_rule() == Rule::pipe => writer.pipe = pipe(part.as_str()),
                _ => stages.push(stage(self.in_own_process(self.command(part)?))),
            }
        }
        Ok(Some(self.at(span, CommandKind::Pipeline(Pipeline { stages }))))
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
        let mut span = Span::from(command.as_span());
        let (mut targets, mut words) = (Vec::new(), Vec::new());
        for part in command.into_inner() {
            span = span.to(part.as_span().into());
            if part.as_rule() != Rule::equals {
                words.push(self.argument(part)?);
            } else if let Some(mut names) = words.pop() {
                make_plain(&mut names);
                if !words.is_empty() {
                    words.push(Word::new(misplaced_assignment(), names.span));
                }
                let reach = if part.as_str() == "=" { Reach::Visible } else { Reach::Local };
                targets.push(Target { names, reach });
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
        let span = Span::from(word.as_span());
        let mut pairs = word.into_inner();
        let first = self.atom(&mut pairs, span)?;
        if pairs.is_empty() {
            return Ok(first);
        }
        let mut atoms = vec![first];
        while !pairs.is_empty() {
            atoms.push(self.atom(&mut pairs, span)?);
        }
        Ok(Word::new(WordKind::Concatenation(atoms), span))
    }

    /// Takes the next leaf or group of a word, with the prefixes before it.
    fn atom(self, pairs: &mut pest::iterators::Pairs<Rule>, word: Span) -> Result<Word, Error> {
        let mut prefixes = Vec::new();
        for pair in pairs {
            if pair.as_rule() == Rule::prefix {
                prefixes.push(pair);
                continue;
            }
            let span = Span::from(pair.as_span());
            let operand = Word::new(self.deeper(prefixes.len(), span)?.operand(pair, span)?, span);
            return Ok(prefixes.iter().rfold(operand, |operand, prefix| {
                let span = Span::from(prefix.as_span()).to(span);
                Word::new(prefixed(prefix.as_str(), operand), span)
            }));
        }
        Err(Error { cause: Cause::Syntax, offset: word.range().end })
    }

    fn operand(self, pair: Pair, span: Span) -> Result<WordKind, Error> {
        let text = pair.as_str();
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

fn block(body: Command) -> WordKind {
    WordKind::Block(Rc::new(Block::new(body, print::in_braces)))
}

fn literal(text: &str) -> WordKind {
    WordKind::Literal(Text::new(&encode(text)))
}

/// The names that are assigned to are never patterns, or `*=a` could not set `$*`.
fn make_plain(names: &mut Word) {
    match &mut names.kind {
        WordKind::Pattern(pattern) => names.kind = WordKind::Literal(pattern.text()),
        WordKind::List(parts) | WordKind::Concatenation(parts) => {
            parts.iter_mut().for_each(make_plain)
        }
        _ => {}
    }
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
