//! `.conf` files, examples files, and the kinds of input.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use fortalice_alloc::Dataset;
use fortalice_cli::input::{self, ConfSettings, InputKind, Notes, TableOptions};

const ONTOLOGY: &str = "@prefix : <http://example.com/home#> .
    :a a :Warm ; :near :b . :b a :Cold . :c a :Cold . :d a :Cold . <http://example.com/shed#d> a :Cold .";

fn ontology() -> Dataset {
    input::parse_ontology(ONTOLOGY.as_bytes(), &mut Notes::new()).unwrap()
}

fn conf(body: &str) -> Result<(Dataset, ConfSettings, String), String> {
    let text = format!("prefixes = [ (\"h\", \"http://example.com/home#\") ]\nks.fileName = \"home.ttl\"\n{body}");
    let mut notes = Notes::new();
    let (dataset, settings) = input::parse_conf(&text, ontology(), &mut notes).map_err(|error| error.to_string())?;
    Ok((dataset, settings, notes.to_string()))
}

fn examples(dataset: &Dataset) -> Vec<String> {
    let local = |individual| dataset.individual_name(individual).unwrap().rsplit('#').next().unwrap();
    dataset
        .examples()
        .iter()
        .map(|&(who, label)| format!("{} {}", local(who), dataset.label_name(label).unwrap()))
        .collect()
}

#[track_caller]
fn mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no {part:?} in {message:?}");
    }
}

#[test]
fn a_conf_gives_examples_in_order_and_settings() {
    let (dataset, settings, notes) = conf(
        r#"/* Components have any name. */ task.positiveExamples = { "h:c", // first
           "http://example.com/home#a", "h:gone", }
           task.negativeExamples = {"h:b"};
           search.type = "org.dllearner.algorithms.ParCELEx.ParCELearnerExV2"
           search.noisePercentage = 5
           search.maxExecutionTimeInSeconds = "10"
           search.ignoredConcepts = {"h:Warm"}
           search.ignoredObjectProperties = {"h:near"}
           search.writeSearchTree = true
           rho.useNegation = false"#,
    )
    .unwrap();
    assert_eq!(examples(&dataset), ["c positive", "a positive", "b negative"]);
    let expected = ConfSettings {
        noise: Some(0.05),
        time_limit: Some(Duration::from_secs(10)),
        algorithm: Some("parcel-ex".into()),
        use_negation: Some(false),
        ..ConfSettings::default()
    };
    assert_eq!(settings, expected);
    let ignored: Vec<_> = dataset.ignored().iter().map(|&id| dataset.predicate(id).unwrap().0).collect();
    assert_eq!(ignored, ["http://example.com/home#Warm", "http://example.com/home#near"]);
    mentions(&notes, &["not used: `search.writeSearchTree`\n", "line 4", "home#gone"]);
}

#[test]
fn problems_without_negatives_are_marked() {
    let (dataset, settings, _) = conf("lp.type = \"posonlylp\"\nlp.positiveExamples = {\"h:a\"}").unwrap();
    assert!(settings.positive_only);
    assert_eq!(examples(&dataset), ["a positive"]);
    let (dataset, settings, _) = conf("lp.classToDescribe = \"h:Warm\"").unwrap();
    assert_eq!(settings.class_to_describe.as_deref(), Some("http://example.com/home#Warm"));
    assert_eq!((dataset.labels().count(), dataset.examples().len()), (2, 0));
}

#[test]
fn broken_confs_are_refused_with_their_line() {
    let cases: [(&str, &[&str]); 10] = [
        ("lp.positiveExamples = {\"h:a\"}\nlp.negativeExamples = {\"h:a\"}", &["line 4", "both", "`h:a`"]),
        ("lp.positiveExamples = {\"x:a\"}", &["line 3", "prefixes"]),
        ("lp.positiveExamples = {\"h:a\"\nlp.negativeExamples = {}", &["line 3", "bracket"]),
        ("lp.positiveExamples = {\"h:a}", &["line 3", "string"]),
        ("lp.type =\nalg.type = \"celoe\"", &["line 3", "no value"]),
        ("lp.classToDescribe = \"h:Hot\"", &["line 3", "Hot"]),
        ("alg.noisePercentage = 200", &["line 3", "0 to 100"]),
        ("ks.type = \"KB File\"", &["line 3", ".kb", "OWL"]),
        ("ks.type = \"SPARQL endpoint fragment\"", &["SPARQL", "network"]),
        ("", &["no positive examples"]),
    ];
    for (body, parts) in cases {
        mentions(&conf(body).unwrap_err(), parts);
    }
}

#[test]
fn the_ontology_is_found_from_the_conf_s_folder() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("home.conf");
    fs::write(&path, "ks.fileName = \"owl\\home.ttl\"\r\nlp.positiveExamples = {\"a\"}\r\n").unwrap();
    mentions(&input::read_conf(&path, &mut Notes::new()).unwrap_err().to_string(), &["home.conf:1", "does not exist"]);
    fs::create_dir(folder.path().join("owl")).unwrap();
    fs::write(folder.path().join("owl/home.ttl"), ONTOLOGY).unwrap();
    assert_eq!(examples(&input::read_conf(&path, &mut Notes::new()).unwrap().0), ["a positive"]);
}

#[test]
fn an_examples_file_gives_many_classes() {
    let read = |text: &str| {
        let mut dataset = ontology();
        let outcome = input::parse_examples(text.as_bytes(), &mut dataset, &mut Notes::new());
        outcome.map(|()| examples(&dataset)).map_err(|error| error.to_string())
    };
    let forms = [
        "a\tz\t1\nb\ty\t2\n<http://example.com/home#c>\tx\t1\n",
        "room,mood\na,z\nb,y\nhttp://example.com/home#c,x\n",
        "fold;Label;room\n1;z;a\n2;y;b\n1;x;c\n",
    ];
    for form in forms {
        assert_eq!(read(form).unwrap(), ["a z", "b y", "c x"]);
    }
    mentions(&read("a,x\nd,y\n").unwrap_err(), &["line 2", "home#d", "shed#d"]);
    mentions(&read("a,x\na,y\n").unwrap_err(), &["line 2", "line 1"]);
}

#[test]
fn the_kind_follows_from_the_extension_or_the_content() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("a.CSV", "<odd>,b", InputKind::Table),
        ("b.txt", "a,b\n1,2", InputKind::Table),
        ("c.txt", "# a comment\n@prefix : <x:> .", InputKind::Ontology),
        ("d", "// a comment\nks.fileName = \"a.owl\"", InputKind::Conf),
        ("e", "default: Bird -> Flies", InputKind::Classic),
    ];
    for (name, text, kind) in cases {
        fs::write(folder.path().join(name), text).unwrap();
        assert_eq!(input::kind_of(&folder.path().join(name)).unwrap(), kind, "{name}");
    }
    mentions(&input::kind_of(folder.path()).unwrap_err().to_string(), &["directory"]);
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(input::limits::FILE_BYTES as u64 + 1).unwrap();
    mentions(&input::read_text(file.path(), &mut Notes::new()).unwrap_err().to_string(), &["bytes", "limit"]);
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn the_benchmark_files_are_read() {
    let Some(data) = env::var_os("FORTALICE_DATA") else {
        // Not `eprintln!`, which the test harness would hide.
        writeln!(std::io::stderr(), "skipped: the_benchmark_files_are_read needs FORTALICE_DATA").unwrap();
        return;
    };
    let mut read = 0;
    for path in files_under(Path::new(&data)) {
        let (name, mut notes) = (path.file_name().unwrap().to_string_lossy(), Notes::new());
        let size = match path.extension().and_then(|extension| extension.to_str()) {
            Some("conf") if fs::read_to_string(&path).unwrap().contains("\"KB File\"") => {
                mentions(&input::read_conf(&path, &mut notes).unwrap_err().to_string(), &[".kb"]);
                continue;
            }
            // SML-Bench's settings share the extension, and are another format.
            Some("conf") if fs::read_to_string(&path).unwrap().starts_with('[') => {
                mentions(&input::read_conf(&path, &mut notes).unwrap_err().to_string(), &["expected a key"]);
                continue;
            }
            Some("conf") => input::read_conf(&path, &mut notes).unwrap().0.assertions().len(),
            Some("csv") if name.starts_with("history") => {
                input::read_history(&[&path], &mut notes).unwrap().events.len()
            }
            Some("csv") => {
                let options = TableOptions { normal_only: name.starts_with("routine"), ..TableOptions::default() };
                let rows = input::read_training(&path, &options, &mut notes).unwrap().0.examples().len();
                assert_eq!(rows, fs::read_to_string(&path).unwrap().lines().count() - 1, "{name}");
                rows
            }
            _ => continue,
        };
        assert!(size > 0 && !notes.to_string().contains("left out"), "{name}: {notes}");
        read += 1;
    }
    assert!(read > 0);
}
