//! Prints diagnostics, errors and notes on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use part21::{Code, Diagnostic, Severity, printable};

/// How many diagnostics of a file are shown with a source excerpt. The rest get one line each.
const SHOWN_IN_FULL: usize = 20;

fn render(groups: &[Group<'_>]) -> String {
    let renderer = if io::stderr().is_terminal() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    renderer.render(groups)
}

fn emit(text: &str) {
    // There is nowhere to report a failure of standard error.
    let _ = writeln!(anstream::stderr().lock(), "{text}");
}

pub fn error(message: &str) {
    emit(&render(&[Group::with_title(
        Level::ERROR.primary_title(printable(message)),
    )]));
}

pub fn note(message: &str) {
    emit(&render(&[Group::with_title(
        Level::NOTE.primary_title(printable(message)),
    )]));
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    diagnostics_of(None, diagnostics);
}

/// Prints the diagnostics of a load. Warnings about the header do not affect an answer, so they are
/// condensed into one line.
pub fn load_diagnostics(all: &[Diagnostic]) {
    let (about_header, others): (Vec<_>, Vec<_>) = all.iter().cloned().partition(|it| {
        let codes = [
            Code::HEADER,
            Code::IMPLEMENTATION_LEVEL,
            Code::BYTE_ORDER_MARK,
        ];
        it.severity() == Severity::Warning && codes.contains(&it.code())
    });
    if let [first, rest @ ..] = &about_header[..] {
        let more = match rest.len() {
            0 => String::new(),
            count => format!(" (and {count} more about the header; `p21 check` lists them)"),
        };
        emit(&format!("{first}{more}"));
    }
    diagnostics(&others);
}

/// Prints diagnostics. `file` is shown for those without a path of their own, as from a stream.
pub fn diagnostics_of(file: Option<&Path>, diagnostics: &[Diagnostic]) {
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
    // Errors get the excerpts first, and warnings only those that are left.
    let mut errors = SHOWN_IN_FULL;
    let mut warnings = SHOWN_IN_FULL.saturating_sub(diagnostics.iter().filter(is_error).count());
    for diagnostic in diagnostics {
        let room = if is_error(&diagnostic) {
            &mut errors
        } else {
            &mut warnings
        };
        // These concern the whole file, so they have no excerpt.
        let is_general =
            [Code::UNKNOWN_SUBTYPE, Code::UNMAPPED_SCHEMA].contains(&diagnostic.code());
        emit(&if *room > 0 && !is_general {
            in_full(diagnostic, file)
        } else {
            diagnostic.to_string()
        });
        *room = room.saturating_sub(1);
    }
}

fn in_full(diagnostic: &Diagnostic, file: Option<&Path>) -> String {
    let level = if diagnostic.severity() == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(
        level
            .primary_title(printable(diagnostic.message()))
            .id(diagnostic.code().as_str()),
    );
    let file = diagnostic
        .file()
        .or(file)
        .map(|file| printable(&file.to_string_lossy()).into_owned());
    if let Some(location) = diagnostic.location() {
        // The excerpt may start in mid-line, so the renderer must not count the column itself.
        let place = format!(
            "{}:{}:{}",
            file.as_deref().unwrap_or("-"),
            location.line(),
            location.column()
        );
        group = group.element(Origin::path(place));
        if !location.excerpt().trim().is_empty() {
            let line = Snippet::source(location.excerpt()).line_start(location.line() as usize);
            group = group.element(line.annotation(AnnotationKind::Primary.span(location.mark())));
        }
    } else if let Some(file) = file {
        group = group.element(Origin::path(file));
    }
    if diagnostic.omitted() > 0 {
        group = group
            .element(Level::NOTE.message(format!("and {} more like it", diagnostic.omitted())));
    }
    // The renderer puts an empty location line (`:::`) before the snippet. Drop that line.
    let text = render(&[group]);
    let is_empty_place =
        |line: &&str| anstream::adapter::strip_str(line).to_string().trim() == ":::";
    text.lines()
        .filter(|line| !is_empty_place(line))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Counts diagnostics, as in "1 error, 2 warnings", or "ok" if there are none.
pub fn summary(diagnostics: &[Diagnostic]) -> String {
    let counts = [Severity::Error, Severity::Warning]
        .into_iter()
        .filter_map(|severity| {
            let of_severity = diagnostics
                .iter()
                .filter(|diagnostic| diagnostic.severity() == severity);
            let count: u64 = of_severity.map(|diagnostic| 1 + diagnostic.omitted()).sum();
            (count > 0).then(|| format!("{count} {severity}{}", if count == 1 { "" } else { "s" }))
        });
    let counts: Vec<String> = counts.collect();
    if counts.is_empty() {
        "ok".into()
    } else {
        counts.join(", ")
    }
}
