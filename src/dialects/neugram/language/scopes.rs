//! The names of the language, in lexical scopes.
//!
//! Functions are not values, so none outlives the scope that it was declared in, and one stack can hold every local
//! name. Each links to the one that was innermost when it was declared. A call starts from its function's own place
//! in that chain, and so passes over the locals of its caller.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Value;
use crate::dialects::neugram::syntax::Excerpt;
use crate::dialects::neugram::syntax::tree::{Function, Package};
use crate::ir::Text;

#[derive(Debug)]
pub enum Meaning {
    Variable(Value),
    Function(Closure),
    Package(Package),
}

#[derive(Clone, Debug)]
pub struct Closure {
    pub function: Rc<Function>,
    /// The text that it was declared in.
    pub excerpt: Rc<Excerpt>,
    /// Its own place on the stack, unless it is global.
    home: Option<usize>,
}

#[derive(Debug)]
struct Local {
    name: Text,
    meaning: Meaning,
    outer: Option<usize>,
}

/// Where a scope stands on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// The height of the stack when it was opened.
    base: usize,
    /// The place from which names count as its own. The top level has none.
    start: Option<usize>,
    innermost: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Scopes {
    /// `args`, which lies outside even the top level, so that a program may declare its own.
    arguments: Option<Meaning>,
    globals: HashMap<Text, Meaning, FixedState>,
    locals: Vec<Local>,
    current: Scope,
}

impl Scopes {
    pub fn new(arguments: Value) -> Scopes {
        Scopes { arguments: Some(Meaning::Variable(arguments)), ..Scopes::default() }
    }

    /// Opens a scope, and returns the one to give to [`Scopes::leave`].
    pub(super) fn enter(&mut self) -> Scope {
        let outer = self.current;
        self.current.base = self.locals.len();
        self.begin_inner_part();
        outer
    }

    /// Acts as a new scope that ends when the present one does.
    pub(super) fn begin_inner_part(&mut self) {
        self.current.start = Some(self.locals.len());
    }

    pub(super) fn leave(&mut self, outer: Scope) {
        self.locals.truncate(self.current.base);
        self.current = outer;
    }

    /// Makes a scope that has just been opened the body of a function.
    pub(super) fn continue_from(&mut self, closure: &Closure) {
        self.current.innermost = closure.home;
    }

    fn place_of(&self, name: &[u8]) -> Option<usize> {
        std::iter::successors(self.current.innermost, |&place| self.locals[place].outer)
            .find(|&place| *self.locals[place].name == *name)
    }

    pub(super) fn find(&self, name: &[u8]) -> Option<&Meaning> {
        match self.place_of(name) {
            Some(place) => Some(&self.locals[place].meaning),
            None => self.globals.get(name).or(self.arguments.as_ref().filter(|_| name == b"args")),
        }
    }

    pub(super) fn find_mut(&mut self, name: &[u8]) -> Option<&mut Meaning> {
        match self.place_of(name) {
            Some(place) => Some(&mut self.locals[place].meaning),
            None => {
                self.globals.get_mut(name).or(self.arguments.as_mut().filter(|_| name == b"args"))
            }
        }
    }

    pub fn variable(&self, name: &[u8]) -> Option<&Value> {
        if let Some(Meaning::Variable(value)) = self.find(name) { Some(value) } else { None }
    }

    pub fn global_names(&self) -> impl Iterator<Item = &Text> + Clone {
        self.globals.keys()
    }

    /// Whether the innermost scope has this name.
    pub(super) fn has_own(&self, name: &Text) -> bool {
        match self.current.start {
            Some(start) => self.locals[start..].iter().any(|local| local.name == *name),
            None => self.globals.contains_key(name),
        }
    }

    pub(super) fn declare(&mut self, name: &Text, value: Value) {
        self.bind(name, Meaning::Variable(value));
    }

    pub(super) fn declare_function(&mut self, function: &Rc<Function>, excerpt: Rc<Excerpt>) {
        let home = self.current.start.map(|_| self.locals.len());
        self.bind(
            &function.name,
            Meaning::Function(Closure { function: function.clone(), excerpt, home }),
        );
    }

    /// A variable that is declared again in its scope stays the same variable.
    pub(super) fn bind(&mut self, name: &Text, meaning: Meaning) {
        let Some(start) = self.current.start else {
            self.globals.insert(name.clone(), meaning);
            return;
        };
        let same = self.locals[start..].iter_mut().rfind(|local| local.name == *name);
        if let (Some(local), Meaning::Variable(_)) = (same, &meaning) {
            local.meaning = meaning;
            return;
        }
        let outer = self.current.innermost.replace(self.locals.len());
        self.locals.push(Local { name: name.clone(), meaning, outer });
    }
}
