//! Trees and graphs: each to be drawn, and as LaTeX.

use crate::request::{ClassicalRule, Judgment};
use crate::{Work, as_json, render};
use pcf::{Derivation, Error, Format, Input, Prover};
use serde_json::{Value, json};

/// Whatever the fuel.
const MOST_TERMS: u64 = 300;

impl Work<'_> {
    pub fn graph(&mut self) -> Result<Value, Error> {
        let options =
            if self.request.flags.fuel > MOST_TERMS { self.options().fuel(MOST_TERMS) } else { self.options() };
        let graph = self.program()?.reductions(&options)?;
        self.note(graph.error());
        Ok(json!({"graph": as_json(&graph), "latex": render(Format::Latex, [&graph])}))
    }

    pub fn derive(&mut self, judgment: Judgment) -> Result<Value, Error> {
        // A type error is to be shown in the tree, so it must not stop the reading.
        let (judgment, loader) = match judgment {
            Judgment::Typing => (pcf::Judgment::Typing, self.loader().untyped()),
            Judgment::Proof => (pcf::Judgment::Proof, self.loader().untyped()),
            Judgment::Evaluation => (pcf::Judgment::Evaluation, self.loader()),
            Judgment::Step => (pcf::Judgment::Step(self.request.strategy.order()), self.loader()),
            Judgment::Denotation => (pcf::Judgment::Denotation, self.loader()),
        };
        // A denotation is a table over all arguments.
        let arguments = if judgment == pcf::Judgment::Denotation { Vec::new() } else { self.arguments() };
        let derivations = self.read(&loader)?.apply(&arguments)?.derive(judgment, &self.options())?;
        self.note(derivations.iter().find_map(Derivation::error));
        Ok(json!({"html": render(Format::Html, &derivations), "latex": render(Format::Latex, &derivations)}))
    }

    pub fn prove(&self, classical_rule: ClassicalRule, has_derived: bool) -> Result<Value, Error> {
        let mut prover = Prover::new().classical_rule(match classical_rule {
            ClassicalRule::Pbc => pcf::ClassicalRule::Contradiction,
            ClassicalRule::Dne => pcf::ClassicalRule::DoubleNegation,
            ClassicalRule::Lem => pcf::ClassicalRule::ExcludedMiddle,
        });
        if has_derived {
            prover = prover.derived_rules();
        }
        let source = &self.request.source;
        let verdict = prover.prove(&Input::text(&source.name, &source.text), &self.options())?;
        Ok(json!({"html": render(Format::Html, [&verdict]), "latex": render(Format::Latex, [&verdict])}))
    }
}
