//! Haskell's `x : xs`, in a source that has list brackets. A colon before a type stays an annotation.

use super::binders::typed_binders;
use crate::token::{Infix, Token, Word};
use pcf_syntax::Operator;
use rustc_hash::FxHashSet;

/// No type is looked through further, which keeps the search linear.
const LONGEST_TYPE: usize = 100;

pub fn find(tokens: &mut [Token]) {
    let has = |is_wanted: fn(&Token) -> bool| tokens.iter().any(is_wanted);
    if !has(|token| token.word == Word::OpenBracket && token.text == "[") || !has(|token| token.word == Word::Colon) {
        return;
    }
    let mut annotations = bare_annotations(tokens);
    annotations.extend(super::judgments::colons(tokens));
    let declared = tokens.windows(2).filter(|pair| matches!(pair[0].word, Word::Type | Word::Data));
    let type_names: FxHashSet<&str> = declared.map(|pair| pair[1].text).chain(["nat", "bool"]).collect();
    let mut enclosing = Vec::new();
    for at in 0..tokens.len() {
        let word = tokens[at].word;
        if word.opens() {
            enclosing.push(word);
        } else if word.closes() {
            enclosing.pop();
        } else if word == Word::Colon && !annotations.contains(&at) {
            let may_annotate = enclosing.last() == Some(&Word::Open) || tokens[at + 1].is_capitalised();
            if !(may_annotate && is_type(&tokens[at + 1..], &type_names)) {
                tokens[at].word = Word::Infix(Infix::Cons);
            }
        }
    }
}

/// The colons of `λx : T.` and `f x : T =`.
fn bare_annotations(tokens: &[Token]) -> FxHashSet<usize> {
    let mut colons = FxHashSet::default();
    for run in typed_binders(tokens) {
        let mut open = 0;
        for at in run {
            open += i32::from(tokens[at].word.opens()) - i32::from(tokens[at].word.closes());
            if open == 0 && tokens[at].word == Word::Colon {
                colons.insert(at);
            }
        }
    }
    colons
}

/// Whether what follows a colon, as far as its parenthesis goes, reads as a type rather than as a list.
fn is_type(rest: &[Token], type_names: &FxHashSet<&str>) -> bool {
    let mut open = 0;
    let mut has_connective = false;
    for token in rest.iter().take(LONGEST_TYPE) {
        match token.word {
            word if word.opens() => open += 1,
            word if word.closes() && open > 0 => open -= 1,
            Word::Comma if open > 0 => return false,
            Word::Close | Word::CloseBracket | Word::Comma | Word::End => break,
            Word::Name | Word::Caller => {}
            Word::TypeVariable | Word::Not | Word::Arrow | Word::FatArrow | Word::Infix(Infix::And | Infix::Or) => {
                has_connective = true
            }
            Word::Infix(Infix::Operator(Operator::Add | Operator::Multiply)) => has_connective |= open == 0,
            _ => return false,
        }
    }
    let first = rest.iter().find(|token| !token.word.opens());
    has_connective || first.is_some_and(|first| first.is_capitalised() || type_names.contains(first.text))
}
