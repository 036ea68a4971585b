//! Reads a parsed tree as a term, and refuses what the logic cannot say.

use super::description::{Description, Link};
use super::values::Values;
use crate::heap::{Collect, Name, TryClone};
use crate::syntax::parser::Parser;
use crate::syntax::tree::{Quantifier, Shape, Tree};
use crate::syntax::{Fault, Names, ParseError, Parsed};
use crate::{DataRange, Role};

/// The longest chain of roles in a term.
pub(super) const ROLE_DEPTH_LIMIT: usize = 10;
/// An exception holds its term twice, so nested exceptions grow exponentially.
const EXCEPTION_DEPTH_LIMIT: usize = 3;

impl Description {
    /// Reads a term in Manchester syntax, with `usually A` for δA and `excepted A` for Aε, and normalises it.
    ///
    /// Without `names`, every name is taken as written.
    ///
    /// # Errors
    ///
    /// Those of [`syntax::parse`](crate::syntax::parse), and connectives that the logic lacks, such as `or` and `inverse`.
    pub fn parse(text: &str, names: Option<&Names>) -> Result<Self, ParseError> {
        let parse = || {
            let mut parser = Parser::new(text, 0..text.len(), false, names)?;
            let tree = parser.union()?;
            parser.finish()?;
            Reader::DEFAULTS.term(&tree)
        };
        parse().map_err(|fault| fault.locate(text))
    }
}

/// What may still be nested at this point of a tree.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    defaults: bool,
    inverses: bool,
    roles: usize,
    exceptions: usize,
}

impl Reader {
    pub(super) const DEFAULTS: Self =
        Self { defaults: true, inverses: false, roles: ROLE_DEPTH_LIMIT, exceptions: EXCEPTION_DEPTH_LIMIT };
    pub(super) const STRICT: Self = Self { defaults: false, ..Self::DEFAULTS };
    /// For rules that are evaluated on data, where every link can be seen from both ends.
    pub(super) const OBSERVED: Self = Self { inverses: true, ..Self::STRICT };

    pub(super) fn term(self, tree: &Tree) -> Parsed<Description> {
        let refuse = |message: &str| Err(Fault::new(tree.at, message));
        match &tree.shape {
            Shape::Top => Ok(Description::default()),
            Shape::Bottom => Ok(Description::bottom()),
            Shape::Class(name) => Ok(Description::class(Name::new(name)?)?),
            Shape::OneOf(names) => Ok(Description::one_of(names.iter().map(|name| Name::new(name)).try_results()?)),
            Shape::And(operands) => Description::conjunction(operands.iter().map(|operand| self.term(operand))),
            Shape::Or(_) => refuse("a term cannot use `or`; write two lines, or list values in {braces}"),
            Shape::Not(inner) => match &inner.shape {
                Shape::SomeData(name, ranges) if ranges[..] == [DataRange::Any] => {
                    Ok(Description::attribute(Name::new(name)?, false, Values::none())?)
                }
                _ => refuse("a term cannot use `not`; name the opposite, and list the two under `incoherent:`"),
            },
            Shape::Restriction(_, role, _) if role.inverse && !self.inverses => refuse(
                "a description cannot use `inverse`, because subsumption does not relate a role to its inverse; \
                 give the inverse a name of its own",
            ),
            Shape::Restriction(quantifier, role, filler) => self.restriction(*quantifier, role, filler),
            Shape::SomeData(name, ranges) => attribute(name, true, ranges, tree.at),
            Shape::OnlyData(name, _, ranges) => attribute(name, false, ranges, tree.at),
            Shape::Usually(_) | Shape::Excepted(_) if !self.defaults => {
                refuse("default rules and incoherences cannot use `usually` or `excepted`")
            }
            Shape::Usually(inner) => Ok(self.term(inner)?.weakened()?),
            Shape::Excepted(_) if self.exceptions == 0 => {
                Err(Fault::new(tree.at, format_args!("`excepted` is nested more than {EXCEPTION_DEPTH_LIMIT} deep")))
            }
            Shape::Excepted(inner) => {
                Ok(Description::excepted(Self { exceptions: self.exceptions - 1, ..self }.term(inner)?.undefaulted()?)?)
            }
        }
    }

    fn inside_role(self, at: usize) -> Parsed<Self> {
        let too_deep = || Fault::new(at, format_args!("roles are nested more than {ROLE_DEPTH_LIMIT} deep"));
        Ok(Self { roles: self.roles.checked_sub(1).ok_or_else(too_deep)?, ..self })
    }

    fn restriction(self, quantifier: Quantifier, role: &Role, filler: &Tree) -> Parsed<Description> {
        let free = Link::free((Name::new(&role.name)?, role.inverse));
        Ok(Description::link(match (quantifier, &filler.shape) {
            (Quantifier::Only, _) => {
                let inner = self.inside_role(filler.at)?.term(filler)?;
                // That would speak of the subject again, which normal forms do not see.
                if inner.find_link(&(free.role.0.try_clone()?, !role.inverse)).is_some() {
                    return Err(Fault::new(filler.at, "a term cannot follow a role and then its inverse"));
                }
                Link { filler: inner, ..free }
            }
            (Quantifier::Some, Shape::OneOf(names)) if names.len() == 1 => {
                Link { fills: [Name::new(&names[0])?].try_vec()?, ..free }
            }
            (Quantifier::Some, Shape::Top) => Link { min: 1, ..free },
            (Quantifier::Min(min), Shape::Top) => Link { min, ..free },
            (Quantifier::Max(max), Shape::Top) => Link { max, ..free },
            (Quantifier::Exactly(n), Shape::Top) => Link { min: n, max: n, ..free },
            _ => {
                let message = "a term can describe only all fillers of a role; write `r min 1 and r only C`";
                return Err(Fault::new(filler.at, message));
            }
        })?)
    }
}

fn attribute(name: &str, required: bool, ranges: &[DataRange], at: usize) -> Parsed<Description> {
    let union = || Fault::new(at, "a term can have one range or a list of values; only times can have a union");
    Ok(Description::attribute(Name::new(name)?, required, Values::of(ranges)?.ok_or_else(union)?)?)
}
