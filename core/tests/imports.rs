//! Imports run one way: a module names only those that are declared before it.

use std::fs;
use std::path::{Path, PathBuf};

fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn files(module: &Path) -> Vec<PathBuf> {
    match fs::read_dir(module) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path().with_extension(""))).collect(),
        Err(_) => vec![module.with_extension("rs")],
    }
}

/// The name after each `prefix`, or the first name of each path in the braces after it.
fn names_after<'t>(text: &'t str, prefix: &str) -> Vec<&'t str> {
    let first = |path: &'t str| path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let paths = |rest: &'t str| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    };
    text.split(prefix).skip(1).flat_map(paths).map(first).filter(|name| !name.is_empty()).collect()
}

/// Each use of a later module by one that `root` declares. `prefixes` gives the paths to `root` from a file.
fn upward_imports(root: &str, prefixes: fn(bool) -> &'static [&'static str]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let declarations = code(&root);
    let modules = names_after(&declarations, "mod ");
    assert!(modules.len() > 5);
    let offers = |module: &str, name: &str| {
        module == name || names_after(&declarations, &format!("use {module}::")).contains(&name)
    };
    let mut found = Vec::new();
    for (rank, module) in modules.iter().enumerate() {
        for file in files(&root.with_file_name(module)) {
            let text = code(&file);
            for name in prefixes(file.parent() == root.parent()).iter().flat_map(|prefix| names_after(&text, prefix)) {
                if modules[rank + 1..].iter().any(|later| offers(later, name)) {
                    found.push(format!("{} names {name}", file.display()));
                }
            }
        }
    }
    found
}

#[test]
fn the_crate_s_modules_import_one_way() {
    assert_eq!(upward_imports("src/lib.rs", |_| &["crate::"]), [""; 0]);
}

#[test]
fn the_learner_s_modules_import_one_way() {
    let prefixes = |is_beside| -> &[_] { if is_beside { &["crate::learn::", "super::"] } else { &["crate::learn::"] } };
    assert_eq!(upward_imports("src/learn/mod.rs", prefixes), [""; 0]);
}
