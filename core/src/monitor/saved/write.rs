//! Writes a monitor within the size that its options promise.

use super::fields::{Fields, Home};
use super::{HEADER, MAGIC, Section, VERSION};
use crate::error::Result;
use crate::monitor::rules::Entry;
use crate::monitor::{Monitor, MonitorOptions};
use crate::store::{Flash, Store};

/// A slot that cannot hold this many episodes is a mistake, and not a matter of trimming.
const FEWEST_EPISODES: usize = 64;

impl Monitor<'_> {
    /// The most bytes that [`Self::save`] writes with these options.
    pub fn saved_bytes(options: &MonitorOptions) -> usize {
        (options.episodes as usize)
            .saturating_mul(size_of::<Entry>())
            .saturating_add(HEADER + options.name_bytes as usize)
    }

    /// Saves the sensors, the episodes and their marks, the silence so far and the open situations.
    ///
    /// Where all that exceeds [`Self::saved_bytes`] or the slot, the busiest sensors' oldest episodes are left out.
    /// It fails if the slot could not hold even the names and 64 episodes.
    pub fn save(&self, store: &mut Store<'_, impl Flash>) -> Result<()> {
        let (counts, episodes, length) = self.plan(store.room());
        store.save_with(length, &mut |write| self.write(counts, episodes, write))
    }

    /// Whether the options leave room to save each sensor's state and habits.
    pub(crate) fn can_save_sensors(&self) -> bool {
        self.plan(usize::MAX).0[Section::Sensors as usize] == self.watches.len()
    }

    /// How many records of each section and how many episodes are saved in a slot, and the bytes that they take.
    fn plan(&self, slot: usize) -> ([usize; Section::ALL.len()], usize, usize) {
        let (names, episodes) = (HEADER + self.names.bytes.len(), self.journal.entries.len());
        let most =
            Self::saved_bytes(&self.options).min(slot).max(names + episodes.min(FEWEST_EPISODES) * size_of::<Entry>());
        let mut left = most - names;
        let counts = Section::ALL.map(|section| {
            let fitting = |room: usize| room.saturating_sub(Section::HEAD) / section.record_bytes();
            let (rooms, sensors) = (self.rooms.bytes.len(), self.watches.len());
            // The sensors go whole or not at all, and leave the journal a quarter.
            let has_sensors = |rooms| fitting(left.saturating_sub(rooms + most / 4)) >= sensors;
            let count = match section {
                Section::Home => fitting(left).min(1),
                Section::Situations => fitting(left).min(self.situations.list.len()),
                Section::Rooms if has_sensors(rooms + Section::HEAD) => rooms,
                Section::Sensors if has_sensors(0) => sensors,
                Section::Days => fitting(left / 4).min(self.days.len()),
                _ => 0,
            };
            left -= if count > 0 { Section::HEAD + count * section.record_bytes() } else { 0 };
            count
        });
        let episodes = episodes.min(left / size_of::<Entry>());
        (counts, episodes, most - left + episodes * size_of::<Entry>())
    }

    fn write(
        &self,
        counts: [usize; Section::ALL.len()],
        episodes: usize,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let shape = u32::from(VERSION) | (self.watches.len() as u32) << 16 | u32::from(self.has_learned) << 24;
        let (magic, names) = (u32::from_le_bytes(MAGIC), self.names.bytes.len() as u32);
        write(
            [magic, shape, self.clock.now(), self.clock.steady, names, episodes as u32]
                .map(u32::to_le_bytes)
                .as_flattened(),
        )?;
        write(&self.names.bytes)?;
        self.journal.each_kept(episodes, &mut |entry| write(entry))?;
        for (section, count) in Section::ALL.into_iter().zip(counts).filter(|&(_, count)| count > 0) {
            let [low, high] = (count as u16).to_le_bytes();
            write(&[section as u8, low, high])?;
            for index in 0..count {
                let mut fields = Fields::new(false);
                // Where not all fit, the latest are kept.
                let latest = |all: usize| all - count + index;
                match section {
                    Section::Home => {
                        let Self { clock, quiet, habits, calendar, health, .. } = *self;
                        fields.home(&mut Home {
                            clock,
                            quiet,
                            habits,
                            calendar,
                            health,
                            situations: self.situations.count,
                        });
                    }
                    Section::Situations => {
                        fields.situation(&mut { self.situations.list[latest(self.situations.list.len())] })
                    }
                    Section::Rooms => fields.bytes[0] = self.rooms.bytes[index],
                    Section::Sensors => fields.watch(&mut { self.watches[index] }),
                    Section::Days => fields.day(&mut { self.days[latest(self.days.len())] }),
                }
                write(&fields.bytes[..section.record_bytes()])?;
            }
        }
        Ok(())
    }
}
