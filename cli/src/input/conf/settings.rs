//! Picks out of a `.conf` file's entries what they say about the problem and the search.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;

use super::syntax::Entry;
use crate::input::Notes;
use crate::input::error::{Error, Result, list, quote};
use crate::input::names::{fold, without_brackets};
use crate::input::ontology::local_path;

/// What a `.conf` file says beside its ontology and examples. `None` is what it leaves open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConfSettings {
    /// `noisePercentage`, as a share from 0 to 1.
    pub noise: Option<f64>,
    /// `maxExecutionTimeInSeconds`, unless it is 0, which means no limit.
    pub time_limit: Option<Duration>,
    /// The algorithm's type: `celoe`, `ocel`, `parcel`, `parcel-ex`, or another name in lower case.
    pub algorithm: Option<String>,
    /// `useInverse`.
    pub use_inverse: Option<bool>,
    /// `useNegation`.
    pub use_negation: Option<bool>,
    /// `useCardinalityRestrictions`.
    pub use_cardinality: Option<bool>,
    /// The file lists positive examples only.
    pub positive_only: bool,
    /// The full IRI of `classToDescribe`. The data set then has no examples.
    pub class_to_describe: Option<String>,
}

/// A file's entries, sorted by what they are for.
#[derive(Default)]
pub(super) struct Problem<'a> {
    pub settings: ConfSettings,
    pub sources: Vec<Source<'a>>,
    pub positives: Option<&'a Entry<'a>>,
    pub negatives: Option<&'a Entry<'a>>,
    pub class: Option<&'a Entry<'a>>,
    pub ignored: Vec<&'a Entry<'a>>,
    prefixes: IndexMap<&'a str, &'a str>,
}

impl<'a> Problem<'a> {
    pub fn of(entries: &'a [Entry<'a>], notes: &mut Notes) -> Result<Self> {
        let mut by_key = IndexMap::new();
        for entry in entries {
            if let Some(earlier) = by_key.insert(entry.key, entry) {
                notes.warn_at(entry.line, format!("{} replaces its value on line {}", quote(entry.key), earlier.line));
            }
        }
        let mut problem = Self::default();
        let mut unused = Vec::new();
        for &entry in by_key.values() {
            let base = by_key.get(format!("{}.baseDir", entry.component()).as_str()).map(|base| base.single());
            if !problem.apply(entry, base.transpose()?).map_err(|error| error.at(entry.line))? {
                unused.push(quote(entry.key));
            }
        }
        if problem.sources.is_empty() {
            return Err(Error::new("the file names no ontology", "add a line such as ks.fileName = \"family.owl\""));
        }
        if !unused.is_empty() {
            notes.warn(format!("settings not used: {}", list(unused)));
        }
        Ok(problem)
    }

    /// The name with its prefix expanded.
    pub fn expand(&self, name: &str) -> String {
        let name = without_brackets(name);
        let prefixed = name.split_once(':').and_then(|(prefix, local)| Some((self.prefixes.get(prefix)?, local)));
        prefixed.map_or_else(|| name.into(), |(namespace, local)| format!("{namespace}{local}"))
    }

    /// Returns whether the entry has an effect, or only wires components together.
    fn apply(&mut self, entry: &'a Entry<'a>, base: Option<&'a str>) -> Result<bool> {
        let settings = &mut self.settings;
        match entry.property().to_ascii_lowercase().as_str() {
            "prefixes" => {
                if !entry.items.len().is_multiple_of(2) {
                    return Err(Error::new(
                        "a prefix has no IRI",
                        "write prefixes = [ (\"ex\", \"http://example.com/\") ]",
                    ));
                }
                self.prefixes.extend(entry.items.chunks(2).map(|pair| (pair[0].1.trim_end_matches(':'), pair[1].1)));
            }
            "type" => return self.component_type(entry),
            "filename" | "url" => self.sources.push(Source::new(entry, base)?),
            "positiveexamples" => set_once(&mut self.positives, entry)?,
            "negativeexamples" => set_once(&mut self.negatives, entry)?,
            "classtodescribe" => set_once(&mut self.class, entry)?,
            "ignoredconcepts" | "ignoredroles" | "ignoredobjectproperties" | "ignoreddataproperties" => {
                self.ignored.push(entry);
            }
            "noisepercentage" => settings.noise = Some(number(entry, 100.0)? / 100.0),
            "maxexecutiontimeinseconds" => {
                settings.time_limit =
                    Some(Duration::from_secs_f64(number(entry, 1e10)?)).filter(|time| !time.is_zero());
            }
            "useinverse" => settings.use_inverse = Some(boolean(entry)?),
            "usenegation" => settings.use_negation = Some(boolean(entry)?),
            "usecardinalityrestrictions" => settings.use_cardinality = Some(boolean(entry)?),
            "basedir" | "sources" | "reasoner" | "reasonercomponent" | "learningproblem" | "operator" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn component_type(&mut self, entry: &Entry) -> Result<bool> {
        let written = entry.single()?;
        // A type is a short name or a Java class.
        let name = fold(written.rsplit('.').next().unwrap_or(written));
        let algorithm = match name.as_str() {
            "kbfile" => return Err(kb_source()),
            _ if name.contains("sparql") => return Err(remote_source("a SPARQL endpoint")),
            _ if name.starts_with("posonly") || name.starts_with("positiveonly") => {
                self.settings.positive_only = true;
                return Ok(true);
            }
            _ if name.ends_with("lp") || name.contains("posneg") || name.contains("learningproblem") => {
                return Ok(true);
            }
            _ if name.contains("reasoner") || name.starts_with("rho") => return Ok(true),
            "owlfile" | "cwr" | "fastinstancechecker" => return Ok(true),
            _ if name.starts_with("parcel") && name.contains("ex") => "parcel-ex",
            "parcel" | "parcelearner" | "pdll" => "parcel",
            "celoe" | "pceloe" => "celoe",
            "ocel" | "eltl" => &name,
            _ if matches!(entry.component(), "alg" | "algorithm" | "la" | "learner") => &name,
            _ => return Ok(false),
        };
        self.settings.algorithm = Some(algorithm.into());
        Ok(true)
    }
}

fn kb_source() -> Error {
    let remedy = "set fileName to an OWL version of it, in RDF/XML or Turtle, with the type \"OWL File\"";
    Error::new("the knowledge source is a .kb file, in DL-Learner's own syntax, which is not read", remedy)
}

fn remote_source(what: &str) -> Error {
    let cause = format!("the knowledge source is {what}, and nothing is fetched from a network");
    Error::new(cause, "save the data as RDF/XML or Turtle, and name that file in fileName")
}

/// An ontology file as the problem names it.
pub(super) struct Source<'a> {
    line: usize,
    name: &'a str,
    base: Option<&'a str>,
}

impl<'a> Source<'a> {
    fn new(entry: &Entry<'a>, base: Option<&'a str>) -> Result<Self> {
        let name = entry.single()?;
        if name.to_ascii_lowercase().ends_with(".kb") {
            return Err(kb_source());
        }
        if name.contains("://") && !name.starts_with("file:") {
            return Err(remote_source(&quote(name)));
        }
        Ok(Self { line: entry.line, name, base })
    }

    pub fn locate(&self, folder: &Path) -> Result<PathBuf> {
        let beside = local_path(folder, self.name);
        let under_base = self.base.map(|base| local_path(&local_path(folder, base), self.name));
        under_base.into_iter().chain([beside.clone()]).find(|path| path.exists()).ok_or_else(|| {
            let cause = format!("the ontology {} does not exist", quote(&beside.display().to_string()));
            Error::new(cause, "correct fileName, which is relative to this file").at(self.line)
        })
    }
}

fn set_once<'a>(slot: &mut Option<&'a Entry<'a>>, entry: &'a Entry<'a>) -> Result<()> {
    match slot.replace(entry) {
        Some(earlier) => {
            let cause = format!("{} and {} state two learning problems", quote(earlier.key), quote(entry.key));
            Err(Error::new(cause, "keep one in each file"))
        }
        None => Ok(()),
    }
}

fn number(entry: &Entry, max: f64) -> Result<f64> {
    let text = entry.single()?;
    text.parse().ok().filter(|number| (0.0..=max).contains(number)).ok_or_else(|| {
        Error::new(format!("{} cannot be {}", quote(entry.key), quote(text)), format!("give a number from 0 to {max}"))
    })
}

fn boolean(entry: &Entry) -> Result<bool> {
    let text = entry.single()?;
    let wrong = |_| Error::new(format!("{} cannot be {}", quote(entry.key), quote(text)), "give true or false");
    text.to_ascii_lowercase().parse().map_err(wrong)
}
