//! Tables of example, label and fold, which fix the folds of a cross-validation.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use fortalice_alloc::Dataset;

use super::Notes;
use super::decode::{decode, read_bytes};
use super::error::{Error, Result, count, list, quote};
use super::grid::{Grid, Row};
use super::names::{Individuals, is_one_of};

/// The fold of each of the data set's examples. Folds are renumbered from 0, in ascending order.
pub fn read_folds(path: &Path, dataset: &Dataset, notes: &mut Notes) -> Result<Vec<usize>> {
    notes.within(path, |notes| parse_folds(&read_bytes(path)?, dataset, notes))
}

/// As [`read_folds`], from memory.
pub fn parse_folds(bytes: &[u8], dataset: &Dataset, notes: &mut Notes) -> Result<Vec<usize>> {
    let (grid, individuals) = (Grid::parse(&decode(bytes, None, notes)?, None)?, Individuals::of(dataset));
    let labels: HashMap<_, _> = dataset.examples().iter().copied().collect();
    let mut folds = HashMap::new();
    let header = grid.rows().enumerate().find_map(|(index, row)| Some((index + 1, named_columns(row)?)));
    let (start, columns) = header.unwrap_or((0, [0, 1, 2]));
    for (index, row) in grid.rows().enumerate().skip(start) {
        let refuse = |cause: String, remedy| Err(Error::new(cause, remedy).at(row.line));
        let [name, label, fold] = columns.map(|column| row.cell(column));
        let find = |name| individuals.find(name).map_err(|error| error.at(row.line));
        let example = find(name)?.map_or_else(|| find(whole(name)), |example| Ok(Some(example)))?;
        let example = example.and_then(|example| Some((example, dataset.label_name(*labels.get(&example)?)?)));
        match (example, whole(fold).parse::<u64>()) {
            // A header.
            (None, Err(_)) if index == 0 => {}
            (_, Err(_)) => return refuse("this row has no fold".into(), "write example, label and a whole number"),
            (None, _) => {
                let remedy = "name an individual, or a table's row by its number from 1";
                return refuse(format!("{} is not an example of the input", quote(name)), remedy);
            }
            (Some((_, own)), _) if !own.eq_ignore_ascii_case(label) => {
                let cause = format!("{} is {} here but {} in the input", quote(name), quote(label), quote(own));
                return refuse(cause, "give the folds that were made for this input");
            }
            (Some((example, _)), Ok(fold)) => {
                if folds.insert(example, fold).is_some_and(|earlier| earlier != fold) {
                    return refuse(format!("{} is in two folds", quote(name)), "keep one of the rows");
                }
            }
        }
    }
    let missing = dataset.examples().iter().filter(|(example, _)| !folds.contains_key(example));
    let missing: Vec<_> = missing.map(|&(example, _)| quote(dataset.individual_name(example).unwrap_or(""))).collect();
    if !missing.is_empty() {
        let cause = format!("there is no fold for {}: {}", count(missing.len(), "example"), list(&missing));
        return Err(Error::new(cause, "list every example"));
    }
    let mut numbers: BTreeMap<u64, usize> = folds.values().map(|&fold| (fold, 0)).collect();
    numbers.values_mut().enumerate().for_each(|(index, number)| *number = index);
    if numbers.len() < 2 {
        return Err(Error::new("all examples are in one fold", "use at least two"));
    }
    Ok(dataset.examples().iter().map(|(example, _)| numbers[&folds[example]]).collect())
}

/// The columns of example, label and fold, if this row is a header that names the last two.
fn named_columns(row: Row<'_>) -> Option<[usize; 3]> {
    let find = |names: &[&str]| row.cells().position(|cell| is_one_of(cell, names));
    let (label, fold) = (find(&["label", "class", "target"])?, find(&["fold"])?);
    let other = || (0..row.len()).find(|&column| column != label && column != fold && !row.cell(column).is_empty());
    Some([find(&["example", "individual", "row"]).or_else(other)?, label, fold])
}

/// A whole number without the `.0` that a spreadsheet or a data frame adds.
fn whole(number: &str) -> &str {
    number.trim_end_matches('0').strip_suffix(['.', ',']).unwrap_or(number)
}
