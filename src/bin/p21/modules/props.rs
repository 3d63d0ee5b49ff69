//! `p21 props`: lists properties.

use std::path::PathBuf;

use part21::Model;
use part21::report::{Labels, Properties};

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::{Format, print_table};
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 props trailer.stp")]
pub struct Props {
    /// The file to read
    file: PathBuf,
    /// List only the properties of this instance or product, and of its shape
    #[arg(long, value_name = "ITEM")]
    item: Option<String>,
    #[command(flatten)]
    format: Format,
}

impl Props {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, |model| {
            Properties::of(model, self.item.as_deref())
        })?;
        if self.format.is_text() && answer.properties.len() + answer.relationships.len() > 0 {
            print_table(
                out,
                &["instance", "property", "item", "value"],
                &rows(&answer, &model),
            )?;
        } else {
            self.format
                .print(out, &answer, || answer.sheet(&model), "properties")?;
        }
        Ok(status)
    }
}

fn rows(answer: &Properties, model: &Model<'_>) -> Vec<Vec<String>> {
    let labels = Labels::new(model);
    let mut rows = Vec::new();
    // An object with several values has several rows. Only the first names the object.
    let mut add = |head: [String; 3], mut lines: Vec<String>| {
        let mut head = Some(head);
        lines.resize(lines.len().max(1), String::new());
        for line in lines {
            rows.push(
                head.take()
                    .unwrap_or_default()
                    .into_iter()
                    .chain([line])
                    .collect(),
            );
        }
    };
    for it in &answer.properties {
        let values = it.values.iter().map(|value| match value.name.trim() {
            name if name.is_empty() || name == it.name.trim() => value.text.clone(),
            name => format!("{name}: {}", value.text),
        });
        let assignments = it.assignments.iter().map(|each| each.beside(it.instance));
        let item = it.item.map(|id| labels.of(id)).unwrap_or_default();
        add(
            [it.instance.to_string(), it.title().into(), item],
            values.chain(assignments).collect(),
        );
    }
    for it in &answer.relationships {
        let related = [format!("→ {}", labels.of(it.related))].into_iter();
        let assignments = it.assignments.iter().map(|each| each.beside(it.instance));
        let head = [
            it.instance.to_string(),
            it.relation_type.clone(),
            labels.of(it.relating),
        ];
        add(head, related.chain(assignments).collect());
    }
    for it in &answer.contexts {
        // A geometric context's uncertainty applies to the shape, not to property values.
        let context = it.instance.and_then(|id| model.get(id));
        let context = context.filter(|it| !it.is_a("geometric_representation_context"));
        let lines = it.uncertainties.iter().map(|it| {
            let unit = it.size.unit.as_deref().unwrap_or_default();
            format!("{}: {} {unit}", it.name, it.size.value)
        });
        if let Some(context) = context.filter(|_| !it.uncertainties.is_empty()) {
            let head = [
                context.id().to_string(),
                "uncertainty".into(),
                format!("context '{}'", it.id),
            ];
            add(head, lines.collect());
        }
    }
    rows
}
