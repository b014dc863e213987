//! The compiler's language as text, for `pcf show`.

use crate::closures::{Converted, still_used};
use crate::codegen::function_name;
use crate::context::Context;
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Unit, Var};
use pcf_bytecode::{Constant, FunctionKind};
use pcf_syntax::{Name, deep};
use rustc_hash::FxHashMap;

/// Deeper code is not indented further, so that the text stays linear in the program.
const DEEPEST_INDENT: usize = 40;

pub fn unit<'a>(cx: &Context<'a>, unit: &Unit<'a>) -> String {
    let mut shower = Shower::new(cx, Vec::new());
    for stmt in still_used(unit) {
        shower.stmt(&stmt, 0, false);
        shower.out.push('\n');
    }
    shower.exports(&unit.exports)
}

pub fn converted<'a>(cx: &Context<'a>, converted: &Converted<'a>) -> String {
    let names = converted.functions.iter().enumerate().map(|(id, code)| format!("{}#{id}", function_name(cx, code)));
    let mut shower = Shower::new(cx, names.collect());
    for (id, code) in converted.functions.iter().enumerate() {
        let head = shower.head(&code.lambda);
        let captures = shower.vars(&code.captures);
        let over = if captures.is_empty() { String::new() } else { format!(" capturing [{captures}]") };
        shower.line(0, format!("{} = {head}{over}", shower.functions[id]));
        shower.block(&code.lambda.body, 1);
        shower.out.push('\n');
    }
    shower.exports(&converted.exports)
}

struct Shower<'a, 'c> {
    cx: &'c Context<'a>,
    functions: Vec<String>,
    names: FxHashMap<Var, String>,
    /// How many variables have had each name.
    taken: FxHashMap<Option<&'a Name>, u32>,
    out: String,
}

impl<'a, 'c> Shower<'a, 'c> {
    fn new(cx: &'c Context<'a>, functions: Vec<String>) -> Self {
        Shower { cx, functions, names: FxHashMap::default(), taken: FxHashMap::default(), out: String::new() }
    }

    fn exports(mut self, exports: &[(usize, Atom)]) -> String {
        for (item, atom) in exports.iter().filter(|(item, _)| self.cx.program.results.contains(item)) {
            let text = format!(
                "result {} = {}",
                self.cx.program.items[*item].name.as_deref().unwrap_or("-"),
                self.atom(*atom)
            );
            self.line(0, text);
        }
        self.out
    }

    fn line(&mut self, indent: usize, text: String) {
        self.out += &format!("{:1$}{text}\n", "", 2 * indent.min(DEEPEST_INDENT));
    }

    fn var(&mut self, var: Var) -> String {
        if let Some(shown) = self.names.get(&var) {
            return shown.clone();
        }
        let name = self.cx.info(var).name;
        let count = self.taken.entry(name).or_default();
        *count += 1;
        let shown = match (name, *count) {
            (Some(name), 1) => name.to_string(),
            (Some(name), count) => format!("{name}.{count}"),
            (None, count) => format!("%{count}"),
        };
        self.names.insert(var, shown.clone());
        shown
    }

    fn vars(&mut self, vars: &[Var]) -> String {
        vars.iter().map(|var| self.var(*var)).collect::<Vec<_>>().join(", ")
    }

    fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Small(value) => value.to_string(),
            Atom::Bool(value) => value.to_string(),
            Atom::Static(function) => self.functions[function as usize].clone(),
            Atom::Constant(index) | Atom::Linked(index) => match &self.cx.constants[index as usize] {
                Constant::Nat(natural) => natural.to_string(),
                Constant::Free(name) => name.to_string(),
                Constant::Bool(holds) => holds.to_string(),
                Constant::Constructor(constructor) => constructor.name().to_string(),
                Constant::Text(text) => format!("{text:?}"),
                other => format!("{other:?}"),
            },
        }
    }

    fn head(&mut self, lambda: &Lambda) -> String {
        match lambda.kind {
            FunctionKind::Function => format!("fun({})", self.vars(lambda.params)),
            FunctionKind::Thunk => "delay".to_owned(),
            FunctionKind::SharedThunk => "lazy".to_owned(),
        }
    }

    fn block(&mut self, block: &Block<'a>, indent: usize) {
        let (before, tail) = block.split_tail();
        let is_named =
            |stmt: &Stmt| matches!(stmt.op, Op::Lambda(Lambda { recursive: true, .. }) | Op::Loop(..) | Op::Try(..));
        for stmt in before {
            self.stmt(stmt, indent, false);
        }
        match tail {
            Some(stmt) => self.stmt(stmt, indent, !is_named(stmt)),
            None => {
                let result = self.atom(block.result);
                self.line(indent, result);
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt<'a>, indent: usize, is_tail: bool) {
        let binding = if is_tail { String::new() } else { format!("{} = ", self.var(stmt.var)) };
        let args: Vec<String> = stmt.args.iter().map(|atom| self.atom(*atom)).collect();
        let all = args.join(", ");
        let text = match stmt.op {
            Op::Alias => all,
            Op::Lambda(lambda) => self.head(lambda),
            Op::Force => format!("force {all}"),
            Op::Call => format!("{}({})", args[args.len() - 1], args[..args.len() - 1].join(", ")),
            Op::Binary(operator) => args.join(&format!(" {} ", operator.symbol())),
            Op::If(Check::Test(test), _) => format!("{} {all} then", test.keyword()),
            Op::If(Check::Strict { count, position }, _) => {
                format!("if strict({all}, {} of {count}) then", position + 1)
            }
            Op::If(Check::AllSmall, _) => format!("if small({all}) then"),
            Op::If(Check::Is(constant, []), _) => format!("if {all} is {} then", self.atom(Atom::Constant(constant))),
            Op::If(Check::Is(constructor, fields), _) => {
                format!("if {all} is {} [{}] then", self.atom(Atom::Constant(constructor)), self.vars(fields))
            }
            Op::Construct(constructor) => format!("cell {} [{all}]", self.atom(Atom::Constant(constructor))),
            Op::Try(params, _) => format!("try({})", self.vars(params)),
            Op::Fail => "no match".to_owned(),
            Op::Case => "case".to_owned(),
            Op::Loop(params, _) => format!("loop({}) from ({all})", self.vars(params)),
            Op::Jump(name) => format!("jump {}({all})", self.var(name)),
            Op::Reduce(rule) => format!("reduce {}({all})", rule.name()),
            Op::Closure(function) => format!("closure {} [{all}]", self.functions[function as usize]),
            Op::Direct(function) => format!("call {}({all})", self.functions[function as usize]),
            Op::Recur => format!("call self({all})"),
        };
        self.line(indent, binding + &text);
        for (index, block) in stmt.blocks().iter().enumerate() {
            if index > 0 {
                self.line(indent, "else".to_owned());
            }
            deep(|| self.block(block, indent + 1));
        }
    }
}
