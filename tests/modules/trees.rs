//! The assembly tree and the parts list.

use std::fmt::Write;

use part21::arm::{AssemblyTree, PartsLine};
use part21::{Code, ErrorKind};

use crate::support::*;

fn lines(list: Vec<PartsLine>) -> Vec<String> {
    list.iter()
        .map(|it| format!("{} {}", it.quantity(), it.node()))
        .collect()
}

fn parts(data: &str) -> Vec<String> {
    lines(
        AssemblyTree::new(&model(data))
            .unwrap()
            .parts_list()
            .unwrap(),
    )
}

/// Assemblies from `#100` on, each with `copies` of the next. The last holds the axle.
pub fn chain(levels: u64, copies: u64) -> String {
    let mut text = String::new();
    for level in 0..levels {
        let (upper, lower) = (
            100 + level,
            if level + 1 == levels { 6 } else { 101 + level },
        );
        writeln!(text, "#{upper}=PRDDFN('',$,#8,#3);").unwrap();
        for copy in 0..copies {
            writeln!(
                text,
                "#{}=NAUO('','',$,#{upper},#{lower},$);",
                1_000_000 + level * copies + copy
            )
            .unwrap();
        }
    }
    text
}

#[test]
fn quantities_are_multiplied_through_and_files_named() {
    let model = part21::open("test-data/trailer.stp").unwrap();
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(
        lines(tree.parts_list().unwrap()),
        [
            "1 FR-10 (frame)",
            "2 AX-21 (axle beam)",
            "4 WH-30 (wheel)",
            "20 NU-31 (wheel nut)",
            "2 .. 6 SH-50 (shim)",
            "6.5 m CA-40 (lighting cable)",
            "1 CO-60 (coupling)",
        ]
    );
    let named = |name| tree.nodes().find(|it| it.product().name() == name).unwrap();
    assert_eq!(named("coupling").product().files(), ["coupling.stp"]);
    assert_eq!(
        lines(named("axle").parts_list().unwrap())[1],
        "2 WH-30 (wheel)"
    );
    assert_eq!(
        lines(named("tandem trailer").direct_parts())[1],
        "2 AX-20 (axle)"
    );
    assert_eq!(
        (
            tree.roots().len(),
            tree.unattached().len(),
            tree.diagnostics().len()
        ),
        (1, 0, 0)
    );
}

#[test]
fn a_file_without_assemblies_lists_its_parts() {
    assert_eq!(parts(""), ["1 AX (axle)", "1 TR (trailer)"]);
}

#[test]
fn counts_and_amounts_of_one_part_stay_apart() {
    let data = "#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.)); #12=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.5),#11);
        #13=QACU('','',$,#9,#6,$,#12); #14=QACU('','',$,#9,#6,$,#12); #15=NAUO('','',$,#9,#6,$);";
    assert_eq!(parts(data), ["3 m AX (axle)", "1 AX (axle)"]);
}

#[test]
fn the_occurrences_and_references_of_later_editions_are_followed() {
    let data = "#11=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.); #12=CONTEXT_DEPENDENT_UNIT(#11,'each');
        #13=MEASURE_WITH_UNIT(COUNT_MEASURE(3),#12); #14=PRODUCT_DEFINITION_OCCURRENCE('o',$,$,#6,#13);
        #15=NAUO('','',$,#9,#14,$); #16=EXTERNAL_SOURCE(IDENTIFIER('lamp.stp'));
        #17=PRODUCT_DEFINITION_REFERENCE(#16,'LA','B','d',$); #18=NAUO('','',$,#9,#17,$);";
    assert_eq!(parts(data), ["3 AX (axle)", "1 LA"]);
}

#[test]
fn the_file_of_a_managed_document_is_named() {
    let model = model(
        "#11=DOCUMENT_TYPE(''); #12=DOCUMENT_FILE('','',$,#11,'',$); #13=IDENTIFICATION_ROLE('',$);
         #14=EXTERNAL_SOURCE(IDENTIFIER('')); #15=AEIA('axle.stp',#13,#14,(#12));
         #16=PRODUCT('D','',$,(#2)); #17=PRDFFR('',$,#16); #18=PRDFCN('digital document definition',#1,'');
         #19=PDWAD('',$,#17,#18,(#12)); #20=DOCUMENT('','',$,#11); #21=DCPREQ('equivalence',$,#20,#17);
         #22=APDCRF(#20,'',(#6));",
    );
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(tree.node(6).unwrap().product().files(), ["axle.stp"]);
    assert_eq!(tree.roots().len(), 2);
}

#[test]
fn a_component_of_unknown_type_is_counted_and_reported() {
    let model = model("#11=WIDGET(); #12=NAUO('','',$,#9,#11,$);");
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(lines(tree.parts_list().unwrap()), ["1 <WIDGET>"]);
    assert!(tree.diagnostics()[0].message().starts_with("#11 WIDGET"));
    assert_eq!(tree.unattached().next().unwrap().product().name(), "axle");
}

#[test]
fn a_cycle_is_an_error_with_its_path_and_hides_nothing_else() {
    let model = model(
        "#11=NAUO('','',$,#9,#6,$); #12=NAUO('','',$,#6,#9,$);
         #13=PRODUCT('HUB','',$,(#2)); #14=PRDFFR('',$,#13); #15=PRDDFN('',$,#14,#3); #16=NAUO('','',$,#6,#15,$);",
    );
    let error = AssemblyTree::new(&model).unwrap_err();
    let cycle = &error.diagnostics()[0];
    assert_eq!(
        (cycle.code(), cycle.instance()),
        (Code::ASSEMBLY_CYCLE, Some(id(12)))
    );
    assert_eq!(
        cycle.message(),
        "an assembly contains itself: #9 TR (trailer) → #6 AX (axle) → #9 TR (trailer)"
    );
    assert_eq!(
        lines(AssemblyTree::recover(&model).parts_list().unwrap()),
        ["1 HUB"]
    );
}

#[test]
fn a_usage_without_an_end_is_an_error() {
    let model = model("#11=NAUO('','',$,#9,$,$); #12=NAUO('','',$,#9,#6,$);");
    assert_eq!(
        AssemblyTree::new(&model).unwrap_err().instance(),
        Some(id(11))
    );
    assert_eq!(
        lines(AssemblyTree::recover(&model).parts_list().unwrap()),
        ["1 AX (axle)"]
    );
}

#[test]
fn shared_sub_assemblies_are_not_expanded() {
    let model = model(&chain(200, 2));
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(
        tree.parts_list().unwrap()[0].quantity().min(),
        2f64.powi(200)
    );
}

#[test]
fn a_quantity_that_overflows_is_refused() {
    let model = model(&chain(1100, 2));
    assert_eq!(
        AssemblyTree::new(&model)
            .unwrap()
            .parts_list()
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn depth_does_not_use_the_stack() {
    let deep = chain(20_000, 1);
    let walk = move || {
        let cyclic = model(&format!("{deep} #11=NAUO('','',$,#6,#100,$);"));
        (
            parts(&deep),
            AssemblyTree::new(&cyclic).unwrap_err().to_string(),
        )
    };
    let (parts, cycle) = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(walk)
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(parts, ["1 AX (axle)"]);
    assert!(cycle.contains("(19985 more)"), "{cycle}");
}

#[test]
fn a_multiple_of_pieces_is_counted_in_pieces() {
    let data = "#11=DMNEXP(0.,0.,0.,0.,0.,0.,0.); #12=CONTEXT_DEPENDENT_UNIT(#11,'each');
         #13=MEASURE_WITH_UNIT(COUNT_MEASURE(12.),#12); #14=CONVERSION_BASED_UNIT(#11,'dozen',#13);
         #15=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#14); #16=QACU('','',$,#9,#6,$,#15); #17=NAUO('','',$,#9,#6,$);";
    assert_eq!(parts(data), ["25 AX (axle)"]);
}

#[test]
fn limits_in_two_units_are_no_quantity() {
    let model = model(
        "#11=SI_UNIT(*,$,.METRE.); #12=SI_UNIT(*,.MILLI.,.METRE.);
         #13=MEASURE_REPRESENTATION_ITEM('lower limit',LENGTH_MEASURE(1.),#11);
         #14=MEASURE_REPRESENTATION_ITEM('upper limit',LENGTH_MEASURE(1500.),#12);
         #15=VALUE_RANGE('selection quantity',SET_REPRESENTATION_ITEM((#13,#14)));
         #16=RPRCNT('',''); #17=RPRSNT('selection criteria',(#15),#16);
         #18=NAUO('','selected instance usage',$,#9,#6,$);
         #19=PROPERTY_DEFINITION('occurrence selection',$,#18); #20=PRDFRP(#19,#17);",
    );
    let error = AssemblyTree::new(&model).unwrap_err().to_string();
    assert!(error.contains("its limits differ in unit"), "{error}");
}

#[test]
fn a_node_leads_to_its_product_and_its_instance_outlives_the_tree() {
    let model = model("");
    let instance = {
        let tree = AssemblyTree::new(&model).unwrap();
        let axle = tree.node(6).unwrap();
        assert!(tree.roots().next() == Some(axle) && tree.node(9) != Some(axle));
        let origins = (
            axle.product().product_origin(),
            axle.product().version_origin(),
        );
        assert_eq!(origins, (Some(id(4)), Some(id(5))));
        axle.instance()
    };
    let axle = definition(&model, instance.id().get());
    assert_eq!(
        [axle.product(), axle.version(), axle.id()],
        [4, 5, 6].map(id)
    );
}

#[test]
fn a_product_without_id_or_name_prints_as_its_view() {
    let model = load(file("").replace("'AX','axle'", "'',' '"));
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(tree.node(6).unwrap().to_string(), "<PRODUCT_DEFINITION> d");
}

#[test]
fn a_file_that_cannot_be_named_is_reported() {
    let model = model("#11=PDWAD('',$,#5,#3,($));");
    let tree = AssemblyTree::new(&model).unwrap();
    assert_eq!(tree.diagnostics()[0].instance(), Some(id(11)));
}
