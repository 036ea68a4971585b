//! An exact definition as a decision list of single conditions, whose fillers are built from the bottom up.
//!
//! Each round finds a condition that covers open examples of one side alone, and closes them. Of the conditions of
//! each length, it edits only the best few, so that long ones never crowd out short ones. Every other run edits twice
//! as many.

use super::{Broad, Exact, Strategy};
use crate::Kind;
use crate::concept::{Cursor, Id, Op};
use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::round::{self, Turn};
use crate::learn::session::{Flow, Profile, Session, Task};
use crate::learn::{evidence, pass};
use crate::memory::bits;
use crate::refine::{Operator, UNIONS};
use crate::rules::Purpose;
use crate::search::fillers::{EDITOR, MERIT_WEIGHT};
use crate::search::split::{Sides, merit, rest, sides};
use crate::search::{Measure, Side};
use crate::tuning::bottom_up::{
    DEPARTURES, FILLER_WORK, LAST_RUN, LINKS_A_CONCEPT, LONGEST_EDITED, MOST_CONDITIONS, OVERHEAD,
};
use crate::tuning::choice::EXACT_CREDIT;
use crate::tuning::evidence::EXACT_SHARE;
use crate::tuning::search::FIRST_GROWTH;

#[derive(Default)]
pub struct BottomUp {
    is_searching: bool,
    /// For each length, how many conditions were edited in this round, and the greatest merit among them in 255ths.
    edited: [u16; LONGEST_EDITED],
    merits: [u8; LONGEST_EDITED],
    /// Whether the breadth has kept any condition from being edited.
    is_narrowed: bool,
    /// One bit for each condition in the list that covers negatives.
    negatives: u8,
    /// The description length of the best condition that is kept as a broad rule.
    broad: Option<f32>,
    /// The concepts tested when the present batch was taken.
    tested: u64,
}

impl Strategy for BottomUp {
    const PROFILE: &Profile = &Profile { negation: true, ..*Exact::PROFILE };
}

impl Task for BottomUp {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let flow = if self.is_searching { self.search(session) } else { self.seek(session) };
        let has_more = self.is_narrowed || session.run + 1 < DEPARTURES;
        session.may_widen |= flow != Flow::Busy && has_more && session.run < LAST_RUN && !session.reducer.overflowed();
        Ok(if flow == Flow::GiveUp { settle_for_broad(session).unwrap_or(flow) } else { flow })
    }
}

impl BottomUp {
    fn seek(&mut self, session: &mut Session<'_, '_>) -> Flow {
        let mut goal = round::goal(session, Measure::Gain { overhead: OVERHEAD });
        let Some(rest) = Side::BOTH.into_iter().find(|side| goal.totals.gain(side.other()) == 0) else {
            let conditions = session.own(Purpose::Description);
            let (count, cost) = conditions
                .fold((0, 0.0), |(count, sum), (_, own)| (count + 1, sum + evidence::cost(session, own.concept)));
            if count == MOST_CONDITIONS || cost - EXACT_CREDIT >= session.to_beat || session.must_end() {
                return Flow::GiveUp;
            }
            // Closed examples are settled by an earlier condition, so covering them is no error.
            (goal.totals.positive, goal.totals.negative) = (goal.totals.open_positive, goal.totals.open_negative);
            (goal.least, goal.editor) = ([1; 2], Some(&EDITOR));
            round::start(session, &goal);
            session.best_is_rule = false;
            (self.is_searching, self.edited, self.merits) = (true, [0; LONGEST_EDITED], [0; LONGEST_EDITED]);
            self.tested = session.tested;
            return Flow::Busy;
        };
        self.define(session, rest).map_or(Flow::GiveUp, |()| Flow::Done)
    }

    fn search(&mut self, session: &mut Session<'_, '_>) -> Flow {
        // A filler takes longer to test than a refinement, the more so the more links there are.
        let roles = session.base.predicates.iter().filter(|entry| entry.kind() == Kind::Role);
        let links = roles.map(|role| role.forward.end - role.forward.start).max();
        let weight = FILLER_WORK + links.unwrap_or(0) / LINKS_A_CONCEPT;
        session.charge(((session.tested - self.tested) as u32).saturating_mul(weight - 1));
        self.tested = session.tested;
        if !matches!(round::turn(session, u64::MAX), Turn::Over) {
            self.narrow_batch(session);
            self.note_broad(session);
            return Flow::Busy;
        }
        self.is_searching = false;
        let (all, mut values) = (sides(session.reducer.goal.totals), [0.0; 2]);
        for (value, found) in values.iter_mut().zip(session.reducer.best) {
            let Some((found, Ok(counts))) = found.map(|found| (found, session.evaluate(found))) else { continue };
            *value = merit(all, sides(counts)) / (f32::from(session.rules.arena.length(found)) + OVERHEAD);
        }
        // The better condition need not make the better list, so each run but the first takes the other at one place.
        let place = session.own(Purpose::Description).count();
        let departs = usize::from(session.run % DEPARTURES) == place + 1 && !values.contains(&0.0);
        let side = if (values[0] >= values[1]) != departs { Side::Positive } else { Side::Negative };
        match round::take_best(session, side).map(|found| session.keep(found, Purpose::Description)) {
            Some(Ok(())) => {
                self.negatives |= (side as u8) << place;
                let pool = &session.rules.pool;
                bits::remove(session.sets.row_mut(set::open(side)), pool.row(pool.len() - 1));
                Flow::Busy
            }
            _ => Flow::GiveUp,
        }
    }

    /// Takes the conditions out of a new batch that are not worth editing.
    fn narrow_batch(&mut self, session: &mut Session<'_, '_>) {
        let (goal, tasks) = (session.reducer.goal, &mut session.reducer.tasks);
        let mut kept = 0;
        for index in 0..tasks.len() {
            let task = tasks[index];
            let (length, priority) = (task.child.length, task.priority + f32::from(task.child.length));
            let (level, merit) = (usize::from(length), (priority * (255.0 / MERIT_WEIGHT)) as u8);
            let may_win = Side::BOTH.into_iter().any(|side| goal.can_improve(side, goal.totals, length));
            // A twin's priority is below that of any other of its length.
            if task.growth != FIRST_GROWTH || priority < 0.0 || level >= LONGEST_EDITED || !may_win {
                continue;
            }
            // A bound has no filler, and tuning it is quick.
            if self.edited[level] >= 1 << (session.run / 2) && merit <= self.merits[level] && length > 2 {
                self.is_narrowed = true;
                continue;
            }
            (self.edited[level], self.merits[level]) =
                (self.edited[level].saturating_add(1), self.merits[level].max(merit));
            (tasks[kept], kept) = (task, kept + 1);
        }
        tasks.truncate(kept);
    }

    /// In the first round, keeps the condition that explains the labels best by itself, whatever errors it makes.
    fn note_broad(&mut self, session: &mut Session<'_, '_>) {
        if !session.options.allows_broad_rules() || session.own(Purpose::Description).count() > 0 {
            return;
        }
        let all = sides(session.reducer.goal.totals);
        for index in 0..session.reducer.tasks.len() {
            let task = session.reducer.tasks[index];
            let parts = [sides(task.child.counts), rest(all, sides(task.child.counts))];
            let loss = |[positive, negative]: Sides| {
                evidence::loss_of_label(positive, positive + negative)
                    + evidence::loss_of_label(negative, positive + negative)
            };
            let length = loss(parts[0]) + loss(parts[1]) + evidence::cost(session, task.parent) / EXACT_SHARE;
            if self.broad.is_none_or(|least| length < least)
                && (parts[0][0] > parts[0][1]) != (parts[1][0] > parts[1][1])
            {
                session.rules.pool.retain(&|_, other| !other.is(Purpose::Candidate));
                self.broad = session.keep(task.parent, Purpose::Candidate).ok().map(|()| length);
            }
        }
    }

    /// Makes rules of the list. `rest` is the side of the examples that meet none of its conditions.
    fn define(&self, session: &mut Session<'_, '_>, rest: Side) -> Result<()> {
        session.split_examples();
        session.rules.pool.retain(&|_, other| !other.is(Purpose::Candidate));
        let mut goal = round::partial_goal(session);
        let mut whole = if rest == Side::Positive { Id::TOP } else { Id::BOTTOM };
        for place in (0..session.own(Purpose::Description).count()).rev() {
            let condition = session.own(Purpose::Description).nth(place).map_or(Id::TOP, |(_, own)| own.concept);
            let (op, operand) = match self.negatives >> place & 1 {
                0 => (Op::OR, condition),
                _ => (Op::AND, complement(session, condition)?),
            };
            whole = session.rules.arena.join_all(op, &[operand, whole])?;
        }
        // A later condition can make an earlier one idle.
        (goal.least[Side::Positive as usize], goal.language.unions) = (1, Some(&UNIONS));
        session.reducer.goal = goal;
        let mut rules = Cursor::new(Op::OR, pass::polish(session, whole, Side::Positive));
        while let Some(rule) = rules.next(session.rules.arena.nodes()) {
            session.keep(rule, Purpose::Rule)?;
        }
        Ok(())
    }
}

fn complement(session: &mut Session<'_, '_>, condition: Id) -> Result<Id> {
    let Session { base, vocabulary, rules, reducer, .. } = session;
    Operator { base, vocabulary, language: reducer.goal.language, arena: &mut rules.arena }.complement(condition, None)
}

/// With no exact definition, makes the best single condition a broad rule, for fortification to go on with. In a
/// list, a label with no such condition may still be the default.
fn settle_for_broad(session: &mut Session<'_, '_>) -> Option<Flow> {
    let (condition, label) = (session.own(Purpose::Candidate).next().map(|(_, own)| own.concept), session.label);
    session.rules.pool.retain(&|_, other| other.is_shelved() || other.label != label);
    if !session.options.allows_broad_rules() {
        return None;
    }
    session.profile = Broad::PROFILE;
    session.split_examples();
    session.reducer.abandon();
    let Some(condition) = condition else {
        return (session.labels_to_learn() > 1).then_some(Flow::Done);
    };
    let counts = session.evaluate(condition).ok()?;
    let rule = if counts.positive > counts.negative { condition } else { complement(session, condition).ok()? };
    let rule = pass::centre_bounds(session, rule, Side::Positive);
    session.keep(rule, Purpose::Rule).ok()?;
    evidence::keep_last_if_it_pays(session);
    (session.labels_to_learn() > 1 || session.own(Purpose::Rule).count() > 0).then_some(Flow::Done)
}
