//! Follows external references, on request (clause 10).

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::Reader;
use crate::diagnostic::{Error, ErrorKind, InstanceId, Result};
use crate::limits::FORWARDS;
use crate::model::{Header, Instance, Model};
use crate::syntax::Param;

/// Gives [`Links`] the files that references name.
pub trait Resolver {
    /// The bytes of a file. `uri` has no fragment, and is absolute or relative to the root file.
    ///
    /// # Errors
    /// If the file cannot or may not be read.
    fn fetch(&self, uri: &str) -> io::Result<Vec<u8>>;
}

/// A [`Resolver`] that reads only local files under one folder. A symbolic link that leads out of
/// the folder is refused.
#[derive(Clone, Debug)]
pub struct LocalFiles {
    folder: PathBuf,
}

impl LocalFiles {
    /// For the folder that holds the root file.
    pub fn beside(root_file: impl AsRef<Path>) -> Self {
        Self {
            folder: Path::new(".").join(root_file.as_ref().parent().unwrap_or(Path::new(""))),
        }
    }
}

impl Resolver for LocalFiles {
    fn fetch(&self, uri: &str) -> io::Result<Vec<u8>> {
        let refusal = || {
            io::Error::new(
                io::ErrorKind::PermissionDenied,
                "it is no file under the root file's folder",
            )
        };
        let relative = PathBuf::from(percent_decoded(uri));
        if is_absolute(uri)
            || !relative
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        {
            return Err(refusal());
        }
        let path = fs::canonicalize(self.folder.join(relative))?;
        match path.starts_with(fs::canonicalize(&self.folder)?) && path.is_file() {
            true => fs::read(path),
            false => Err(refusal()),
        }
    }
}

fn is_absolute(uri: &str) -> bool {
    uri.starts_with('/')
        || uri
            .split('/')
            .next()
            .is_some_and(|first| first.contains(':'))
}

fn percent_decoded(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend(b"%".iter().copied().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Resolves a `uri` found in the file `base`, so that it is relative to the root file.
fn join(base: &str, uri: &str) -> String {
    if uri.is_empty() || is_absolute(uri) {
        return if uri.is_empty() { base } else { uri }.into();
    }
    let mut segments: Vec<&str> = base.split('/').collect();
    segments.pop();
    for segment in uri.split('/').filter(|&segment| segment != ".") {
        match segments.last() {
            Some(&last) if segment == ".." && last != ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

/// Follows the [external references](crate::Header::references) of a model, and keeps the files
/// that it loads. Other members of the model's ZIP archive are found without the resolver.
///
/// ```
/// use part21::{Links, LocalFiles, Reader};
/// let text = b"ISO-10303-21;REFERENCE;#9=<bracket.stp#3>;ENDSEC;DATA;ENDSEC;END-ISO-10303-21;";
/// let model = part21::parse(text)?;
/// let mut links = Links::new(&model, Reader::new(), LocalFiles::beside("test-data/root.stp"));
/// let target = links.follow(model.header().references()[0].uri())?;
/// assert_eq!(target.instance().unwrap().type_name(), "PRODUCT");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Debug)]
pub struct Links<'m, R> {
    root: &'m Model<'m>,
    reader: Reader,
    resolver: R,
    loaded: HashMap<String, Model<'static>>,
    /// For each file that was visited; the root's has the empty name.
    directories: HashMap<String, Directory>,
}

/// The positions of a header's anchors by name, and of its external references by number.
#[derive(Debug)]
struct Directory {
    anchors: HashMap<String, usize>,
    references: HashMap<u64, usize>,
}

impl Directory {
    fn of(header: &Header) -> Self {
        let names = header.anchors().iter().map(|it| it.name().to_owned());
        let numbers = header.references().iter().map(|it| it.number());
        Self {
            anchors: names.zip(0..).collect(),
            references: numbers.zip(0..).collect(),
        }
    }
}

/// What an external reference leads to.
#[derive(Clone, Debug)]
pub struct Target<'m> {
    model: &'m Model<'m>,
    item: Param,
}

impl<'m> Target<'m> {
    /// The file that holds it.
    pub fn model(&self) -> &'m Model<'m> {
        self.model
    }

    /// The value, whose references are to instances of [`model`](Self::model).
    pub fn item(&self) -> &Param {
        &self.item
    }

    /// The instance, if the value is one.
    pub fn instance(&self) -> Option<Instance<'m>> {
        match self.item {
            Param::Reference(id) => self.model.get(id),
            _ => None,
        }
    }
}

impl<'m, R: Resolver> Links<'m, R> {
    /// Other files are loaded with `reader`.
    pub fn new(root: &'m Model<'m>, reader: Reader, resolver: R) -> Self {
        Self {
            root,
            reader,
            resolver,
            loaded: HashMap::default(),
            directories: HashMap::from_iter([(String::new(), Directory::of(root.header()))]),
        }
    }

    /// Finds what a URI of the root file names, through any anchors that forward it.
    ///
    /// # Errors
    /// If a file cannot be loaded or lacks the target, or the forwards go round in a cycle.
    pub fn follow(&mut self, uri: &str) -> Result<Target<'_>> {
        let missing = |cause: String| {
            Error::new(
                ErrorKind::NotFound,
                format!("<{uri}> leads nowhere: {cause}"),
            )
        };
        let (mut file, mut next, mut seen) = (String::new(), uri.to_owned(), HashSet::default());
        loop {
            let (path, fragment) = next
                .split_once('#')
                .ok_or_else(|| missing(format!("<{next}> has no fragment")))?;
            file = join(&file, path);
            if !seen.insert((file.clone(), fragment.to_owned())) || seen.len() > FORWARDS {
                return Err(missing(format!(
                    "it is forwarded in a cycle, or more than {FORWARDS} times"
                )));
            }
            self.load(&file)?;
            let nowhere = || missing(format!("there is no <{file}#{fragment}>"));
            let item = self.item(&file, fragment).ok_or_else(nowhere)?;
            if let Some(forward) = self.forward(&file, &item) {
                next = forward.into();
                continue;
            }
            let model = self.model(&file);
            return match item {
                Param::Reference(id) if model.get(id).is_none() => Err(nowhere()),
                item => Ok(Target { model, item }),
            };
        }
    }

    /// What a fragment names: the item of an anchor, or else an instance by its number.
    fn item(&self, file: &str, fragment: &str) -> Option<Param> {
        Some(match self.directories[file].anchors.get(fragment) {
            Some(&at) => self.model(file).header().anchors()[at].item().clone(),
            None => InstanceId(fragment.parse().ok()?).into(),
        })
    }

    /// The next URI to follow, if the item is itself a URI or an external reference.
    fn forward<'a>(&'a self, file: &str, item: &'a Param) -> Option<&'a str> {
        match item {
            Param::Resource(uri) => Some(uri),
            Param::Reference(InstanceId(number)) | Param::ValueInstance(number) => {
                let &at = self.directories[file].references.get(number)?;
                Some(self.model(file).header().references()[at].uri())
            }
            _ => None,
        }
    }

    fn model(&self, file: &str) -> &Model<'_> {
        self.loaded.get(file).map_or(self.root, |model| model)
    }

    fn load(&mut self, file: &str) -> Result<()> {
        if self.directories.contains_key(file) {
            return Ok(());
        }
        let archive = self.root.source.archive.as_ref();
        let member =
            archive.map(|archive| archive.read(&percent_decoded(file), &self.reader.limits));
        let bytes = match member.transpose()?.flatten() {
            Some(bytes) => bytes,
            None => self
                .resolver
                .fetch(file)
                .map_err(|error| Error::io(format_args!("cannot read <{file}>"), error))?,
        };
        let model = self
            .reader
            .parse_owned(bytes, Some(Path::new(file).into()))?;
        self.directories
            .insert(file.into(), Directory::of(model.header()));
        self.loaded.insert(file.into(), model);
        Ok(())
    }
}
