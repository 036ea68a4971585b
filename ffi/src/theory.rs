//! Learning with a theory of defaults, which needs a heap.

use core::ffi::{c_char, c_void};
use core::fmt::{self, Write};

use fortalice_alloc::classic::Theory;
use fortalice_alloc::{ElenaReport, Error, internals::read_back, run_elena};

use crate::boundary::{bytes_mut, call, output, string};
use crate::handle::shared;
use crate::{Algorithm, Learner, Options, Progress, Status};

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::Core(error) => error.into(),
            Error::OutOfMemory(_) => Self::OutOfMemory,
            Error::TooMany { .. } => Self::OutOfRange,
            Error::WrongValue(_) => Self::WrongKind,
            _ => Self::UnknownId,
        }
    }
}

/// What is left of a caller's buffer for a message. Writing to it takes no memory, and fails once it is full.
struct Message<'a>(&'a mut [u8]);

impl Write for Message<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = (0..self.0.len().min(text.len() + 1)).rfind(|&end| text.is_char_boundary(end)).ok_or(fmt::Error)?;
        let (used, rest) = core::mem::take(&mut self.0).split_at_mut(fits);
        used.copy_from_slice(&text.as_bytes()[..fits]);
        rest[0] = 0;
        self.0 = rest;
        if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Checks a theory against the learner's names: lines such as "default: Workday -> leaves <= 10:00" and
/// "incoherent: Away and Cooking". On BAD_THEORY it writes the line, column and cause to `message`, cut to `size`
/// bytes with the zero byte. Uses the heap. Errors: WRONG_ORDER during a search, NOT_UTF8, BAD_THEORY,
/// OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_check_theory(
    learner: *mut Learner,
    theory: *const c_char,
    message: *mut c_char,
    size: usize,
) -> Status {
    call(|| {
        // SAFETY: the header has the caller pass a live handle, a terminated string and `size` writable bytes, which
        // do not overlap and which nothing else uses during the call. Null and misaligned pointers are refused.
        let (base, text, message) =
            unsafe { (Learner::base(learner)?, string(theory)?, bytes_mut(message.cast(), size)?) };
        let Err(error) = Theory::parse_for(text, &read_back(base)?.0)? else { return Ok(()) };
        // A message that does not fit is cut.
        let _ = write!(Message(message), "{error}");
        Err(Status::BadTheory)
    })
}

/// Learns from the examples with a theory, which may be empty, and writes the model and its size. ELENA learns terms
/// with defaults; any other algorithm can use the theory's classes "usually A" and "excepted A". The learner is left
/// as it was. This is one call that runs until `max_concepts` at most. It takes a workspace as large as the learner's
/// buffer from the heap, and more for Elena's terms, and frees all before it returns.
/// Errors: those of fortalice_learner_check_theory, fortalice_learner_begin and fortalice_learner_step;
/// BUFFER_TOO_SMALL if `bytes` is, or if the workspace has no room for the theory; OUT_OF_MEMORY if any allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_run_with_theory(
    learner: *mut Learner,
    options: *const Options,
    theory: *const c_char,
    bytes: *mut c_void,
    size: usize,
    written: *mut usize,
    progress: *mut Progress,
) -> Status {
    call(|| {
        // SAFETY: the header has the caller pass a live handle that nothing else uses during the call. The borrow ends
        // with this statement.
        let memory = unsafe { shared(learner) }?.buffer_bytes();
        // SAFETY: the handle is as above, the options are null or as large as their `size` says, and the string is
        // terminated.
        let (base, mut options, text) = unsafe { (Learner::base(learner)?, Options::read(options)?, string(theory)?) };
        // SAFETY: the header has the caller pass `size` writable bytes and two places for results, which overlap neither
        // each other nor the inputs. Null and misaligned pointers are refused.
        let (bytes, written, progress) = unsafe { (bytes_mut(bytes, size)?, output(written)?, output(progress)?) };
        let is_elena = options.algorithm == Algorithm::Elena as u32;
        if is_elena {
            options.algorithm = Algorithm::Given as u32;
        }
        let (mut dataset, mut settings) = read_back(base)?;
        settings.options = options.decode()?;
        let theory = Theory::parse_for(text, &dataset)?.map_err(|_| Status::BadTheory)?;
        dataset.add_theory(&theory)?;
        let elena = if is_elena {
            run_elena(&dataset, &theory, None, &mut settings, &mut |_| true)?
        } else {
            ElenaReport::default()
        };
        let (model_bytes, mut last, peak_bytes) = dataset.learn_into(&settings, memory, bytes)?;
        written.write(model_bytes);
        last.concepts_tested += elena.tested;
        last.finished = last.finished.max(elena.reason);
        progress.write(Progress::encode(last, peak_bytes));
        Ok(())
    })
}
