//! `pcf normalize`

use super::{Console, Outcome, Output};
use crate::cli::flags::{RunFlags, StrategyFlag};
use crate::cli::input::{Applied, ReadFlags};
use crate::cli::output::WriteFlags;
use crate::{Error, Options, Program};
use pcf_semantics::church;
use pcf_syntax::{Diagnostic, Kind, Language, Term, markup::clip};
use pcf_vm::{Interpreter, Limits, Machine};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    Nat,
    Bool,
    List,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf normalize --prelude --decode nat -e 'pow 2 10'")]
#[command(mut_arg("strategy", |strategy| strategy.hide(true)))]
pub struct Normalize {
    #[command(flatten)]
    input: Applied,
    /// Also η-reduce
    #[arg(long)]
    eta: bool,
    /// Print a Church-encoded result as what it encodes
    #[arg(long, value_name = "KIND")]
    decode: Option<Encoding>,
    // A normal form is the same under every strategy, so the flag is accepted and has no effect.
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Normalize {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        print_normal_forms(&program, &self.running.options(None, console), self.eta, self.decode, &mut out)?;
        out.finish()
    }
}

pub fn print_normal_forms(
    program: &Program,
    options: &Options,
    eta: bool,
    decode: Option<Encoding>,
    out: &mut Output,
) -> Outcome {
    let console = out.console;
    let _deferred = console.interrupts.defer();
    // η would turn the numeral 1 into the identity before it could be decoded.
    program.normal_forms(options, eta && decode.is_none(), &mut |term| {
        out.line(
            &decode.map_or_else(|| Ok(program.printer().print(&term)), |encoding| decoded(program, &term, encoding))?,
        )?;
        out.flush()?;
        if decode.is_none() && console.is_watched() && program.core().language == Language::Lambda {
            say_what_it_is(program, options, &term, console);
        }
        Ok(())
    })
}

fn decoded(program: &Program, term: &Term, encoding: Encoding) -> Result<String, Error> {
    let (text, what, shape) = match encoding {
        Encoding::Nat => (natural(term), "numeral", "`λs z. s (… (s z))`"),
        Encoding::Bool => (boolean(term), "Boolean", "`λt f. t` or `λt f. f`"),
        Encoding::List => (list(program, term), "list", "`λc n. c a (c b n)`, or nested pairs"),
    };
    text.ok_or_else(|| {
        let found = clip(&program.printer().print(term), 200);
        program.refuse(
            Diagnostic::error(format!("the result is not a Church {what}: it is `{found}`"))
                .hint(format!("a {what} is {shape}")),
        )
    })
}

fn natural(term: &Term) -> Option<String> {
    if let Kind::Nat(n) = term.kind() { Some(n.to_string()) } else { church::natural(term).map(|n| n.to_string()) }
}

fn boolean(term: &Term) -> Option<String> {
    if let Kind::Bool(holds) = term.kind() { Some(*holds) } else { church::boolean(term) }
        .map(|holds| holds.to_string())
}

/// `0`, `false` and `nil` are one term. Among `true`s it is shown as `false`, among lists as `[]`, and otherwise as `0`.
fn list(program: &Program, term: &Term) -> Option<String> {
    let elements = church::list(term)?;
    let all = |decode: &dyn Fn(&Term) -> Option<String>| {
        elements.iter().map(|element| decode(element)).collect::<Option<Vec<_>>>()
    };
    let inner = |element: &Term| pcf_syntax::deep(|| list(program, element));
    let shown = all(&natural).or_else(|| all(&boolean)).or_else(|| {
        let is_list = |element: &&Term| church::list(element).is_some();
        let any = |element: &Term| {
            natural(element).or_else(|| boolean(element)).or_else(|| Some(program.printer().print(element)))
        };
        if elements.iter().all(is_list) { all(&inner) } else { all(&any) }
    });
    Some(format!("[{}]", shown?.join(", ")))
}

/// Says which numeral and which defined names a normal form is equal to.
pub fn say_what_it_is(program: &Program, options: &Options, term: &Term, console: &Console) {
    const MOST_NAMES: usize = 200;
    const FUEL_FOR_EACH: u64 = 20_000;
    let core = program.core();
    let mut names: Vec<(usize, &str)> = program.reader.names().map(|(name, item)| (item, name)).collect();
    names.sort_unstable();
    // The result's own name would be no news.
    let is_asked_for = |item: usize| {
        core.results.iter().any(|result| *result == item || core.items[*result].term == core.reference(item))
    };
    names.retain(|(item, _)| !is_asked_for(*item) && u64::from(term.size()) < FUEL_FOR_EACH);
    names.drain(..names.len().saturating_sub(MOST_NAMES));
    let module = program.strong_module(options, &names.iter().map(|(item, _)| *item).collect::<Vec<_>>());
    let is_equal = |item: usize| {
        let machine = Machine::new(
            module.as_ref().ok()?.clone(),
            Limits { fuel: Some(FUEL_FOR_EACH), ..Limits::default() },
            false,
        )
        .ok()?;
        pcf_vm::normalize(&mut Interpreter { machine, observer: () }, item, false).ok().filter(|normal| normal == term)
    };
    let named = names.iter().filter(|(item, _)| is_equal(*item).is_some()).map(|(_, name)| format!("`{name}`"));
    let all: Vec<String> = church::natural(term).map(|n| format!("the numeral {n}")).into_iter().chain(named).collect();
    if !all.is_empty() {
        console.note(&format!("this is {}", all.join(", and ")));
    }
}
