//! Every way in which an expression matches from one end of a span, found in one pass over the text.

use std::cell::RefCell;
use std::ops::Range;

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use super::Error;

/// The most bytes of states that one automaton remembers. Past that it forgets them, and is only slower.
const STATE_BYTES: usize = 256 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From the start of a span, to find where matches end.
    Forward,
    /// From the end of a span, to find where matches start.
    Backward,
}

#[derive(Debug)]
pub struct Automaton {
    dfa: DFA,
    states: RefCell<Cache>,
}

/// Compiles automata for as long as they fit in some number of bytes together.
pub struct Compiler {
    compiler: thompson::Compiler,
    room: usize,
}

impl Compiler {
    pub fn new(room: usize) -> Compiler {
        Compiler { compiler: thompson::Compiler::new(), room }
    }

    pub fn compile(&mut self, hir: &Hir, direction: Direction) -> Result<Box<Automaton>, Error> {
        let config = thompson::Config::new()
            .reverse(direction == Direction::Backward)
            .which_captures(WhichCaptures::None)
            .utf8(false)
            .nfa_size_limit(Some(self.room));
        let nfa = self.compiler.configure(config).build_from_hir(hir).or(Err(Error::TooLarge))?;
        self.room = self.room.checked_sub(nfa.memory_usage()).ok_or(Error::TooLarge)?;
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(STATE_BYTES)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).or(Err(Error::TooLarge))?;
        Ok(Box::new(Automaton { states: RefCell::new(dfa.create_cache()), dfa }))
    }
}

impl Automaton {
    /// The far ends of the matches within `span`, nearest first.
    pub fn far_ends<'a>(
        &'a self,
        text: &'a str,
        span: Range<usize>,
    ) -> impl Iterator<Item = usize> + 'a {
        let input = Input::new(text).span(span).anchored(Anchored::Yes);
        let (mut states, mut progress) = (self.states.borrow_mut(), OverlappingState::start());
        let search = match self.dfa.get_nfa().is_reverse() {
            true => DFA::try_search_overlapping_rev,
            false => DFA::try_search_overlapping_fwd,
        };
        std::iter::from_fn(move || {
            // A search fails only under options that are not set here.
            search(&self.dfa, &mut states, &input, &mut progress).ok()?;
            progress.get_match().map(|found| found.offset())
        })
    }
}
