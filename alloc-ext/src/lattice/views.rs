//! Fills a diagram with the lattice, the rule list or a rule tree.

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};

use fortalice_core::internals::chi_squared;

use super::concepts::shares;
use super::context::Group;
use super::diagram::{Edge, Node};
use super::{Context, Diagram, Lattice};

/// With more labels, a box has no room for a figure for each.
const LISTED_LABELS: usize = 4;

/// What a [`Diagram`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The concept lattice: sets of rules, with the examples that fire them all.
    Lattice,
    /// The same lattice, with the labels' probabilities when exactly those rules fire.
    Probabilities,
    /// The MRL list: the rules by χ² on the examples that are left.
    List,
    /// The MRSI tree: each level splits the examples by one rule. Empty branches are left out.
    IntersectionTree,
    /// The MRSU tree: each level adds the examples of one rule, or does not.
    UnionTree,
}

impl Diagram {
    /// A view with at most `limit` boxes, and at least one. Rules are called r1, r2 and so on.
    pub fn new(context: &Context, view: View, limit: usize) -> Self {
        let title = match view {
            View::Lattice => "Concept lattice",
            View::Probabilities => "Probabilistic concept lattice",
            View::List => "Rule list (MRL)",
            View::IntersectionTree => "Rule tree (MRSI)",
            View::UnionTree => "Rule tree (MRSU)",
        };
        let mut diagram = Self { title, labels: context.labels.clone(), nodes: vec![], edges: vec![], cut: None };
        match view {
            View::Lattice | View::Probabilities => diagram.lattice(context, view == View::Probabilities, limit),
            View::List => diagram.list(context, limit),
            View::IntersectionTree | View::UnionTree => diagram.tree(context, view == View::UnionTree, limit),
        }
        diagram
    }

    fn lattice(&mut self, context: &Context, probabilistic: bool, limit: usize) {
        let lattice = Lattice::new(context, limit);
        if lattice.is_cut {
            let shown = lattice.concepts.len();
            self.cut = Some(format!("The lattice is too large: these are the {shown} concepts with most examples."));
        }
        for concept in lattice.concepts {
            let rules: Vec<_> = concept.intent.iter().map(|rule| format!("r{}", rule + 1)).collect();
            let heading = match rules.is_empty() {
                true => if probabilistic { "no rule" } else { "all examples" }.into(),
                false => rules.join(" "),
            };
            let node =
                if probabilistic { self.leaf(heading, concept.own) } else { self.counted(heading, concept.extent) };
            self.push(node, concept.parents.into_iter().map(|parent| (parent, false)));
        }
    }

    fn list(&mut self, context: &Context, limit: usize) {
        let (mut left, mut rules, mut last) = (context.groups(), Vec::from_iter(0..context.rules.len()), None);
        while !rules.is_empty() && self.nodes.len() + 3 <= limit {
            let all = context.counts(&left);
            let covered = |rule| context.counts(left.iter().filter(|group| group.fires(rule)));
            let score = |rule| {
                let hits = covered(rule);
                chi_squared(hits.iter().sum(), all.iter().sum(), hits.iter().zip(&all).map(|(&hit, &size)| [hit, size]))
            };
            // The first of equals wins, as in the learner.
            let scores = rules.iter().map(|&rule| score(rule)).enumerate();
            let (place, best) = scores.fold((0, -1.0), |best, own| if own.1 > best.1 { own } else { best });
            let rule = rules.remove(place);
            let mut taken = self.counted(format!("r{} fires", rule + 1), covered(rule));
            taken.lines[2] = self.answer(context.rules[rule].index());
            let mut test = self.counted(format!("r{}?", rule + 1), all);
            test.lines[2] = format!("χ² {best:.2}");
            let test = self.push(test, last);
            self.push(taken, [(test, false)]);
            last = Some((test, true));
            left.retain(|group| !group.fires(rule));
        }
        let counts = context.counts(&left);
        if rules.is_empty() {
            let deciding = if left.is_empty() { context.counts(&context.groups()) } else { counts.clone() };
            let mut default = self.counted("default".into(), counts);
            default.lines[2] = self.answer(commonest(&deciding));
            self.push(default, last);
        } else {
            let (all, shown) = (context.rules.len(), context.rules.len() - rules.len());
            self.cut = Some(format!("The list is too long: these are the first {shown} of {all} rules."));
            self.push(self.counted("the rest".into(), counts), last);
        }
    }

    fn tree(&mut self, context: &Context, unites: bool, limit: usize) {
        let (groups, rules) = (context.groups(), context.rules.len());
        let root = if unites && rules > 0 { Vec::new() } else { groups.clone() };
        self.push(
            self.counted(if root.is_empty() { "start" } else { "all examples" }.into(), context.counts(&root)),
            None,
        );
        // For each node of the last level: its place, and the rules that fire on the way to it.
        let mut level: Vec<(usize, Vec<usize>)> = vec![(0, Vec::new())];
        for rule in 0..rules {
            let (is_last, mut next) = (rule + 1 == rules, Vec::new());
            for (parent, path) in &level {
                for (fires, fired) in [(true, [&path[..], &[rule]].concat()), (false, path.clone())] {
                    // Where no rule fires, both methods go by the uncovered examples.
                    let belongs = |group: &&Group<'_>| match unites && !(is_last && fired.is_empty()) {
                        true => fired.iter().any(|&rule| group.fires(rule)),
                        false => group.fired[..group.fired.partition_point(|&own| own <= rule)] == fired,
                    };
                    let counts = context.counts(groups.iter().filter(belongs));
                    if unites || counts.iter().any(|&count| count > 0) {
                        next.push((*parent, fires, fired, counts));
                    }
                }
            }
            if self.nodes.len() + next.len() > limit {
                self.cut =
                    Some(format!("The tree is too large: these are the levels of the first {rule} of {rules} rules."));
                return;
            }
            level.clear();
            for (parent, fires, fired, counts) in next {
                let heading = format!("{}r{}", if fires { "" } else { "not " }, rule + 1);
                let node = if is_last { self.leaf(heading, counts) } else { self.counted(heading, counts) };
                level.push((self.push(node, [(parent, !fires)]), fired));
            }
        }
    }

    fn push(&mut self, node: Node, parents: impl IntoIterator<Item = (usize, bool)>) -> usize {
        let to = self.nodes.len();
        self.nodes.push(node);
        self.edges.extend(parents.into_iter().map(|(from, dashed)| Edge { from, to, dashed }));
        to
    }

    /// A box that tells how many examples it holds.
    fn counted(&self, heading: String, counts: Vec<u32>) -> Node {
        let (total, most): (u32, _) = (counts.iter().sum(), commonest(&counts));
        let detail = match total {
            0 => String::new(),
            _ if counts.len() <= LISTED_LABELS => counts.iter().map(u32::to_string).collect::<Vec<_>>().join(" · "),
            _ => format!("{} {}", counts[most], self.labels[most]),
        };
        Node { lines: [heading, format!("{total} example{}", if total == 1 { "" } else { "s" }), detail], counts }
    }

    /// A box that tells what its examples predict.
    fn leaf(&self, heading: String, counts: Vec<u32>) -> Node {
        let Some(shares) = shares(&counts) else {
            return Node { lines: [heading, "none of its own".into(), String::new()], counts };
        };
        let most = commonest(&counts);
        let figures = match shares.len() <= LISTED_LABELS {
            true => shares.iter().map(|share| format!("{share:.2}")).collect::<Vec<_>>().join(" "),
            false => format!("{:.2} of {}", shares[most], counts.iter().sum::<u32>()),
        };
        Node { lines: [heading, figures, self.answer(most)], counts }
    }

    fn answer(&self, label: usize) -> String {
        self.labels.get(label).map_or_else(String::new, |name| format!("→ {name}"))
    }
}

/// The first of the labels with most examples.
fn commonest(counts: &[u32]) -> usize {
    (0..counts.len()).rev().max_by_key(|&label| counts[label]).unwrap_or(0)
}
