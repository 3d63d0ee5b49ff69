//! Pipes, and paths that name an open descriptor.

use crate::support::*;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.stp", text(1));
    folder
}

#[test]
fn a_link_to_a_descriptor_appends_to_what_is_open() {
    for (output, number) in [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/5", 5),
        ("link", 1),
    ] {
        let folder = folder();
        folder.write("log", "earlier\n");
        let script =
            format!(r#"ln -s /dev/stdout link; "$0" set a.stp 1 0 2 -o {output} {number}>>log"#);
        expect(0, folder.shell(&script));
        assert_eq!(
            folder.read("log"),
            format!("earlier\n{}", edited()),
            "{output}"
        );
    }
}

#[test]
fn what_the_shell_writes_next_comes_after_the_save() {
    let folder = folder();
    let script = r#"{ echo before; "$0" set a.stp 1 0 2 -o /dev/stdout; echo after; } >log"#;
    expect(0, folder.shell(script));
    assert_eq!(folder.read("log"), format!("before\n{}after\n", edited()));
}

#[test]
fn a_descriptor_that_is_open_for_reading_is_not_written() {
    let folder = folder();
    expect(
        2,
        folder.shell(r#""$0" set a.stp 1 0 2 -o /dev/fd/5 5<a.stp"#),
    );
    assert_eq!(folder.read("a.stp"), text(1));
}

#[test]
fn an_archive_is_the_same_through_a_fifo_and_a_pipe() {
    let folder = folder();
    let script = r#"set -e; mkdir fifo pipe; mkfifo fifo/x.stpZ; ln -s /dev/stdout pipe/x.stpZ
        "$0" set a.stp 1 0 2 -o x.stpZ
        cat fifo/x.stpZ >from-fifo & "$0" set a.stp 1 0 2 -o fifo/x.stpZ; wait
        "$0" set a.stp 1 0 2 -o pipe/x.stpZ | cat >from-pipe
        cmp x.stpZ from-fifo; cmp x.stpZ from-pipe; "$0" set from-pipe 1 0 2 -o -"#;
    assert_eq!(expect(0, folder.shell(script)), edited());
}

#[test]
fn a_pipe_cannot_be_edited_in_place() {
    let output = folder().shell(r#"cat a.stp | "$0" set -i /dev/stdin 1 0 2"#);
    assert_says(&expect(2, output), "cannot be written in place");
}

#[test]
fn a_pipe_serves_wherever_a_path_is_read_once() {
    let folder = folder();
    folder.write(
        "s.exp",
        "SCHEMA s; ENTITY a; n : INTEGER; END_ENTITY; END_SCHEMA;",
    );
    expect(0, folder.p21("set a.stp 1 0 1 -o a.stpZ"));
    for (input, arguments, words) in [
        ("a.stp", "info --json /dev/stdin", "file 1"),
        ("a.stpZ", "info --json /dev/stdin", "file 1"),
        ("a.stpZ", "header /dev/stdin", "file 1"),
        ("a.stpZ", "check --json a.stp /dev/stdin", "/dev/stdin"),
        ("a.stp", "show /dev/stdin 1", "#1 A"),
        ("a.stp", "merge a.stp /dev/stdin -o -", "#2=A(1)"),
        ("a.stp", "diff a.stp /dev/stdin && echo same", "same"),
        ("s.exp", "codegen /dev/stdin -o -", "entities!"),
    ] {
        let output = folder.shell(&format!(r#"cat {input} | "$0" {arguments}"#));
        assert_says(&expect(0, output), words);
    }
}
