//! `p21 groups`: prints the hierarchy of groups.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;

use part21::report::{Group, Groups as AllGroups, Labels};

use super::graph::{Line, Outline, brief, print_dot};
use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::stderr;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 groups trailer.stp")]
pub struct Groups {
    /// The file to read
    file: PathBuf,
    /// Show only the groups that contain this instance or product
    #[arg(long, value_name = "ITEM")]
    item: Option<String>,
    #[command(flatten)]
    format: Format,
    /// Print the groups and their relationships as a graph in the DOT language
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    dot: bool,
}

impl Groups {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, |model| {
            AllGroups::of(model, self.item.as_deref())
        })?;
        if self.dot {
            let edges = answer.relationships.iter();
            let edges = edges.map(|it| {
                (
                    it.relating.get(),
                    it.related.get(),
                    it.relation_type.clone(),
                )
            });
            print_dot(
                out,
                answer
                    .groups
                    .iter()
                    .map(|it| (it.instance.get(), it.title())),
                edges,
            )?;
        } else if self.format.is_text() && !answer.groups.is_empty() {
            print_outline(out, &answer, &Labels::new(&model))?;
        } else {
            self.format
                .print(out, &answer, || answer.sheet(&model), "groups")?;
        }
        Ok(status)
    }
}

fn remark(meaning: Option<&String>) -> String {
    meaning
        .map(|it| format!("  ({})", brief(it)))
        .unwrap_or_default()
}

fn print_outline(out: &mut Out, answer: &AllGroups, labels: &Labels<'_>) -> io::Result<()> {
    let groups: HashMap<_, _> = answer.groups.iter().map(|it| (it.instance, it)).collect();
    let mut related = HashMap::<_, Vec<_>>::new();
    for it in &answer.relationships {
        related.entry(it.relating).or_default().push(it);
    }
    let leaf = |text| Line { text, parent: None };
    // A meaning that all elements share is shown once, beside the group.
    let has_one_meaning = |group: &Group| group.memberships.len() <= 1;
    let line = |number| {
        let Some(group) = groups.get(&number) else {
            return leaf(labels.of(number));
        };
        let meaning = group
            .membership_meaning
            .as_ref()
            .filter(|_| has_one_meaning(group));
        let has_more = !group.elements.is_empty() || related.contains_key(&number);
        let text = format!("{}  {number}{}", group.title(), remark(meaning));
        Line {
            text: text.trim_start().into(),
            parent: has_more.then_some(number),
        }
    };
    let below = |number| {
        let group = groups[&number];
        let elements = group.memberships.iter().flat_map(|it| {
            let meaning = remark(it.meaning.as_ref().filter(|_| !has_one_meaning(group)));
            it.elements
                .iter()
                .map(move |&it| leaf(labels.of(it) + &meaning))
        });
        let others = related
            .get(&number)
            .into_iter()
            .flatten()
            .filter(|it| !it.is_hierarchy);
        let others =
            others.map(|it| leaf(format!("{} → {}", it.relation_type, labels.of(it.related))));
        let subgroups = group.subgroups.iter().copied().map(line);
        elements.chain(subgroups).chain(others).collect()
    };
    let lower: HashSet<_> = answer.groups.iter().flat_map(|it| &it.subgroups).collect();
    let numbers = answer.groups.iter().map(|it| it.instance);
    let mut outline = Outline::new();
    for top in numbers.clone().filter(|it| !lower.contains(it)) {
        outline.print(out, line(top), below)?;
    }
    for group in numbers.filter(|it| related.contains_key(it)) {
        if !outline.has_shown(group) {
            stderr::note(&format!("{group} is in or below a cycle of groups"));
            outline.print(out, line(group), below)?;
        }
    }
    Ok(())
}
