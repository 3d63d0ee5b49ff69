//! Compiles the C half of the target `c`.

fn main() {
    println!("cargo::rerun-if-changed=c/calls.c");
    println!("cargo::rerun-if-changed=../bindings/c/include/part21.h");
    cc::Build::new()
        .file("c/calls.c")
        .include("../bindings/c/include")
        .warnings_into_errors(true)
        .compile("calls");
}
