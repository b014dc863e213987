//! The commands.

mod check;
mod compile;
mod completions;
mod derive;
mod equiv;
mod normalize;
mod profile;
mod prove;
mod repl;
mod run;
mod show;
mod trace;

use crate::console::Console;
use crate::output::Output;
use crate::{Outcome, Stop};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print each result of a program
    Run(run::Run),
    /// Write a bytecode file that runs under every strategy
    Compile(compile::Compile),
    /// Print the type of each definition and term
    Check(check::Check),
    /// Print a stage of the compiler, or another notation
    Show(show::Show),
    /// Run a program and report where its recursion's cost goes
    Profile(profile::Profile),
    /// Print each result's full normal form
    Normalize(normalize::Normalize),
    /// Say whether two programs' results are equal
    Equiv(equiv::Equiv),
    /// Print every step of a run
    Trace(trace::Trace),
    /// Print a typing, evaluation or proof tree, or a denotation table
    Derive(derive::Derive),
    /// Prove a sequent by natural deduction, or give a countermodel
    Prove(prove::Prove),
    /// Evaluate terms and keep definitions, interactively
    Repl(repl::Repl),
    /// Print a script that completes pcf's words in a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, console: &Console) -> Outcome {
        match self {
            Command::Run(command) => command.run(console),
            Command::Compile(command) => command.run(console),
            Command::Check(command) => command.run(console),
            Command::Show(command) => command.run(console),
            Command::Profile(command) => command.run(console),
            Command::Normalize(command) => command.run(console),
            Command::Equiv(command) => command.run(console),
            Command::Trace(command) => command.run(console),
            Command::Derive(command) => command.run(console),
            Command::Prove(command) => command.run(console),
            Command::Repl(command) => command.run(console),
            Command::Completions(command) => command.run(console),
        }
    }
}
