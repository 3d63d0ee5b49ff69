//! What holds for the answers of any model, however damaged.

use part21::cad::{AssemblyBuilder, NewOccurrence, Split};
use part21::report::{AnyAnswer, IndentedList, PartsList, Placements, Sheet};
use part21::{Code, Model, Severity, printable};

use crate::{fit_for_terminal, records, written};

/// Asks for every answer, and returns the JSON of those that are complete.
pub fn ask_all(model: &Model<'_>) -> Vec<Option<serde_json::Value>> {
    let ask = |name: &&str| {
        let answer = fit_for_terminal(AnyAnswer::of(model, name, None))?;
        for found in answer.diagnostics() {
            assert_eq!(printable(&found.to_string()), found.to_string());
        }
        assert!(!answer.is_complete() || answer.diagnostics().is_empty());
        fit_for_terminal(answer.sheet(model)).inspect(check_csv);
        let json = serde_json::to_value(&answer).unwrap();
        (answer.is_complete() && *name != "info").then_some(json)
    };
    AnyAnswer::NAMES.iter().map(ask).collect()
}

/// The CSV has the shape of the sheet, and no cell that a spreadsheet would run as a formula.
fn check_csv(sheet: &Sheet) {
    let mut text = Vec::new();
    sheet.write_csv(&mut text).unwrap();
    let mut rows = 0;
    for row in csv::Reader::from_reader(&*text).records() {
        rows += 1;
        for cell in &row.unwrap() {
            let is_number = cell.parse::<f64>().is_ok();
            assert!(
                is_number || !cell.starts_with(['=', '+', '-', '@']),
                "{cell}"
            );
            assert!(!cell.contains('\x1B'), "{cell:?}");
        }
    }
    assert_eq!(rows, sheet.rows.len());
}

/// The parts list, the indented list and the placements count the same pieces.
pub fn check_pieces(model: &Model<'_>) {
    let (Ok(list), Ok(levels), Ok(placed)) = (
        PartsList::of(model, None),
        IndentedList::of(model, None),
        Placements::of(model, None),
    ) else {
        return;
    };
    let mut numbers = placed.placements.iter().flat_map(|it| it.matrix).flatten();
    assert!(numbers.all(f64::is_finite));
    let is_count = |it: &part21::report::Quantity| {
        it.unit.is_none() && it.max == Some(it.min) && it.min.fract() == 0.0 && it.min >= 1.0
    };
    if !list.is_complete() || !levels.lines.iter().all(|it| is_count(&it.part.quantity)) {
        return;
    }
    for part in &list.parts {
        let definition = part.product.instance;
        let lines = levels.lines.iter();
        let lines = lines.filter(|it| it.is_part && it.part.product.instance == definition);
        assert_eq!(lines.map(|it| it.total.min).sum::<f64>(), part.quantity.min);
        let pieces = placed
            .placements
            .iter()
            .filter(|it| it.instance == definition);
        assert_eq!(pieces.count() as f64, part.quantity.min);
    }
}

/// The files of a split, and an assembly that uses the model twice, read back as they were made.
pub fn check_writing(model: &Model<'_>) {
    let mut found = model.diagnostics().iter();
    if found.any(|it| it.severity() == Severity::Error || it.code() == Code::DANGLING_REFERENCE) {
        return;
    }
    let assert_reads_back = |made: &Model<'_>| {
        let text = written(made);
        let again = part21::parse(&text).unwrap();
        assert_eq!(again.len(), made.len());
        // The guess of a legacy encoding can change with the text that is left.
        assert!(!text.is_ascii() || records(&again) == records(made));
        let mut found = again.diagnostics().iter();
        assert!(found.all(|it| it.code() != Code::DANGLING_REFERENCE));
    };
    if let Some(split) = fit_for_terminal(Split::new(model)) {
        for file in split.files().iter().take(3) {
            assert!(!file.name().contains(['/', '\\', ':']) && !file.name().starts_with('.'));
            if let Some(part) = fit_for_terminal(split.extract(file)) {
                assert!(part.get(file.definition()).is_some());
                assert_reads_back(&part);
            }
        }
    }
    let mut builder = AssemblyBuilder::new();
    if let Some(part) = fit_for_terminal(builder.add_part(model.clone())) {
        let at = |x| [1., 0., 0., x, 0., 1., 0., 0., 0., 0., 1., 0.];
        fit_for_terminal(builder.set_colour(part, [0.0, 0.5, 1.0]));
        let occurrences = [
            NewOccurrence::new("left", part, at(0.0)),
            NewOccurrence::new("right", part, at(9.0)).with_colour([1.0, 0.0, 0.0]),
        ];
        fit_for_terminal(builder.add_assembly("pair", occurrences));
        fit_for_terminal(builder.finish()).inspect(assert_reads_back);
    }
}
