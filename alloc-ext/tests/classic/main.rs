//! Default logic and Eléna, through the public interface.

mod compiled;
mod congruence;
mod files;
mod generate;
mod laws;
mod learning;
mod midnight;
mod mornings;
mod naive;
#[path = "../syntax/random.rs"]
mod random;
mod simulator;

use fortalice_alloc::classic::{Description, Document, Elena, Learned, Theory};

fn term(text: &str) -> Description {
    Description::parse(text, None).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn document(text: &str) -> Document {
    Document::parse(text, None).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn learn(theory: &Theory, file: &Document) -> Learned {
    Elena::default().learn(theory, &file.instances, &mut || false)
}
