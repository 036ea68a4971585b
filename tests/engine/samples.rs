//! The committed sample files.

use std::path::Path;

#[test]
fn the_sample_data_is_what_the_simulator_writes() {
    for (name, content) in fortalice_tests::simulator::samples() {
        let committed =
            std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap();
        assert!(
            committed.lines().eq(content.lines()),
            "{name} is stale; run `cargo run -p fortalice-tests --bin simulate`"
        );
    }
}
