//! The lattice and its views, against the real learner and classifier.

mod drawing;
mod example_5;
mod properties;

use fortalice_alloc::lattice::Context;
use fortalice_alloc::{Dataset, Expression, Settings, Verdict, classify, learn};
use fortalice_core::{Algorithm, Fortification, Kind, Label, Model, Multiclass, Value};

fn label(index: usize) -> Label {
    Label::new(index).unwrap()
}

/// A problem in which each rule is a class of its own.
struct Problem {
    labels: usize,
    /// The label of each rule.
    rules: Vec<usize>,
    /// Each example's label, and the rules that cover it.
    examples: Vec<(usize, Vec<usize>)>,
}

impl Problem {
    fn dataset(&self, examples: &[(usize, Vec<usize>)]) -> Dataset {
        let mut dataset = Dataset::new();
        let labels: Vec<_> = (1..=self.labels).map(|own| dataset.label(&format!("λ{own}")).unwrap()).collect();
        let classes: Vec<_> =
            (0..self.rules.len()).map(|rule| dataset.declare(&rule.to_string(), Kind::Class).unwrap()).collect();
        for (own, covering) in examples {
            let example = dataset.anonymous_individual().unwrap();
            covering.iter().for_each(|&rule| dataset.assert(example, classes[rule], Value::Member).unwrap());
            dataset.add_example(example, labels[*own]).unwrap();
        }
        dataset
    }

    fn model(&self, multiclass: Multiclass) -> Vec<u8> {
        let mut settings = Settings::default();
        let options = &mut settings.options;
        (options.algorithm, options.multiclass) = (Algorithm::Given, multiclass);
        (options.fortification, options.simplify) = (Fortification::None, false);
        settings.memory = Some(1 << 20);
        let rules = self.rules.iter().enumerate();
        settings.rules = rules.map(|(rule, &own)| (label(own), Expression::Class(rule.to_string()))).collect();
        learn(&self.dataset(&self.examples), &settings, &mut |_| true).unwrap().model
    }

    fn verdicts(&self, model: &Model<'_>, examples: &[(usize, Vec<usize>)]) -> Vec<Verdict> {
        let dataset = self.dataset(examples);
        let individuals: Vec<_> = dataset.examples().iter().map(|&(example, _)| example).collect();
        classify(model, &dataset, &individuals).unwrap()
    }

    /// The context of the rules that the classifier fires on the examples.
    fn context(&self, model: &Model<'_>) -> Context {
        let mut context = Context::from(model);
        for (verdict, (own, _)) in self.verdicts(model, &self.examples).iter().zip(&self.examples) {
            context.add(&verdict.fired, label(*own)).unwrap();
        }
        context
    }
}
