//! One module for each command.

mod activities;
mod classify;
mod copies;
mod evaluate;
mod fit;
mod home;
mod learn;
mod monitor;
mod normal_only;
mod watch;

use std::io::Write;

use anyhow::{Result, anyhow};
use clap::CommandFactory;
use fortalice_alloc::syntax::{self, Names};

use crate::args::{Cli, Command, InspectArgs, QueryArgs};
use crate::job::{Problem, load_model, read_model};
use crate::output;

/// Runs a command, with its results going to `out`.
pub fn run(command: &Command, out: &mut dyn Write) -> Result<()> {
    match command {
        Command::Learn(args) => learn::run(args, out),
        Command::Classify(args) => classify::run(args, out),
        Command::Evaluate(args) => evaluate::run(args, out),
        Command::Query(args) => query(args, out),
        Command::Inspect(args) => inspect(args, out),
        Command::Home(args) => home::run(args, out),
        Command::Monitor(args) => monitor::run(args, out),
        Command::Watch(args) => watch::run(args, out),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "fortalice", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}

fn query(args: &QueryArgs, out: &mut dyn Write) -> Result<()> {
    let Problem { dataset, path, .. } = Problem::to_query(&args.input, args.table.options(), args.theory.as_deref())?;
    let expression = syntax::parse(&args.expression, &Names::from(&dataset))
        .map_err(|error| anyhow!("in the expression, {error}"))?;
    let members =
        fortalice_alloc::query(&dataset, &expression).map_err(|error| anyhow!("{}: {error}", path.display()))?;
    for name in members.into_iter().filter_map(|member| dataset.individual_name(member)) {
        writeln!(out, "{}", output::plain(name))?;
    }
    Ok(())
}

fn inspect(args: &InspectArgs, out: &mut dyn Write) -> Result<()> {
    let bytes = read_model(&args.model)?;
    let text = output::render(&load_model(&args.model, &bytes)?, args.format)?;
    Ok(out.write_all(text.as_bytes())?)
}
