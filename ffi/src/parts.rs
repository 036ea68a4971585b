//! The parts that firmware puts its learner together from.

use fortalice_core as native;

/// A piece of the learner, for fortalice_learner_begin_with. Each fortalice_part_ function gives a constant one and
/// cannot fail. A program links only the parts whose functions it calls.
pub struct Part {
    _opaque: [u8; 0],
}

fn opaque(part: &'static native::Part) -> *const Part {
    core::ptr::from_ref(part).cast()
}

/// FORTALICE_ALGORITHM_AUTO, in rounds.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_auto() -> *const Part {
    opaque(native::Part::AUTO)
}

/// FORTALICE_ALGORITHM_PARCEL_EX in rounds, and FORTALICE_COMBINATION_DELAYED for FORTALICE_ALGORITHM_AUTO.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_parcel_ex() -> *const Part {
    opaque(native::Part::PARCEL_EX)
}

/// FORTALICE_ALGORITHM_PARCEL, in rounds.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_parcel() -> *const Part {
    opaque(native::Part::PARCEL)
}

/// FORTALICE_SEARCH_TREE, for ParCEL and ParCEL-Ex.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_tree() -> *const Part {
    opaque(native::Part::TREE)
}

/// FORTALICE_ALGORITHM_CELOE.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_celoe() -> *const Part {
    opaque(native::Part::CELOE)
}

/// FORTALICE_ALGORITHM_NORMAL_ONLY.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_normal_only() -> *const Part {
    opaque(native::Part::NORMAL_ONLY)
}

/// Roles, their links, and the rules that follow them.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_roles() -> *const Part {
    opaque(native::Part::ROLES)
}

/// Axioms, and FORTALICE_ALGORITHM_GIVEN, whose rules are axioms.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_axioms() -> *const Part {
    opaque(native::Part::AXIOMS)
}

/// The option `simplify`, which is on by default.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_simplifier() -> *const Part {
    opaque(native::Part::SIMPLIFIER)
}

/// Every fortification but AUTO and NONE.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_ranking() -> *const Part {
    opaque(native::Part::RANKING)
}

/// Every fortalice_multiclass but AUTO.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_multiclass() -> *const Part {
    opaque(native::Part::MULTICLASS)
}

/// What FORTALICE_ALGORITHM_AUTO adds where there are roles. It needs fortalice_part_roles too.
#[unsafe(no_mangle)]
pub extern "C" fn fortalice_part_auto_roles() -> *const Part {
    opaque(native::Part::AUTO_ROLES)
}
