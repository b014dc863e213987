//! Random programs, as text. Names come from a small pool, so shadowing and capture are common.

mod data;

pub use data::DECLARATION;
use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Type {
    Nat,
    Bool,
    Arrow(Box<Type>, Box<Type>),
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Sum(Box<Type>, Box<Type>),
    Tree,
}

fn arrow(from: &Type, to: &Type) -> Type {
    Type::Arrow(Box::new(from.clone()), Box::new(to.clone()))
}

/// Both sides of the limits of an immediate, of a small natural and of a machine word.
const EDGES: [&str; 9] = [
    "4294967294",
    "4294967295",
    "4294967296",
    "2147483648",
    "2305843009213693952",
    "4611686018427387903",
    "4611686018427387904",
    "18446744073709551615",
    "340282366920938463463374607431768211456",
];
const NAMES: [&str; 10] = ["x", "y", "z", "f", "g", "n", "x1", "a", "b", "c"];

struct Generator {
    rng: Rng,
    scope: Vec<(String, Type)>,
    /// Whether a subterm is now and then of the wrong type.
    is_sloppy: bool,
    has_data: bool,
    prints: bool,
}

/// A well-typed program, whose result is usually a number. Two in three have data.
pub fn typed(seed: u64) -> String {
    Generator::new(seed).program()
}

pub fn untyped(seed: u64) -> String {
    Generator { is_sloppy: true, ..Generator::new(seed) }.program()
}

pub fn printing(seed: u64) -> String {
    Generator { prints: true, ..Generator::new(seed) }.program()
}

/// A function of some data, which its body is likely to take apart.
pub fn open(seed: u64) -> String {
    let mut generator = Generator { has_data: true, prints: seed.is_multiple_of(5), ..Generator::new(seed) };
    let ty = generator.data_type(2);
    let body = generator.under(&[("s", &ty), ("m", &Type::Nat)], |this| this.case("s", &ty, &Type::Nat, 2));
    format!("{DECLARATION}fun s m. {body}")
}

impl Generator {
    fn new(seed: u64) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            scope: Vec::new(),
            is_sloppy: false,
            has_data: !seed.is_multiple_of(3),
            prints: false,
        }
    }
    fn pick<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        texts[self.rng.usize(..texts.len())]
    }

    fn program(&mut self) -> String {
        let mut text = DECLARATION.to_owned();
        for index in 0..self.rng.usize(..4) {
            if self.has_data && self.rng.bool() {
                let (equations, ty) = self.equations(&format!("d{index}"));
                text += &equations;
                self.scope.push((format!("d{index}"), ty));
                continue;
            }
            let ty = self.ty(3);
            text += &format!("let d{index} = {};\n", self.term(&ty, 4));
            self.scope.push((format!("d{index}"), ty));
        }
        let ty = if self.rng.u8(..5) == 0 { self.ty(2) } else { Type::Nat };
        text + &self.term(&ty, 5)
    }

    fn ty(&mut self, depth: u32) -> Type {
        if self.has_data && depth > 0 && self.rng.u8(..3) == 0 {
            return self.data_type(depth);
        }
        match self.rng.u8(..if depth == 0 { 5 } else { 9 }) {
            0 => Type::Bool,
            1..5 => Type::Nat,
            _ => arrow(&self.ty(depth / 2), &self.ty(depth - 1)),
        }
    }

    fn under(&mut self, names: &[(&str, &Type)], build: impl FnOnce(&mut Self) -> String) -> String {
        self.scope.extend(names.iter().map(|(name, ty)| (name.to_string(), (*ty).clone())));
        let text = build(self);
        self.scope.truncate(self.scope.len() - names.len());
        text
    }

    fn term(&mut self, ty: &Type, depth: u32) -> String {
        let other = self.ty(2);
        let ty = if self.is_sloppy && self.rng.u8(..25) == 0 { &other } else { ty };
        let (name, Some(less)) = (self.pick(&NAMES), depth.checked_sub(1)) else { return self.leaf(ty, 0) };
        if self.prints && *ty == Type::Nat && self.rng.u8(..3) == 0 {
            return format!("(print \"{name}\" {})", self.term(ty, less));
        }
        if self.has_data && self.rng.u8(..5) == 0 {
            return self.elimination(ty, less);
        }
        match self.rng.u8(..40) {
            0..10 => self.leaf(ty, less),
            10..14 => format!("({} {})", self.term(&arrow(&other, ty), less), self.term(&other, less)),
            14..18 => format!(
                "(let {name} = {} in {})",
                self.term(&other, less),
                self.under(&[(name, &other)], |this| this.term(ty, less))
            ),
            18..21 => format!(
                "(ifz {} then {} else {})",
                self.term(&Type::Nat, less),
                self.term(ty, less),
                self.term(ty, less)
            ),
            21..24 => format!(
                "(if {} then {} else {})",
                self.term(&Type::Bool, less),
                self.term(ty, less),
                self.term(ty, less)
            ),
            24..28 => self.recursion(ty, less),
            28 => format!("(fix {name}. {})", self.under(&[(name, ty)], |this| this.term(ty, less))),
            29 if self.rng.bool() => self.wide(ty, less),
            _ => self.introduction(ty, less),
        }
    }

    /// A variable, applied to whatever brings it to the wanted type, or else the simplest term of that type.
    fn leaf(&mut self, ty: &Type, depth: u32) -> String {
        let mut uses: Vec<(String, Vec<Type>)> = Vec::new();
        for (index, (name, own)) in self.scope.iter().enumerate() {
            let mut rest = own;
            let mut parameters = Vec::new();
            while let (Type::Arrow(from, to), false) = (rest, rest == ty) {
                parameters.push((**from).clone());
                rest = to;
            }
            let is_visible = self.scope[index + 1..].iter().all(|inner| inner.0 != *name);
            if is_visible && rest == ty && (depth > 0 || parameters.is_empty()) {
                uses.push((name.clone(), parameters));
            }
        }
        if uses.is_empty() || self.rng.u8(..8) == 0 {
            return self.introduction(ty, 0);
        }
        let (name, parameters) = uses.swap_remove(self.rng.usize(..uses.len()));
        parameters.iter().fold(name, |text, parameter| format!("({text} {})", self.term(parameter, depth)))
    }

    fn introduction(&mut self, ty: &Type, depth: u32) -> String {
        let number = |this: &mut Self| this.term(&Type::Nat, depth);
        match ty {
            Type::Nat if depth == 0 && self.rng.u8(..8) == 0 => self.pick(&EDGES).to_owned(),
            Type::Nat if depth == 0 => self.rng.u8(..9).to_string(),
            Type::Nat => match self.rng.u8(..10) {
                0 => format!("({} {})", self.pick(&["succ", "pred"]), number(self)),
                1 | 2 => format!(
                    "({} {} {})",
                    number(self),
                    self.pick(&["/", "%", "*", "-"]),
                    self.pick(&["1", "2", "3", "7", "8", "1000", EDGES[0], EDGES[3]])
                ),
                _ => format!(
                    "({} {} {})",
                    number(self),
                    self.pick(&["+", "+", "+", "+", "-", "-", "*", "*", "/", "%"]),
                    number(self)
                ),
            },
            Type::Bool if depth == 0 => self.pick(&["true", "false"]).to_owned(),
            Type::Bool if self.rng.u8(..6) == 0 => format!("(iszero {})", number(self)),
            Type::Bool => {
                format!("({} {} {})", number(self), self.pick(&["==", "!=", "<", "<=", ">", ">="]), number(self))
            }
            _ if *ty == arrow(&Type::Nat, &Type::Nat) && self.rng.u8(..8) == 0 => {
                self.pick(&["succ", "pred"]).to_owned()
            }
            Type::List(_) | Type::Pair(..) | Type::Sum(..) | Type::Tree => self.construction(ty, depth),
            Type::Arrow(from, to) => {
                let name = self.pick(&NAMES);
                format!("(fun {name}. {})", self.under(&[(name, from)], |this| this.term(to, depth)))
            }
        }
    }

    /// A recursion that counts down: a loop with two accumulators, or one whose step uses the smaller result.
    fn recursion(&mut self, ty: &Type, depth: u32) -> String {
        let rounds = self.rng.u8(..7);
        let other = self.ty(1);
        let nat = &Type::Nat;
        if self.rng.bool() {
            let body = self.under(&[("k", nat), ("p", ty), ("q", &other)], |this| {
                format!(
                    "ifz k then {} else r (k - 1) {} {}",
                    this.leaf(ty, depth),
                    this.term(ty, depth),
                    this.leaf(&other, depth)
                )
            });
            return format!(
                "((fix r. fun k p q. {body}) {rounds} {} {})",
                self.term(ty, depth / 2),
                self.term(&other, depth / 2)
            );
        }
        let base = self.term(ty, depth / 2);
        let smaller = self.pick(&["r (k - 1)", "r (pred k)", "r (k / 2)"]);
        let step = self.under(&[("k", nat), ("p", ty)], |this| this.term(ty, depth));
        match self.rng.u8(..3) {
            0 => format!(
                "(fix (fun r k. ifz k then {} else let p = {smaller} in {step}) {rounds})",
                self.under(&[("k", nat)], |this| this.leaf(ty, 0))
            ),
            1 => format!(
                "(let base = {base} in (fix r. let one = 1 in fun k. if k < one then base else (fun p. {step}) ({smaller})) {rounds})"
            ),
            _ => format!(
                "(let base = {base} in let F = fun r k. ifz k then base else let p = {smaller} in {step} in fix F {rounds})"
            ),
        }
    }

    /// More parameters than one call passes, or more live variables than the machine tracks.
    fn wide(&mut self, ty: &Type, depth: u32) -> String {
        let names: Vec<String> =
            (0..self.pick(&["9", "17", "70"]).parse().unwrap()).map(|index: u32| format!("w{index}")).collect();
        let arguments: Vec<String> = names.iter().map(|_| self.term(&Type::Nat, 1)).collect();
        let scope: Vec<(&str, &Type)> = names.iter().map(|name| (name.as_str(), &Type::Nat)).collect();
        let body = self.under(&scope, |this| {
            format!("ifz {} then {} else {}", names.join(" + "), this.leaf(ty, 0), this.term(ty, depth))
        });
        format!("((fun {}. {body}) {})", names.join(" "), arguments.join(" "))
    }
}

/// A pure term, which may have free variables and, with `has_lets`, local and recursive definitions.
pub fn lambda(seed: u64, has_lets: bool) -> String {
    fn term(rng: &mut Rng, depth: u32, has_lets: bool) -> String {
        let name = ["x", "y", "z", "x1", "f"][rng.usize(..5)];
        let choice = if depth == 0 { 0 } else { rng.u8(..if has_lets { 11 } else { 10 }) };
        let mut part = || term(rng, depth - 1, has_lets);
        match choice {
            0 => name.to_owned(),
            1..5 => format!("(λ{name}. {})", part()),
            5..8 => format!("({} {})", part(), part()),
            8..10 => format!("((λ{name}. {}) {})", part(), part()),
            _ => format!("(let {name} = {} in {})", part(), part()),
        }
    }
    term(&mut Rng::with_seed(seed), 3 + (seed % 5) as u32, has_lets)
}

/// A short loop of arithmetic whose numbers start just below a power of two, where checks begin to be needed.
pub fn tight_loop(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let [a, b, c] = [(); 3].map(|()| (1u64 << rng.choice([3, 3, 15, 29, 31, 52, 60, 62]).unwrap()) - rng.u64(0..8));
    let rounds = rng.u32(0..14);
    let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
    let terms = [
        "a",
        "b",
        "c",
        "(a + 1)",
        "(b + c)",
        "(a * b)",
        "(a * a + c)",
        "(3 * b + 1)",
        "(c * 4000000000)",
        "(a - b)",
        "(c - 2)",
        "(7 - n)",
        "(b / 2)",
        "(c / a)",
        "(a % 1000 * b)",
        "(c % (n + 1))",
        "(c / (b % 3))",
        "(c + (if a == b then 1 else 0))",
    ];
    let [one, other] = [(); 2].map(|()| format!("f (n - 1) {} {} {}", pick(&terms), pick(&terms), pick(&terms)));
    let test = pick(&["a < b", "a == c", "b % 2 == 0", "n > 5", "true"]);
    let inner = format!("(fix g. fun k a. ifz k then {one} else g (k - 1) {}) 3 a", pick(&["(a - 1)", "(a + c)"]));
    let round = if seed.is_multiple_of(4) { inner } else { format!("if {test} then {one} else {other}") };
    let body = format!("ifz n then (a, b, c) else {round}");
    format!("(fix f. fun n a b c. {body}) {rounds} {a} {b} {c}")
}
