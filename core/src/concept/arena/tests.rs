use std::collections::HashMap;
use std::{format, string::String, vec, vec::Vec};

use super::*;
use crate::concept::RoleCode;
use crate::memory::mix;

/// A concept as text, with the operands of each chain sorted, so that it depends on no id and no order.
fn text(arena: &Arena<'_>, id: Id) -> String {
    let node = arena.node(id);
    if node.op.is_chain() {
        let mut operands: Vec<_> = arena.operands(node.op, id).map(|operand| text(arena, operand)).collect();
        operands.sort();
        return format!("{:?}{operands:?}", node.op);
    }
    let inner = if node.op.has_first() { text(arena, node.first()) } else { String::new() };
    format!("{:?} {} ({inner})", node.op, node.predicate)
}

/// A new concept over some of `known`.
fn build(arena: &mut Arena<'_>, known: &[Id], dice: u64) -> Result<Id> {
    let pick = |shift: u32| known[(dice >> shift) as usize % known.len()];
    match dice % 6 {
        0 | 1 => arena.intern(Node::new(Op::CLASS, (dice >> 8) as u16 % 5, 0, 0)),
        2 => arena.not(pick(8)),
        3 => arena.intern(Node::quantifier(Op::EXISTS, RoleCode::forwards(1), pick(8), 0)),
        4 => arena.join_all(Op::AND, &[pick(8), pick(24)]),
        _ => arena.join_all(Op::OR, &[pick(8), pick(24)]),
    }
}

#[test]
fn equal_concepts_have_equal_ids_through_filling_and_collecting() {
    let mut collections = 0;
    for seed in 0..20 {
        let mut buffer = vec![seed as u8 * 13; 8192];
        let mut arena = Arena::carve(&mut Workspace::new(&mut buffer), 20 + 8 * seed as usize, 64);
        arena.clear();
        let mut known = vec![Id::TOP, Id::BOTTOM];
        for turn in 0..600 {
            let before: Vec<_> = known.iter().map(|&id| text(&arena, id)).collect();
            match build(&mut arena, &known, mix(seed << 32 | turn)) {
                Ok(id) if arena.length(id) < 16 => known.push(id),
                Ok(_) => {}
                Err(error) => {
                    assert_eq!((error, arena.room(), arena.stack.len()), (Error::Full(Pool::Concepts), 0, 0));
                    arena.collect(&mut |root| known.iter_mut().take(8).for_each(root));
                    known.truncate(8);
                    collections += 1;
                }
            }
            assert!(known.iter().zip(&before).all(|(&id, before)| text(&arena, id) == *before), "a concept changed");
            assert!(arena.is_sound(), "seed {seed}");
            known.drain(2..known.len().saturating_sub(12).max(2));
        }
        let texts: HashMap<_, _> = (0..arena.nodes().len() as u32).map(|id| (text(&arena, Id(id)), id)).collect();
        assert_eq!(texts.len(), arena.nodes().len(), "two ids have one meaning");
    }
    assert!(collections > 20);
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let mut buffer = vec![0; 4096];
    let mut arena = Arena::carve(&mut Workspace::new(&mut buffer), 100, 8);
    arena.clear();
    let mut wrap = |inner| arena.intern(Node::quantifier(Op::ALL, RoleCode::forwards(0), inner, 0));
    let deepest = (1..DEPTH_LIMIT).try_fold(Id::TOP, |inner, _| wrap(inner)).unwrap();
    assert_eq!(wrap(deepest), Err(Error::TooComplex));
}
