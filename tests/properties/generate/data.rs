//! Random data, nested patterns, equations and mutual recursion.

use super::*;

/// Wide enough for a switch.
pub const DECLARATION: &str = "data T = L | M | N T Nat T | U Nat | V Bool T;\n";

type Variables = Vec<(&'static str, Type)>;

impl Type {
    /// Each constructor as a format, in which `#` stands for a field, with the types of its fields.
    fn constructors(&self) -> Vec<(&'static str, Vec<Type>)> {
        match self {
            Type::List(element) => vec![
                ("[]", vec![]),
                ("(# :: #)", vec![(**element).clone(), self.clone()]),
                ("[#, #]", vec![(**element).clone(); 2]),
            ],
            Type::Pair(first, second) => vec![("(#, #)", vec![(**first).clone(), (**second).clone()])],
            Type::Sum(left, right) => {
                vec![("(left #)", vec![(**left).clone()]), ("(right #)", vec![(**right).clone()])]
            }
            Type::Tree => vec![
                ("L", vec![]),
                ("M", vec![]),
                ("(N # # #)", vec![Type::Tree, Type::Nat, Type::Tree]),
                ("(U #)", vec![Type::Nat]),
                ("(V # #)", vec![Type::Bool, Type::Tree]),
            ],
            Type::Nat => vec![("0", vec![]), ("1", vec![]), ("2", vec![]), (EDGES[2], vec![]), (EDGES[7], vec![])],
            Type::Bool => vec![("true", vec![]), ("false", vec![])],
            Type::Arrow(..) => Vec::new(),
        }
    }
}

fn filled(format: &str, fields: Vec<String>) -> String {
    format
        .split('#')
        .zip(fields.into_iter().chain([String::new()]))
        .map(|(text, field)| format!("{text}{field}"))
        .collect()
}

impl Generator {
    pub(super) fn data_type(&mut self, depth: u32) -> Type {
        let [a, b] = [(); 2].map(|()| Box::new(self.ty(depth / 2)));
        match self.rng.u8(..6) {
            0 | 1 => Type::List(a),
            2 | 3 => Type::Pair(a, b),
            4 => Type::Sum(a, b),
            _ => Type::Tree,
        }
    }

    pub(super) fn construction(&mut self, ty: &Type, depth: u32) -> String {
        let mut choices = ty.constructors();
        choices.retain(|(_, fields)| depth > 0 || !fields.contains(ty));
        let (format, fields) = choices.swap_remove(self.rng.usize(..choices.len()));
        // Given its fields one at a time, a constructor is a function.
        let format = match (format, self.rng.u8(..5)) {
            ("(N # # #)", 0) => "((fun h. h # #) (N #))",
            ("(# :: #)", 0) => "((fun h. h) cons # #)",
            _ => format,
        };
        let mut fields: Vec<String> = fields.iter().map(|field| self.term(field, depth)).collect();
        if format.contains("h. h # #") {
            fields.rotate_left(1);
        }
        filled(format, fields)
    }

    fn pattern(&mut self, ty: &Type, depth: u32, variables: &mut Variables) -> String {
        let mut choices = ty.constructors();
        let name = self.pick(&NAMES);
        if depth > 0 && !choices.is_empty() && self.rng.u8(..5) > 0 {
            let (format, fields) = choices.swap_remove(self.rng.usize(..choices.len()));
            let less = self.rng.u32(..depth);
            return filled(format, fields.iter().map(|field| self.pattern(field, less, variables)).collect());
        }
        if variables.iter().any(|(taken, _)| *taken == name) || self.rng.u8(..4) == 0 {
            return "_".to_owned();
        }
        variables.push((name, ty.clone()));
        name.to_owned()
    }

    /// Patterns for some types with a body in their scope. The last of a set usually matches anything.
    fn arm(&mut self, types: &[Type], is_last: bool, result: &Type, depth: u32) -> (String, String) {
        let mut variables = Vec::new();
        let nesting = if is_last && self.rng.u8(..12) > 0 { 0 } else { 3 };
        let patterns: Vec<String> = types.iter().map(|ty| self.pattern(ty, nesting, &mut variables)).collect();
        let scope: Vec<(&str, &Type)> = variables.iter().map(|(name, ty)| (*name, ty)).collect();
        (patterns.join(" "), self.under(&scope, |this| this.term(result, depth)))
    }

    pub(super) fn elimination(&mut self, ty: &Type, depth: u32) -> String {
        let subject = self.data_type(2);
        let list = Type::List(Box::new(ty.clone()));
        match self.rng.u8(..12) {
            0 => format!("(fst {})", self.term(&Type::Pair(Box::new(ty.clone()), Box::new(subject)), depth)),
            1 => format!("((fun h. h) snd {})", self.term(&Type::Pair(Box::new(subject), Box::new(ty.clone())), depth)),
            2 => format!(
                "(let whole = {} in if null whole then {} else head whole)",
                self.term(&list, depth),
                self.leaf(ty, 0)
            ),
            3 => self.fold(ty, depth),
            4 => self.local_group(ty, depth),
            _ => {
                let written = self.term(&subject, depth);
                self.case(&written, &subject, ty, depth / 2)
            }
        }
    }

    pub(super) fn case(&mut self, subject: &str, ty: &Type, result: &Type, depth: u32) -> String {
        let count = self.rng.usize(1..8);
        let arms = (1..=count).map(|number| self.arm(std::slice::from_ref(ty), number == count, result, depth));
        let arms: Vec<String> = arms.map(|(pattern, body)| format!("{pattern} -> {body}")).collect();
        format!("(case {subject} of {})", arms.join(" | "))
    }

    fn fold(&mut self, ty: &Type, depth: u32) -> String {
        let element = self.ty(1);
        let base = self.leaf(ty, 0);
        let step = self.under(&[("e", &element), ("p", ty)], |this| this.term(ty, depth));
        let list = self.term(&Type::List(Box::new(element)), depth);
        format!("((fix r. fun l. case l of [] -> {base} | e :: t -> let p = r t in {step}) {list})")
    }

    /// The bodies of two functions of `k` that count down through each other.
    fn mutual(&mut self, names: [&str; 2], ty: &Type, depth: u32) -> [String; 2] {
        self.scope.push(("k".to_owned(), Type::Nat));
        let first = format!("ifz k then {} else {} (k - 1)", self.leaf(ty, 0), names[1]);
        let step = self.under(&[("p", ty)], |this| this.term(ty, depth));
        let second = format!("ifz k then {} else let p = {} (k - 1) in {step}", self.leaf(ty, 0), names[0]);
        self.scope.pop();
        [first, second]
    }

    fn local_group(&mut self, ty: &Type, depth: u32) -> String {
        let [first, second] = self.mutual(["ev", "od"], ty, depth);
        format!("(let rec ev k = {first} and od k = {second} in ev {})", self.rng.u8(..5))
    }

    /// Defines `name` with equations, or together with a later definition.
    pub(super) fn equations(&mut self, name: &str) -> (String, Type) {
        let result = self.ty(1);
        if self.rng.bool() {
            let later = format!("{name}'");
            let [first, second] = self.mutual([name, &later], &result, 3);
            return (format!("{name} k = {first};\n{later} k = {second};\n"), arrow(&Type::Nat, &result));
        }
        let types = [self.data_type(2), self.ty(1)];
        let mut text = format!("{name} {} _ = {};\n", self.test(&types[0]), self.term(&result, 2));
        let count = self.rng.usize(1..5);
        for number in 1..=count {
            let (patterns, body) = self.arm(&types, number == count, &result, 3);
            text += &format!("{name} {patterns} = {body};\n");
        }
        (text, arrow(&types[0], &arrow(&types[1], &result)))
    }

    /// A pattern that is more than a variable, and binds none.
    fn test(&mut self, ty: &Type) -> String {
        let (format, fields) = ty.constructors().swap_remove(0);
        filled(format, vec!["_".to_owned(); fields.len()])
    }
}
