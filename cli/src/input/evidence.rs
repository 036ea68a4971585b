//! Settles from a whole column what one cell leaves open: the order of a date, and the decimal mark.

use super::error::{Error, Result, quote};
use super::number::{DecimalMark, number};
use super::time::{DateOrder, Stamp};

/// A cell's line and text.
pub(super) type Located<'a> = (usize, &'a str);

/// What the cells of a column show about the convention that it follows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence<'a, C> {
    /// The convention that alone can read some cells, unless the same is true of the other.
    pub proven: Option<C>,
    /// A cell for each convention, if each has some that it alone can read.
    pub conflict: Option<[Located<'a>; 2]>,
    /// The first cell that the two read differently.
    pub ambiguous: Option<Located<'a>>,
}

pub(super) fn decimal_mark<'a>(cells: impl Iterator<Item = Located<'a>>) -> Evidence<'a, DecimalMark> {
    gather(
        cells.filter(|(_, text)| text.contains(['.', ',', '．', '，'])),
        [DecimalMark::Point, DecimalMark::Comma],
        number,
    )
}

pub(super) fn date_order<'a>(cells: impl Iterator<Item = Located<'a>>) -> Result<Evidence<'a, DateOrder>> {
    let evidence = gather(cells, [DateOrder::DayFirst, DateOrder::MonthFirst], Stamp::parse);
    if let Some([(other, day_first), (line, month_first)]) = evidence.conflict {
        let (day_first, month_first) = (quote(day_first), quote(month_first));
        let cause = format!("{month_first} has the month first, but {day_first} on line {other} has the day first");
        return Err(Error::new(cause, "write all dates one way, best as 2024-01-31").at(line));
    }
    Ok(evidence)
}

fn gather<'a, C: Copy, T: PartialEq>(
    cells: impl Iterator<Item = Located<'a>>,
    conventions: [C; 2],
    parse: impl Fn(&str, C) -> Option<T>,
) -> Evidence<'a, C> {
    let (mut first, mut second, mut ambiguous) = (None, None, None);
    for (line, text) in cells {
        let slot = match conventions.map(|convention| parse(text, convention)) {
            [Some(_), None] => &mut first,
            [None, Some(_)] => &mut second,
            [one, other] if one != other => &mut ambiguous,
            _ => continue,
        };
        slot.get_or_insert((line, text));
    }
    let proven = first.map(|_| conventions[0]).xor(second.map(|_| conventions[1]));
    Evidence { proven, conflict: first.zip(second).map(Into::into), ambiguous }
}
