//! Carries a gateway over a restart. `docs/formats.md` describes what is kept.

use std::collections::BTreeMap;

use fortalice_core::internals::{crc32, working};
use fortalice_core::{Error, Flash, Store};
use serde::{Deserialize, Serialize};

use super::{Findings, Gateway, Progress};
use crate::job::readings::Memory;

/// More than any monitor or recogniser takes.
const SLOT_BYTES: u32 = 1 << 24;
const UNIT_BYTES: usize = 8;

/// The first slot of a store, which is all that one save fills.
struct Slot<'b>(&'b mut Vec<u8>);

impl Flash for Slot<'_> {
    fn read(&mut self, slot: u8, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        let held = self.0.get(offset as usize..).and_then(|rest| rest.get(..bytes.len())).filter(|_| slot == 0);
        held.map(|held| bytes.copy_from_slice(held)).ok_or(Error::Damaged)
    }

    fn erase(&mut self, _: u8) -> Result<(), Error> {
        self.0.clear();
        Ok(())
    }

    fn program(&mut self, _: u8, offset: u32, unit: &[u8]) -> Result<(), Error> {
        let place = offset as usize..offset as usize + unit.len();
        self.0.resize(self.0.len().max(place.end), 0);
        self.0[place].copy_from_slice(unit);
        Ok(())
    }
}

fn in_store(bytes: &mut Vec<u8>, act: impl FnOnce(&mut Store<'_, Slot<'_>>) -> Result<(), Error>) -> Result<(), Error> {
    act(&mut Store::new(Slot(bytes), SLOT_BYTES, &mut [0; UNIT_BYTES])?)
}

/// What is kept as JSON.
#[derive(Default, Serialize, Deserialize)]
pub struct Kept {
    progress: Option<Progress>,
    /// By entity id.
    feeds: BTreeMap<String, Memory>,
    findings: Findings,
    /// The working state is of use only to the same version with the same home and model, which this stands for.
    setup: u32,
    working: Vec<u32>,
}

/// What is kept as bytes: the saved monitor, its models, and the saved recogniser.
pub type Image = [Vec<u8>; 3];

impl Gateway<'_> {
    fn setup(&self) -> u32 {
        let devices: Vec<_> = self.devices().map(|(_, device)| (&device.entity, device.role, &device.room)).collect();
        let model = self.live.as_ref().and_then(|live| live.recogniser.model()).map(|model| crc32(model.bytes()));
        let (version, options, limits) = (env!("CARGO_PKG_VERSION"), self.options, self.home.limits);
        crc32(format!("{version} {devices:?} {options:?} {limits:?} {model:?}").as_bytes())
    }

    fn exchange_working_state(&mut self, mut exchange: impl FnMut(u32) -> u32) {
        working::of_monitor(&mut self.monitor, &mut exchange);
        self.live.iter_mut().for_each(|live| working::of_recogniser(&mut live.recogniser, &mut exchange));
    }

    pub fn save(&mut self) -> Result<(Kept, Image), Error> {
        let [mut monitor, models, mut recogniser] = [Vec::new(), working::models(&self.monitor).into(), Vec::new()];
        in_store(&mut monitor, |store| self.monitor.save(store))?;
        self.live.iter().try_for_each(|live| in_store(&mut recogniser, |store| live.recogniser.save(store)))?;
        let mut working = Vec::new();
        self.exchange_working_state(|word| {
            working.push(word);
            word
        });
        let feeds = self.feeds.iter().map(|feed| (feed.device.entity.clone(), feed.memory.clone())).collect();
        let kept =
            Kept { progress: self.progress, feeds, findings: self.findings.clone(), setup: self.setup(), working };
        Ok((kept, [monitor, models, recogniser]))
    }

    /// Goes on from what was saved, and says whether that was with the same home and model. If it was not, the
    /// rules are learned again from the saved episodes. A failure changes nothing.
    pub fn restore(&mut self, mut kept: Kept, [mut monitor, models, mut recogniser]: Image) -> Result<bool, Error> {
        in_store(&mut monitor, |store| self.monitor.restore(store))?;
        (self.progress, self.findings) = (kept.progress, kept.findings);
        for feed in &mut self.feeds {
            let mut ids = [&feed.device.entity].into_iter().chain(&feed.device.replaces);
            feed.memory = ids.find_map(|entity| kept.feeds.remove(entity)).unwrap_or_default();
        }
        let is_same = kept.setup == self.setup()
            && self
                .live
                .iter_mut()
                .all(|live| in_store(&mut recogniser, |store| live.recogniser.restore(store)).is_ok())
            && working::set_models(&mut self.monitor, &models).is_ok();
        if is_same {
            let mut words = kept.working.into_iter();
            self.exchange_working_state(|own| words.next().unwrap_or(own));
        } else {
            self.learn();
            self.tell_again();
        }
        Ok(is_same)
    }
}
