//! The facts about a term, one a line.

use super::{Text, pad};
use pcf_semantics::facts::Facts;
use std::io::{self, Write};

const LABEL_WIDTH: usize = 13;

impl Text {
    pub(super) fn facts(&mut self, facts: &Facts, out: &mut dyn Write) -> io::Result<()> {
        self.separate(out)?;
        let defined = facts.name.as_ref().map(|name| format!("{name} = ")).unwrap_or_default();
        writeln!(out, "{defined}{}", facts.term)?;
        let names = |names: &[String]| Vec::from_iter((!names.is_empty()).then(|| names.join(", ")));
        field("free", &names(&facts.free), out)?;
        field("bound", &names(&facts.bound), out)?;
        field("length", &[facts.length.to_string()], out)?;
        field("subterms", &facts.subterms, out)?;
        field("redexes", &facts.redexes, out)?;
        for (property, holds) in facts.properties() {
            let label = property.replace("lambda_i", "λI").replace('_', " ");
            field(&label, &[if holds { "yes" } else { "no" }.to_owned()], out)?;
        }
        Ok(())
    }
}

fn field(label: &str, lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}{}", pad(label, LABEL_WIDTH), lines.first().map_or("none", String::as_str))?;
    lines.iter().skip(1).try_for_each(|line| writeln!(out, "{}{line}", pad("", LABEL_WIDTH)))
}
