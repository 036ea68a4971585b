//! A list of names, each after its length, which is also how they are saved.

use core::ops::Range;

use crate::error::{Error, Pool, Result};
use crate::memory::{List, Workspace};

pub struct Names<'a> {
    pub bytes: List<'a, u8>,
}

impl<'a> Names<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, bytes: usize) -> Self {
        Self { bytes: List::carve(workspace, bytes, Pool::Names) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &*self.bytes;
        core::iter::from_fn(move || {
            let (&length, after) = rest.split_first()?;
            let name;
            (name, rest) = after.split_at_checked(length.into())?;
            Some(name)
        })
    }

    pub fn get(&self, index: usize) -> Option<&str> {
        crate::memory::as_str(self.iter().nth(index)?)
    }

    /// Where a name lies with its length. Past the last name that is nowhere, at the end.
    fn span(&self, index: usize) -> Range<usize> {
        let start: usize = self.iter().take(index).map(|name| name.len() + 1).sum();
        start..start + self.bytes.get(start).map_or(0, |&length| usize::from(length) + 1)
    }

    /// Changes a name, or adds one if `index` is past the last.
    pub fn set(&mut self, index: usize, name: &str) -> Result<()> {
        let (length, old) = (u8::try_from(name.len()).map_err(|_| Error::OutOfRange)?, self.span(index));
        self.bytes.reserve((name.len() + 1).saturating_sub(old.len()))?;
        self.bytes.remove(old.clone());
        let end = self.bytes.len();
        (0..=length).try_for_each(|_| self.bytes.push(length))?;
        self.bytes.copy_within(old.start..end, old.start + name.len() + 1);
        self.bytes[old.start] = length;
        self.bytes[old.start + 1..][..name.len()].copy_from_slice(name.as_bytes());
        Ok(())
    }

    pub fn remove(&mut self, index: usize) {
        self.bytes.remove(self.span(index));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_does_not_fit_changes_nothing() {
        let mut buffer = [0; 32];
        let mut names = Names::carve(&mut Workspace::new(&mut buffer), 12);
        ["bed", "", "tap"].into_iter().try_for_each(|name| names.set(usize::MAX, name)).unwrap();
        names.set(1, "hob").unwrap();
        assert_eq!(names.set(0, "sofa"), Err(Error::Full(Pool::Names)));
        assert!(names.iter().eq([b"bed", b"hob", b"tap"]));
        names.remove(1);
        names.set(0, "armrest").unwrap();
        assert_eq!([0, 1, 2].map(|index| names.get(index)), [Some("armrest"), Some("tap"), None]);
    }
}
