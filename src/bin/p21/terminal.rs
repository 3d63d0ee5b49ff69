//! Standard output, and the progress bar.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use part21::Reader;

/// Buffered standard output. After a broken pipe it discards further output, so that the command
/// still ends with its real exit status.
pub struct Out {
    stdout: Option<BufWriter<StdoutLock<'static>>>,
}

impl Out {
    pub fn new() -> Self {
        Self {
            stdout: Some(BufWriter::with_capacity(64 << 10, io::stdout().lock())),
        }
    }

    fn attempt<T>(
        &mut self,
        if_closed: T,
        action: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        match self.stdout.as_mut().map(|stdout| action(stdout)) {
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => self.stdout = None,
            Some(outcome) => return outcome,
            None => {}
        }
        Ok(if_closed)
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len(), |stdout| stdout.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), |stdout| stdout.flush())
    }
}

/// The bar appears only after this time, so that it does not flicker on a quick load.
const BAR_DELAY: Duration = Duration::from_millis(300);

/// Calls `load` with a reader that shows its progress, if standard error is a terminal.
pub fn with_progress<T>(reader: Reader, load: impl FnOnce(Reader) -> T) -> T {
    if !io::stderr().is_terminal() {
        return load(reader);
    }
    let style =
        ProgressStyle::with_template("reading {wide_bar} {decimal_bytes} of {decimal_total_bytes}");
    let bar =
        ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (shown, start) = (bar.clone(), Instant::now());
    let loaded = load(reader.progress(move |progress| {
        if shown.is_hidden() && start.elapsed() > BAR_DELAY {
            shown.set_draw_target(ProgressDrawTarget::stderr());
        }
        shown.set_length(progress.total().unwrap_or(0));
        shown.set_position(progress.done());
        ControlFlow::Continue(())
    }));
    bar.finish_and_clear();
    loaded
}
