//! A compiled expression, which finds the leftmost match and, of those, the longest.

use std::cell::OnceCell;
use std::ops::Range;

use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Input, meta};

use super::Error;
use super::automaton::{Automaton, Compiler, Direction};
use super::groups::{Division, Plan};
use super::syntax::{self, Tree};
use crate::dialects::inferno::Sh;
use crate::ir::Text;
use crate::ir::source::decode;
use crate::runtime::{Flow, limits};

/// The most bytes in an expression.
pub const MOST_BYTES: usize = 64 << 10;
/// The most bytes that it may compile to, for each of the three uses.
const MOST_COMPILED_BYTES: usize = 16 << 20;

/// Only a search is compiled at once. The length and the groups of a match are paid for by those who ask.
#[derive(Debug)]
pub struct Regex {
    pattern: Text,
    tree: Tree,
    /// Finds where the leftmost match starts. Its idea of the end follows the order of alternatives.
    search: meta::Regex,
    lengths: OnceCell<Result<Box<Automaton>, Error>>,
    plan: OnceCell<Result<Plan, Error>>,
}

impl Regex {
    pub fn new(pattern: &Text) -> Result<Regex, Error> {
        if pattern.len() > MOST_BYTES {
            return Err(Error::TooLarge);
        }
        let tree = syntax::parse(&decode(pattern))?;
        let config = meta::Config::new()
            .which_captures(WhichCaptures::Implicit)
            .nfa_size_limit(Some(MOST_COMPILED_BYTES))
            .dfa(false);
        let build = || meta::Builder::new().configure(config).build_from_hir(&tree.hir).ok();
        let search = limits::with_stack_for(tree.depth, build).ok_or(Error::TooLarge)?;
        let pattern = pattern.clone();
        Ok(Regex { pattern, tree, search, lengths: OnceCell::new(), plan: OnceCell::new() })
    }

    fn compiled<'r, T>(
        &'r self,
        shell: &Sh,
        cell: &'r OnceCell<Result<T, Error>>,
        compile: impl FnOnce(&mut Compiler) -> Result<T, Error>,
    ) -> Flow<&'r T> {
        let compile = || compile(&mut Compiler::new(MOST_COMPILED_BYTES));
        let compiled = cell.get_or_init(|| limits::with_stack_for(self.tree.depth, compile));
        compiled.as_ref().map_err(|error| error.raise(shell, &self.pattern))
    }

    pub fn is_match(&self, text: &[u8]) -> bool {
        self.search.is_match(&*decode(text))
    }

    /// The first match that starts at `from` or later.
    pub fn find(&self, shell: &Sh, text: &str, from: usize) -> Flow<Option<Range<usize>>> {
        shell.check_signals()?;
        let Some(found) = self.search.search(&Input::new(text).range(from..)) else {
            return Ok(None);
        };
        let lengths = self
            .compiled(shell, &self.lengths, |it| it.compile(&self.tree.hir, Direction::Forward))?;
        Ok(lengths.far_ends(text, found.start()..text.len()).last().map(|end| found.start()..end))
    }

    /// A match that [`find`](Regex::find) gave, and then each group's part of it.
    pub fn groups<'t>(
        &self,
        shell: &'t Sh,
        text: &'t str,
        found: Range<usize>,
    ) -> Flow<Vec<&'t str>> {
        let plan = self.compiled(shell, &self.plan, |it| Plan::new(&self.tree.hir, it))?;
        let mut division = Division { shell, text, groups: vec![""; self.tree.group_count + 1] };
        division.groups[0] = &text[found.clone()];
        division.follow(plan, found, 0)?;
        Ok(division.groups)
    }
}
