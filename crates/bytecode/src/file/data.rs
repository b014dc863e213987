//! The `data` section, which has the declared types, and how the other sections write types and constructors.

use super::wire::{Read, Reader, Writer, malformed};
use pcf_syntax::{Constructor, DataType, Notation, Type, TypeName, TypeNode, Variant, limits};
use std::sync::Arc;

/// A released number never changes.
const NOTATIONS: [Notation; 5] = [Notation::Declared, Notation::Tuple, Notation::Sum, Notation::List, Notation::Void];

/// What a node of a type starts with.
mod tag {
    pub const NAT: u8 = 0;
    pub const BOOL: u8 = 1;
    pub const ARROW: u8 = 2;
    pub const OPAQUE: u8 = 3;
    pub const VARIABLE: u8 = 4;
    pub const DATA: u8 = 5;
}

pub fn write(out: &mut Writer, declared: &[Arc<DataType>]) {
    out.list(declared, |out, data| {
        write_head(out, &data.head);
        out.list(&data.variants, |out, variant| {
            out.name(&variant.name);
            out.list(&variant.fields, write_type);
        });
    });
}

pub fn read(mut input: Reader) -> Read<Vec<Arc<DataType>>> {
    let declared = input.list(|input| {
        let head = read_head(input)?;
        let variants = input.list(|input| Ok(Variant { name: input.name()?, fields: input.list(read_type)? }))?;
        if head.notation != Notation::Declared || variants.iter().any(|variant| variant.fields.len() > limits::FIELDS) {
            return malformed("a data type is not one that source could give");
        }
        Ok(Arc::new(DataType { head, variants }))
    })?;
    input.finish(declared)
}

fn write_head(out: &mut Writer, head: &TypeName) {
    out.choice(&NOTATIONS, &head.notation);
    out.number(head.arity);
    if head.notation == Notation::Declared {
        out.name(&head.name);
        out.span(head.origin);
    }
}

fn read_head(input: &mut Reader) -> Read<Arc<TypeName>> {
    let notation = input.choice(&NOTATIONS)?;
    let arity = read_width(input)?;
    match built_in(notation, arity) {
        Some(data) => Ok(data.head.clone()),
        None => Ok(Arc::new(TypeName { name: input.name()?, origin: input.span()?, arity: arity as u32, notation })),
    }
}

fn read_width(input: &mut Reader) -> Read<usize> {
    let width = input.number()?;
    if width <= limits::FIELDS { Ok(width) } else { malformed("a data type is too wide") }
}

fn built_in(notation: Notation, width: usize) -> Option<Arc<DataType>> {
    match notation {
        Notation::Declared => None,
        Notation::Tuple => Some(DataType::tuple(width)),
        Notation::Sum => Some(DataType::sum()),
        Notation::List => Some(DataType::list()),
        Notation::Void => Some(DataType::void()),
    }
}

/// Its notation; its type's place among those declared, or else its number of fields; and its place in its type.
pub fn write_constructor(out: &mut Writer, constructor: &Constructor) {
    out.choice(&NOTATIONS, &constructor.notation());
    let place = out.declared.get(&Arc::as_ptr(constructor.data()).addr()).copied();
    out.number(place.unwrap_or(constructor.arity()));
    out.number(constructor.index());
}

pub fn read_constructor(input: &mut Reader) -> Read<Constructor> {
    let data = match input.choice(&NOTATIONS)? {
        Notation::Declared => input.declared.get(input.number::<usize>()?).cloned(),
        notation => built_in(notation, read_width(input)?),
    };
    match (data, input.number()?) {
        (Some(data), index) if index < data.variants.len() => Ok(data.constructor(index)),
        _ => malformed("a constructor is missing"),
    }
}

pub fn write_type(out: &mut Writer, ty: &Type) {
    out.list(ty.0.iter(), |out, node| match node {
        TypeNode::Nat => out.number(tag::NAT),
        TypeNode::Bool => out.number(tag::BOOL),
        TypeNode::Arrow => out.number(tag::ARROW),
        TypeNode::Opaque(name) => {
            out.number(tag::OPAQUE);
            out.name(name);
        }
        TypeNode::Variable(number) => {
            out.number(tag::VARIABLE);
            out.number(*number);
        }
        TypeNode::Data(head) => {
            out.number(tag::DATA);
            write_head(out, head);
        }
    });
}

pub fn read_type(input: &mut Reader) -> Read<Type> {
    let node = |input: &mut Reader| match input.number::<u8>()? {
        tag::NAT => Ok(TypeNode::Nat),
        tag::BOOL => Ok(TypeNode::Bool),
        tag::ARROW => Ok(TypeNode::Arrow),
        tag::OPAQUE => input.name().map(TypeNode::Opaque),
        tag::VARIABLE => input.number().map(TypeNode::Variable),
        tag::DATA => read_head(input).map(TypeNode::Data),
        _ => malformed("a type is of an unknown kind"),
    };
    Ok(Type(input.tree(node, TypeNode::arity)?.into()))
}
