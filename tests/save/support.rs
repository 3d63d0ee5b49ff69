//! Runs `p21` in a temporary folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// The command under test. The variable `P21` names another build of it.
pub fn program() -> PathBuf {
    std::env::var_os("P21").map_or(env!("CARGO_BIN_EXE_p21").into(), PathBuf::from)
}

/// An exchange file whose one instance holds `value`.
pub fn text(value: u32) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('file {value}','',(''),(''),'','','');\nFILE_SCHEMA(('S'));\nENDSEC;\n\
         DATA;\n#1=A({value});\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub const SET_IN_PLACE: &str = "set -i a.stp 1 0 2";

/// What `SET_IN_PLACE` makes of `text(1)`.
pub fn edited() -> String {
    text(1).replace("A(1)", "A(2)")
}

/// A temporary folder, in which commands run.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `p21` with arguments that are separated by spaces.
    pub fn p21(&self, arguments: &str) -> Output {
        self.run(Command::new(program()), arguments)
    }

    /// On Windows, a read-only file is read-only for every user.
    #[cfg(windows)]
    pub fn p21_as_user(&self, arguments: &str) -> Output {
        self.p21(arguments)
    }

    fn run(&self, mut command: Command, arguments: &str) -> Output {
        let command = command.current_dir(&self.0).args(arguments.split(' '));
        command.output().unwrap()
    }
}

#[cfg(unix)]
impl Folder {
    /// The user and the group `nobody`.
    const NOBODY: u32 = 65534;

    fn is_run_by_root() -> bool {
        use std::os::unix::fs::MetadataExt;
        tempfile::tempfile().unwrap().metadata().unwrap().uid() == 0
    }

    /// Like `p21`, as a user to whom permissions apply. If the tests run as root, the first call
    /// gives the folder and its content to `nobody`.
    pub fn p21_as_user(&self, arguments: &str) -> Output {
        use std::os::unix::process::CommandExt;
        if !Self::is_run_by_root() {
            return self.p21(arguments);
        }
        // The build may be in a folder that only root can enter. Another process copies it,
        // because a program cannot start while a fork of this one has it open for writing.
        let copy = self.path(".p21");
        if !copy.exists() {
            expect(
                0,
                Command::new("cp")
                    .arg(program())
                    .arg(&copy)
                    .output()
                    .unwrap(),
            );
            expect(0, self.shell(&format!("chown -R {0}:{0} .", Self::NOBODY)));
        }
        let mut command = Command::new(copy);
        command.uid(Self::NOBODY).gid(Self::NOBODY);
        self.run(command, arguments)
    }

    /// Runs a script, in which `"$0"` is `p21`.
    pub fn shell(&self, script: &str) -> Output {
        let mut shell = Command::new("sh");
        shell.current_dir(&self.0).args(["-c", script]);
        shell.arg(program()).output().unwrap()
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        use std::os::unix::fs::PermissionsExt;
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
}

/// Checks the exit status, and gives what was printed on both streams.
#[track_caller]
pub fn expect(status: i32, output: Output) -> String {
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert_eq!(output.status.code(), Some(status), "{printed}");
    printed
}

#[track_caller]
pub fn assert_says(printed: &str, words: &str) {
    assert!(printed.contains(words), "no `{words}` in: {printed}");
}
