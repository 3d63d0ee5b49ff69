//! `p21 placements`: lists the position of each occurrence of a part.

use std::path::PathBuf;

use part21::report::{self, Placement};

use crate::answer::Follow;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::{Format, print_table};
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 placements table.stp\n  p21 placements office.stp --follow --json"
)]
pub struct Placements {
    /// The file to read
    file: PathBuf,
    /// List only the parts of this product, in the coordinates of that product
    #[arg(long, value_name = "ITEM")]
    root: Option<String>,
    #[command(flatten)]
    follow: Follow,
    #[command(flatten)]
    format: Format,
}

impl Placements {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let root = self.root.as_deref();
        let (answer, status) = self
            .follow
            .ask(options, &self.file, |it| report::Placements::of(it, root))?;
        if self.format.is_text() && !answer.placements.is_empty() {
            let titles = [
                "part", "instance", "position", "x axis", "y axis", "z axis", "path", "file",
            ];
            print_table(
                out,
                &titles,
                &answer.placements.iter().map(row).collect::<Vec<_>>(),
            )?;
        } else {
            self.format
                .print(out, &answer, || Ok(answer.sheet()), "parts")?;
        }
        Ok(status)
    }
}

fn row(it: &Placement) -> Vec<String> {
    let column = |at: usize| {
        let Some(matrix) = it.matrix else {
            return if at == 3 {
                "unknown".into()
            } else {
                String::new()
            };
        };
        // Six decimals hide rounding errors, and `+ 0.0` turns -0 into 0. JSON and CSV have all digits.
        let [x, y, z] = [0, 4, 8].map(|row| (matrix[row + at] * 1e6).round() / 1e6 + 0.0);
        format!("{x}, {y}, {z}")
    };
    let path: Vec<_> = it.path.iter().map(ToString::to_string).collect();
    let head = [it.label.clone(), it.instance.to_string()];
    let tail = [path.join(" "), it.file.clone().unwrap_or_default()];
    head.into_iter()
        .chain([3, 0, 1, 2].map(column))
        .chain(tail)
        .collect()
}
