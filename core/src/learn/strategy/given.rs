//! No search: the rules are those among the axioms.

use super::{EXACT, Strategy};
use crate::error::Result;
use crate::facts::Record;
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::rules::Purpose;

#[derive(Default)]
pub struct Given;

impl Strategy for Given {
    // They read best as they were given.
    const PROFILE: &Profile = &Profile { factors: false, ..EXACT };
}

impl Task for Given {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let label = session.label;
        // A step that failed may be taken again.
        session.rules.pool.retain(&|_, definition| definition.label != label);
        for index in 0..session.base.axioms.len() {
            let axiom = session.base.axioms[index];
            if axiom.kind == Record::RULE && axiom.head == u32::from(label) {
                let concept = session.rules.arena.import(session.base.arena.nodes(), axiom.concept())?;
                session.keep(concept, Purpose::Rule)?;
            }
        }
        Ok(Flow::Done)
    }
}
