//! The `core` section: the program's items as core terms. Every later release reads this encoding.

use super::wire::{Read, Reader, Writer, malformed};
use pcf_syntax::*;
use std::sync::Arc;

const LANGUAGES: [Language; 2] = [Language::Pcf, Language::Lambda];

pub fn write(out: &mut Writer, program: &Program) {
    out.number(program.language as u8);
    out.number(u8::from(program.typed));
    out.list(&program.items, |out, item| {
        out.list(&item.name, Writer::name);
        out.span(item.span);
        // Children come before their parent, last first, so that a stack rebuilds the term.
        let nodes: Vec<&Term> = item.term.subterms().map(|(term, _)| term).collect();
        out.list(nodes.into_iter().rev(), write_node);
    });
    out.number(program.first_own);
    out.list(program.results.iter().copied(), Writer::number);
}

fn write_node(out: &mut Writer, term: &Term) {
    let mut tagged =
        |tag: u8, number: Option<u32>| [u32::from(tag)].into_iter().chain(number).for_each(|n| out.number(n));
    match term.kind() {
        Kind::Var(index) => tagged(0, Some(*index)),
        Kind::Free(_) => tagged(1, None),
        Kind::Global(item, _) => tagged(2, Some(*item)),
        Kind::Nat(_) => tagged(3, None),
        Kind::Bool(value) => tagged(4, Some(u32::from(*value))),
        Kind::Primitive(primitive) => tagged(5, Some(*primitive as u32)),
        Kind::Fun(..) => tagged(6, None),
        Kind::App(..) => tagged(7, None),
        Kind::Fix(..) => tagged(8, None),
        Kind::Let(..) => tagged(9, None),
        Kind::Binary(operator, ..) => tagged(10, Some(*operator as u32)),
        Kind::If(test, ..) => tagged(11, Some(*test as u32)),
    }
    match term.kind() {
        Kind::Free(name) => out.name(name),
        Kind::Nat(natural) => out.natural(natural),
        Kind::Fun(binder, _) | Kind::Fix(binder, _) | Kind::Let(binder, ..) => {
            out.name(&binder.name);
            out.span(binder.span);
            out.list(&binder.annotation, write_annotation);
        }
        _ => {}
    }
    out.span(term.span());
    out.list(term.ascriptions(), write_annotation);
}

fn write_annotation(out: &mut Writer, annotation: &Annotation) {
    out.span(annotation.span);
    out.list(annotation.ty.0.iter(), |out, node| match node {
        // Written types have no variables.
        TypeNode::Nat | TypeNode::Variable(_) => out.number(0),
        TypeNode::Bool => out.number(1),
        TypeNode::Arrow => out.number(2),
        TypeNode::Opaque(name) => {
            out.number(3);
            out.name(name);
        }
    });
}

pub fn read(mut input: Reader, earlier: Program) -> Read<Program> {
    let first = earlier.items.len();
    let mut program = Program { language: input.choice(&LANGUAGES)?, typed: input.flag()?, ..earlier };
    input.list(|input| {
        let (name, span) = (input.list(Reader::name)?.pop(), input.span()?);
        let term = read_term(input, &program, first)?;
        program.items.push(Item { name, span, term });
        Ok(())
    })?;
    let item = |input: &mut Reader| Ok(first + input.number::<usize>()?);
    (program.first_own, program.results) = (item(&mut input)?, input.list(item)?);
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
        let term = Term::new(kind, input.span()?);
        stack.push((input.list(read_annotation)?.into_iter().fold(term, Term::ascribe), depth + 1));
        Ok(())
    })?;
    match stack.pop() {
        Some((term, _)) if stack.is_empty() && term.reach() == 0 => Ok(term),
        _ => malformed("an item is not one well-scoped term"),
    }
}

fn read_kind(input: &mut Reader, program: &Program, first: usize, mut child: impl FnMut() -> Read<Term>) -> Read<Kind> {
    Ok(match input.number::<u8>()? {
        0 => Kind::Var(input.number::<u32>()?.min(u32::MAX / 2)),
        1 => Kind::Free(input.name()?),
        2 => match first + input.number::<usize>()? {
            item if item < program.items.len() => program.reference(item).kind().clone(),
            _ => return malformed("an item refers to a later one"),
        },
        3 => Kind::Nat(input.natural()?),
        4 => Kind::Bool(input.flag()?),
        5 => Kind::Primitive(input.choice(&Primitive::ALL)?),
        6 => Kind::Fun(read_binder(input)?, child()?),
        7 => Kind::App(child()?, child()?),
        8 => Kind::Fix(read_binder(input)?, child()?),
        9 => Kind::Let(read_binder(input)?, child()?, child()?),
        10 => Kind::Binary(input.choice(&Operator::ALL)?, child()?, child()?),
        11 => Kind::If(input.choice(&Test::ALL)?, child()?, child()?, child()?),
        _ => return malformed("a term is of an unknown kind"),
    })
}

fn read_binder(input: &mut Reader) -> Read<Arc<Binder>> {
    Ok(Arc::new(Binder { name: input.name()?, span: input.span()?, annotation: input.list(read_annotation)?.pop() }))
}

fn read_annotation(input: &mut Reader) -> Read<Annotation> {
    let span = input.span()?;
    let mut owed = 1usize;
    let nodes = input.list(|input| {
        let node = match input.choice(&[0, 1, 2, 3])? {
            0 => TypeNode::Nat,
            1 => TypeNode::Bool,
            2 => TypeNode::Arrow,
            _ => TypeNode::Opaque(input.name()?),
        };
        let Some(rest) = owed.checked_sub(1) else { return malformed("a type has parts left over") };
        owed = rest + if node == TypeNode::Arrow { 2 } else { 0 };
        Ok(node)
    })?;
    if owed == 0 { Ok(Annotation { ty: Type(nodes.into()), span }) } else { malformed("a type lacks a part") }
}
