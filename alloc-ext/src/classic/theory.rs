//! Default rules and incoherences, and the extension of descriptions by them.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::description::{Description, Link};
use crate::Expression;
use crate::heap::{Collect, Fallible, Grow, TryClone, or_abort, printed};
use crate::syntax::Names;
use crate::syntax::manchester::Manchester;

/// What is known besides the examples: default rules, and terms that nothing can satisfy.
///
/// The default theory is empty, which leaves plain C-CLASSIC.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theory {
    pub(super) conclusions: Vec<Conclusion>,
    pub(super) incoherences: Vec<Description>,
}

/// The default rules that conclude one term A.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Conclusion {
    pub(super) premises: Vec<Description>,
    pub(super) term: Description,
    /// δA.
    pub(super) usual: Description,
    /// Aε.
    pub(super) exception: Description,
    /// The names of the classes that stand for those two.
    pub(super) usual_class: String,
    pub(super) exception_class: String,
}

impl Conclusion {
    fn new(premise: Description, term: Description, names: &Names) -> Fallible<Self> {
        let compiled = Theory::default().try_compile(&term)?;
        let (open, close) =
            if matches!(compiled, Expression::And(_) | Expression::Or(_)) { ("(", ")") } else { ("", "") };
        let class = |word| printed(format_args!("{word} {open}{}{close}", Manchester(&compiled, names)));
        Ok(Self {
            premises: [premise].try_vec()?,
            usual: term.weakened()?,
            exception: Description::excepted(term.try_clone()?)?,
            usual_class: class("usually")?,
            exception_class: class("excepted")?,
            term,
        })
    }
}

impl Theory {
    /// A theory of (premise, conclusion) pairs and incoherences, all strict.
    pub(super) fn new(rules: Vec<(Description, Description)>, incoherences: Vec<Description>) -> Fallible<Self> {
        // Class names depend on the conclusions alone, so a stored theory gives the same ones again.
        let names = Names::try_new(Description::vocabulary(rules.iter().map(|(_, conclusion)| conclusion))?)?;
        let mut conclusions: Vec<Conclusion> = Vec::new();
        for (premise, term) in rules {
            match conclusions.iter_mut().find(|known| known.term == term) {
                Some(known) => known.premises.try_push(premise)?,
                None => conclusions.try_push(Conclusion::new(premise, term, &names)?)?,
            }
        }
        Ok(Self { conclusions, incoherences })
    }

    fn rules(&self) -> impl Iterator<Item = (&Description, &Description)> {
        self.conclusions.iter().flat_map(|rules| rules.premises.iter().map(|premise| (premise, &rules.term)))
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Description> {
        self.rules().flat_map(|(premise, conclusion)| [premise, conclusion]).chain(&self.incoherences)
    }

    /// Whether there are no default rules. Incoherences alone have no effect.
    pub fn is_empty(&self) -> bool {
        self.conclusions.is_empty()
    }

    /// The rules and incoherences of both theories.
    pub fn merged(&self, other: &Self) -> Self {
        let rules =
            self.rules().chain(other.rules()).map(|(premise, conclusion)| (premise.clone(), conclusion.clone()));
        or_abort(Self::new(rules.collect(), [&self.incoherences[..], &other.incoherences].concat()))
    }

    /// The description with Aε added for each rule whose premise subsumes it and whose conclusion A is incoherent
    /// with it. What it says of all fillers of a role is extended likewise.
    ///
    /// A role and its inverse are taken to be unrelated. So a theory that uses `inverse`, which [`parse`](Self::parse)
    /// allows only with names, may miss exceptions here, and gives no error. Use such a theory on observations, through
    /// [`axioms`](Self::axioms) and [`compile`](Self::compile).
    pub fn extend(&self, description: &Description) -> Description {
        if description.bottom || self.is_empty() {
            return description.clone();
        }
        let contradicted = self.conclusions.iter().filter(|conclusion| {
            conclusion.premises.iter().any(|premise| premise.subsumes(description)) && {
                let both = Description::all([description.clone(), conclusion.term.clone()]);
                both.bottom || self.incoherences.iter().any(|incoherence| incoherence.subsumes(&both))
            }
        });
        let mut extended = description.clone();
        for Link { filler, .. } in &mut extended.links {
            *filler = self.extend(filler);
        }
        Description::all(contradicted.map(|conclusion| conclusion.exception.clone()).chain([extended]))
    }

    /// The index of the first of `terms` that subsumes the extended description. If there is one, it is positive.
    ///
    /// As with [`extend`](Self::extend), the answer may be wrong if the theory uses `inverse`.
    pub fn classify(&self, terms: &[Description], description: &Description) -> Option<usize> {
        let extended = self.extend(description);
        terms.iter().position(|term| term.subsumes(&extended))
    }
}

/// The `default:` and `incoherent:` lines of a `.classic` file.
impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules().try_for_each(|(premise, conclusion)| writeln!(f, "default: {premise} -> {conclusion}"))?;
        self.incoherences.iter().try_for_each(|term| writeln!(f, "incoherent: {term}"))
    }
}
