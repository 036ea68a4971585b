//! Writes terms in the syntax of `.classic` files, leaving out what the rest implies.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::fmt;

use fortalice_core::Kind;

use super::description::{Attribute, Description, Link, UNBOUNDED, count};
use crate::Role;
use crate::heap::{Fallible, TryClone, or_abort, string};
use crate::syntax::Names;
use crate::syntax::display::joined;
use crate::syntax::manchester::{data_range, role, single_value};

impl Description {
    /// The term with the shortest names, for reading. [`Display`](fmt::Display) gives complete names, for storing.
    pub fn to_text(&self, names: &Names) -> String {
        let conjuncts = self.conjuncts(names);
        if conjuncts.is_empty() { "Thing".into() } else { conjuncts.join(" and ") }
    }

    fn conjuncts(&self, names: &Names) -> Vec<String> {
        if self.bottom {
            return vec!["Nothing".into()];
        }
        let mut parts: Vec<_> = self.classes.iter().map(|name| names.shortest(name, Kind::Class)).collect();
        if let Some(individuals) = &self.one_of {
            let listed: Vec<_> = individuals.iter().map(|name| names.shortest(name, Kind::Nominal)).collect();
            parts.push(format!("{{{}}}", listed.join(", ")));
        }
        parts.extend(self.attributes.iter().map(|attribute| attribute.to_text(names)));
        parts.extend(self.links.iter().flat_map(|link| link.conjuncts(names)));
        parts.extend(self.exceptions.iter().map(|term| format!("excepted {}", term.operand(names))));
        parts.extend(
            or_abort(self.stated_defaults()).into_iter().map(|atom| format!("usually {}", atom.operand(names))),
        );
        parts
    }

    fn operand(&self, names: &Names) -> String {
        let text = self.to_text(names);
        let one_name = matches!(&self.classes[..], [name] if *self == or_abort(name.try_clone().and_then(Self::class)));
        if one_name || !text.contains(' ') { text } else { format!("({text})") }
    }
}

impl Attribute {
    fn to_text(&self, names: &Names) -> String {
        let name = names.shortest(&self.name, Kind::Number);
        let quantifier = if self.required { "some" } else { "only" };
        let ranges = or_abort(self.values.ranges());
        match ranges.iter().map(|range| Some(single_value(range)?.to_string())).collect::<Option<Vec<_>>>().as_deref() {
            Some([]) => format!("not ({name} some rdfs:Literal)"),
            Some([value]) if self.required => format!("{name} value {value}"),
            Some(values) => format!("{name} {quantifier} {{{}}}", values.join(", ")),
            None if ranges.len() == 1 => format!("{name} {quantifier} {}", data_range(&ranges[0])),
            None => format!("{name} {quantifier} ({})", joined(ranges.iter().map(data_range), " or ")),
        }
    }
}

impl Link {
    pub(super) fn as_role(&self) -> Fallible<Role> {
        Ok(Role { name: string(&self.role.0)?, inverse: self.role.1 })
    }

    /// AT-LEAST and AT-MOST, unless FILLS and ONE-OF imply them.
    pub(super) fn stated_bounds(&self) -> (Option<u32>, Option<u32>) {
        let allowed = self.filler.one_of.as_deref().map_or(UNBOUNDED, count);
        (Some(self.min).filter(|&min| min > count(&self.fills)), Some(self.max).filter(|&max| max < allowed))
    }

    fn conjuncts(&self, names: &Names) -> Vec<String> {
        let role = role(&or_abort(self.as_role()), names).to_string();
        let fills = self.fills.iter().map(|name| format!("{role} value {}", names.shortest(name, Kind::Nominal)));
        let mut parts: Vec<_> = fills.collect();
        match self.stated_bounds() {
            (Some(min), Some(max)) if min == max => parts.push(format!("{role} exactly {min}")),
            (min, max) => {
                parts.extend(min.map(|min| format!("{role} min {min}")));
                parts.extend(max.map(|max| format!("{role} max {max}")));
            }
        }
        if self.max > 0 && !self.filler.is_top() {
            parts.push(format!("{role} only {}", self.filler.operand(names)));
        }
        parts
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(&Names::default()))
    }
}
