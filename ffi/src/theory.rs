//! Learning with a theory of defaults, which needs a heap.

use alloc::string::ToString;
use core::ffi::{c_char, c_void};

use fortalice_alloc::classic::Theory;
use fortalice_alloc::syntax::Names;
use fortalice_alloc::{ElenaReport, Error, internals::read_back, learn, run_elena};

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

/// Checks a theory against the learner's names: lines such as "default: Workday -> leaves <= 10:00" and
/// "incoherent: Away and Cooking". On BAD_THEORY it writes the line, column and cause to `message`, cut to `size`
/// bytes with the zero byte. Uses the heap. Errors: WRONG_ORDER during a search, NOT_UTF8, BAD_THEORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_check_theory(
    learner: *mut Learner,
    theory: *const c_char,
    message: *mut c_char,
    size: usize,
) -> Status {
    call(|| {
        let (base, text, message) =
            unsafe { (Learner::base(learner)?, string(theory)?, bytes_mut(message.cast(), size)?) };
        let Err(error) = Theory::parse(text, Some(&Names::from(&read_back(base)?.0))) else { return Ok(()) };
        let cause = error.to_string();
        if let Some(end) = (0..size.min(cause.len() + 1)).rfind(|&end| cause.is_char_boundary(end)) {
            message[..end].copy_from_slice(&cause.as_bytes()[..end]);
            message[end] = 0;
        }
        Err(Status::BadTheory)
    })
}

/// Learns from the examples with a theory, which may be empty, and writes the model and its size. ELENA learns terms
/// with defaults; any other algorithm can use the theory's classes "usually A" and "excepted A". The learner is left
/// as it was. This is one call that runs until `max_concepts` at most. It takes a workspace as large as the learner's
/// buffer from the heap, and more for Elena's terms; it faults if the heap runs out.
/// Errors: those of fortalice_learner_check_theory, fortalice_learner_begin and fortalice_learner_step;
/// BUFFER_TOO_SMALL if `bytes` is, or if the workspace has no room for the theory; OUT_OF_MEMORY.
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
        let (base, mut options, text) = unsafe { (Learner::base(learner)?, Options::read(options)?, string(theory)?) };
        let (bytes, written, progress) = unsafe { (bytes_mut(bytes, size)?, output(written)?, output(progress)?) };
        let is_elena = options.algorithm == Algorithm::Elena as u32;
        if is_elena {
            options.algorithm = Algorithm::Given as u32;
        }
        let (mut dataset, mut settings) = read_back(base)?;
        (settings.options, settings.memory) = (options.decode()?, Some(unsafe { shared(learner) }?.buffer_bytes()));
        let theory = Theory::parse(text, Some(&Names::from(&dataset))).map_err(|_| Status::BadTheory)?;
        dataset.add_theory(&theory)?;
        let elena = if is_elena {
            run_elena(&dataset, &theory, None, &mut settings, &mut |_| true)?
        } else {
            ElenaReport::default()
        };
        let mut learned = learn(&dataset, &settings, &mut |_| true)?;
        bytes.get_mut(..learned.model.len()).ok_or(Status::BufferTooSmall)?.copy_from_slice(&learned.model);
        written.write(learned.model.len());
        learned.progress.concepts_tested += elena.tested;
        learned.progress.finished = learned.progress.finished.max(elena.reason);
        progress.write(Progress::encode(learned.progress, learned.peak_bytes));
        Ok(())
    })
}
