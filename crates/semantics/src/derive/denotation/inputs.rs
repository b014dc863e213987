//! What a function is tabulated on.

use pcf_syntax::{Kind, Name, Natural, Operator, Term, Type, TypeNode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Nat,
    Bool,
    /// A function or data, which no table can list.
    Other,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub domain: Domain,
}

#[derive(Clone, Copy)]
pub enum Input {
    Undefined,
    Nat(u32),
    Bool(bool),
}

impl Input {
    /// ⊥ fails at once, which tells it from a computation that is merely long.
    pub fn term(self) -> Term {
        match self {
            Input::Undefined => Kind::Binary(Operator::Divide, Input::Nat(1).term(), Input::Nat(0).term()).into(),
            Input::Nat(n) => Kind::Nat(Natural::from(n)).into(),
            Input::Bool(holds) => Kind::Bool(holds).into(),
        }
    }
}

impl std::fmt::Display for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Input::Undefined => f.write_str(super::UNDEFINED),
            Input::Nat(n) => n.fmt(f),
            Input::Bool(holds) => holds.fmt(f),
        }
    }
}

/// One for each arrow of the type. An untyped function is taken to be on naturals.
pub fn parameters(function: &Term, ty: Option<Type>) -> Vec<Parameter> {
    let names = written_parameters(function);
    let domains = ty.map_or_else(|| vec![Domain::Nat; names.len()], |ty| domains(&ty));
    let name = |index: usize| names.get(index).cloned().unwrap_or_else(|| format!("x{}", index + 1).into());
    domains.into_iter().enumerate().map(|(index, domain)| Parameter { name: name(index), domain }).collect()
}

fn domains(ty: &Type) -> Vec<Domain> {
    let mut domains = Vec::new();
    let mut rest = &ty.0[..];
    while let [TypeNode::Arrow, after @ ..] = rest {
        domains.push(match after[0] {
            TypeNode::Nat | TypeNode::Variable(_) => Domain::Nat,
            TypeNode::Bool => Domain::Bool,
            TypeNode::Arrow | TypeNode::Data(_) | TypeNode::Opaque(_) => Domain::Other,
        });
        rest = &after[TypeNode::length_of_first(after)..];
    }
    domains
}

/// Past any `let`s between them.
fn written_parameters(mut body: &Term) -> Vec<Name> {
    let mut names = Vec::new();
    loop {
        body = match body.kind() {
            Kind::Fun(binder, inner) => {
                names.push(binder.name.clone());
                inner
            }
            Kind::Let(_, _, inner) | Kind::Fix(_, inner) => inner,
            _ => return names,
        };
    }
}

/// Every tuple of inputs; the more parameters, the smaller the numbers. `None` if there are too many.
pub fn tuples(parameters: &[Parameter], reach: u32, with_undefined: bool) -> Option<Vec<Vec<Input>>> {
    let largest = match parameters.len() {
        0 | 1 => reach,
        2 => 2,
        3 | 4 => 1,
        _ => return None,
    };
    let mut tuples = vec![Vec::new()];
    for parameter in parameters {
        let mut inputs = Vec::from_iter(with_undefined.then_some(Input::Undefined));
        match parameter.domain {
            Domain::Bool => inputs.extend([true, false].map(Input::Bool)),
            Domain::Nat | Domain::Other => inputs.extend((0..=largest).map(Input::Nat)),
        }
        tuples = tuples.iter().flat_map(|tuple| inputs.iter().map(|input| [&tuple[..], &[*input]].concat())).collect();
    }
    Some(tuples)
}
