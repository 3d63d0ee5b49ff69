//! Building an assembly from part files.

use part21::arm::AssemblyTree;
use part21::cad::{AssemblyBuilder, NewOccurrence, Placements, Split};
use part21::validate::Validator;
use part21::{Code, Model, Reader, Schema, mim};

use crate::support::*;

#[path = "../../examples/assemble.rs"]
#[allow(dead_code)]
pub mod example;

const PLATE: &str = include_str!("../../test-data/plate.stp");

fn colours(model: &Model<'_>) -> Vec<[f64; 3]> {
    let rgb = |it: mim::ColourRgb<'_>| [it.red(), it.green(), it.blue()].map(Result::unwrap);
    model.all().map(rgb).collect()
}

/// An assembly of one part.
fn holder(part: Model<'_>) -> part21::Result<Model<'static>> {
    let mut builder = AssemblyBuilder::new();
    let part = builder.add_part(part)?;
    builder.add_assembly("holder", [NewOccurrence::new("only", part, IDENTITY)])?;
    builder.finish()
}

#[test]
fn the_example_stores_each_part_once_and_reads_back() {
    let built = example::fixture().unwrap();
    assert_eq!(built.diagnostics(), []);
    let model = Reader::new()
        .strict()
        .read(text(&built).as_bytes())
        .unwrap();
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(
        Vec::from_iter(tree.roots().map(|it| it.label())),
        ["fixture"]
    );
    let lines = tree.parts_list().unwrap();
    let lines = lines
        .iter()
        .map(|it| format!("{} {}", it.quantity(), it.node()));
    assert_eq!(
        Vec::from_iter(lines),
        ["2 PL-80 (base plate)", "4 BO-14 (bolt)"]
    );
    assert_eq!(model.instances_of("faceted_brep").count(), 2);
    // The plate's own grey is gone.
    assert_eq!(
        colours(&model),
        [[0.2, 0.4, 0.8], [0.3; 3], [0.9, 0.1, 0.1]]
    );
}

#[test]
fn a_split_gives_the_parts_back_without_the_colour_of_an_occurrence() {
    let model = example::fixture().unwrap();
    let split = Split::new(&model).unwrap();
    let parts = split.files().iter().map(|it| split.extract(it).unwrap());
    let found: Vec<_> = parts.map(|it| colours(&it)).collect();
    assert_eq!(found, [[[0.2, 0.4, 0.8]], [[0.3; 3]]]);
}

#[test]
fn a_part_file_may_be_an_assembly_and_warns_of_its_stubs() {
    let model = holder(part21::open("test-data/trailer.stp").unwrap()).unwrap();
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(
        (tree.roots().len(), tree.parts_list().unwrap().len()),
        (1, 7)
    );
    let codes = model.diagnostics().iter().map(|it| it.code());
    assert_eq!(Vec::from_iter(codes), [Code::EXTERNAL_SHAPE]);
}

#[test]
fn a_turned_placement_reads_back_as_it_was_given() {
    let matrix = [
        0.36, 0.48, -0.8, 1.5, -0.8, 0.6, 0., -20., 0.48, 0.64, 0.6, 300.,
    ];
    let mut builder = AssemblyBuilder::new();
    let in_inches = part21::open("test-data/bolt.stp").unwrap();
    let bolt = NewOccurrence::new("", builder.add_part(in_inches).unwrap(), matrix);
    builder.add_assembly("a", [bolt]).unwrap();
    let model = builder.finish().unwrap();
    let tree = AssemblyTree::new(&model).unwrap();
    let found = Placements::new(&tree)
        .iter()
        .next()
        .unwrap()
        .matrix
        .unwrap();
    let is_close = |(a, b): (&f64, f64)| (a - b).abs() < 1e-12;
    assert!(found.iter().zip(matrix).all(is_close), "{found:?}");
}

#[test]
fn the_approvals_of_ap203_become_those_of_ap242() {
    let approval = "#900=APPROVAL_STATUS('approved');#901=APPROVAL(#900,'');
        #902=CC_DESIGN_APPROVAL(#901,(#6));";
    let plate = PLATE.replace("AUTOMOTIVE_DESIGN", "CONFIG_CONTROL_DESIGN");
    let model = holder(read(&plate.replace("/* Its units */", approval))).unwrap();
    let types = model
        .instances_of("approval_assignment")
        .map(|it| it.type_name());
    assert_eq!(Vec::from_iter(types), ["APPLIED_APPROVAL_ASSIGNMENT"]);
}

#[test]
fn a_matrix_that_is_no_placement_is_refused() {
    let mut builder = AssemblyBuilder::new();
    let plate = builder.add_part(read(PLATE)).unwrap();
    for (index, value, reason) in [
        (0, 2.0, "scales"),
        (5, 0.0, "scales"),
        (0, 1e300, "scales"),
        (1, 0.01, "shears"),
        (10, -1.0, "mirrors"),
        (3, f64::NAN, "not finite"),
    ] {
        let mut matrix = IDENTITY;
        matrix[index] = value;
        let added = builder.add_assembly("a", [NewOccurrence::new("left", plate, matrix)]);
        let error = added.unwrap_err().to_string();
        assert!(error.contains(reason) && error.contains("left"), "{error}");
    }
}

#[test]
fn wrong_keys_colours_and_empty_assemblies_are_refused() {
    let (mut builder, mut other) = (AssemblyBuilder::new(), AssemblyBuilder::new());
    let plate = builder.add_part(read(PLATE)).unwrap();
    let foreign = other.add_part(read(PLATE)).unwrap();
    let outline = part21::open("test-data/bracket.stp").unwrap();
    let outline = builder.add_part(outline).unwrap();
    let one = |key| NewOccurrence::new("", key, IDENTITY);
    let assembly = builder.add_assembly("a", [one(plate)]).unwrap();
    let (red, bytes) = ([1., 0., 0.], [255., 0., 0.]);
    for (result, reason) in [
        (builder.add_assembly("b", []).map(drop), "no component"),
        (
            builder.add_assembly("b", [one(foreign)]).map(drop),
            "another builder",
        ),
        (
            builder
                .add_assembly("b", [one(plate).with_colour(bytes)])
                .map(drop),
            "0 to 1",
        ),
        (
            builder
                .add_assembly("b", [one(outline).with_colour(red)])
                .map(drop),
            "no solid",
        ),
        (builder.set_colour(plate, bytes), "0 to 1"),
        (builder.set_colour(outline, red), "no solid"),
        (builder.set_colour(assembly, red), "is an assembly"),
        (other.finish().map(drop), "no assembly"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_file_that_cannot_be_a_component_is_refused_with_the_reason() {
    let with = |more: &str| PLATE.replace("/* Its units */", more);
    for (text, reason) in [
        (
            PLATE.replace("AUTOMOTIVE_DESIGN", "IFC4"),
            "its schema is IFC4",
        ),
        (with("#900=BROKEN(;"), "it has errors"),
        (with("#900=APPROXIMATION_TOLERANCE($);"), "AP242 lacks"),
        (file(""), "no product"),
        (file(&(part(1, "a", "") + &part(2, "b", ""))), "2 products"),
        (file(&part(1, "a", "")), "no unit of length"),
        (
            PLATE.replace("SHAPE_DEFINITION_REPRESENTATION", "X"),
            "no shape",
        ),
    ] {
        let error = holder(read(&text)).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    let unknown = holder(read(&with("#900=VENDOR_NOTE('x');"))).unwrap();
    assert!(unknown.diagnostics()[0].message().contains("VENDOR_NOTE"));
}

#[test]
#[ignore = "needs ../shared"]
fn what_is_built_is_valid_ap242() {
    let mut builder = AssemblyBuilder::new();
    let fixture = builder.add_part(example::fixture().unwrap()).unwrap();
    builder.set_colour(fixture, [0., 1., 0.]).unwrap();
    let blue = NewOccurrence::new("blue", fixture, IDENTITY).with_colour([0., 0., 1.]);
    builder.add_assembly("cell", [blue]).unwrap();

    let schema = Schema::open("../shared/schemas/ap242e4_mim_lf.exp").unwrap();
    let ap203 = "../shared/corpus/mikedh+trimesh/base_interface_AP203.STEP";
    let of_ap203 = holder(part21::open(ap203).unwrap());
    for built in [example::fixture(), builder.finish(), of_ap203] {
        let text = text(&built.unwrap());
        let model = Reader::new().schema(&schema).read(text.as_bytes()).unwrap();
        let report = Validator::new().validate(&model).unwrap();
        assert_eq!(report.diagnostics(), []);
        assert!(report.is_valid() && report.passed() > 100);
    }
}
