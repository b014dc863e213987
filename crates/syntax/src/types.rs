//! Types, stored flat in prefix order so that no size of type needs the host stack.

use crate::{Name, Notation, Span, TypeName};
use rustc_hash::{FxHashMap, FxHashSet};
use std::{fmt, sync::Arc};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeNode {
    Nat,
    Bool,
    Opaque(Name),
    Variable(u32),
    /// Followed by the parameter's type, then the result's.
    Arrow,
    /// Followed by its arguments.
    Data(Arc<TypeName>),
}

impl TypeNode {
    pub fn arity(&self) -> usize {
        match self {
            TypeNode::Arrow => 2,
            TypeNode::Data(head) => head.arity as usize,
            TypeNode::Nat | TypeNode::Bool | TypeNode::Opaque(_) | TypeNode::Variable(_) => 0,
        }
    }

    /// How many of the nodes make up the type that they start with.
    pub fn length_of_first(nodes: &[TypeNode]) -> usize {
        let mut missing = 1;
        let mut length = 0;
        while missing > 0 {
            missing = missing - 1 + nodes[length].arity();
            length += 1;
        }
        length
    }
}

/// How tightly a type is written, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Sum,
    Product,
    Applied,
    Atom,
}

/// How a node is written.
struct Layout {
    level: Level,
    between: &'static str,
    /// The least that its last part, and the others, must be.
    last: Level,
    others: Level,
}

impl TypeNode {
    fn layout(&self) -> Layout {
        let (level, between, others, last) = match self {
            TypeNode::Arrow => (Level::Arrow, " -> ", Level::Sum, Level::Arrow),
            TypeNode::Data(head) if head.arity > 0 => match head.notation {
                Notation::Sum => (Level::Sum, " + ", Level::Product, Level::Sum),
                Notation::Tuple => (Level::Product, " * ", Level::Applied, Level::Applied),
                Notation::List => (Level::Atom, "", Level::Arrow, Level::Arrow),
                Notation::Declared | Notation::Void => (Level::Applied, " ", Level::Atom, Level::Atom),
            },
            _ => (Level::Atom, "", Level::Atom, Level::Atom),
        };
        Layout { level, between, last, others }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type(pub Arc<[TypeNode]>);

/// A type that the author wrote.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub ty: Type,
    pub span: Span,
}

/// The types that inference found inside one term, by the `id` of each subterm and binder.
#[derive(Debug, Default)]
pub struct Typing {
    pub types: FxHashMap<usize, Type>,
    /// Those of the free variables.
    pub context: Vec<(Name, Type)>,
    /// The subterm whose rule could not be applied.
    pub failed: Option<usize>,
}

impl Type {
    fn spelled(&self) -> String {
        enum Task {
            /// The next node, at this level or tighter.
            Part(Level),
            Text(&'static str),
        }
        let opaque_names = self.opaque_names();
        let mut out = String::new();
        let mut nodes = self.0.iter();
        let mut tasks = vec![Task::Part(Level::Arrow)];
        while let Some(task) = tasks.pop() {
            let least = match task {
                Task::Part(least) => least,
                Task::Text(text) => {
                    out += text;
                    continue;
                }
            };
            let Some(node) = nodes.next() else { break };
            let layout = node.layout();
            if layout.level < least {
                out.push('(');
                tasks.push(Task::Text(")"));
            }
            match node {
                TypeNode::Nat => out += "Nat",
                TypeNode::Bool => out += "Bool",
                TypeNode::Opaque(name) => out += name,
                TypeNode::Variable(number) => out += &variable_name(*number, &opaque_names),
                TypeNode::Data(head) if head.notation == Notation::Tuple && head.arity == 0 => out += "Unit",
                TypeNode::Data(head) if head.notation == Notation::Void => out += "Void",
                TypeNode::Data(head) if head.notation == Notation::List => {
                    out.push('[');
                    tasks.push(Task::Text("]"));
                }
                TypeNode::Data(head) if layout.level >= Level::Applied => {
                    out += &format!("{}{}", head.name, layout.between)
                }
                TypeNode::Data(_) | TypeNode::Arrow => {}
            }
            if node.arity() > 0 {
                tasks.push(Task::Part(layout.last));
            }
            for _ in 1..node.arity() {
                tasks.extend([Task::Text(layout.between), Task::Part(layout.others)]);
            }
        }
        out
    }

    fn opaque_names(&self) -> FxHashSet<&str> {
        let mut names = FxHashSet::default();
        for node in self.0.iter() {
            if let TypeNode::Opaque(name) = node {
                names.insert(&**name);
            }
        }
        names
    }
}

/// `a` to `z`, then `a1` and so on, primed until it is none of `taken`.
fn variable_name(number: u32, taken: &FxHashSet<&str>) -> String {
    const LETTERS: u32 = 26;
    let letter = char::from(b'a' + (number % LETTERS) as u8);
    let mut name = match number / LETTERS {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    };
    while taken.contains(name.as_str()) {
        name.push('\'');
    }
    name
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled())
    }
}
