//! Cuts a very large program into batches. Each is compiled in the same arena and linked to those before it, so only
//! the finished code grows with the program. The price is that nothing is inlined across a cut.

use pcf_syntax::Program;

/// In nodes. It is some 8,000 lines, so a program that was written by hand is one batch.
pub const LARGEST: u32 = 100_000;
pub const UNLIMITED: u32 = u32::MAX;

#[derive(Default)]
pub struct Batch {
    /// Items that need each other are a group. Each group comes after those that it needs.
    pub groups: Vec<Vec<usize>>,
    /// The roots among them, and those that a later batch mentions.
    pub exports: Vec<usize>,
}

/// The items that the roots need, but for those that are linked already. There is at least one batch.
pub fn batches(program: &Program, roots: &[usize], linked: &[Option<u32>], largest: u32) -> Vec<Batch> {
    let is_needed = program.reachable(roots);
    let mut batches = vec![Batch::default()];
    let mut homes = vec![None; program.items.len()];
    let mut is_exported = vec![false; program.items.len()];
    let mut size = 0u32;
    for mut group in program.groups(0..program.items.len()) {
        group.retain(|&item| is_needed[item] && linked[item].is_none());
        if size > largest {
            batches.push(Batch::default());
            size = 0;
        }
        let current = batches.len() - 1;
        for &item in &group {
            homes[item] = Some(current);
            size = size.saturating_add(program.items[item].term.size());
            for used in program.mentioned_by(item) {
                is_exported[used] |= homes[used].is_some_and(|home| home < current);
            }
        }
        batches[current].groups.push(group);
    }
    for &root in roots {
        is_exported[root] = true;
    }
    for (item, home) in homes.into_iter().enumerate() {
        if let Some(home) = home.filter(|_| is_exported[item]) {
            batches[home].exports.push(item);
        }
    }
    batches
}
