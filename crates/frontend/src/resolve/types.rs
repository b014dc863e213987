//! Written types, with their aliases expanded, and the declarations of data types.

use super::Resolver;
use crate::ast::{Declaration, Ident, Item, TypeExpr};
use crate::infer::is_type_variable;
use pcf_syntax::{Annotation, DataType, Diagnostic, Notation, Type, TypeName, TypeNode, Variant, limits, plural};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What a type's name stands for.
#[derive(Clone, Debug)]
pub enum NamedType {
    Alias(Type),
    Data(Arc<TypeName>),
}

enum Part<'t, 'a> {
    Written(&'t TypeExpr<'a>),
    Node(TypeNode),
}

fn head_of(declaration: &Declaration) -> Arc<TypeName> {
    let Declaration { name, parameters, .. } = declaration;
    Arc::new(TypeName {
        name: name.text.into(),
        origin: name.span,
        arity: parameters.len() as u32,
        notation: Notation::Declared,
    })
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn alias(&mut self, name: Ident<'a>, ty: &TypeExpr<'a>) {
        let ty = self.annotation(ty).ty;
        self.top.types.insert(name.text.into(), NamedType::Alias(ty));
    }

    /// The fields of a declaration may name a type that is declared later, so those names come into scope with it.
    pub(super) fn declare_data(&mut self, declaration: &Declaration<'a>) {
        if !std::mem::replace(&mut self.has_data, true) {
            for item in self.file {
                if let Item::Data(later) = item {
                    self.top.types.entry(later.name.text.into()).or_insert_with(|| NamedType::Data(head_of(later)));
                }
            }
        }
        let head = head_of(declaration);
        self.top.types.insert(head.name.clone(), NamedType::Data(head.clone()));
        self.refuse_repeats(declaration.parameters.iter().copied(), "this declaration");
        self.refuse_repeats(declaration.variants.iter().map(|(name, _)| *name), "this declaration");
        let mut variants = Vec::new();
        for (name, fields) in declaration.variants {
            self.check_width(fields.len(), name.span);
            let fields = fields.iter().map(|field| self.field(field, declaration)).collect();
            variants.push(Variant { name: self.intern(name.text), fields });
        }
        let data = Arc::new(DataType { head, variants });
        self.program.data.push(data);
        self.top.declare_data(self.program);
    }

    fn field(&mut self, written: &TypeExpr<'a>, declaration: &Declaration<'a>) -> Type {
        let mut nodes = self.type_nodes(written, declaration.parameters);
        for node in &mut nodes {
            if let TypeNode::Opaque(name) = node
                && is_type_variable(name)
            {
                let error = Diagnostic::error(format!("`{name}` is no parameter of this type"))
                    .at(written.span(), "it is used here");
                self.report(error.hint(format!("write `data {} {name} = …`", declaration.name.text)));
                *node = TypeNode::Nat;
            }
        }
        Type(nodes.into())
    }

    /// Says whether it found one.
    pub(super) fn refuse_repeats(&mut self, mut names: impl Iterator<Item = Ident<'a>>, whole: &str) -> bool {
        let mut seen = FxHashSet::default();
        let Some(name) = names.find(|name| !seen.insert(name.text)) else { return false };
        let error =
            Diagnostic::error(format!("`{}` stands twice in {whole}", name.text)).at(name.span, "the second time");
        self.report(error.hint("give each its own name; to ask whether two numbers are equal, use `==`"));
        true
    }

    #[inline(never)]
    pub(super) fn annotation(&mut self, written: &TypeExpr<'a>) -> Annotation {
        Annotation { ty: Type(self.type_nodes(written, &[]).into()), span: written.span() }
    }

    fn type_nodes(&mut self, written: &TypeExpr<'a>, parameters: &[Ident]) -> Vec<TypeNode> {
        let mut nodes = Vec::new();
        let mut pending = vec![Part::Written(written)];
        while let Some(next) = pending.pop() {
            match next {
                Part::Node(node) => nodes.push(node),
                Part::Written(TypeExpr::Arrows(parts, _)) => to_the_right(TypeNode::Arrow, parts, &mut pending),
                Part::Written(TypeExpr::Data(Notation::Sum, parts, _)) => {
                    to_the_right(TypeNode::Data(DataType::sum().head.clone()), parts, &mut pending)
                }
                Part::Written(TypeExpr::Data(notation, parts, _)) => {
                    let data =
                        if *notation == Notation::List { DataType::list() } else { DataType::tuple(parts.len()) };
                    nodes.push(TypeNode::Data(data.head.clone()));
                    pending.extend(parts.iter().rev().map(|part| Part::Written(part)));
                }
                Part::Written(TypeExpr::Name(name)) => match parameters.iter().position(|it| it.text == name.text) {
                    Some(number) => nodes.push(TypeNode::Variable(number as u32)),
                    None => nodes.extend(self.named_type(*name, 0).unwrap_or(vec![TypeNode::Nat])),
                },
                Part::Written(TypeExpr::Applied(name, arguments, _)) => match self.named_type(*name, arguments.len()) {
                    Some(head) => {
                        nodes.extend(head);
                        pending.extend(arguments.iter().rev().map(|argument| Part::Written(argument)));
                    }
                    None => nodes.push(TypeNode::Nat),
                },
            }
            if nodes.len() > limits::TYPE_SIZE {
                self.report(crate::infer::too_large(written.span()));
                return vec![TypeNode::Nat];
            }
        }
        nodes
    }

    /// The nodes that stand before the arguments. `None` if it takes another number of them, which is reported.
    fn named_type(&mut self, name: Ident<'a>, given: usize) -> Option<Vec<TypeNode>> {
        let data = |data: Arc<DataType>| (vec![TypeNode::Data(data.head.clone())], data.head.arity as usize);
        let (nodes, arity) = match (self.top.types.get(name.text), name.text) {
            (Some(NamedType::Alias(alias)), _) => (alias.0.to_vec(), 0),
            (Some(NamedType::Data(head)), _) => (vec![TypeNode::Data(head.clone())], head.arity as usize),
            (None, "Nat" | "nat" | "ℕ") => (vec![TypeNode::Nat], 0),
            (None, "Bool" | "bool") => (vec![TypeNode::Bool], 0),
            (None, "Unit" | "⊤") => data(DataType::tuple(0)),
            (None, "Void" | "⊥") => data(DataType::void()),
            // By itself it is an opaque type, like any other name.
            (None, "List") if given > 0 => data(DataType::list()),
            (None, text) => (vec![TypeNode::Opaque(self.intern(text))], 0),
        };
        if given == arity {
            return Some(nodes);
        }
        let title = format!("the type `{}` takes {}, but has {given}", name.text, plural(arity as u64, "argument"));
        let hint =
            "a type with arguments needs parentheses as a field, as in `Node (Tree a)`; `data` declares a new one";
        self.report(Diagnostic::error(title).at(name.span, "here").hint(hint));
        None
    }
}

/// `T₁ ∘ (T₂ ∘ …)`
fn to_the_right<'t, 'a>(sign: TypeNode, parts: &'t [&'a TypeExpr<'a>], pending: &mut Vec<Part<'t, 'a>>) {
    for (from_end, part) in parts.iter().rev().enumerate() {
        pending.push(Part::Written(part));
        if from_end > 0 {
            pending.push(Part::Node(sign.clone()));
        }
    }
}
