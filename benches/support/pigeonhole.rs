//! A sequent that is hard to prove. The tests use it too.

/// That `holes + 1` pigeons cannot each have a hole of their own.
pub fn pigeonhole(holes: usize) -> String {
    let housed = |pigeon| (0..holes).map(|hole| format!("p{pigeon}_{hole}")).collect::<Vec<_>>().join(" | ");
    let pairs = || (0..holes).flat_map(|one| (one + 1..=holes).map(move |other| (one, other)));
    let sharing = |hole| pairs().map(move |(one, other)| format!("p{one}_{hole} & p{other}_{hole}"));
    let assumptions: Vec<String> = (0..=holes).map(housed).collect();
    format!("{} |- {}", assumptions.join(", "), (0..holes).flat_map(sharing).collect::<Vec<_>>().join(" | "))
}
