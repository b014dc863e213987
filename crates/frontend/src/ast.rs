//! The program as written, in an arena. It lives only until names are resolved.

use pcf_syntax::{Head, Notation, Operator, Span, Test};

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
    Tuple(&'a [&'a Expr<'a>]),
    List(&'a [&'a Expr<'a>]),
    Cons(&'a Expr<'a>, &'a Expr<'a>),
    /// `x : xs`, which is an annotation after all if `xs` is no variable.
    Colon(&'a Expr<'a>, &'a Expr<'a>),
    Case(&'a Expr<'a>, &'a [Arm<'a>]),
    /// The function that some equations define together.
    Equations(&'a [&'a Binding<'a>]),
    /// `print "text"`, with the quotation marks.
    Print(&'a str),
}

/// A pattern has the form of the term that it looks like.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    pub pattern: &'a Expr<'a>,
    pub body: &'a Expr<'a>,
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
                Form::Number(_) | Form::Bool(_) | Form::FixFunction | Form::Print(_) => {}
                Form::Tuple(parts) | Form::List(parts) => pending.extend(parts),
                Form::Case(subject, arms) => pending.extend(arms.iter().map(|arm| arm.body).chain([subject])),
                Form::Equations(equations) => pending.extend(equations.iter().map(|equation| equation.body)),
                Form::Fun(_, inner) | Form::Fix(_, inner) | Form::Ascribe(inner, _) | Form::Power(inner, _) => {
                    pending.push(inner)
                }
                Form::App(a, b) | Form::Binary(_, a, b) | Form::Cons(a, b) | Form::Colon(a, b) => {
                    pending.extend([a, b])
                }
                Form::Let(binding, body) => pending.extend(binding.members().map(|member| member.body).chain([body])),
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

    /// Of a pattern: the names that have no fields, in the written order.
    pub fn variables(&self) -> Vec<&'a str> {
        let mut names = Vec::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match expr.form {
                Form::Name(name) => names.push(name),
                Form::Ascribe(inner, _) => pending.push(inner),
                Form::Cons(first, rest) => pending.extend([rest, first]),
                Form::Tuple(parts) | Form::List(parts) => pending.extend(parts.iter().rev()),
                _ => pending.extend(expr.spine().1.into_iter().rev()),
            }
        }
        names
    }

    /// The head of an application and its arguments in order.
    pub fn spine(&self) -> (&Expr<'a>, Vec<&'a Expr<'a>>) {
        let mut head = self;
        let mut arguments = Vec::new();
        while let Form::App(function, argument) = head.form {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }
}

impl<'a> Binding<'a> {
    pub fn new(recursion: Recursion, name: Parameter<'a>, parameters: &'a [Parameter<'a>], body: &'a Expr<'a>) -> Self {
        Binding { recursion, name, parameters, result: None, body, others: &[] }
    }

    /// This definition, and those that `and` joins to it.
    pub fn members(&self) -> impl Iterator<Item = &Binding<'a>> {
        std::iter::once(self).chain(self.others.iter().copied())
    }
    pub fn is_function(&self) -> bool {
        let value = if let Form::Where(subject, _) = self.body.form { subject } else { self.body };
        !self.parameters.is_empty() || matches!(value.form, Form::Fun(..) | Form::Equations(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub name: Ident<'a>,
    pub ty: Option<&'a TypeExpr<'a>>,
    /// With one, the name is [`UNWRITTEN`].
    pub pattern: Option<&'a Expr<'a>>,
    pub head: Head,
}

/// The name of a variable that no text can mention.
pub const UNWRITTEN: &str = " ";

impl<'a> Parameter<'a> {
    pub fn plain(name: Ident<'a>) -> Self {
        Parameter { name, ty: None, pattern: None, head: Head::default() }
    }

    pub fn of_pattern(pattern: &'a Expr<'a>) -> Self {
        let span = pattern.span;
        match pattern.form {
            Form::Name(text) => Parameter::plain(Ident { text, span }),
            Form::Ascribe(inner, ty) => Parameter { ty: Some(ty), ..Parameter::of_pattern(inner) },
            _ => Parameter { pattern: Some(pattern), ..Parameter::plain(Ident { text: UNWRITTEN, span }) },
        }
    }
}

/// `name parameters : result = body`
#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub recursion: Recursion,
    pub name: Parameter<'a>,
    pub parameters: &'a [Parameter<'a>],
    pub result: Option<&'a TypeExpr<'a>>,
    pub body: &'a Expr<'a>,
    /// The definitions after each `and`.
    pub others: &'a [&'a Binding<'a>],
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
    /// `Tree a`
    Applied(Ident<'a>, &'a [&'a TypeExpr<'a>], Span),
    /// A tuple, a sum or a list of its parts.
    Data(Notation, &'a [&'a TypeExpr<'a>], Span),
}

impl TypeExpr<'_> {
    pub fn span(&self) -> Span {
        match self {
            TypeExpr::Name(name) => name.span,
            TypeExpr::Arrows(_, span) | TypeExpr::Applied(.., span) | TypeExpr::Data(.., span) => *span,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Term(&'a Expr<'a>),
    /// `context ⊢ term`
    Judgment(&'a [Parameter<'a>], &'a Expr<'a>),
    Definition(&'a Binding<'a>),
    Alias(Ident<'a>, &'a TypeExpr<'a>),
    Data(&'a Declaration<'a>),
}

/// `data name parameters = variants`
#[derive(Debug)]
pub struct Declaration<'a> {
    pub name: Ident<'a>,
    pub parameters: &'a [Ident<'a>],
    pub variants: &'a [(Ident<'a>, &'a [&'a TypeExpr<'a>])],
}
