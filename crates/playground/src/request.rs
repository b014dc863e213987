//! What the page asks for, and what that is in the library's terms.

use crate::Work;
use pcf::{Error, Loader, Notation, Options, Order, Program};
use serde::Deserialize;
use std::time::Duration;

#[derive(Deserialize)]
pub struct Request {
    pub job: Job,
    pub source: Source,
    pub flags: Flags,
    pub strategy: Strategy,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Job {
    Analyse,
    Type { offset: usize },
    Run,
    Profile { sweep: bool },
    Steps { level: Level, choices: Vec<u64> },
    Graph,
    Derive { judgment: Judgment },
    Prove { classical_rule: ClassicalRule, derived: bool },
    Stage { stage: Stage },
    Compile,
    Open { name: String, bytes: Vec<u8> },
}

#[derive(Deserialize)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub language: Language,
    pub arguments: String,
    /// A file that is run in place of the text.
    pub bytecode: Option<Vec<u8>>,
}

/// The command's flags of the same names.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Flags {
    pub prelude: bool,
    pub untyped: bool,
    pub open: bool,
    pub no_optimize: bool,
    pub eta: bool,
    pub unfolded: bool,
    pub decode: Decode,
    /// With 0, there is no limit.
    pub fuel: u64,
    /// In seconds.
    pub timeout: u64,
    /// In MiB.
    pub max_memory: usize,
}

/// Each is spelled in lower case, as on the command line.
macro_rules! words {
    ($($name:ident { $($word:ident),* })*) => {$(
        #[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
        #[serde(rename_all = "lowercase")]
        pub enum $name { $($word),* }
    )*};
}

words! {
    Language { Pcf, Lam, Logic }
    Strategy { Value, Name, Need, Normal, Applicative, All }
    Decode { No, Nat, Bool, List }
    Level { Terms, Machine, Bytecode }
    Judgment { Typing, Evaluation, Step, Proof, Denotation }
    ClassicalRule { Pbc, Dne, Lem }
    Stage { Core, Optimized, Closures, Bytecode, DeBruijn, Ski }
}

impl Strategy {
    pub fn order(self) -> Option<Order> {
        match self {
            Strategy::Normal => Some(Order::Normal),
            Strategy::Applicative => Some(Order::Applicative),
            Strategy::Value | Strategy::Name | Strategy::Need | Strategy::All => None,
        }
    }

    fn weak(self) -> Option<pcf::Strategy> {
        match self {
            Strategy::Value => Some(pcf::Strategy::Value),
            Strategy::Name => Some(pcf::Strategy::Name),
            Strategy::Need => Some(pcf::Strategy::Need),
            Strategy::Normal | Strategy::Applicative | Strategy::All => None,
        }
    }
}

impl Work<'_> {
    pub fn loader(&self) -> Loader {
        let Request { source, flags, .. } = self.request;
        let is_pure = source.language == Language::Lam;
        let mut loader = Loader::new().language(if is_pure { pcf::Language::Lambda } else { pcf::Language::Pcf });
        if flags.prelude {
            loader = loader.prelude();
        }
        if flags.untyped {
            loader = loader.untyped();
        }
        if flags.open {
            loader = loader.open();
        }
        loader
    }

    /// Without its arguments.
    pub fn read(&self, loader: &Loader) -> Result<Program, Error> {
        let Source { name, text, bytecode, .. } = &self.request.source;
        match bytecode {
            Some(bytes) => loader.bytecode(name, bytes),
            None => loader.source(name, text),
        }
    }

    pub fn program(&self) -> Result<Program, Error> {
        self.read(&self.loader())?.apply(&self.arguments())
    }

    /// They are separated by blanks, outside brackets.
    pub fn arguments(&self) -> Vec<&str> {
        let mut depth = 0;
        let separates = |c: char| {
            match c {
                '(' | '[' | '{' | '⟨' => depth += 1,
                ')' | ']' | '}' | '⟩' => depth -= 1,
                _ => {}
            }
            depth <= 0 && c.is_whitespace()
        };
        self.request.source.arguments.split(separates).filter(|argument| !argument.is_empty()).collect()
    }

    pub fn options(&self) -> Options {
        let Request { flags, strategy, .. } = self.request;
        let mut options = Options::new()
            .clock(self.host.clock)
            .timeout(Duration::from_secs(flags.timeout))
            .max_memory(flags.max_memory.saturating_mul(1 << 20))
            .optimize(!flags.no_optimize)
            .eta(flags.eta)
            .notation(if flags.unfolded { Notation::Unfolded } else { Notation::Textbook });
        if flags.fuel > 0 {
            options = options.fuel(flags.fuel);
        }
        if let Some(strategy) = strategy.weak() {
            options = options.strategy(strategy);
        }
        options
    }
}
