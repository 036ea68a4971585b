//! The bytes of a watcher's state. `docs/formats.md` describes them.

use std::collections::{BTreeMap, BTreeSet};

use fortalice_core::internals::crc32;
use serde::{Deserialize, Serialize};

use super::Outbox;
use crate::job::gateway::{Image, Kept};

const MAGIC: [u8; 4] = *b"FTLW";
const VERSION: u32 = 1;

pub enum Unreadable {
    Damaged,
    Newer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct HomeAssistant {
    /// Since when it has been offline, in Unix seconds.
    pub left: Option<i64>,
    /// The last day on which it gave the states that the status asked for, in days since 1970.
    pub answered: Option<i64>,
}

/// What a watcher knows beyond its gateway.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Own {
    /// The name under which the broker keeps messages for it.
    pub client_id: String,
    /// For each entity: the way by which it was last heard.
    pub heard_by: BTreeMap<String, String>,
    /// The entities whose hub tells whether each is online. For them, that the hub runs is not enough.
    pub with_availability: BTreeSet<String>,
    pub home_assistant: HomeAssistant,
    /// A checksum of the ways by which all were expected when this was saved.
    pub ways: u32,
    /// For each numeric sensor: its threshold, which may have been guessed from the history.
    pub thresholds: BTreeMap<String, f32>,
    /// The latest second that had rows, and how many it had.
    pub rows: (i64, u32),
    pub outbox: Outbox,
}

#[derive(Serialize, Deserialize)]
pub struct Saved {
    pub watcher: Own,
    pub(super) gateway: Kept,
    #[serde(skip)]
    pub(super) image: Image,
}

impl Saved {
    pub fn to_bytes(&self) -> serde_json::Result<Vec<u8>> {
        let mut bytes = [MAGIC, VERSION.to_le_bytes()].concat();
        for part in [&serde_json::to_vec(self)?].into_iter().chain(&self.image) {
            bytes.extend((part.len() as u32).to_le_bytes());
            bytes.extend(part);
        }
        bytes.extend(crc32(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Unreadable> {
        let whole = bytes.split_last_chunk().filter(|(rest, checksum)| crc32(rest).to_le_bytes() == **checksum);
        let mut rest = whole.and_then(|(rest, _)| rest.strip_prefix(&MAGIC)).ok_or(Unreadable::Damaged)?;
        if word(&mut rest)? > VERSION {
            return Err(Unreadable::Newer);
        }
        let saved: Self = serde_json::from_slice(part(&mut rest)?).map_err(|_| Unreadable::Damaged)?;
        Ok(Self { image: [part(&mut rest)?.into(), part(&mut rest)?.into(), part(&mut rest)?.into()], ..saved })
    }
}

fn word(rest: &mut &[u8]) -> Result<u32, Unreadable> {
    let (word, after) = rest.split_first_chunk().ok_or(Unreadable::Damaged)?;
    *rest = after;
    Ok(u32::from_le_bytes(*word))
}

fn part<'b>(rest: &mut &'b [u8]) -> Result<&'b [u8], Unreadable> {
    let length = word(rest)? as usize;
    rest.split_off(..length).ok_or(Unreadable::Damaged)
}
