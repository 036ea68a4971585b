//! The alerts that have yet to reach a carer.

use serde::{Deserialize, Serialize};

use crate::job::Raised;

/// Months of alerts. The limit only keeps a broker that never returns from filling the memory.
const MOST_WAITING: usize = 500;

/// Names an alert by its time, its situation and whether it is the end of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlertId(i64, u32, bool);

impl AlertId {
    pub fn of(raised: &Raised) -> Self {
        Self(raised.time, raised.situation, raised.ended)
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Waiting {
    alert: Raised,
    is_printed: bool,
}

/// Oldest first.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Outbox(Vec<Waiting>);

impl Outbox {
    pub fn alerts(&self) -> impl Iterator<Item = &Raised> {
        self.0.iter().map(|waiting| &waiting.alert)
    }

    pub(super) fn unprinted(&self) -> impl Iterator<Item = &Raised> {
        self.0.iter().filter(|waiting| !waiting.is_printed).map(|waiting| &waiting.alert)
    }

    pub(super) fn add(&mut self, alert: Raised) {
        self.0.push(Waiting { alert, is_printed: false });
    }

    /// Has an alert that was delivered wait once more.
    pub fn add_again(&mut self, alert: Raised) {
        if self.alerts().all(|waiting| AlertId::of(waiting) != AlertId::of(&alert)) {
            self.0.push(Waiting { alert, is_printed: true });
        }
    }

    pub(super) fn note_printed(&mut self, id: AlertId) {
        let own = self.0.iter_mut().find(|waiting| !waiting.is_printed && AlertId::of(&waiting.alert) == id);
        own.into_iter().for_each(|waiting| waiting.is_printed = true);
    }

    pub(super) fn remove(&mut self, id: AlertId) {
        let own = self.alerts().position(|alert| AlertId::of(alert) == id);
        own.into_iter().for_each(|index| drop(self.0.remove(index)));
    }

    /// Drops the oldest of the least severe while there are too many, and says whether it did.
    pub(super) fn trim(&mut self) -> bool {
        let excess = self.0.len().saturating_sub(MOST_WAITING);
        for _ in 0..excess {
            let least = (0..self.0.len()).min_by_key(|&index| self.0[index].alert.severity);
            least.into_iter().for_each(|index| drop(self.0.remove(index)));
        }
        excess > 0
    }
}
