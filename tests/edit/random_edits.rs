//! Random edits of a model and of a plain map, which must agree before and after saving.

use std::collections::BTreeMap;

use part21::{InstanceId, Model, Param, Reader, Record, transform};
use proptest::prelude::*;

use crate::support::*;

const KEYWORDS: [&str; 3] = ["A", "B", "C"];

/// Instances are named by an index into all numbers ever assigned, including removed ones.
#[derive(Clone, Debug)]
enum Edit {
    Set(usize, usize, Param),
    Replace(usize, usize, Vec<Param>),
    Add(usize, Vec<Param>),
    Remove(Vec<usize>),
    Redirect(usize, usize),
    Name(String),
    Renumber,
}

#[derive(Clone, Debug, Default)]
struct Plain {
    name: String,
    instances: BTreeMap<u64, (&'static str, Vec<Param>)>,
    /// The lines of the instances that no edit has touched.
    untouched: BTreeMap<u64, String>,
    numbers: Vec<u64>,
}

fn map_references(param: &Param, map: &mut impl FnMut(u64) -> u64) -> Param {
    match param {
        Param::Reference(id) => InstanceId::from(map(id.get())).into(),
        Param::List(elements) => elements.iter().map(|it| map_references(it, map)).collect(),
        Param::Typed(keyword, value) => Param::typed(keyword, map_references(value, map)),
        other => other.clone(),
    }
}

fn references(params: &[Param]) -> Vec<u64> {
    let mut found = Vec::new();
    map_references(&params.to_vec().into(), &mut |id| {
        found.push(id);
        id
    });
    found
}

impl Plain {
    fn number(&self, index: usize) -> u64 {
        self.numbers
            .get(index % self.numbers.len().max(1))
            .copied()
            .unwrap_or(1)
    }

    fn resolve(&self, params: &[Param]) -> Vec<Param> {
        let resolve = |param| map_references(param, &mut |index| self.number(index as usize));
        params.iter().map(resolve).collect()
    }

    fn has_all(&self, ids: &[u64]) -> bool {
        ids.iter().all(|id| self.instances.contains_key(id))
    }

    fn referrers(&self, target: u64) -> Vec<u64> {
        let refers = |params| references(params).contains(&target);
        self.instances
            .iter()
            .filter(|(_, (_, params))| refers(params))
            .map(|(&id, _)| id)
            .collect()
    }

    fn put(&mut self, id: u64, keyword: &'static str, params: Vec<Param>) -> bool {
        let is_allowed = self.has_all(&references(&params));
        if is_allowed {
            self.instances.insert(id, (keyword, params));
            self.untouched.remove(&id);
        }
        is_allowed
    }

    /// Applies an edit to both, and says whether each has accepted it.
    fn apply(&mut self, model: &mut Model<'_>, edit: &Edit) -> (bool, bool) {
        match edit {
            Edit::Set(index, position, value) => {
                let (id, value) = (
                    self.number(*index),
                    self.resolve(std::slice::from_ref(value)).remove(0),
                );
                let old = self
                    .instances
                    .get(&id)
                    .filter(|(_, params)| *position < params.len());
                let is_done = old.cloned().is_some_and(|(keyword, mut params)| {
                    params[*position] = value.clone();
                    self.put(id, keyword, params)
                });
                (is_done, model.set(id, *position, value).is_ok())
            }
            Edit::Replace(index, keyword, params) => {
                let (id, keyword, params) = (
                    self.number(*index),
                    KEYWORDS[*keyword],
                    self.resolve(params),
                );
                let is_done = self.has_all(&[id]) && self.put(id, keyword, params.clone());
                (
                    is_done,
                    model.replace(id, Record::new(keyword, params)).is_ok(),
                )
            }
            Edit::Add(keyword, params) => {
                let (id, params) = (
                    self.numbers.last().map_or(1, |last| last + 1),
                    self.resolve(params),
                );
                let is_done = self.put(id, KEYWORDS[*keyword], params.clone());
                self.numbers.extend(is_done.then_some(id));
                (
                    is_done,
                    model.add(Record::new(KEYWORDS[*keyword], params)).is_ok(),
                )
            }
            Edit::Remove(indexes) => {
                let ids: Vec<u64> = indexes.iter().map(|&index| self.number(index)).collect();
                let is_done = self.has_all(&ids)
                    && ids
                        .iter()
                        .flat_map(|&id| self.referrers(id))
                        .all(|it| ids.contains(&it));
                for id in ids.iter().filter(|_| is_done) {
                    self.instances.remove(id);
                    self.untouched.remove(id);
                }
                (is_done, model.remove(ids).is_ok())
            }
            Edit::Redirect(from, to) => {
                let (from, to) = (self.number(*from), self.number(*to));
                let is_done = self.has_all(&[to]);
                if is_done {
                    self.referrers(from)
                        .iter()
                        .for_each(|id| drop(self.untouched.remove(id)));
                    self.map_references(|id| if id == from { to } else { id });
                }
                (is_done, model.redirect(from, to).is_ok())
            }
            Edit::Name(name) => {
                self.name.clone_from(name);
                (
                    true,
                    model
                        .set_header(model.header().clone().with_name(name))
                        .is_ok(),
                )
            }
            Edit::Renumber => {
                let new: BTreeMap<u64, u64> = self.instances.keys().copied().zip(1..).collect();
                self.map_references(|id| new[&id]);
                self.instances = (1..)
                    .zip(std::mem::take(&mut self.instances).into_values())
                    .collect();
                self.numbers = new.into_values().collect();
                self.untouched.clear();
                (true, transform::renumber(model).is_ok())
            }
        }
    }

    fn map_references(&mut self, mut map: impl FnMut(u64) -> u64) {
        for param in self.instances.values_mut().flat_map(|(_, params)| params) {
            *param = map_references(param, &mut map);
        }
    }

    fn assert_agrees(&self, model: &Model<'_>) {
        assert_eq!(model.header().name(), self.name);
        assert_eq!(
            ids(model),
            self.instances.keys().copied().collect::<Vec<_>>()
        );
        assert_eq!(model.len(), self.instances.len());
        let all_references = self
            .instances
            .values()
            .map(|(_, params)| references(params).len() as u64);
        assert_eq!(model.reference_count(), all_references.sum::<u64>());
        for (&id, (keyword, params)) in &self.instances {
            let instance = model.instance(id).unwrap();
            assert_eq!(
                instance.to_record().unwrap(),
                Record::new(*keyword, params.clone())
            );
            assert_eq!(
                instance
                    .referrers()
                    .map(|it| it.id().get())
                    .collect::<Vec<_>>(),
                self.referrers(id)
            );
        }
        for keyword in KEYWORDS {
            let expected = self
                .instances
                .iter()
                .filter(|(_, record)| record.0 == keyword);
            assert!(
                model
                    .instances_of(keyword)
                    .map(|it| it.id().get())
                    .eq(expected.map(|(&id, _)| id))
            );
        }
    }
}

fn param() -> impl Strategy<Value = Param> {
    let leaf = prop_oneof![
        1 => Just(Param::Null),
        1 => any::<i64>().prop_map(Param::from),
        1 => (-1e300..1e300).prop_map(Param::Real),
        2 => "[a'\\\\#1;/*\u{e4}\u{8ef8}\n]{0,6}".prop_map(Param::from),
        4 => (0..40_u64).prop_map(|index| InstanceId::from(index).into()),
    ];
    leaf.prop_recursive(2, 6, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Param::List),
            inner.prop_map(|value| Param::typed("T", value)),
        ]
    })
}

fn edit() -> impl Strategy<Value = Edit> {
    let (index, keyword) = (0..40_usize, 0..KEYWORDS.len());
    let params = || prop::collection::vec(param(), 0..3);
    prop_oneof![
        4 => (index.clone(), 0..3_usize, param()).prop_map(|(a, b, c)| Edit::Set(a, b, c)),
        2 => (index.clone(), keyword.clone(), params()).prop_map(|(a, b, c)| Edit::Replace(a, b, c)),
        4 => (keyword, params()).prop_map(|(a, b)| Edit::Add(a, b)),
        6 => prop::collection::vec(index.clone(), 1..3).prop_map(Edit::Remove),
        3 => (index.clone(), index).prop_map(|(from, to)| Edit::Redirect(from, to)),
        1 => "[a'\u{e4}]{0,3}".prop_map(Edit::Name),
        1 => Just(Edit::Renumber),
    ]
}

/// Each instance refers to one of the others, and is written in one of several layouts.
fn start(targets: &[usize], line_end: &str) -> (Plain, String) {
    let mut plain = Plain {
        name: "a".into(),
        ..Plain::default()
    };
    plain.numbers = (1..=targets.len() as u64).map(|index| 3 * index).collect();
    for (index, &target) in targets.iter().enumerate() {
        let (id, target, keyword) = (
            plain.number(index),
            plain.number(target),
            KEYWORDS[index % 3],
        );
        let line = match (index + target as usize) % 4 {
            0 => format!("#{id}={keyword}('#3;',(#{target}),1.50);"),
            1 => format!("  #{id} = {keyword} ( '#3;' /* #3, */ ,\n (#{target} ) , 15.E-1 ) ; "),
            2 => format!("#{id}={keyword}('#3;',(#{target}),1.5);/* after */"),
            _ => format!("#{id}={}('#3;',(#{target}),1.5e0);", keyword.to_lowercase()),
        };
        let params = vec!["#3;".into(), [InstanceId::from(target)].into(), 1.5.into()];
        plain.instances.insert(id, (keyword, params));
        plain.untouched.insert(id, line.replace('\n', line_end));
    }
    let lines: Vec<&str> = plain.untouched.values().map(String::as_str).collect();
    let text = file("LINES")
        .replace('\n', line_end)
        .replace("LINES", &lines.join(line_end));
    (plain, text)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_model_follows_a_plain_map(
        targets in prop::collection::vec(0..40_usize, 1..10),
        line_end in prop::sample::select(&["\n", "\r\n", ""][..]),
        edits in prop::collection::vec(edit(), 1..25),
        first_look in 0..25_usize,
    ) {
        let (mut plain, old) = start(&targets, line_end);
        let mut model = read(&old);
        for (step, edit) in edits.iter().enumerate() {
            let (expected, found) = plain.apply(&mut model, edit);
            prop_assert_eq!(found, expected, "{:?}", edit);
            // Indexes are built on first use, which may be before or after any edit.
            if step >= first_look {
                plain.assert_agrees(&model);
            }
        }
        let saved = text(&model);
        plain.assert_agrees(&read(&saved));
        for line in plain.untouched.values() {
            prop_assert!(saved.contains(line.trim()), "{} is not in {}", line, saved);
        }
        let mut normalized = Vec::new();
        model.normalized().write(&mut normalized).unwrap();
        plain.assert_agrees(&Reader::new().strict().parse(&normalized).unwrap());
    }
}
