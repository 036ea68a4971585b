//! The parts that a learner is put together from, and the plan that they make for the driver.
//!
//! A task is reached only through a function that its part puts in the plan, so the linker drops every part that a
//! program does not name.

use super::pass::{Axioms, Fortify, HoldOut, Links, Order, Rank, Simplify, Survey, Weigh};
use super::session::{Flow, Profile, Session, Task};
use super::strategy::{Auto, Celoe, Given, Noisy, NormalOnly, Parcel, ParcelEx, ParcelExTree, ParcelTree, Strategy};
use super::{Algorithm, Options, Search};
use crate::error::{Error, Need, Result};
use crate::facts::KnowledgeBase;
use crate::model::Sections;

/// Advances one type of task, which starts afresh if the state is not its own.
pub type Step = fn(&mut State, &mut Session<'_, '_>) -> Result<Flow>;

trait Listed: Task {
    const STEP: Step;
}

macro_rules! tasks {
    ($($task:ident)+) => {
        /// The state of the one task that is under way.
        pub enum State {
            Idle,
            $($task($task),)+
        }

        $(impl Listed for $task {
            const STEP: Step = |state, session| {
                if !matches!(state, State::$task(_)) {
                    *state = State::$task(Self::default());
                }
                if let State::$task(task) = state { task.advance(session) } else { Ok(Flow::Done) }
            };
        })+
    };
}

tasks! {
    Links Axioms HoldOut Survey
    Auto Celoe Given Noisy NormalOnly Parcel ParcelEx ParcelTree ParcelExTree
    Fortify Rank Simplify Order Weigh
}

/// A strategy as the driver sees it.
#[derive(Clone, Copy)]
pub struct Learning {
    pub step: Step,
    pub profile: &'static Profile,
}

impl Learning {
    const fn of<S: Strategy + Listed>() -> Option<Self> {
        Some(Self { step: S::STEP, profile: S::PROFILE })
    }
}

/// The task for each stage of learning. A stage with none is passed over.
pub struct Plan {
    pub links: Option<Step>,
    pub axioms: Option<Step>,
    pub strategy: Option<Learning>,
    /// What takes over if the strategy gives up.
    pub fallback: Option<Learning>,
    /// What sets the validation examples apart, and the fortification that then takes the place of the usual one.
    pub ranking: Option<[Step; 2]>,
    pub simplify: Option<Step>,
    pub sections: &'static Sections,
}

impl Plan {
    pub const SURVEY: Step = Survey::STEP;
    pub const FORTIFY: Step = Fortify::STEP;
    pub const ORDER: Step = Order::STEP;
    pub const WEIGH: Step = Weigh::STEP;

    /// What the parts offer for these options, unless the options or the facts need one that is not among them.
    pub fn new(parts: &[&Part], options: &Options, base: &KnowledgeBase<'_>) -> Result<Self> {
        let (strategy, fallback, sections) = (None, None, &Sections::WITHOUT_AXIOMS);
        let mut plan = Self { links: None, axioms: None, strategy, fallback, ranking: None, simplify: None, sections };
        parts.iter().for_each(|part| part.0(&mut plan, options));
        let lacking = [
            (Need::Roles, plan.links.is_none() && base.contents().roles > 0),
            (Need::Axioms, plan.axioms.is_none() && !base.axioms.is_empty()),
            (Need::Ranking, plan.ranking.is_none() && options.ranks_candidates()),
            (Need::Simplifier, plan.simplify.is_none() && options.simplify),
        ];
        lacking.iter().find(|(_, lacks)| *lacks).map_or(Ok(plan), |&(need, _)| Err(Error::Needs(need)))
    }

    fn offer(&mut self, is_wanted: bool, strategy: Option<Learning>) {
        if is_wanted {
            self.strategy = strategy;
        }
    }
}

/// A piece of the learner that a program can leave out, to save flash. See [`crate::Learner::with_parts`].
#[derive(Debug)]
pub struct Part(fn(&mut Plan, &Options));

impl Part {
    /// [`Algorithm::Auto`], in rounds.
    pub const AUTO: &Self = &Self(|plan, options| {
        plan.offer(options.asks_for(Algorithm::Auto, Search::Rounds), Learning::of::<Auto>());
        plan.fallback = Learning::of::<Noisy>();
    });

    /// [`Algorithm::ParcelEx`], in rounds.
    pub const PARCEL_EX: &Self = &Self(|plan, options| {
        plan.offer(options.asks_for(Algorithm::ParcelEx, Search::Rounds), Learning::of::<ParcelEx>())
    });

    /// [`Algorithm::Parcel`], in rounds.
    pub const PARCEL: &Self = &Self(|plan, options| {
        plan.offer(options.asks_for(Algorithm::Parcel, Search::Rounds), Learning::of::<Parcel>())
    });

    /// [`Search::Tree`], for ParCEL and ParCEL-Ex.
    pub const TREE: &Self = &Self(|plan, options| {
        let in_tree = |algorithm| options.asks_for(algorithm, Search::Tree);
        plan.offer(in_tree(Algorithm::Parcel), Learning::of::<ParcelTree>());
        plan.offer(in_tree(Algorithm::ParcelEx) || in_tree(Algorithm::Auto), Learning::of::<ParcelExTree>());
    });

    /// [`Algorithm::Celoe`].
    pub const CELOE: &Self =
        &Self(|plan, options| plan.offer(options.algorithm == Algorithm::Celoe, Learning::of::<Celoe>()));

    /// [`Algorithm::NormalOnly`].
    pub const NORMAL_ONLY: &Self =
        &Self(|plan, options| plan.offer(options.algorithm == Algorithm::NormalOnly, Learning::of::<NormalOnly>()));

    /// Roles, their links, and the rules that follow them.
    pub const ROLES: &Self = &Self(|plan, _| plan.links = Some(Links::STEP));

    /// Axioms, and [`Algorithm::Given`], whose rules are axioms.
    pub const AXIOMS: &Self = &Self(|plan, options| {
        (plan.axioms, plan.sections) = (Some(Axioms::STEP), &Sections::ALL);
        plan.offer(options.algorithm == Algorithm::Given, Learning::of::<Given>());
    });

    /// [`Options::simplify`].
    pub const SIMPLIFIER: &Self = &Self(|plan, options| plan.simplify = options.simplify.then_some(Simplify::STEP));

    /// Every [`crate::Fortification`] but `Auto` and `None`.
    pub const RANKING: &Self =
        &Self(|plan, options| plan.ranking = options.ranks_candidates().then_some([HoldOut::STEP, Rank::STEP]));

    pub(crate) const ALL: &[&Self] = &[
        Self::AUTO,
        Self::PARCEL_EX,
        Self::PARCEL,
        Self::TREE,
        Self::CELOE,
        Self::NORMAL_ONLY,
        Self::ROLES,
        Self::AXIOMS,
        Self::SIMPLIFIER,
        Self::RANKING,
    ];
}
