//! Flags that choose among named values.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pcf::Strategy;

/// A value, its name on the command line, and its line in the help, which may be empty.
pub type Choice<T> = (T, &'static str, &'static str);

pub fn one_of<T: Copy + Send + Sync + 'static>(choices: &[Choice<T>]) -> impl TypedValueParser<Value = T> + use<T> {
    among(choices.iter().map(|(value, name, help)| (*value, described(name, help))).collect())
}

pub fn strategy() -> impl TypedValueParser<Value = Strategy> {
    strategy_or(|strategy| strategy, &[])
}

/// The library's strategies, and some further choices beside them.
pub fn strategy_or<T: Copy + Send + Sync + 'static>(
    wrap: fn(Strategy) -> T,
    further: &[Choice<T>],
) -> impl TypedValueParser<Value = T> + use<T> {
    let named = |strategy: Strategy| (wrap(strategy), PossibleValue::new(strategy.name()).alias(strategy.alias()));
    let further = further.iter().map(|(value, name, help)| (*value, described(name, help)));
    among(Strategy::ALL.into_iter().map(named).chain(further).collect())
}

fn described(name: &'static str, help: &'static str) -> PossibleValue {
    if help.is_empty() { PossibleValue::new(name) } else { PossibleValue::new(name).help(help) }
}

fn among<T: Copy + Send + Sync + 'static>(choices: Vec<(T, PossibleValue)>) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|(_, name)| name.clone()));
    names.map(move |given| {
        let (value, _) = choices.iter().find(|(_, name)| name.matches(&given, false)).expect("clap has checked it");
        *value
    })
}
