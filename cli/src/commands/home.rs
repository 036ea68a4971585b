//! `fortalice home`.

use std::io::Write;

use anyhow::Result;

use crate::args::HomeArgs;
use crate::input::{Home, Notes, read_history};
use crate::output::{home, tell};

pub fn run(args: &HomeArgs, out: &mut dyn Write) -> Result<()> {
    let mut notes = Notes::new();
    let history = read_history(&args.history, &mut notes);
    notes.iter().for_each(tell);
    let guessed = Home { timezone: args.timezone.clone(), ..Home::guess(&history?) };
    Ok(out.write_all(home::file(&guessed).as_bytes())?)
}
