//! `pcf completions`

use super::{Console, Outcome, Output};
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf completions bash")]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, console: &Console) -> Outcome {
        let mut script = Vec::new();
        let mut out = Output::standard(console);
        clap_complete::generate(self.shell, &mut crate::command(), "pcf", &mut script);
        out.write_all(&script)?;
        out.finish()
    }
}
