//! Data types. Tuples, sums and lists are declared here just as a program declares its own; only their notation is
//! special.

use crate::{Name, Span, Type, TypeNode};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

/// How a data type and its constructors are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    Declared,
    /// Of any width; `Unit` has none.
    Tuple,
    Sum,
    List,
    Void,
}

/// The name of a data type, which stands before its arguments in a [`Type`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeName {
    pub name: Name,
    /// Tells apart two declarations of one name.
    pub origin: Span,
    pub arity: u32,
    pub notation: Notation,
}

#[derive(Debug)]
pub struct DataType {
    pub head: Arc<TypeName>,
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    /// The type's parameters are the variables, from 0.
    pub fields: Vec<Type>,
}

/// Two are equal if they are spelled and placed alike, so that the results of two programs can be compared.
#[derive(Clone, Debug)]
pub struct Constructor(Arc<(Arc<DataType>, usize)>);

fn built_in(name: &str, notation: Notation, arity: u32) -> Arc<TypeName> {
    Arc::new(TypeName { name: name.into(), origin: Span::NONE, arity, notation })
}

fn variant(name: &str, fields: impl IntoIterator<Item = Vec<TypeNode>>) -> Variant {
    Variant { name: name.into(), fields: fields.into_iter().map(|nodes| Type(nodes.into())).collect() }
}

fn parameter(number: u32) -> Vec<TypeNode> {
    vec![TypeNode::Variable(number)]
}

static LIST: LazyLock<Arc<DataType>> = LazyLock::new(|| {
    let head = built_in("List", Notation::List, 1);
    let rest = vec![TypeNode::Data(head.clone()), TypeNode::Variable(0)];
    Arc::new(DataType { head, variants: vec![variant("[]", []), variant("::", [parameter(0), rest])] })
});

static SUM: LazyLock<Arc<DataType>> = LazyLock::new(|| {
    let variants = vec![variant("left", [parameter(0)]), variant("right", [parameter(1)])];
    Arc::new(DataType { head: built_in("+", Notation::Sum, 2), variants })
});

impl DataType {
    pub fn list() -> Arc<DataType> {
        LIST.clone()
    }

    pub fn sum() -> Arc<DataType> {
        SUM.clone()
    }

    pub fn void() -> Arc<DataType> {
        Arc::new(DataType { head: built_in("Void", Notation::Void, 0), variants: Vec::new() })
    }

    pub fn tuple(width: usize) -> Arc<DataType> {
        let head = built_in(if width == 0 { "Unit" } else { "*" }, Notation::Tuple, width as u32);
        let name = format!("({})", ",".repeat(width.saturating_sub(1)));
        Arc::new(DataType { head, variants: vec![variant(&name, (0..width as u32).map(parameter))] })
    }

    pub fn constructor(self: &Arc<Self>, index: usize) -> Constructor {
        Constructor(Arc::new((self.clone(), index)))
    }

    pub fn constructors(self: &Arc<Self>) -> impl Iterator<Item = Constructor> {
        (0..self.variants.len()).map(|index| self.constructor(index))
    }
}

impl Constructor {
    pub fn nil() -> Constructor {
        LIST.constructor(0)
    }

    pub fn cons() -> Constructor {
        LIST.constructor(1)
    }

    pub fn tuple(width: usize) -> Constructor {
        DataType::tuple(width).constructor(0)
    }

    pub fn data(&self) -> &Arc<DataType> {
        &self.0.0
    }

    /// Among those of its type.
    pub fn index(&self) -> usize {
        self.0.1
    }

    pub fn name(&self) -> &Name {
        &self.data().variants[self.index()].name
    }

    pub fn fields(&self) -> &[Type] {
        &self.data().variants[self.index()].fields
    }

    pub fn arity(&self) -> usize {
        self.fields().len()
    }

    pub fn notation(&self) -> Notation {
        self.data().head.notation
    }

    pub fn is_cons(&self) -> bool {
        self.notation() == Notation::List && self.arity() > 0
    }

    pub fn is_nil(&self) -> bool {
        self.notation() == Notation::List && self.arity() == 0
    }

    fn key(&self) -> (usize, usize, &Name) {
        (self.index(), self.arity(), self.name())
    }
}

impl PartialEq for Constructor {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Constructor {}

impl Hash for Constructor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
