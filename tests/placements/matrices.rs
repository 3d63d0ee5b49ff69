//! The matrices of pieces in each encoding, and the units of shapes.

use part21::arm::AssemblyTree;
use part21::cad::{LengthUnit, Placements, Units};
use part21::{ErrorKind, report};

use crate::{frame, model, product, usage};

type Matrix = Option<[f64; 12]>;

/// The matrices, rounded, and the messages.
fn read(data: &[String]) -> (Vec<Matrix>, Vec<String>) {
    let model = model(&data.concat());
    let tree = AssemblyTree::new(&model).unwrap();
    let placements = Placements::new(&tree);
    let rounded = |matrix: [f64; 12]| matrix.map(|it| (it * 1e9).round() / 1e9);
    let messages = placements
        .diagnostics()
        .iter()
        .map(|it| it.message().into());
    (
        placements.iter().map(|it| it.matrix.map(rounded)).collect(),
        messages.collect(),
    )
}

#[track_caller]
fn clean(data: &[String]) -> Vec<Matrix> {
    let (matrices, messages) = read(data);
    assert_eq!(messages, [""; 0]);
    matrices
}

fn moved(x: f64, y: f64, z: f64) -> Matrix {
    Some([1., 0., 0., x, 0., 1., 0., y, 0., 0., 1., z])
}

/// A quarter turn about z.
fn turned(x: f64, y: f64, z: f64) -> Matrix {
    Some([0., -1., 0., x, 1., 0., 0., y, 0., 0., 1., z])
}

/// A part with the frame `#500` at (1, 0, 0), and an assembly with `#600` at (10, 20, 30), turned.
fn pair(part_context: &str, assembly_context: &str) -> String {
    [
        product(10, "part", "#500", part_context),
        product(11, "assembly", "#600", assembly_context),
        frame(50, [1, 0, 0], "$,$"),
        frame(60, [10, 20, 30], "#34,#33"),
    ]
    .concat()
}

#[test]
fn ends_may_be_reversed_and_items_swapped() {
    for ends in ["#102,#112", "#112,#102"] {
        for items in ["#500,#600", "#600,#500"] {
            let found = clean(&[pair("#20", "#20"), usage(70, 11, 10, ends, items)]);
            assert_eq!(found, [turned(10., 19., 30.)], "{ends} {items}");
        }
    }
}

#[test]
fn each_frame_is_in_the_unit_of_its_own_shape() {
    let placed = usage(70, 11, 10, "#102,#112", "#500,#600");
    assert_eq!(
        clean(&[pair("#21", "#20"), placed.clone()]),
        [turned(10., -5.4, 30.)]
    );
    assert_eq!(
        clean(&[pair("#20", "#21"), placed]),
        [turned(254., 507., 762.)]
    );
}

#[test]
fn a_mapped_item_places_with_or_without_a_usage() {
    let mapped = "#700=REPRESENTATION_MAP(#500,#102); #701=MAPPED_ITEM('',#700,#600);";
    let pair = pair("#21", "#20").replace("(#600)", "(#701)") + mapped;
    for usage in ["", "#702=ASSEMBLY_COMPONENT_USAGE('','',$,#110,#100,$);"] {
        assert_eq!(
            clean(&[pair.clone(), usage.into()]),
            [turned(10., -5.4, 30.)]
        );
    }
}

#[test]
fn a_usage_gets_the_mapped_item_that_its_shape_names() {
    let data = [
        product(10, "part", "#31", "#20"),
        product(11, "assembly", "#701,#702", "#20"),
        frame(50, [1, 0, 0], "$,$"),
        frame(60, [2, 0, 0], "$,$"),
        "#700=REPRESENTATION_MAP(#31,#102); #701=MAPPED_ITEM('',#700,#500); #702=MAPPED_ITEM('',#700,#600);
         #710=NAUO('','',$,#110,#100,$); #711=PRODUCT_DEFINITION_SHAPE('',$,#710);
         #712=SHAPE_REPRESENTATION('',(#702),#20); #713=SHAPE_DEFINITION_REPRESENTATION(#711,#712);
         #720=NAUO('','',$,#110,#100,$);"
            .into(),
    ];
    assert_eq!(clean(&data), [moved(2., 0., 0.), moved(1., 0., 0.)]);
}

#[test]
fn an_operator_may_mirror_and_scale() {
    let data = [
        product(10, "part", "#31", "#20"),
        product(11, "assembly", "#701", "#21"),
        "#700=REPRESENTATION_MAP(#31,#102); #701=MAPPED_ITEM('',#700,#703); #702=CARTESIAN_POINT('',(1.,0.,0.));
         #703=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,#32,#35,#702,2.,$);"
            .into(),
    ];
    assert_eq!(
        clean(&data),
        [Some([2., 0., 0., 25.4, 0., -2., 0., 0., 0., 0., 2., 0.])]
    );
}

#[test]
fn directions_have_the_defaults_of_the_standard() {
    let along_x = pair("#20", "#20").replace("#34,#33", "#32,$");
    let found = clean(&[along_x, usage(70, 11, 10, "#102,#112", "#31,#600")]);
    assert_eq!(
        found,
        [Some([0., 0., 1., 10., 1., 0., 0., 20., 0., 1., 0., 30.])]
    );
}

#[test]
fn levels_compose_and_an_assembly_with_a_body_is_placed_too() {
    let data = [
        pair("#20", "#20").replace("(#600)", "(#600,#900)"),
        "#900=MANIFOLD_SOLID_BREP('',#901); #901=CLOSED_SHELL('',());".into(),
        product(12, "top", "#800", "#20"),
        frame(80, [100, 0, 0], "#34,#33"),
        usage(70, 11, 10, "#102,#112", "#500,#600"),
        usage(71, 12, 11, "#112,#122", "#31,#800"),
    ];
    let half_turn = Some([-1., 0., 0., 81., 0., -1., 0., 10., 0., 0., 1., 30.]);
    assert_eq!(clean(&data), [turned(100., 0., 0.), half_turn]);
    let model = model(&data.concat());
    let all = report::Placements::of(&model, None).unwrap();
    assert_eq!(all.placements[1].path, [710.into(), 700.into()]);
    let lower = report::Placements::of(&model, Some("assembly")).unwrap();
    assert_eq!(lower.placements[0].matrix, moved(0., 0., 0.));
}

#[test]
fn what_is_unknown_is_none_and_never_the_identity() {
    let placed = usage(70, 11, 10, "#102,#112", "#500,#600");
    let bare = "#700=NAUO('','',$,#110,#100,$);";
    assert_eq!(clean(&[pair("#20", "#20"), bare.into()]), [None]);
    let sound = pair("#20", "#20");
    for (data, fault) in [
        (pair("#20", "#22"), "no known unit"),
        (sound.replace("#34,#33", "#34,#34"), "parallel"),
        (
            sound.replace("(1.,0.,0.)", "(1.,0.)"),
            "three finite numbers",
        ),
        (sound.replace("#34,#33", "#999,$"), "expected an instance"),
    ] {
        let (matrices, messages) = read(&[data, placed.clone()]);
        assert!(
            matrices == [None] && messages[0].contains(fault),
            "{messages:?}"
        );
    }
}

#[test]
fn a_quantity_gives_that_number_of_pieces() {
    let with = |quantity: &str| {
        let placed = usage(70, 11, 10, "#102,#112", "#31,#600");
        let placed = placed.replace(
            "NAUO('','',$,#110,#100,$)",
            "QACU('','',$,#110,#100,$,#800)",
        );
        let amount = format!(
            "#800=MEASURE_WITH_UNIT({quantity}); #801=CONTEXT_DEPENDENT_UNIT(#802,'each');
            #802=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);"
        );
        clean(&[pair("#20", "#20"), placed, amount])
    };
    assert_eq!(
        with("COUNT_MEASURE(3.),#801"),
        [turned(10., 20., 30.), None, None]
    );
    assert_eq!(with("LENGTH_MEASURE(3.),#10").len(), 1);
    assert_eq!(with("COUNT_MEASURE(0.),#801"), []);
}

#[test]
fn billions_of_pieces_come_one_by_one_and_are_refused_as_a_list() {
    let level = |n: u32| {
        let ends = format!("#{}2,#{n}2", n + 1);
        let two = [1000, 2000].map(|it| usage(it + n, n, n + 1, &ends, "#31,#500"));
        // Skipping a level too makes the indented list grow as fast.
        let skip = format!("#9{n}0=NAUO('','',$,#{n}0,#{}0,$);", (n + 2).min(140));
        product(n, "level", "#31,#500", "#20") + &two.concat() + &skip
    };
    let levels: String = (100..140).map(level).collect();
    let model =
        model(&(levels + &product(140, "leaf", "#31", "#20") + &frame(50, [1, 0, 0], "$,$")));
    let tree = AssemblyTree::new(&model).unwrap();
    let piece = Placements::new(&tree).iter().nth(1).unwrap();
    assert_eq!((piece.path.len(), piece.matrix), (40, moved(40., 0., 0.)));
    assert_eq!(
        report::Placements::of(&model, None).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(
        report::IndentedList::of(&model, None).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn the_units_are_those_of_the_shapes() {
    let units = |data: &str| {
        let all = LengthUnit::all(&model(data)).into_iter();
        all.map(|it| (it.name, it.millimetres)).collect::<Vec<_>>()
    };
    let (inch, millimetre) = (("in".into(), Some(25.4)), ("mm".into(), Some(1.0)));
    assert_eq!(units(&pair("#21", "#21")), std::slice::from_ref(&inch));
    assert_eq!(units(&pair("#21", "#20")), [inch, millimetre.clone()]);
    assert_eq!(
        units(&pair("#20", "#22")),
        [millimetre, ("unknown".into(), None)]
    );
    let model = model(&pair("#21", "#22"));
    assert_eq!(
        Units::of(model.instance(102).unwrap()).unwrap().radians,
        Some(1.0)
    );
    assert!(Units::of(model.instance(100).unwrap()).is_err());
}
