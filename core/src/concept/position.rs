//! Finds and replaces the parts of a concept by their position in preorder.

use super::{Arena, Cursor, Id, Node, Op};
use crate::error::Result;

/// The parts directly inside a concept, as a chain to walk. A range counts as having none.
fn parts(node: Node, concept: Id) -> Cursor {
    match node.op {
        Op::AND | Op::OR => Cursor::new(node.op, concept),
        op if op >= Op::NOT => Cursor::single(node.first()),
        _ => Cursor::new(Op::AND, Id::TOP),
    }
}

/// How many parts a concept has at all levels, itself included.
pub fn size(arena: &Arena<'_>, concept: Id) -> usize {
    let mut count = 0;
    arena.walk(concept, false, &mut |_, _| count += 1);
    count
}

/// The child that holds the part at `position` in preorder: its index, its id, and the position within it.
fn descend(arena: &Arena<'_>, concept: Id, position: usize) -> Option<(usize, Id, usize)> {
    let (mut rest, mut index, mut position) = (parts(arena.node(concept), concept), 0, position - 1);
    loop {
        let child = rest.next(arena.nodes())?;
        match position.checked_sub(size(arena, child)) {
            Some(beyond) => (index, position) = (index + 1, beyond),
            None => return Some((index, child, position)),
        }
    }
}

/// The part at `position` in preorder, and whether it stands under an odd number of negations.
pub fn find(arena: &Arena<'_>, mut concept: Id, mut position: usize) -> Option<(Id, bool)> {
    let mut negated = false;
    while position > 0 {
        negated ^= matches!(arena.node(concept).op, Op::NOT | Op::AT_MOST);
        (_, concept, position) = descend(arena, concept, position)?;
    }
    Some((concept, negated))
}

/// The concept with `new` in place of the part at `position` in preorder.
pub fn replace(arena: &mut Arena<'_>, concept: Id, position: usize, new: Id) -> Result<Id> {
    let Some((index, child, within)) = (position > 0).then(|| descend(arena, concept, position)).flatten() else {
        return Ok(new);
    };
    let (node, edited) = (arena.node(concept), replace(arena, child, within, new)?);
    match node.op {
        Op::AND | Op::OR => arena.with_operand(node.op, concept, index, edited),
        Op::NOT => arena.not(edited),
        _ => arena.intern(Node { a: edited.0, ..node }),
    }
}
