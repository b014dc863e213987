//! A program's code: in memory for a run, or as a file.

use crate::error::{Error, refusal};
use crate::{Options, Program, Strategy};
use pcf_bytecode::file::Sections;
use pcf_bytecode::{Module, Verified, file};
use pcf_compiler::{Refusal, Style};
use pcf_syntax::{Budget, Diagnostic};

/// From this many characters of source on, the strategies are worth a thread each.
const LARGE_SOURCE: u32 = 100_000;

impl Program {
    /// A bytecode file that runs under every strategy.
    pub fn compile(&self) -> Result<Vec<u8>, Error> {
        self.compile_with(&Options::new())
    }

    /// The same within a budget, and perhaps not [optimised](Options::optimize).
    ///
    /// ```
    /// use pcf::{Loader, Options};
    ///
    /// let program = Loader::new().source("half.pcf", "-- A secret.\nfun n. 10 / n")?;
    /// let bytes = program.stripped().compile_with(&Options::new().optimize(false))?;
    /// assert!(!String::from_utf8_lossy(&bytes).contains("secret"));
    ///
    /// let error = Loader::new().bytecode("half.pcfb", &bytes)?.apply(&["0"])?.run(&Options::new()).unwrap_err();
    /// assert!(error.to_string().contains("half.pcf:2:8"));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn compile_with(&self, options: &Options) -> Result<Vec<u8>, Error> {
        let budget = &options.start()?;
        let roots: &[usize] = &Vec::from_iter(0..self.core().items.len());
        self.check_closed(roots)?;
        let style = options.style();
        let compile = |strategy| {
            let options = pcf_compiler::Options { strategy, style, roots, budget };
            let module = pcf_compiler::compile(self.core(), options, Module::default());
            Ok::<_, Error>(Sections::of_code(self.core(), strategy, &module.map_err(|why| self.not_compiled(why))?))
        };
        let describe = || Sections::of_program(self.core());
        let (program, [value, name, need]) = if cfg!(feature = "threads") && self.core().sources.end() > LARGE_SOURCE {
            in_parallel(style, describe, compile)
        } else {
            (describe(), Strategy::ALL.map(compile))
        };
        file::write([program, value?, name?, need?]).map_err(|error| refusal(error.diagnostic(&self.name)))
    }

    /// The program without its source text. Errors still give their line and column.
    #[must_use]
    pub fn stripped(mut self) -> Program {
        self.reader.program.sources = self.core().sources.stripped();
        self
    }

    /// Verified code that can give the roots. Stored code is used as it is, and extended if arguments came later.
    pub(crate) fn module(&self, options: pcf_compiler::Options) -> Result<Verified, Error> {
        let mut base = Module::default();
        // It is verified even where it will not be used, so that a damaged file is refused by every command alike.
        if let Some(stored) = self.stored_module(options.strategy)?
            && options.style == Style::Optimized
            && !self.has_begun_to_print()
        {
            if options.roots.iter().all(|root| *root < stored.module().items.len()) {
                return Ok(stored);
            }
            (base, _) = stored.into_parts();
        }
        let module = pcf_compiler::compile(self.core(), options, base).map_err(|why| self.not_compiled(why))?;
        pcf_bytecode::verify(module)
            .map_err(|why| refusal(Diagnostic::error(format!("`{}` cannot be compiled: {why}", self.name))))
    }

    /// Code for normalising. A pure term has no test to get stuck on, so its ordinary code by need serves.
    pub(crate) fn strong_module(&self, options: &Options, roots: &[usize], budget: &Budget) -> Result<Verified, Error> {
        let style = if self.is_pure() { options.style() } else { Style::Strong };
        self.module(pcf_compiler::Options { strategy: Strategy::Need, style, roots, budget })
    }

    /// Whether only the arguments print, so that the stored code was optimised with no regard for the order of lines.
    fn has_begun_to_print(&self) -> bool {
        self.core().prints && self.stored.as_ref().is_some_and(|stored| !stored.prints)
    }

    fn stored_module(&self, strategy: Strategy) -> Result<Option<Verified>, Error> {
        let Some(stored) = &self.stored else { return Ok(None) };
        stored.module(strategy).map_err(|error| refusal(error.diagnostic(&self.name)))
    }

    pub(crate) fn not_compiled(&self, why: Refusal) -> Error {
        match why {
            Refusal::PastLimit(diagnostic) => self.refuse(diagnostic),
            Refusal::Exhausted(exhausted) => Error::exhausted(exhausted),
        }
    }
}

impl Options {
    pub(crate) fn style(&self) -> Style {
        if self.optimize { Style::Optimized } else { Style::Plain }
    }
}

/// Does the work for each strategy, and something meanwhile. What gets no thread is done here.
fn in_parallel<M, T: Send>(
    style: Style,
    meanwhile: impl FnOnce() -> M,
    work: impl Fn(Strategy) -> T + Sync,
) -> (M, [T; 3]) {
    let processors = std::thread::available_parallelism().map_or(1, usize::from);
    // Optimising by need takes as long as the other two together, so it should have a processor to itself.
    let for_three_threads = if style == Style::Optimized { 3 } else { 2 };
    std::thread::scope(|scope| {
        let work = &work;
        let start = |strategy, least_processors| {
            let spawn = || std::thread::Builder::new().spawn_scoped(scope, move || work(strategy)).ok();
            if processors >= least_processors { spawn() } else { None }
        };
        let threads = [
            (Strategy::Value, None),
            (Strategy::Name, start(Strategy::Name, for_three_threads)),
            (Strategy::Need, start(Strategy::Need, 2)),
        ];
        let own = meanwhile();
        let theirs = threads.map(|(strategy, thread)| match thread {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => work(strategy),
        });
        (own, theirs)
    })
}
