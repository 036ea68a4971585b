//! A learner's buffer, and learning in steps.

use core::ffi::c_void;

use fortalice_core::internals::HANDLE_BYTES;
use fortalice_core::{self as native, KnowledgeBase};

use crate::boundary::{Result, bytes_mut, call, output};
use crate::handle::{Handle, exclusive, place, room_for, settle, shared};
use crate::{Capacity, Options, Status};

/// The part of `HANDLE_BYTES` that holds the knowledge base's own fields.
const BASE_BYTES: usize = room_for::<KnowledgeBase<'_>>();

/// A schema, observations, and the search for rules. It takes facts until fortalice_learner_begin, and again after
/// fortalice_learner_end.
pub struct Learner {
    // Both lie outside this struct and are raw, because a search borrows them for as long as it lasts.
    base: *mut KnowledgeBase<'static>,
    spare: *mut [u8],
    /// The bytes of the buffer that come before `spare`.
    fixed_bytes: usize,
    search: Search,
}

/// Any error means that there is no search. Keeping the constructor's own result lets it build the search in place.
type Search = core::result::Result<native::Learner<'static, 'static>, native::Error>;
const NO_SEARCH: Search = Err(native::Error::Empty);

/// As a function of its own, it needs no copy of the search on the stack.
#[inline(never)]
fn begin(
    search: &mut Search,
    base: &'static mut KnowledgeBase<'static>,
    buffer: &'static mut [u8],
    options: &native::Options,
) {
    *search = native::Learner::new(base, buffer, options);
}

impl Handle for Learner {
    const TAG: u8 = 1;
    const BYTES: usize = HANDLE_BYTES - BASE_BYTES;
}

impl Learner {
    /// The facts, unless a search is reading them.
    pub(crate) unsafe fn base<'a>(handle: *mut Self) -> Result<&'a mut KnowledgeBase<'static>> {
        let learner = unsafe { exclusive(handle) }?;
        if learner.search.is_err() { Ok(unsafe { &mut *learner.base }) } else { Err(Status::WrongOrder) }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn buffer_bytes(&self) -> usize {
        self.fixed_bytes + self.spare.len()
    }

    unsafe fn search<'a>(handle: *mut Self) -> Result<&'a mut native::Learner<'static, 'static>> {
        unsafe { exclusive(handle) }?.search.as_mut().map_err(|_| Status::WrongOrder)
    }
}

/// Why learning ended.
#[repr(u32)]
pub enum Stop {
    /// It has not: there are more steps to take.
    Running = 0,
    /// The learner found what it was after.
    Complete = 1,
    /// The search could not tell some examples apart, as when they contradict each other.
    Exhausted = 2,
    /// `max_concepts` was reached.
    ConceptLimit = 3,
    /// The buffer had no room for more. The model is valid, and a larger buffer may give a better one.
    Memory = 4,
    /// fortalice_learner_stop was called.
    Stopped = 5,
}

encode!(Stop from StopReason: Complete Exhausted ConceptLimit Memory Stopped);

/// How far learning has come.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Progress {
    /// The refinements evaluated.
    pub concepts_tested: u64,
    /// The bytes of the learner's buffer used so far, the handle and the facts included.
    pub peak_bytes: u64,
    /// The rules accepted, before any were merged by simplifying.
    pub rules: u32,
    /// The symbols in those rules.
    pub length: u32,
    /// A fortalice_stop, which is 0 until learning ends.
    pub stop: u32,
    /// Zero.
    pub reserved: u32,
}

impl Progress {
    pub(crate) fn encode(progress: native::Progress, peak_bytes: usize) -> Self {
        Self {
            concepts_tested: progress.concepts_tested,
            peak_bytes: peak_bytes as u64,
            rules: progress.partial_definitions,
            length: progress.partial_length,
            stop: progress.finished.map_or(Stop::Running as u32, Stop::encode),
            reserved: 0,
        }
    }
}

fn least_bytes(capacity: &native::Capacity) -> Result<usize> {
    let parts = KnowledgeBase::bytes(capacity).saturating_add(native::Learner::least_bytes(capacity));
    parts.checked_add(HANDLE_BYTES).ok_or(Status::OutOfRange)
}

/// Gives the least buffer for a capacity. It is the same on every target, and more gives better rules.
/// Errors: STRUCT_SIZE, OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_size(capacity: *const Capacity, size: *mut usize) -> Status {
    call(|| unsafe {
        output(size)?.write(least_bytes(&Capacity::read(capacity)?)?);
        Ok(())
    })
}

/// Places an empty learner in `buffer`, and keeps the buffer. Errors: STRUCT_SIZE, OUT_OF_RANGE, BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_init(
    buffer: *mut c_void,
    size: usize,
    capacity: *const Capacity,
    learner: *mut *mut Learner,
) -> Status {
    call(|| unsafe {
        let (capacity, learner) = (Capacity::read(capacity)?, output(learner)?);
        if size < least_bytes(&capacity)? {
            return Err(Status::BufferTooSmall);
        }
        learner.write(place(buffer, size, |rest| {
            let (room, rest) = rest.split_at_mut_checked(BASE_BYTES).ok_or(Status::BufferTooSmall)?;
            let (facts, spare) =
                rest.split_at_mut_checked(KnowledgeBase::bytes(&capacity)).ok_or(Status::BufferTooSmall)?;
            let base = settle(room, KnowledgeBase::new(facts, &capacity)?)?;
            Ok(Learner { base, fixed_bytes: size - spare.len(), spare, search: NO_SEARCH })
        })?);
        Ok(())
    })
}

/// Starts a search over the examples added so far. Null `options` are the defaults.
/// Errors: WRONG_ORDER if one has begun and not ended, STRUCT_SIZE, OUT_OF_RANGE, NO_EXAMPLES, ONE_CLASS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_begin(learner: *mut Learner, options: *const Options) -> Status {
    call(|| unsafe {
        let (base, learner) = (Learner::base(learner)?, exclusive(learner)?);
        begin(&mut learner.search, base, &mut *learner.spare, &Options::read(options)?.decode()?);
        learner.search.as_ref().map(drop).map_err(|&error| error.into())
    })
}

/// Learns for about as long as it takes to test `work` concepts, and does at least one piece of work. Call it until
/// `progress->stop` is not 0. How the work is cut into steps does not change the model.
/// Errors: WRONG_ORDER without a search; FULL_LINKS or FULL_VALUES if what the axioms imply does not fit; FULL_RULES
/// or FULL_CONCEPTS if given rules do not. After those the search can only be ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_step(learner: *mut Learner, work: u32, progress: *mut Progress) -> Status {
    call(|| unsafe {
        let (fixed_bytes, progress) = (shared(learner)?.fixed_bytes, output(progress)?);
        let search = Learner::search(learner)?;
        progress.write(Progress::encode(search.step(work)?, fixed_bytes + search.peak_bytes()));
        Ok(())
    })
}

/// Cuts the search short. A few more steps then finish the model from what was found. Errors: WRONG_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_stop(learner: *mut Learner) -> Status {
    call(|| unsafe { Learner::search(learner).map(native::Learner::stop) })
}

/// Writes the best model so far, after the last step or between any two, and gives its size in `written`. With null
/// `bytes` and a `size` of 0 it gives only the size. Errors: WRONG_ORDER without a search, BUFFER_TOO_SMALL;
/// EMPTY during the first steps, which apply the axioms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_write_model(
    learner: *mut Learner,
    bytes: *mut c_void,
    size: usize,
    written: *mut usize,
) -> Status {
    call(|| unsafe {
        let (search, written) = (Learner::search(learner)?, output(written)?);
        written.write(match search.write_model(bytes_mut(bytes, size)?) {
            Err(native::Error::BufferTooSmall { needed }) if bytes.is_null() => needed,
            outcome => outcome?,
        });
        Ok(())
    })
}

/// Forgets the search and its rules, finished or not, and keeps the facts. More can then be added, and learning can
/// begin again. Errors: WRONG_ORDER without a search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_end(learner: *mut Learner) -> Status {
    call(|| unsafe {
        Learner::search(learner)?;
        exclusive(learner)?.search = NO_SEARCH;
        Ok(())
    })
}
