//! Files that the page saves and opens.

use crate::Work;
use pcf::{Error, Form, Input, Language, Loader};
use serde_json::{Value, json};

impl Work<'_> {
    pub fn compile(&self) -> Result<Value, Error> {
        Ok(self.read(&self.loader())?.compile_with(&self.options())?.into())
    }

    /// What the editor is to show. A stripped bytecode file has only its core terms.
    pub fn open(&self, name: &str, bytes: &[u8]) -> Result<Value, Error> {
        let input = Input::read(name, bytes)?;
        if let Some(text) = input.as_text() {
            return Ok(json!({"name": name, "text": text, "language": null}));
        }
        let program = Loader::new().read(&input)?;
        let language = if program.language() == Language::Lambda { "lam" } else { "pcf" };
        Ok(match program.source() {
            Some((name, text)) => json!({"name": name, "text": text, "language": language}),
            None => json!({"name": name, "text": program.show(Form::Core, &self.options())?, "language": language}),
        })
    }
}
