//! The `core` section: the program's items as core terms. Every later release reads this encoding.

use super::wire::{Read, Reader, Writer, malformed};
use pcf_syntax::*;
use std::sync::Arc;

const LANGUAGES: [Language; 2] = [Language::Pcf, Language::Lambda];

/// What a node of a term starts with. A released number never changes.
mod tag {
    pub const VAR: u8 = 0;
    pub const FREE: u8 = 1;
    pub const GLOBAL: u8 = 2;
    pub const NAT: u8 = 3;
    pub const BOOL: u8 = 4;
    pub const PRIMITIVE: u8 = 5;
    pub const FUN: u8 = 6;
    pub const APP: u8 = 7;
    pub const FIX: u8 = 8;
    pub const LET: u8 = 9;
    pub const BINARY: u8 = 10;
    pub const IF: u8 = 11;
}

/// The same for a node of a type.
mod type_tag {
    pub const NAT: u8 = 0;
    pub const BOOL: u8 = 1;
    pub const ARROW: u8 = 2;
    pub const OPAQUE: u8 = 3;
}

pub fn write(out: &mut Writer, program: &Program) {
    out.choice(&LANGUAGES, &program.language);
    out.flag(program.typed);
    out.list(&program.items, |out, item| {
        out.list(&item.name, Writer::name);
        out.span(item.span);
        // Children come before their parent, last first, so that a stack rebuilds the term.
        let nodes: Vec<&Term> = item.term.subterms().collect();
        out.list(nodes.into_iter().rev(), write_node);
    });
    out.number(program.first_own);
    out.list(program.results.iter().copied(), Writer::number);
}

fn write_node(out: &mut Writer, term: &Term) {
    match term.kind() {
        Kind::Var(index) => {
            out.number(tag::VAR);
            out.number(*index);
        }
        Kind::Free(name) => {
            out.number(tag::FREE);
            out.name(name);
        }
        Kind::Global(item, _) => {
            out.number(tag::GLOBAL);
            out.number(*item);
        }
        Kind::Nat(natural) => {
            out.number(tag::NAT);
            out.natural(natural);
        }
        Kind::Bool(value) => {
            out.number(tag::BOOL);
            out.flag(*value);
        }
        Kind::Primitive(primitive) => {
            out.number(tag::PRIMITIVE);
            out.choice(&Primitive::ALL, primitive);
        }
        Kind::Fun(binder, _) => {
            out.number(tag::FUN);
            write_binder(out, binder);
        }
        Kind::App(..) => out.number(tag::APP),
        Kind::Fix(binder, _) => {
            out.number(tag::FIX);
            write_binder(out, binder);
        }
        Kind::Let(binder, ..) => {
            out.number(tag::LET);
            write_binder(out, binder);
        }
        Kind::Binary(operator, ..) => {
            out.number(tag::BINARY);
            out.choice(&Operator::ALL, operator);
        }
        Kind::If(test, ..) => {
            out.number(tag::IF);
            out.choice(&Test::ALL, test);
        }
    }
    out.span(term.span());
    out.list(term.ascriptions(), write_annotation);
}

fn write_binder(out: &mut Writer, binder: &Binder) {
    out.name(&binder.name);
    out.span(binder.span);
    out.list(&binder.annotation, write_annotation);
}

fn write_annotation(out: &mut Writer, annotation: &Annotation) {
    out.span(annotation.span);
    out.list(annotation.ty.0.iter(), |out, node| match node {
        // Written types have no variables.
        TypeNode::Nat | TypeNode::Variable(_) => out.number(type_tag::NAT),
        TypeNode::Bool => out.number(type_tag::BOOL),
        TypeNode::Arrow => out.number(type_tag::ARROW),
        TypeNode::Opaque(name) => {
            out.number(type_tag::OPAQUE);
            out.name(name);
        }
    });
}

pub fn read(mut input: Reader, earlier: Program) -> Read<Program> {
    let first = earlier.items.len();
    let mut program = Program { language: input.choice(&LANGUAGES)?, typed: input.flag()?, ..earlier };
    input.list(|input| {
        let name = input.list(Reader::name)?.pop();
        let span = input.span()?;
        let term = read_term(input, &program, first)?;
        program.items.push(Item { name, span, term });
        Ok(())
    })?;
    let item = |input: &mut Reader| Ok(first + input.number::<usize>()?);
    program.first_own = item(&mut input)?;
    program.results = input.list(item)?;
    if program.first_own > program.items.len() || program.results.iter().any(|&item| item >= program.items.len()) {
        return malformed("a result is not an item");
    }
    input.finish(program)
}

/// `first` is the position in `program` of the file's first item.
fn read_term(input: &mut Reader, program: &Program, first: usize) -> Read<Term> {
    // Finished subterms, each with its depth.
    let mut stack: Vec<(Term, usize)> = Vec::new();
    input.list(|input| {
        let mut depth = 0;
        let kind = read_kind(input, program, first, || {
            let Some((child, its_depth)) = stack.pop() else { return malformed("a term lacks a part") };
            depth = its_depth.max(depth);
            Ok(child)
        })?;
        let is_pure =
            !matches!(kind, Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) | Kind::Binary(..) | Kind::If(..));
        // The predefined `fix` adds a few levels to what the resolver counts.
        if depth > limits::TERM_DEPTH + 8 || (program.language == Language::Lambda && !is_pure) {
            return malformed("a term is not one that source could give");
        }
        let mut term = Term::new(kind, input.span()?);
        for annotation in input.list(read_annotation)? {
            term = term.ascribe(annotation);
        }
        stack.push((term, depth + 1));
        Ok(())
    })?;
    match stack.pop() {
        Some((term, _)) if stack.is_empty() && term.reach() == 0 => Ok(term),
        _ => malformed("an item is not one well-scoped term"),
    }
}

fn read_kind(input: &mut Reader, program: &Program, first: usize, mut child: impl FnMut() -> Read<Term>) -> Read<Kind> {
    Ok(match input.number::<u8>()? {
        tag::VAR => Kind::Var(input.number::<u32>()?.min(u32::MAX / 2)),
        tag::FREE => Kind::Free(input.name()?),
        tag::GLOBAL => match first + input.number::<usize>()? {
            item if item < program.items.len() => program.reference(item).kind().clone(),
            _ => return malformed("an item refers to a later one"),
        },
        tag::NAT => Kind::Nat(input.natural()?),
        tag::BOOL => Kind::Bool(input.flag()?),
        tag::PRIMITIVE => Kind::Primitive(input.choice(&Primitive::ALL)?),
        tag::FUN => Kind::Fun(read_binder(input)?, child()?),
        tag::APP => Kind::App(child()?, child()?),
        tag::FIX => Kind::Fix(read_binder(input)?, child()?),
        tag::LET => Kind::Let(read_binder(input)?, child()?, child()?),
        tag::BINARY => Kind::Binary(input.choice(&Operator::ALL)?, child()?, child()?),
        tag::IF => Kind::If(input.choice(&Test::ALL)?, child()?, child()?, child()?),
        _ => return malformed("a term is of an unknown kind"),
    })
}

fn read_binder(input: &mut Reader) -> Read<Arc<Binder>> {
    Ok(Arc::new(Binder { name: input.name()?, span: input.span()?, annotation: input.list(read_annotation)?.pop() }))
}

fn read_annotation(input: &mut Reader) -> Read<Annotation> {
    let span = input.span()?;
    // The types that are still to come: the whole one, and then two for each arrow.
    let mut owed = 1usize;
    let nodes = input.list(|input| {
        let node = match input.number::<u8>()? {
            type_tag::NAT => TypeNode::Nat,
            type_tag::BOOL => TypeNode::Bool,
            type_tag::ARROW => TypeNode::Arrow,
            type_tag::OPAQUE => TypeNode::Opaque(input.name()?),
            _ => return malformed("a type is of an unknown kind"),
        };
        if owed == 0 {
            return malformed("a type has parts left over");
        }
        owed -= 1;
        if node == TypeNode::Arrow {
            owed += 2;
        }
        Ok(node)
    })?;
    if owed == 0 { Ok(Annotation { ty: Type(nodes.into()), span }) } else { malformed("a type lacks a part") }
}
