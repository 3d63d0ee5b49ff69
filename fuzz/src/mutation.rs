//! Changes to an exchange file that keep its syntax, so that they reach the code behind the parser.

use std::ops::Range;

use fastrand::Rng;
use part21::Schema;

const VALUES: &[&str] = &[
    "$",
    "*",
    "()",
    "''",
    "'=1+1'",
    "'\\X\\1B[2J'",
    ".T.",
    ".F.",
    "0",
    "0.",
    "1.",
    "-1.",
    "2.5",
    "1.E308",
    "-1.E308",
    "1.E-320",
    "1.E15",
    "9223372036854775807",
    "COUNT_MEASURE(3.)",
    "LENGTH_MEASURE(1.E308)",
];

/// Makes a target use [`mutate`] for half of its mutations, and libFuzzer's own for the others.
#[macro_export]
macro_rules! mutate_records {
    () => {
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            let mut rng = fastrand::Rng::with_seed(seed.into());
            let changed = $crate::mutation::mutate(&data[..size], &mut rng);
            match changed.filter(|text| text.len() <= max_size && rng.bool()) {
                Some(text) => {
                    data[..text.len()].copy_from_slice(&text);
                    text.len()
                }
                None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
            }
        });
    };
}

/// Where one `#12=KEYWORD(...);` is. Strings are not understood, which is good enough here.
struct Statement {
    whole: Range<usize>,
    name: Range<usize>,
    keyword: Range<usize>,
}

fn run_end(text: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + text[start..].iter().take_while(|&&it| belongs(it)).count()
}

fn statements(text: &[u8]) -> Vec<Statement> {
    let starts = (0..text.len()).filter(|&at| text[at] == b'#');
    let statement = |start| {
        let name = start..run_end(text, start + 1, |it| it.is_ascii_digit());
        text.get(name.end).filter(|&&it| it == b'=')?;
        let keyword_end = run_end(text, name.end + 1, |it| it != b'(' && it != b';');
        let end = run_end(text, keyword_end, |it| it != b';') + 1;
        (end <= text.len()).then(|| Statement {
            whole: start..end,
            keyword: name.end + 1..keyword_end,
            name,
        })
    };
    starts.filter_map(statement).collect()
}

/// The values in a statement that are neither lists nor typed.
fn leaves(text: &[u8], statement: &Statement) -> Vec<Range<usize>> {
    let starts =
        (statement.keyword.end..statement.whole.end).filter(|&at| b"(,".contains(&text[at]));
    starts
        .map(|at| at + 1..run_end(text, at + 1, |it| !b"(,);".contains(&it)))
        .filter(|leaf| !leaf.is_empty() && text[leaf.end] != b'(')
        .collect()
}

/// The text with one change to one of its instances, or `None` if the chosen change does not apply.
pub fn mutate(text: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    let all = statements(text);
    let (chosen, other) = (rng.choice(&all)?, rng.choice(&all)?);
    let of = |range: &Range<usize>| &text[range.clone()];
    let replace = |old: &Range<usize>, new: &[&[u8]]| {
        Some([&text[..old.start], &new.concat(), &text[old.end..]].concat())
    };
    let after_chosen = chosen.whole.end..chosen.whole.end;
    let new_name = format!("#{}", rng.u32(1000..10_000));
    let entity = || Schema::builtin().entity(str::from_utf8(of(&chosen.keyword)).ok()?);
    let leaf = rng.choice(leaves(text, chosen));
    // Another instance of the type that the leaf refers to gives a well-typed change.
    let old_target = all
        .iter()
        .find(|it| Some(of(&it.name)) == leaf.as_ref().map(of));
    let alike = all
        .iter()
        .filter(|it| old_target.is_none_or(|old| of(&old.keyword) == of(&it.keyword)));
    let alike = of(&rng.choice(alike.collect::<Vec<_>>())?.name);
    match rng.u8(..11) {
        0 | 1 => replace(&leaf?, &[alike]),
        2 => replace(&leaf?, &[of(&other.name)]),
        3 => replace(leaf.as_ref()?, &[of(leaf.as_ref()?), b",", alike]),
        4 => replace(&leaf?, &[rng.choice(VALUES)?.as_bytes()]),
        5 => replace(&leaf?, &[of(&rng.choice(leaves(text, other))?)]),
        6 => replace(&chosen.whole, &[]),
        7 => {
            let record = &text[chosen.name.end..chosen.whole.end];
            replace(&after_chosen, &[new_name.as_bytes(), record])
        }
        8 => {
            let entity = entity()?;
            let siblings = entity.supertypes().flat_map(|it| it.subtypes());
            let related = entity.subtypes().chain(entity.supertypes()).chain(siblings);
            let related = rng.choice(related.collect::<Vec<_>>())?;
            let added = related.attributes().skip(entity.attributes().count());
            let added: Vec<u8> = added
                .flat_map(|_| [b",", of(&other.name)].concat())
                .collect();
            let params = text.get(chosen.keyword.end..chosen.whole.end - 2)?;
            let keyword = related.name().to_ascii_uppercase();
            let record = chosen.keyword.start..chosen.whole.end;
            replace(&record, &[keyword.as_bytes(), params, &added, b");"])
        }
        9 => {
            let entity = rng.choice(Schema::builtin().entities().collect::<Vec<_>>())?;
            let params = entity.attributes().map(|attribute| {
                let target = String::from_utf8_lossy(of(&all[rng.usize(..all.len())].name));
                match attribute.name() {
                    "id" | "name" | "description" => "''".into(),
                    name if name.ends_with('s') => format!("({target})"),
                    _ => target.into_owned(),
                }
            });
            let params = params.collect::<Vec<_>>().join(",");
            let record = format!(
                "{new_name}={}({params});",
                entity.name().to_ascii_uppercase()
            );
            replace(&after_chosen, &[record.as_bytes()])
        }
        _ => {
            let record = &text[other.keyword.start..other.whole.end];
            replace(&(chosen.keyword.start..chosen.whole.end), &[record])
        }
    }
}
