//! The program as written, in an arena. It lives only until names are resolved.

use pcf_syntax::{Operator, Span, Test};

#[derive(Clone, Copy, Debug)]
pub struct Ident<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Form<'a> {
    Name(&'a str),
    Number(&'a str),
    Fun(&'a [Parameter<'a>], &'a Expr<'a>),
    /// The first parameter names the fixed point.
    Fix(&'a [Parameter<'a>], &'a Expr<'a>),
    /// `fix` with no parameters.
    FixFunction,
    App(&'a Expr<'a>, &'a Expr<'a>),
    Let(&'a Binding<'a>, &'a Expr<'a>),
    Binary(Operator, &'a Expr<'a>, &'a Expr<'a>),
    If(Test, &'a Expr<'a>, &'a Expr<'a>, &'a Expr<'a>),
    Ascribe(&'a Expr<'a>, &'a TypeExpr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub name: Ident<'a>,
    pub ty: Option<&'a TypeExpr<'a>>,
}

/// `name parameters : result = body`
#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub recursion: Recursion,
    pub name: Parameter<'a>,
    pub parameters: &'a [Parameter<'a>],
    pub result: Option<&'a TypeExpr<'a>>,
    pub body: &'a Expr<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    Never,
    Always,
    /// If the body mentions the name and nothing earlier has it.
    IfUnbound,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeExpr<'a> {
    Name(Ident<'a>),
    /// `T₁ -> … -> Tₙ`
    Arrows(&'a [&'a TypeExpr<'a>], Span),
}

impl TypeExpr<'_> {
    pub fn span(&self) -> Span {
        match self {
            TypeExpr::Name(name) => name.span,
            TypeExpr::Arrows(_, span) => *span,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Term(&'a Expr<'a>),
    Definition(&'a Binding<'a>),
    Alias(Ident<'a>, &'a TypeExpr<'a>),
}
