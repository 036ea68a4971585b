//! Writes the simulated sample data in `examples/` again.

use std::path::Path;

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    fortalice_tests::simulator::samples()
        .iter()
        .try_for_each(|(name, content)| std::fs::write(folder.join(name), content))
}
