//! In PCF too, where a test, a `case` or a `print` can be stuck, `normalize` and `equiv` agree with normal order.

use crate::*;
use pcf_semantics::reduce::{self, End, Order};

#[test]
fn open_programs_have_the_normal_form_that_normal_order_reaches() {
    let mut stuck = 0;
    for seed in seeds(500) {
        let text = generate::open(seed);
        let mut program = read(&text);
        let budget = Budget::unlimited();
        let states = reduce::states(
            &program,
            &program.subject(last(&program)),
            Order::Normal(pcf_semantics::reduce::Rules::Beta),
            &budget,
        );
        let Some(state) = states.take(300).take_while(|state| state.term.size() < 2_000).last() else { continue };
        // What a frozen branch shares, or fails at, depends on the order.
        let is_plain = |part: &Term| !matches!(part.kind(), pcf_syntax::Kind::Fix(..));
        if state.next != Err(End::NormalForm) || !state.term.subterms().all(is_plain) {
            continue;
        }
        let items = [last(&program), program.items.len()];
        program.items.push(pcf_syntax::Item { name: None, span: Default::default(), term: state.term.clone() });
        program.results = items.into();
        let module = compile(&program, Strategy::Need, Style::Strong);
        for outcome in on_each_engine!(module, limits(Some(64)), |engine| pcf_vm::normalize(engine, items[0], false)
            .and_then(|normal| Ok((normal, pcf_vm::compare(engine, items, false)?.is_none()))))
        {
            match outcome {
                Ok(found) => assert_eq!(found, (state.term.clone(), true), "{text}"),
                Err(fault) => {
                    assert!(matches!(fault.cause, Cause::DivisionByZero | Cause::NoMatch), "{fault:?}\n{text}")
                }
            }
        }
        if state.term.subterms().any(|part| matches!(part.kind(), pcf_syntax::Kind::Case(..))) {
            stuck += 1;
        }
    }
    assert!(stuck > 15, "only {stuck} normal forms had a stuck case");
}
