//! Learning with a theory of defaults, which needs a heap.

use core::ffi::{c_char, c_void};
use core::fmt::{self, Write};

use fortalice_alloc::internals::{parse_theory, read_back};
use fortalice_alloc::{ElenaReport, Error, learn, run_elena};

use crate::boundary::{Result, Uncleared, call, output, string};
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

/// Text that is cut at a character once it fills its room. Writing to it takes no memory.
struct Message<'a> {
    room: usize,
    length: usize,
    /// Empty while the text is only measured.
    bytes: &'a mut [u8],
}

impl Write for Message<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let most = text.len().min(self.room - self.length);
        let fits = (0..=most).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        if let Some(place) = self.bytes.get_mut(self.length..self.length + fits) {
            place.copy_from_slice(&text.as_bytes()[..fits]);
        }
        self.length += fits;
        if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Writes as much of the text as fits before a zero byte, and leaves the bytes after that alone.
fn write_message(out: Uncleared<'_>, text: &dyn fmt::Display) -> Result {
    let Some(room) = out.len().checked_sub(1) else { return Ok(()) };
    let fill = |bytes: &mut [u8]| {
        let mut message = Message { room, length: 0, bytes };
        // An error only says that the text was cut.
        let _ = write!(message, "{text}");
        message.length
    };
    let length = fill(&mut []);
    fill(out.first(length + 1)?.clear());
    Ok(())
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
            unsafe { (Learner::base(learner)?, string(theory)?, Uncleared::new(message.cast(), size)?) };
        let Err(error) = parse_theory(text, &read_back(base)?.0)? else { return Ok(()) };
        write_message(message, &error)?;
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
        let (bytes, written, progress) = unsafe { (Uncleared::new(bytes, size)?, output(written)?, output(progress)?) };
        let is_elena = options.algorithm == Algorithm::Elena as u32;
        if is_elena {
            options.algorithm = Algorithm::Given as u32;
        }
        let (mut dataset, mut settings) = read_back(base)?;
        (settings.options, settings.memory) = (options.decode()?, Some(memory));
        let theory = parse_theory(text, &dataset)?.map_err(|_| Status::BadTheory)?;
        dataset.add_theory(&theory)?;
        let elena = if is_elena {
            run_elena(&dataset, &theory, None, &mut settings, &mut |_| true)?
        } else {
            ElenaReport::default()
        };
        let learned = learn(&dataset, &settings, &mut |_| true)?;
        bytes.first(learned.model.len())?.clear().copy_from_slice(&learned.model);
        written.write(learned.model.len());
        let mut last = learned.progress;
        last.concepts_tested += elena.tested;
        last.finished = last.finished.max(elena.reason);
        progress.write(Progress::encode(last, learned.peak_bytes));
        Ok(())
    })
}

#[test]
fn a_message_is_cut_at_a_character_and_touches_only_its_own_bytes() {
    let cases: [(usize, &[u8]); 5] =
        [(0, b"########"), (1, b"\0#######"), (3, b"a\0######"), (4, b"a\xc3\xa9\0####"), (8, b"a\xc3\xa97\0###")];
    for (size, expected) in cases {
        let (mut bytes, digit) = ([b'#'; 8], 7);
        // SAFETY: the array has at least `size` bytes, and is not used until the message is written.
        let out = unsafe { Uncleared::new(bytes.as_mut_ptr().cast(), size) }.unwrap();
        write_message(out, &format_args!("aé{digit}")).unwrap();
        assert_eq!(bytes, expected);
    }
}
