//! Cuts a very large program into batches. Each is compiled in the same arena and linked to those before it, so only
//! the finished code grows with the program. The price is that nothing is inlined across a cut.

use pcf_syntax::Program;

/// In nodes. It is some 8,000 lines, so a program that was written by hand is one batch.
const FIRST: u32 = 100_000;
/// The others are small enough to stay in the processor's cache through all the passes.
const LATER: u32 = 1_000;

#[derive(Default)]
pub struct Batch {
    /// Items that need each other are a group. Each group comes after those that it needs.
    pub groups: Vec<Vec<usize>>,
    /// The roots among them, and those that a later batch mentions.
    pub exports: Vec<usize>,
}

/// The items that the roots need, but for those that are linked already. There is at least one batch.
pub fn batches(program: &Program, roots: &[usize], linked: &[Option<u32>], may_cut: bool) -> Vec<Batch> {
    let is_needed = program.reachable(roots);
    let mut batches = vec![Batch::default()];
    let mut homes = vec![None; program.items.len()];
    let mut is_exported = vec![false; program.items.len()];
    for &root in roots {
        is_exported[root] = true;
    }
    let has_inner_items = is_exported != is_needed;
    let mut room = FIRST;
    for mut group in program.groups(0..program.items.len()) {
        group.retain(|&item| is_needed[item] && linked[item].is_none());
        if may_cut && room == 0 {
            batches.push(Batch::default());
            room = LATER;
        }
        let current = batches.len() - 1;
        for &item in &group {
            homes[item] = Some(current);
            room = room.saturating_sub(program.items[item].term.size());
            if has_inner_items && current > 0 {
                for used in program.mentioned_by(item) {
                    is_exported[used] |= homes[used].is_some_and(|home| home < current);
                }
            }
        }
        batches[current].groups.push(group);
    }
    for (item, home) in homes.into_iter().enumerate() {
        if let Some(home) = home.filter(|_| is_exported[item]) {
            batches[home].exports.push(item);
        }
    }
    batches
}
