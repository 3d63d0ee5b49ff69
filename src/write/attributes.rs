//! Gives a new file the owner, mode, ACL and extended attributes of the Unix file that it replaces.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// Linux keeps a file's ACL in this attribute.
const ACL: &str = "system.posix_acl_access";
/// These apply only to the old content, and the kernel itself drops or renews them on a write.
const TIED_TO_CONTENT: [&str; 3] = ["security.capability", "security.evm", "security.ima"];
const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Call it once `new` is written, since a write clears some bits of the mode.
pub(super) fn copy(old_path: &Path, new: &File) -> io::Result<()> {
    let old = match fs::metadata(old_path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        old => old?,
    };
    // Only root may give a file away, and others only to a group that they are in.
    let _ = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())));
    copy_extended(old_path, new)?;

    let (now, mut mode) = (new.metadata()?, old.mode());
    if (now.uid(), now.gid()) != (old.uid(), old.gid()) {
        mode &= !(SET_USER_ID | SET_GROUP_ID);
    }
    // A file system without modes, such as FAT, may refuse even to set the one that is there.
    if now.mode() == mode {
        return Ok(());
    }
    new.set_permissions(fs::Permissions::from_mode(mode))
}

fn copy_extended(old: &Path, new: &File) -> io::Result<()> {
    let mut names: Vec<OsString> = match xattr::list(old) {
        Err(error) if error.kind() == ErrorKind::Unsupported => return Ok(()),
        names => names?.collect(),
    };
    names.retain(|name| !TIED_TO_CONTENT.iter().any(|tied| name == tied));
    // The ACL goes last, since it may take away the right to set the others.
    names.sort_by_key(|name| name == ACL);
    // The new file may have inherited an ACL from its folder.
    if new.list_xattr()?.any(|name| name == ACL) {
        new.remove_xattr(ACL)?;
    }
    for name in names {
        let copied = xattr::get(old, &name)
            .and_then(|value| value.map_or(Ok(()), |value| new.set_xattr(&name, &value)));
        if let Err(error) = copied
            && must_be_kept(&name)
        {
            let message = format!("its attribute {name:?} cannot be kept: {error}");
            return Err(io::Error::new(error.kind(), message));
        }
    }
    Ok(())
}

/// Other attributes, such as SELinux labels, belong to the system, which may refuse to set them.
fn must_be_kept(name: &OsStr) -> bool {
    name == ACL || name == "system.nfs4_acl" || name.as_encoded_bytes().starts_with(b"user.")
}
