//! Which arm a `case` takes, as far as the text of its subject shows.

use super::is_head_normal;
use pcf_syntax::{Arm, Kind, PatternNode, Term};

pub enum Choice<'t> {
    /// With the parts of the subject that its variables stand for.
    Arm(&'t Arm, Vec<&'t Term>),
    /// A part of the subject must be evaluated first.
    Needs,
    NoMatch,
}

pub fn choose<'t>(subject: &'t Term, arms: &'t [Arm]) -> Choice<'t> {
    let otherwise = if is_head_normal(subject) { Choice::NoMatch } else { Choice::Needs };
    arms.iter().find_map(|arm| attempt(subject, arm, &mut Vec::new())).unwrap_or(otherwise)
}

/// The indices of the children that lead from a `case` to the part that it [`Choice::Needs`].
pub fn needed_path(case: &Term) -> Option<Vec<usize>> {
    let Kind::Case(_, subject, arms) = case.kind() else { return None };
    let mut path = Vec::new();
    match arms.iter().find_map(|arm| attempt(subject, arm, &mut path)) {
        Some(Choice::Needs) => Some(path),
        None if !is_head_normal(subject) => Some(vec![0]),
        _ => None,
    }
}

/// `None` if the arm does not match. `path` is left leading to the last part that was looked at.
fn attempt<'t>(subject: &'t Term, arm: &'t Arm, path: &mut Vec<usize>) -> Option<Choice<'t>> {
    let mut pending = vec![(subject, 0, 0)];
    let mut bound = Vec::new();
    for node in &arm.pattern.nodes {
        let (part, depth, index) = pending.pop()?;
        path.truncate(depth);
        path.push(index);
        if *node == PatternNode::Bind {
            bound.push(part);
        }
        if !node.is_test() {
            continue;
        }
        if !is_head_normal(part) {
            return Some(Choice::Needs);
        }
        if !node.admits(part.kind()) {
            return None;
        }
        if let Kind::Construct(_, fields) = part.kind() {
            pending.extend(fields.iter().enumerate().rev().map(|(index, field)| (field, depth + 1, index)));
        }
    }
    Some(Choice::Arm(arm, bound))
}
