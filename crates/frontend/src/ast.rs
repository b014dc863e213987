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
    /// Only sugar makes one: `true` is a name, which can be redefined.
    Bool(bool),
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
    Where(&'a Expr<'a>, &'a [&'a Binding<'a>]),
    Substitute(&'a Expr<'a>, &'a Substitution<'a>),
    /// `f^3`, with the digits of its exponent.
    Power(&'a Expr<'a>, &'a str),
}

/// `[variable := value]`
#[derive(Clone, Copy, Debug)]
pub struct Substitution<'a> {
    pub variable: Ident<'a>,
    pub value: &'a Expr<'a>,
    /// Written `[value/variable]`, which some books write the other way round.
    pub has_slash: bool,
    pub span: Span,
}

/// The name of a binder that de Bruijn indices refer to.
pub const NAMELESS: &str = "";

impl<'a> Expr<'a> {
    /// Every name in the term, whether or not the term binds it.
    pub fn names(&'a self) -> Vec<&'a str> {
        let mut names = Vec::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match expr.form {
                Form::Name(name) => names.push(name),
                Form::Number(_) | Form::Bool(_) | Form::FixFunction => {}
                Form::Fun(_, inner) | Form::Fix(_, inner) | Form::Ascribe(inner, _) | Form::Power(inner, _) => {
                    pending.push(inner)
                }
                Form::App(a, b) | Form::Binary(_, a, b) => pending.extend([a, b]),
                Form::Let(binding, body) => pending.extend([binding.body, body]),
                Form::If(_, subject, yes, no) => pending.extend([subject, yes, no]),
                Form::Where(subject, bindings) => {
                    pending.push(subject);
                    pending.extend(bindings.iter().map(|binding| binding.body));
                }
                Form::Substitute(subject, substitution) => pending.extend([subject, substitution.value]),
            }
        }
        names
    }
}

impl Binding<'_> {
    pub fn is_function(&self) -> bool {
        let value = if let Form::Where(subject, _) = self.body.form { subject } else { self.body };
        !self.parameters.is_empty() || matches!(value.form, Form::Fun(..))
    }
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
    /// If the body mentions the name and nothing earlier has it. At a prompt, an earlier function does not count.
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
