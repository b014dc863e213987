//! What an editor shows in a source: colours, and the type of a name.

use crate::{Error, Label, Loader, Position, Program};
use pcf_frontend::Colour;
use pcf_syntax::spelling::continues_name;
use pcf_syntax::{Span, Type};

/// A stretch of source that an editor might colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Its first character.
    pub start: Position,
    /// The place after its last character.
    pub end: Position,
    /// `comment`, `keyword`, `literal`, `operator` or `definition`.
    pub kind: &'static str,
}

impl Loader {
    /// The highlights of a source, in order. It may have errors, though the loaded ones may not.
    ///
    /// ```
    /// let highlights = pcf::Loader::new().highlights("one = let x = 1 in (x -- unfinished")?;
    /// let kinds: Vec<&str> = highlights.iter().map(|highlight| highlight.kind).collect();
    /// assert_eq!(kinds.join(" "), "definition operator keyword operator literal keyword comment");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn highlights(&self, text: &str) -> Result<Vec<Highlight>, Error> {
        let mut reader = self.libraries_in(self.language_for(&[]))?.reader;
        let colours = reader.colours("", text);
        let position = |position| reader.program.sources.place(position).map(Position::of);
        let highlight = |(span, colour): (Span, Colour)| {
            let kind = match colour {
                Colour::Comment => "comment",
                Colour::Keyword => "keyword",
                Colour::Literal => "literal",
                Colour::Operator => "operator",
                Colour::Definition => "definition",
            };
            Some(Highlight { start: position(span.start)?, end: position(span.end)?, kind })
        };
        Ok(colours.into_iter().filter_map(highlight).collect())
    }
}

impl Program {
    /// `name : type` for the name at a line and column of the program's own source, if its item has a type. A use of a
    /// polymorphic name has the type that it is used at.
    ///
    /// ```
    /// let program = pcf::Loader::new().source("twice", "twice f x = f (f x)\ntwice succ")?;
    /// assert_eq!(program.type_at(1, 7).unwrap().text, "f : a -> a");
    /// assert_eq!(program.type_at(2, 3).unwrap().text, "twice : (Nat -> Nat) -> Nat -> Nat");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn type_at(&self, line: usize, column: usize) -> Option<Label> {
        let core = self.core();
        let position = self.own_file()?.position(line, column)?;
        // Sugar leaves variables that stand for more than a name.
        let name_here = |span: Span| {
            let text =
                span.contains(Span { start: position, end: position + 1 }).then(|| core.sources.quote(span))??;
            let name = text.trim_matches(['(', ')', ' ']);
            name.chars().all(continues_name).then(|| name.to_owned())
        };
        let label = |span: Span, ty: &Type| Label::at(span, format!("{} : {ty}", name_here(span)?), &core.sources);
        let types = self.reader.types();
        for item in self.own_items() {
            let (Some(ty), definition) = (types.of(item), &core.items[item]) else { continue };
            if definition.name.is_some() && name_here(definition.span).is_some() {
                return label(definition.span, ty);
            }
            let parts = || definition.term.subterms();
            let binders = parts().flat_map(|part| part.kind().scopes()).flat_map(|(_, binders)| binders);
            let uses = parts().map(|part| (part.span(), part.id()));
            let mut names = binders.map(|binder| (binder.span, binder.id())).chain(uses);
            if let Some((span, id)) = names.find(|(span, _)| name_here(*span).is_some()) {
                return label(span, types.inside(core, item, &definition.term).0.types.get(&id)?);
            }
        }
        None
    }
}
