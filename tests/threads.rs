//! Every job works where no thread can start and in a forked child, and uses the caller's pool.
//!
//! Rayon has one global pool for a process, so each test runs itself again in a process of its
//! own. An emulator could not do that, hence the choice of targets.

#![cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "x86")))]

use std::collections::HashSet;
use std::fs::{self, Permissions};
use std::ops::ControlFlow;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::{Arc, Mutex};
use std::{env, thread};

use part21::arm::Group;
use part21::bulk::Loader;
use part21::validate::Validator;
use part21::{Model, Reader};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// Enough for every job to take its parallel path, and for a file of over 4 MiB.
const GROUPS: usize = 20_000;
const FILE: &str = "groups.stp";
const IN_CHILD: &str = "PART21_TEST_CHILD";

fn text(step: usize) -> String {
    let description = "d".repeat(200);
    let record = |index| format!("#{}=GROUP('g','{description}');\n", index * step);
    let records: String = (1..=GROUPS).map(record).collect();
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\n{records}ENDSEC;END-ISO-10303-21;"
    )
}

const JOBS: &[fn(&Model<'_>)] = &[
    |_| assert_eq!(part21::open(FILE).unwrap().len(), GROUPS),
    |_| assert_eq!(part21::parse(text(1000).as_bytes()).unwrap().len(), GROUPS),
    |_| {
        let (mut stream, mut count) = (Reader::new().stream_file(FILE).unwrap(), 0);
        while stream.next_instance().unwrap().is_some() {
            count += 1;
        }
        assert_eq!(count, GROUPS);
    },
    |model| {
        let mut written = Vec::new();
        model.normalized().write(&mut written).unwrap();
        assert_eq!(written.iter().filter(|&&it| it == b'#').count(), GROUPS);
    },
    |model| assert_eq!(model.par_instances().count(), GROUPS),
    |model| assert_eq!(Group::all(model).flatten().count(), GROUPS),
    |model| assert_eq!(Validator::new().validate(model).unwrap().diagnostics(), []),
    |_| {
        let lengths = Mutex::new(Vec::new());
        Loader::new(Reader::new())
            .threads(2)
            .for_each([FILE; 2], |_, model| {
                lengths.lock().unwrap().push(model.unwrap().len());
            });
        assert_eq!(lengths.into_inner().unwrap(), [GROUPS; 2]);
    },
    #[cfg(feature = "import")]
    |_| {
        let summary = part21::bulk::Import::new("tables").run([FILE]).unwrap();
        assert_eq!((summary.read(), summary.failed()), (1, 0));
    },
];

/// Runs a copy of `program` in a folder that has the file.
fn run(program: &Path, arguments: &[&str], has_threads: bool) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(FILE), text(1)).unwrap();
    fs::copy(program, folder.path().join("program")).unwrap();
    for name in ["", FILE, "program"] {
        fs::set_permissions(folder.path().join(name), Permissions::from_mode(0o777)).unwrap();
    }
    let limit = if has_threads { "" } else { "ulimit -u 1 && " };
    let mut command = Command::new("bash");
    command.args(["-c", &format!(r#"{limit}exec ./program "$@""#), "bash"]);
    command
        .args(arguments)
        .current_dir(&folder)
        .env(IN_CHILD, "1");
    // The limit does not apply to root, so the user is then `nobody`.
    if !has_threads && folder.path().metadata().unwrap().uid() == 0 {
        command.uid(65534).gid(65534);
    }
    command.output().unwrap()
}

/// A copy cannot be executed while the child of another test has it open for writing.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

fn run_alone(program: &Path, arguments: &[&str], has_threads: bool) -> (String, String) {
    let turn = ONE_AT_A_TIME.lock();
    let output = run(program, arguments, has_threads);
    drop(turn);
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let (out, errors) = (text(&output.stdout), text(&output.stderr));
    assert!(
        output.status.success(),
        "{}\n{out}\n{errors}",
        output.status
    );
    (out, errors)
}

/// Runs `body` in a new process, as the test of that name. Gives its standard error to the parent.
fn in_child(name: &str, has_threads: bool, body: impl FnOnce()) -> String {
    if env::var_os(IN_CHILD).is_some() {
        assert_eq!(thread::Builder::new().spawn(|| ()).is_ok(), has_threads);
        body();
        return String::new();
    }
    let arguments = [name, "--exact", "--nocapture", "--test-threads=1"];
    let (out, errors) = run_alone(&env::current_exe().unwrap(), &arguments, has_threads);
    assert!(out.contains("1 passed"), "{out}");
    errors
}

#[test]
fn without_threads_every_job_is_done() {
    let errors = in_child("without_threads_every_job_is_done", false, || {
        let model = part21::open(FILE).unwrap();
        JOBS.iter().for_each(|job| job(&model));
    });
    assert_eq!(errors, "");
}

#[test]
fn a_global_pool_that_failed_to_start_is_not_used() {
    in_child(
        "a_global_pool_that_failed_to_start_is_not_used",
        false,
        || {
            assert!(ThreadPoolBuilder::new().build_global().is_err());
            assert_eq!(part21::open(FILE).unwrap().len(), GROUPS);
        },
    );
}

#[test]
#[allow(unsafe_code)]
fn a_forked_child_does_not_wait_for_its_parents_threads() {
    unsafe extern "C" {
        safe fn alarm(seconds: u32) -> u32;
    }
    in_child(
        "a_forked_child_does_not_wait_for_its_parents_threads",
        true,
        || {
            let model = Arc::new(part21::open(FILE).unwrap());
            // A fork for each job, so that none relies on what another has set up.
            for job in JOBS {
                let (model, mut command) = (model.clone(), Command::new("true"));
                let after_fork = move || {
                    // This ends a child that hangs.
                    alarm(120);
                    job(&model);
                    Ok(())
                };
                // SAFETY: the only other threads are idle ones of rayon, whose locks the child
                // does not take, and the C library keeps its allocator usable across a fork.
                unsafe { command.pre_exec(after_fork) };
                assert!(command.status().unwrap().success());
            }
        },
    );
}

#[test]
fn the_callers_pools_do_the_work() {
    let pool = |name: &'static str| {
        ThreadPoolBuilder::new()
            .num_threads(2)
            .thread_name(move |_| name.into())
    };
    let workers = || {
        let names = Arc::new(Mutex::new(HashSet::new()));
        let noted = names.clone();
        let reader = Reader::new().progress(move |_| {
            let name = thread::current().name().map(String::from);
            noted.lock().unwrap().insert(name.unwrap_or_default());
            ControlFlow::Continue(())
        });
        reader.open(FILE).unwrap();
        let names = names.lock().unwrap();
        ["own", "global"].map(|name| names.contains(name))
    };
    in_child("the_callers_pools_do_the_work", true, || {
        assert_eq!(pool("own").build().unwrap().install(workers), [true, false]);
        // This would fail if the load above had started the global pool.
        pool("global").build_global().unwrap();
        assert_eq!(workers(), [false, true]);
    });
}

#[test]
#[cfg(feature = "cli")]
fn the_command_works_without_threads() {
    let p21 = Path::new(env!("CARGO_BIN_EXE_p21"));
    for arguments in [
        &["validate", FILE][..],
        &["check", FILE, "--threads", "4"],
        &["import", FILE, "-o", "tables"],
    ] {
        let (_, errors) = run_alone(p21, arguments, false);
        assert!(!errors.contains("panic"), "{errors}");
    }
}
