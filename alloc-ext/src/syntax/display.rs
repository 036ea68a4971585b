//! Text that is written as it is needed, and so takes no memory.

use core::fmt::{self, Display, Formatter, Write};

struct Written<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Written<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// What `write` writes.
pub(crate) fn written(write: impl Fn(&mut Formatter<'_>) -> fmt::Result) -> impl Display {
    Written(write)
}

/// The items with the separator between them.
pub(crate) fn joined(items: impl Iterator<Item: Display> + Clone, separator: &str) -> impl Display {
    written(move |f| {
        items.clone().enumerate().try_for_each(|(i, item)| write!(f, "{}{item}", if i == 0 { "" } else { separator }))
    })
}

/// How many bytes the value is when written.
pub(super) fn length(value: impl Display) -> usize {
    struct Counter(usize);

    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }

    let mut counter = Counter(0);
    write!(counter, "{value}").map_or(0, |()| counter.0)
}
