//! Refines with ⊔. `D ⊔ ⊤` refines to every union with D, one disjunct at a time, without listing all pairs at once.

use super::operator::{Extension, Operator, Place};
use crate::concept::{Cursor, Id, Op};
use crate::error::Result;

/// What [`super::Language::unions`] takes.
pub static UNIONS: Extension = Extension { start, narrow };

fn start(operator: &mut Operator<'_, '_>, place: Place, length: u32) -> Result<()> {
    let mark = operator.arena.stack.len();
    operator.atoms(place, length.saturating_sub(2))?;
    operator.rewrite(mark, &mut |arena, atom| arena.join_all(Op::OR, &[atom, Id::TOP]).map(Some))
}

fn narrow(operator: &mut Operator<'_, '_>, union: Id, place: Place, growth: u32) -> Result<()> {
    // ⊤ stands for a disjunct yet to be chosen. Until it is, refining the others changes nothing.
    let open = operator.arena.operands(Op::OR, union).any(|disjunct| disjunct == Id::TOP);
    let length = u32::from(operator.arena.length(union)) + growth;
    let (mut rest, mut position) = (Cursor::new(Op::OR, union), 0);
    while let Some(disjunct) = rest.next(operator.arena.nodes()) {
        if !open || disjunct == Id::TOP {
            let mark = operator.arena.stack.len();
            operator.refine_at(disjunct, place, growth)?;
            operator.rewrite(mark, &mut |arena, new| {
                let refined = arena.with_operand(Op::OR, union, position, new)?;
                // A disjunct that has become equal to another leaves a shorter concept, reached elsewhere.
                Ok((u32::from(arena.length(refined)) == length).then_some(refined))
            })?;
        }
        position += 1;
    }
    Ok(())
}
