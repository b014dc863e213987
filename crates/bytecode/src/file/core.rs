//! The `core` section: the program's items as core terms. Every later release reads this encoding.

use super::data::{read_constructor, read_type, write_constructor, write_type};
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
    pub const CONSTRUCT: u8 = 12;
    pub const CASE: u8 = 13;
    pub const PRINT: u8 = 14;
    /// A `fun` that costs nothing to apply.
    pub const FREE_FUN: u8 = 15;
    /// A `GLOBAL` for a later item, with its name.
    pub const LATER: u8 = 16;
}

/// The same for a node of a pattern.
mod pattern_tag {
    pub const ANY: u8 = 0;
    pub const BIND: u8 = 1;
    pub const NAT: u8 = 2;
    pub const BOOL: u8 = 3;
    pub const CONSTRUCT: u8 = 4;
}

fn casings() -> Vec<Casing> {
    [Casing::Written, Casing::Member].into_iter().chain(Selector::ALL.map(Casing::Selector)).collect()
}

pub fn write(out: &mut Writer, program: &Program) {
    out.choice(&LANGUAGES, &program.language);
    out.flag(program.typed);
    out.list(program.items.iter().enumerate(), |out, (own, item)| {
        out.list(&item.name, Writer::name);
        out.span(item.span);
        // Children come before their parent, last first, so that a stack rebuilds the term.
        let nodes: Vec<&Term> = item.term.subterms().collect();
        out.list(nodes.into_iter().rev(), |out, node| write_node(out, node, own));
    });
    out.number(program.first_own);
    out.list(program.results.iter().copied(), Writer::number);
}

fn write_node(out: &mut Writer, term: &Term, own_item: usize) {
    match term.kind() {
        Kind::Global(item, name) if *item as usize > own_item => {
            out.number(tag::LATER);
            out.number(*item);
            out.name(name);
        }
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
            out.number(if binder.is_free { tag::FREE_FUN } else { tag::FUN });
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
        Kind::Construct(constructor, _) => {
            out.number(tag::CONSTRUCT);
            write_constructor(out, constructor);
        }
        Kind::Case(casing, _, arms) => {
            out.number(tag::CASE);
            out.choice(&casings(), casing);
            out.list(arms.iter(), |out, arm| write_pattern(out, &arm.pattern));
        }
        Kind::Print(text, _) => {
            out.number(tag::PRINT);
            out.blob(text.as_bytes());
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
    write_type(out, &annotation.ty);
}

fn write_pattern(out: &mut Writer, pattern: &Pattern) {
    out.list(&pattern.nodes, |out, node| match node {
        PatternNode::Any => out.number(pattern_tag::ANY),
        PatternNode::Bind => out.number(pattern_tag::BIND),
        PatternNode::Nat(natural) => {
            out.number(pattern_tag::NAT);
            out.natural(natural);
        }
        PatternNode::Bool(value) => {
            out.number(pattern_tag::BOOL);
            out.flag(*value);
        }
        PatternNode::Construct(constructor) => {
            out.number(pattern_tag::CONSTRUCT);
            write_constructor(out, constructor);
        }
    });
    for binder in &pattern.binders {
        write_binder(out, binder);
    }
    out.span(pattern.span);
}

pub fn read(mut input: Reader, earlier: Program) -> Read<Program> {
    let first = earlier.items.len();
    let mut program = Program { language: input.choice(&LANGUAGES)?, typed: input.flag()?, ..earlier };
    input.list(|input| {
        let name = input.list(Reader::name)?.pop();
        let span = input.span()?;
        let term = read_term(input, &mut program, first)?;
        program.items.push(Item { name, span, term });
        Ok(())
    })?;
    let item = |input: &mut Reader| Ok(first + input.number::<usize>()?);
    program.first_own = item(&mut input)?;
    program.results = input.list(item)?;
    if program.first_own > program.items.len() || program.results.iter().any(|&item| item >= program.items.len()) {
        return malformed("a result is not an item");
    }
    let count = program.items.len();
    if program.looks_ahead && (first..count).any(|item| program.mentioned_by(item).any(|used| used >= count)) {
        return malformed("an item refers to one that is missing");
    }
    program.data.extend_from_slice(input.declared);
    input.finish(program)
}

/// `first` is the position in `program` of the file's first item.
fn read_term(input: &mut Reader, program: &mut Program, first: usize) -> Read<Term> {
    // Finished subterms, each with its depth.
    let mut stack: Vec<(Term, usize)> = Vec::new();
    input.list(|input| {
        let mut depth = 0;
        let kind = read_kind(input, program, first, || {
            let Some((child, its_depth)) = stack.pop() else { return malformed("a term lacks a part") };
            depth = its_depth.max(depth);
            Ok(child)
        })?;
        program.has_local_groups |= matches!(kind, Kind::Case(Casing::Member, ..));
        program.prints |= matches!(kind, Kind::Print(..));
        program.looks_ahead |= matches!(kind, Kind::Global(item, _) if item as usize > program.items.len());
        let is_pure = matches!(
            kind,
            Kind::Var(_)
                | Kind::Free(_)
                | Kind::Global(..)
                | Kind::Fun(..)
                | Kind::App(..)
                | Kind::Fix(..)
                | Kind::Let(..)
        );
        // The predefined `fix`, equations and groups add some levels to what the resolver counts.
        if depth > 2 * limits::TERM_DEPTH || (program.language == Language::Lambda && !is_pure) {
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
        tag::FREE_FUN => {
            Kind::Fun(Arc::new(Binder { is_free: true, ..Arc::unwrap_or_clone(read_binder(input)?) }), child()?)
        }
        tag::LATER => match u32::try_from(first + input.number::<usize>()?) {
            Ok(item) if item as usize > program.items.len() => Kind::Global(item, input.name()?),
            _ => return malformed("an item is not where it is said to be"),
        },
        tag::CONSTRUCT => {
            let constructor = read_constructor(input)?;
            let fields = (0..constructor.arity()).map(|_| child()).collect::<Read<_>>()?;
            Kind::Construct(constructor, fields)
        }
        tag::CASE => {
            let (casing, subject) = (input.choice(&casings())?, child()?);
            Kind::Case(
                casing,
                subject,
                input.list(|input| Ok(Arm { pattern: read_pattern(input)?, body: child()? }))?.into(),
            )
        }
        tag::PRINT => Kind::Print(input.text()?.into(), child()?),
        _ => return malformed("a term is of an unknown kind"),
    })
}

fn read_binder(input: &mut Reader) -> Read<Arc<Binder>> {
    Ok(Arc::new(Binder {
        name: input.name()?,
        span: input.span()?,
        annotation: input.list(read_annotation)?.pop(),
        is_free: false,
        head: Head::default(),
    }))
}

fn read_annotation(input: &mut Reader) -> Read<Annotation> {
    let span = input.span()?;
    Ok(Annotation { ty: read_type(input)?, span })
}

fn read_pattern(input: &mut Reader) -> Read<Arc<Pattern>> {
    let node = |input: &mut Reader| match input.number::<u8>()? {
        pattern_tag::ANY => Ok(PatternNode::Any),
        pattern_tag::BIND => Ok(PatternNode::Bind),
        pattern_tag::NAT => input.natural().map(PatternNode::Nat),
        pattern_tag::BOOL => input.flag().map(PatternNode::Bool),
        pattern_tag::CONSTRUCT => read_constructor(input).map(PatternNode::Construct),
        _ => malformed("a pattern is of an unknown kind"),
    };
    let nodes = input.tree(node, PatternNode::arity)?;
    let binders =
        nodes.iter().filter(|node| **node == PatternNode::Bind).map(|_| read_binder(input)).collect::<Read<_>>()?;
    Ok(Arc::new(Pattern { nodes, binders, span: input.span()? }))
}
