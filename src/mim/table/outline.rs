//! Finds the lines of the table, their names and their supertypes, at compile time.

use super::TEXT;
use crate::schema::NameKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Entity,
    /// An entity as some standards declare it: `@tag name ...`.
    Variant,
    /// A heading that adds to what a view declares: `name: ...`.
    Addition,
}

/// One line of the table, with those that continue it.
#[derive(Clone, Copy, Debug)]
pub(in crate::mim) struct Line {
    pub(in crate::mim) key: NameKey,
    /// The name on the line that it is indented under.
    pub(super) supertype: Option<NameKey>,
    pub(super) role: Role,
    pub(super) has_short_name: bool,
    /// Where its tags, its name and its body start in the text, and where it ends.
    bounds: [u32; 4],
}

impl Line {
    fn part(&self, index: usize) -> &'static str {
        &TEXT[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub(super) fn tags(&self) -> impl Iterator<Item = &'static str> {
        self.part(0).split_ascii_whitespace()
    }

    pub(super) fn name(&self) -> &'static str {
        self.part(1)
    }

    /// All that follows the name.
    pub(super) fn body(&self) -> &'static str {
        self.part(2)
    }
}

/// Room for `N` lines. If the table outgrows it, the build fails with an index out of bounds.
pub(super) struct Lines<const N: usize> {
    all: [Line; N],
    count: usize,
}

impl<const N: usize> Lines<N> {
    const fn new() -> Self {
        let unused = Line {
            key: NameKey::of(""),
            supertype: None,
            role: Role::Entity,
            has_short_name: false,
            bounds: [0; 4],
        };
        Self {
            all: [unused; N],
            count: 0,
        }
    }

    const fn push(&mut self, line: Line) {
        self.all[self.count] = line;
        self.count += 1;
    }

    pub(super) fn as_slice(&self) -> &[Line] {
        &self.all[..self.count]
    }
}

pub(super) struct Outline {
    pub(super) entities: Lines<1500>,
    /// Variants and additions.
    pub(super) amendments: Lines<50>,
}

impl Outline {
    pub(super) const fn of(text: &str) -> Self {
        let mut outline = Self {
            entities: Lines::new(),
            amendments: Lines::new(),
        };
        // For each depth of indentation, the supertype of a line at that depth.
        let mut supertypes = [None; 16];
        let (bytes, mut at) = (text.as_bytes(), 0);
        while at < bytes.len() {
            let margin = at;
            while bytes[at] == b' ' {
                at += 1;
            }
            let (start, depth) = (at, (at - margin) / 2);
            if let b'#' | b'\r' | b'\n' = bytes[at] {
                at = line_end(bytes, at) + 1;
                continue;
            }
            while bytes[at] == b'@' {
                at = word_end(bytes, at) + 1;
            }
            let (name, body) = (at, word_end(bytes, at));
            let mut end = content_end(bytes, body);
            while let b'(' | b',' | b'+' | b'|' = bytes[end - 1] {
                end = content_end(bytes, line_end(bytes, end) + 1);
            }
            let line = Line {
                key: NameKey::of(text.split_at(body).0.split_at(name).1),
                supertype: supertypes[depth],
                role: match bytes[body] {
                    b':' => Role::Addition,
                    _ if start < name => Role::Variant,
                    _ => Role::Entity,
                },
                has_short_name: body < end && bytes[body + 1] == b'=',
                bounds: [start as u32, name as u32, body as u32, end as u32],
            };
            match line.role {
                Role::Entity => outline.entities.push(line),
                // A heading that adds nothing.
                Role::Addition if end == body + 1 => {}
                _ => outline.amendments.push(line),
            }
            supertypes[depth + 1] = Some(line.key);
            at = line_end(bytes, end) + 1;
        }
        outline
    }
}

const fn word_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at] {
            b' ' | b':' | b'\r' | b'\n' => return at,
            _ => at += 1,
        }
    }
}

const fn line_end(bytes: &[u8], mut at: usize) -> usize {
    while bytes[at] != b'\n' {
        at += 1;
    }
    at
}

/// Git may check the files out with the line ends of Windows.
const fn content_end(bytes: &[u8], at: usize) -> usize {
    let end = line_end(bytes, at);
    end - (bytes[end - 1] == b'\r') as usize
}
