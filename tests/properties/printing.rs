//! Printing, then parsing, is the identity.

use crate::*;
use pcf_syntax::{Binder, Kind, Printer};

fn round_trip(term: &Term, language: Language) {
    let text = Printer::new(language).print(term);
    let declared = if language == Language::Pcf { generate::DECLARATION } else { "" };
    assert_eq!(read_as(&format!("{declared}{text}"), language, false).program.items[0].term, *term, "{text}");
}

/// The same term with every binder given one of a few names, which is as much capture as there can be.
fn renamed(term: &Term, rng: &mut fastrand::Rng) -> Term {
    let term = term.map_children(|child, _| renamed(child, rng));
    let binder = Binder::named(
        *rng.choice(&[
            "x", "x1", "succ", "true", "xy", "fx", "acc", "where", "fn", "->", "//", "a-b", "case", "fst", "left",
            "print",
        ])
        .unwrap(),
    );
    match term.kind().clone() {
        Kind::Free(name) if rng.bool() => Kind::Free(
            (*rng.choice(&[&name, "xx", "xy", "fx", "x1y", "a", "accx", "where", "->", "^"]).unwrap()).into(),
        )
        .into(),
        Kind::Fun(_, body) => Kind::Fun(binder, body).into(),
        Kind::Fix(_, body) => Kind::Fix(binder, body).into(),
        Kind::Let(_, bound, body) => Kind::Let(binder, bound, body).into(),
        _ => term,
    }
}

#[test]
fn pcf_terms_parse_back() {
    for seed in seeds(400) {
        let program = read(&if seed % 4 == 0 { generate::printing(seed) } else { generate::typed(seed) });
        let term = pcf_syntax::Expander::new(&program).expand(&program.reference(last(&program)));
        round_trip(&term, Language::Pcf);
        round_trip(&renamed(&term, &mut fastrand::Rng::with_seed(seed)), Language::Pcf);
    }
}

#[test]
fn open_pure_terms_parse_back() {
    for seed in seeds(1000) {
        let term = read_as(&generate::lambda(seed, true), Language::Lambda, false).program.items.remove(0).term;
        round_trip(&term, Language::Lambda);
        round_trip(&renamed(&term, &mut fastrand::Rng::with_seed(seed)), Language::Lambda);
    }
}

#[test]
fn de_bruijn_indices_parse_back() {
    for seed in seeds(500) {
        let term = read_as(&generate::lambda(seed, true), Language::Lambda, false).program.items.remove(0).term;
        let text = Printer::new(Language::Lambda).nameless(0).print(&term);
        assert_eq!(read_as(&text, Language::Lambda, false).program.items[0].term, term, "{text}");
    }
}

#[test]
fn every_printed_type_works_as_an_annotation() {
    for seed in seeds(300) {
        let text = generate::lambda(seed, false);
        let closed = format!("fun x y z x1 f. {text}");
        if let Some(ty) = read_as(&closed, Language::Pcf, false).types().of(0) {
            let annotated = read_as(&format!("t : {ty} = {closed}\nt"), Language::Pcf, true);
            assert_eq!(annotated.types().of(1), Some(ty), "{closed}");
        }
    }
}
