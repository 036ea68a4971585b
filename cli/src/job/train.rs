//! Turns flags into settings, and learns a model with its attachments.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use fortalice_alloc::classic::{Description, Document};
use fortalice_alloc::{self as engine, ElenaReport, Learned, Settings};
use fortalice_core::{
    self as core, Algorithm, Combination, Fortification, Individual, Label, Model, Reduction, StopReason,
};

use super::{LAYOUT_TAG, Problem, Stopwatch, TERMS_TAG};
use crate::args::{Combine, Constructor, Fortify, Learner, LearningArgs, Multiclass, Reduce, Search, Usage};
use crate::input::InputKind;
use crate::output::tell;

/// One way to learn from one problem.
pub struct Trainer<'p> {
    problem: &'p Problem,
    pub settings: Settings,
    time_limit: Option<Duration>,
    /// Whether to leave the attachments out of the model.
    pub bare: bool,
}

pub struct Trained {
    pub model: Vec<u8>,
    pub progress: core::Progress,
    pub peak_bytes: usize,
    /// The classes whose definitions lie on a cycle through negation.
    pub cyclic: Vec<String>,
    /// The concepts that the core and Eléna tested together.
    pub concepts_tested: u64,
    /// From loaded facts to the model's bytes.
    pub seconds: f64,
    pub stop_reason: &'static str,
}

impl<'p> Trainer<'p> {
    /// Flags win over a .conf file's settings.
    pub fn new(problem: &'p Problem, args: &LearningArgs) -> Result<Self> {
        let (conf, mut settings) = (&problem.conf, Settings::default());
        let options = &mut settings.options;
        options.algorithm = algorithm(problem, args.learner)?;
        if args.search == Some(Search::Tree) {
            // CELOE always searches one tree.
            if matches!(options.algorithm, Algorithm::NormalOnly | Algorithm::Given) {
                return Err(Usage("--search tree needs --learner parcel-ex or parcel".into()).into());
            }
            options.search = core::Search::Tree;
        }
        options.combination = match args.combine {
            Some(Combine::Delayed) => Combination::Delayed,
            Some(Combine::Lazy) => Combination::Lazy,
            _ => Combination::OnTheFly,
        };
        options.reduction = if args.reduce == Some(Reduce::Fewest) { Reduction::Fewest } else { Reduction::Shortest };
        options.fortification = match args.fortify.unwrap_or(Fortify::Auto) {
            // Terms are exact on descriptions, whatever they make of the same instances under a closed world.
            Fortify::Auto if options.algorithm == Algorithm::Given && problem.kind == InputKind::Classic => {
                Fortification::None
            }
            Fortify::Auto => Fortification::Auto,
            Fortify::None => Fortification::None,
            Fortify::Tc => Fortification::TrainingCoverage,
            Fortify::Fv => Fortification::Validation,
            Fortify::Overlap => Fortification::Overlap,
            Fortify::Random => Fortification::Random,
        };
        options.multiclass = match args.multiclass.unwrap_or(Multiclass::Auto) {
            Multiclass::Auto => core::Multiclass::Auto,
            Multiclass::Mrl => core::Multiclass::Mrl,
            Multiclass::Mrsi => core::Multiclass::Mrsi,
            Multiclass::Mrsu => core::Multiclass::Mrsu,
            Multiclass::Cn2 => core::Multiclass::Cn2,
        };
        options.noise = args.noise.or(conf.noise.map(|noise| (noise as f32).min(0.99))).unwrap_or(options.noise);
        options.candidate_share = args.candidate_share.unwrap_or(options.candidate_share);
        options.false_alarms = args.false_alarms.unwrap_or(options.false_alarms);
        options.max_concepts = args.max_concepts.unwrap_or(options.max_concepts);
        (options.max_rules, options.balance) = (args.max_rules.unwrap_or(0), args.balance);
        if args.balance && !can_balance(options) {
            let message = "--balance needs examples of several labels, and --learner auto with the default --search and --multiclass";
            return Err(Usage(message.into()).into());
        }
        let allows = |constructor, conf: Option<bool>| !args.without.contains(&constructor) && conf != Some(false);
        options.negation = allows(Constructor::Negation, conf.use_negation);
        options.cardinalities = allows(Constructor::Cardinalities, conf.use_cardinality);
        options.inverse_roles = args.inverse_roles || conf.use_inverse == Some(true);
        if options.inverse_roles && options.algorithm == Algorithm::Given {
            tell(format_args!("warning: Eléna follows a role backwards only if the theory does"));
        }
        options.simplify = !args.no_simplify;
        options.seed = args.seed.unwrap_or(options.seed);
        settings.memory = args.memory;
        settings.threads = args
            .threads
            .map_or_else(|| std::thread::available_parallelism().map_or(1, |cores| cores.get().min(4)), usize::from);
        Ok(Self { problem, settings, time_limit: args.time_limit.or(conf.time_limit), bare: false })
    }

    /// Learns from some of the problem's examples. The other individuals stay among the facts, unlabelled.
    pub fn train(&self, examples: &[(Individual, Label)]) -> Result<Trained> {
        let (mut stopwatch, mut settings) = (Stopwatch::start(self.time_limit), self.settings.clone());
        settings.examples = Some(examples.to_vec());
        let before = Instant::now();
        let is_elena = settings.options.algorithm == Algorithm::Given;
        let elena = if is_elena { self.run_elena(&mut settings, &mut stopwatch)? } else { ElenaReport::default() };
        let (elena_time, mut loaded) = (before.elapsed(), None);
        let learned = engine::learn(&self.problem.dataset, &settings, &mut |progress| {
            loaded.get_or_insert_with(Instant::now);
            stopwatch.goes_on(|| {
                format!("{} concepts tested, {} rules so far", progress.concepts_tested, progress.partial_definitions)
            })
        });
        let seconds = (elena_time + loaded.map_or(Duration::ZERO, |loaded| loaded.elapsed())).as_secs_f64();
        let mut learned = learned.map_err(|error| self.explain(error))?;
        let stop_reason = stop_reason(learned.progress.finished.max(elena.reason));
        if !self.bare {
            self.attach(&mut learned.model, is_elena.then_some(elena.terms))?;
        }
        let Learned { model, progress, peak_bytes, cyclic, .. } = learned;
        let concepts_tested = progress.concepts_tested + elena.tested;
        Ok(Trained { model, progress, peak_bytes, cyclic, concepts_tested, seconds, stop_reason })
    }

    fn attach(&self, model: &mut Vec<u8>, terms: Option<Vec<Description>>) -> Result<()> {
        let layout = self.problem.layout.as_ref().map(|layout| layout.to_bytes()).filter(|bytes| !bytes.is_empty());
        if let Some(layout) = layout {
            engine::attach(model, LAYOUT_TAG, &layout)?;
        }
        self.problem.attach_label_column(model)?;
        if let Some(terms) =
            terms.filter(|_| Model::load(model).is_ok_and(|model| model.method() == core::Method::Definition))
        {
            engine::attach(model, TERMS_TAG, Document::new(self.problem.theory.clone(), terms).to_string().as_bytes())?;
        }
        Ok(())
    }

    /// Learns each label's terms and gives them to `settings` as rules.
    fn run_elena(&self, settings: &mut Settings, stopwatch: &mut Stopwatch) -> Result<ElenaReport> {
        let Problem { dataset, theory, instances, kind, .. } = self.problem;
        let instances = (*kind == InputKind::Classic).then_some(&instances[..]);
        let goes_on = &mut |tested| stopwatch.goes_on(|| format!("{tested} subsumers tested"));
        let report =
            engine::run_elena(dataset, theory, instances, settings, goes_on).map_err(|error| self.explain(error))?;
        for property in &report.left_out {
            tell(format_args!(
                "warning: Eléna leaves out `{}`, because some individual has several values for it",
                property.escape_debug()
            ));
        }
        Ok(report)
    }

    fn explain(&self, error: engine::Error) -> anyhow::Error {
        let file = self.problem.path.display();
        match (error, self.settings.memory) {
            (engine::Error::Core(core::Error::BufferTooSmall { needed }), Some(memory)) => {
                anyhow!(
                    "{file}: --memory {memory} is too small; this problem needs at least {needed} bytes ({} KiB), and more gives better rules",
                    needed.div_ceil(1024)
                )
            }
            (engine::Error::Core(core::Error::OneClass), _) if self.problem.kind == InputKind::Table => {
                anyhow!("{file}: all rows have the same label; add examples of another, or give --normal-only")
            }
            (engine::Error::Core(core::Error::Full(_)), Some(_)) => {
                anyhow!("{file}: the rules do not fit; give a larger --memory")
            }
            (error, _) => anyhow!("{file}: {error}"),
        }
    }
}

pub(super) fn stop_reason(reason: Option<StopReason>) -> &'static str {
    match reason {
        Some(StopReason::Stopped) if Stopwatch::is_interrupted() => "interrupted",
        Some(StopReason::Stopped) => "time-limit",
        Some(StopReason::Exhausted) => "exhausted",
        Some(StopReason::ConceptLimit) => "concept-limit",
        Some(StopReason::RuleLimit) => "rule-limit",
        Some(StopReason::Memory) => "memory",
        _ => "complete",
    }
}

/// Whether `--balance` goes with these options.
pub fn can_balance(options: &core::Options) -> bool {
    (options.algorithm, options.search, options.multiclass)
        == (Algorithm::Auto, core::Search::Rounds, core::Multiclass::Auto)
}

/// Eléna runs outside the core, which is then given her rules.
fn algorithm(problem: &Problem, flag: Option<Learner>) -> Result<Algorithm, Usage> {
    let from_conf = problem.conf.algorithm.as_deref().filter(|_| flag.is_none()).map(|name| match name {
        "celoe" | "ocel" => Learner::Celoe,
        "parcel" => Learner::Parcel,
        "parcel-ex" => Learner::ParcelEx,
        other => {
            tell(format_args!(
                "warning: there is no learner called `{}` here, so the default one runs",
                other.escape_debug()
            ));
            Learner::Auto
        }
    });
    Ok(match flag.or(from_conf).unwrap_or(Learner::Auto) {
        Learner::Auto if problem.normal_only => Algorithm::NormalOnly,
        Learner::Elena => Algorithm::Given,
        _ if problem.normal_only => {
            return Err(Usage("this learner needs negative examples; with --normal-only use `auto`".into()));
        }
        Learner::Auto if problem.kind == InputKind::Classic => Algorithm::Given,
        Learner::Auto => Algorithm::Auto,
        Learner::ParcelEx => Algorithm::ParcelEx,
        Learner::Parcel => Algorithm::Parcel,
        Learner::Celoe => Algorithm::Celoe,
    })
}
