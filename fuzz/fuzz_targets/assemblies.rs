//! A generated assembly gives the parts, placements, colours and PMI that it was made from, also
//! after each transform. Damaged, it still gives answers that agree with each other.

#![no_main]

use arbitrary::Arbitrary;
use part21::cad::{AssemblyBuilder, NewOccurrence, Pmi, Split, Styles};
use part21::report::{PartsList, Placements};
use part21::{InstanceId, Model, Reader, arm, transform};
use part21_fuzz::assembly::{Design, Expected, Matrix};
use part21_fuzz::{answers, forgiving, mutation, written};

#[derive(Arbitrary, Debug)]
enum Then {
    Read,
    Dedupe,
    Extract,
    Split,
    Assemble,
    /// With the seeds of the mutations.
    Damage(u32, Option<u32>, Option<u32>),
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6
}

fn is_same_place(a: Option<Matrix>, b: Option<Matrix>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.into_iter().zip(b).all(|(a, b)| is_close(a, b)),
        _ => a == b,
    }
}

fn definition(model: &Model<'_>, name: &str) -> InstanceId {
    arm::find_item(model, name).unwrap().id()
}

fn check_structure(model: &Model<'_>, parts: &[Expected]) {
    let list = PartsList::of(model, None).unwrap();
    let placed = Placements::of(model, None).unwrap();
    assert!(
        list.is_complete() && placed.is_complete(),
        "{list:?} {placed:?}"
    );
    assert_eq!(list.parts.len(), parts.len());
    for part in parts {
        let line = list
            .parts
            .iter()
            .find(|it| it.product.id == part.name)
            .unwrap();
        assert_eq!(line.quantity.min, part.matrices.len() as f64);
        let pieces = placed.placements.iter().filter(|it| it.name == part.name);
        let mut found: Vec<_> = pieces.map(|it| it.matrix).collect();
        for &expected in &part.matrices {
            let at = found.iter().position(|&it| is_same_place(it, expected));
            found.swap_remove(at.unwrap_or_else(|| panic!("{expected:?} is not in {found:?}")));
        }
        assert!(found.is_empty());
    }
}

fn check_colours_and_pmi(model: &Model<'_>, parts: &[Expected]) {
    let (styles, pmi) = (Styles::read(model).unwrap(), Pmi::read(model).unwrap());
    assert_eq!(
        (&*styles.diagnostics, &*pmi.diagnostics),
        (&[][..], &[][..])
    );
    for part in parts {
        let id = definition(model, &part.name);
        let style = styles.parts.iter().find(|it| it.instance == id);
        assert_eq!(style.and_then(|it| it.appearance.rgb), part.colour);
        let tolerances = pmi.tolerances.iter().filter(|it| it.definition == Some(id));
        assert_eq!(tolerances.clone().count(), part.tolerances.len());
        for (kind, width, datums) in &part.tolerances {
            let found = tolerances.clone().find(|it| it.datums == *datums).unwrap();
            assert_eq!((found.kind, found.items.len()), (*kind, 1));
            assert!(is_close(found.millimetres.unwrap(), *width));
        }
        let size = pmi.dimensions.iter().find(|it| it.definition == Some(id));
        assert_eq!(size.is_some(), part.diameter.is_some());
        if let Some((size, (least, greatest))) = size.zip(part.diameter) {
            assert!(is_close(size.min_millimetres.unwrap(), least));
            assert!(is_close(size.max_millimetres.unwrap(), greatest));
        }
    }
}

fn check(model: &Model<'_>, parts: &[Expected]) {
    check_structure(model, parts);
    check_colours_and_pmi(model, parts);
}

libfuzzer_sys::fuzz_target!(|input: (Then, Design)| {
    let (text, mut parts) = input.1.generate();
    let mut model = Reader::new().strict().parse(text.as_bytes()).unwrap();
    match input.0 {
        Then::Read => check(&model, &parts),
        Then::Dedupe => {
            let _ = transform::dedupe(&mut model).unwrap();
            let _ = transform::renumber(&mut model).unwrap();
            check(&part21::parse(&written(&model)).unwrap(), &parts);
        }
        Then::Extract => {
            let root = definition(&model, "P0");
            check(&transform::extract(&model, [root]).unwrap(), &parts);
        }
        Then::Split => {
            let split = Split::new(&model).unwrap();
            assert_eq!(split.files().len(), parts.len());
            for part in &parts {
                let id = definition(&model, &part.name);
                let file = split
                    .files()
                    .iter()
                    .find(|it| it.definition() == id)
                    .unwrap();
                let alone = split.extract(file).unwrap();
                assert_eq!(PartsList::of(&alone, None).unwrap().parts.len(), 1);
                check_colours_and_pmi(&alone, std::slice::from_ref(part));
            }
        }
        Then::Assemble => {
            let mut builder = AssemblyBuilder::new();
            let key = builder.add_part(model).unwrap();
            let raised = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 7.];
            builder
                .add_assembly("top", [NewOccurrence::new("only", key, raised)])
                .unwrap();
            for matrix in parts.iter_mut().flat_map(|it| &mut it.matrices).flatten() {
                matrix[11] += 7.0;
            }
            check(&builder.finish().unwrap(), &parts);
        }
        Then::Damage(first, second, third) => {
            let mut text = text.clone().into_bytes();
            for seed in [Some(first), second, third].into_iter().flatten() {
                let mut rng = fastrand::Rng::with_seed(seed.into());
                text = mutation::mutate(&text, &mut rng).unwrap_or(text);
            }
            let model = forgiving().parse(&text).unwrap();
            answers::check_pieces(&model);
            match first % 2 {
                0 => drop(answers::ask_all(&model)),
                _ => answers::check_writing(&model),
            }
        }
    }
});
