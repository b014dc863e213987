//! Why a run by value went on and on, where the fault lies with the strategy.

use crate::{Engine, Error, ErrorKind, Options, Program, Strategy};
use pcf_syntax::{Kind, Term};

/// A larger program is not tried again.
const MOST_NODES: u64 = 50_000;
const FUEL_BY_NEED: u64 = 100_000;
const FUEL_BY_VALUE: u64 = 20 * FUEL_BY_NEED;
const MEMORY: usize = 32 << 20;

impl Program {
    /// Puts the advice in place of the usual hint for a limit.
    pub(crate) fn with_eagerness_hint(&self, mut error: Error, options: &Options) -> Error {
        if error.kind() == ErrorKind::Limit
            && let Some(advice) = self.eagerness_advice(options)
        {
            error.diagnostics[0].hint = Some(advice);
        }
        error
    }

    /// For a run that has met a limit.
    pub(crate) fn eagerness_advice(&self, options: &Options) -> Option<String> {
        let core = self.core();
        let used = core.items.iter().zip(core.reachable(&core.results)).filter(|(_, is_used)| *is_used);
        let terms: Vec<&Term> = used.map(|(item, _)| &item.term).collect();
        if self.strategy(options) != Strategy::Value
            || terms.iter().map(|it| u64::from(it.size())).sum::<u64>() > MOST_NODES
        {
            return None;
        }
        let has_y = terms.iter().any(|term| term.subterms().any(is_half_of_y));
        let ends = |strategy, fuel| self.ends_within(strategy, fuel, options);
        if !(has_y || ends(Strategy::Need, FUEL_BY_NEED)) || ends(Strategy::Value, FUEL_BY_VALUE) {
            return None;
        }
        if has_y {
            let advice = "by value `Y f` never ends, since its `x x` is evaluated before `f` is called; \
                          use `Z`, which waits with `λv. x x v`, or give `--strategy need`";
            return Some(advice.to_owned());
        }
        let delay = if self.is_pure() { "delay each: `b (λ_. t) (λ_. u) I`" } else { "use the built-in `if`" };
        Some(format!(
            "by need this ends, but by value every argument is evaluated, even one that is not used, such as the \
             branch that a Church `if` does not take; give `--strategy need`, or {delay}"
        ))
    }

    fn ends_within(&self, strategy: Strategy, fuel: u64, options: &Options) -> bool {
        let mut trial = options.clone().strategy(strategy).engine(Engine::Interpreter).fuel(fuel).max_memory(MEMORY);
        trial.budget.progress = None;
        // An unused argument is still evaluated as written.
        self.run_without_advice(&trial.optimize(false), |_| Ok::<(), Error>(())).is_ok_and(|outcome| outcome.is_ok())
    }
}

/// `λx. f (x x)`, with a variable for `f`.
fn is_half_of_y(term: &Term) -> bool {
    let is_x = |term: &Term| matches!(term.kind(), Kind::Var(0));
    let Kind::Fun(_, body) = term.kind() else { return false };
    let Kind::App(function, argument) = body.kind() else { return false };
    matches!(function.kind(), Kind::Var(1..)) && matches!(argument.kind(), Kind::App(a, b) if is_x(a) && is_x(b))
}
