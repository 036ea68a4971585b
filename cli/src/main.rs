//! The `fortalice` command. `fortalice --help` describes it.
//!
//! ```text
//! fortalice learn showers.csv -o showers.model
//! fortalice classify showers.model today.csv --explain
//! ```

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use fortalice_cli::args::{Cli, Usage};
use fortalice_cli::{commands, output};

fn main() -> ExitCode {
    let (cli, mut out) = (Cli::parse(), BufWriter::new(io::stdout().lock()));
    match commands::run(&cli.command, &mut out).and_then(|()| Ok(out.flush()?)) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has all that they wanted.
        Err(error) if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            // An error of any file has that file's name around it.
            let place = if error.chain().next().is_some_and(|first| first.is::<io::Error>()) {
                "standard output: "
            } else {
                ""
            };
            output::tell(format_args!("error: {place}{error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}
