//! `transform::extract`.

use part21::transform::extract;
use part21::{Code, ErrorKind, Model};

use crate::support::*;

fn assembly() -> Model<'static> {
    part21::open(ASSEMBLY).unwrap()
}

/// Checks that of the assembly's instances from #100 on, just those in the ranges are extracted.
fn extracted(roots: &[u64], ranges: &[std::ops::Range<u64>]) -> Model<'static> {
    let (all, model) = (
        assembly(),
        extract(&assembly(), roots.iter().copied()).unwrap(),
    );
    let (mut expected, mut found) = (ids(&all), ids(&model));
    expected.retain(|id| ranges.iter().any(|range| range.contains(id)));
    found.retain(|&id| id >= 100);
    assert_eq!(found, expected);
    assert!(!codes(model.diagnostics()).contains(&Code::DANGLING_REFERENCE));
    model
}

#[test]
fn an_instance_brings_only_what_it_refers_to() {
    assert_eq!(
        ids(&extract(&assembly(), [310]).unwrap()),
        [5, 6, 7, 310, 311]
    );
    assert_eq!(
        extract(&assembly(), [99]).unwrap_err().kind(),
        ErrorKind::NotFound
    );
}

#[test]
fn a_part_brings_what_belongs_to_it_and_shared_lists_are_cut() {
    let wheel = extracted(&[300], &[300..390, 390..400]);
    assert_eq!(ids(&wheel)[..17], (1..=17).collect::<Vec<_>>());
    let lists = [8, 9, 10, 13, 17].map(|id| record(&wheel, id));
    let expected = [
        "#8=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#300));",
        "#9=PRESENTATION_LAYER_ASSIGNMENT('solids','',(#311));",
        "#10=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#320),#5);",
        "#13=APPLIED_IDENTIFICATION_ASSIGNMENT('S-1',#12,(#302));",
        "#17=DRAUGHTING_MODEL('notes',(#6,#352),#5);",
    ];
    assert_eq!(lists, expected);
}

#[test]
fn an_assembly_brings_the_versions_that_it_uses_but_not_its_parent() {
    extracted(&[200], &[200..300, 300..390]);
    extracted(&[100], &[100..390, 400..500]);
    extracted(&[302, 400], &[300..390, 400..500]);
}

#[test]
fn all_products_bring_everything() {
    assert_eq!(
        records(&extract(&assembly(), [100, 300]).unwrap()),
        records(&assembly())
    );
}

#[test]
fn a_list_that_is_asked_for_comes_whole() {
    assert_eq!(
        record(&extract(&assembly(), [300, 9]).unwrap(), 9),
        record(&assembly(), 9)
    );
}

#[test]
fn an_unknown_link_to_another_product_is_reported() {
    let model =
        model("#1=PRODUCT('a','',$,());#2=PRODUCT('b','',$,());#3=MYSTERY(#1,#2);#4=NOTE(#1);");
    let part = extract(&model, [1]).unwrap();
    assert_eq!(ids(&part), [1, 4]);
    assert_eq!(codes(part.diagnostics()), [Code::LEFT_OUT]);
    assert_eq!(part.diagnostics()[0].instance(), Some(3.into()));
}

#[test]
fn an_ifc_element_brings_its_openings_properties_and_place() {
    let object =
        |id: u64, keyword: &str, rest: &str| format!("#{id}={keyword}('{id:022}',$,$,$,{rest});");
    let records = [
        object(1, "IFCPROJECT", "$"),
        object(2, "IFCBUILDINGSTOREY", "$"),
        object(3, "IFCRELAGGREGATES", "#1,(#2)"),
        object(4, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#20,#10,#21),#2"),
        object(5, "IFCRELDEFINESBYPROPERTIES", "(#10,#20),#6"),
        object(6, "IFCPROPERTYSET", "()"),
        object(10, "IFCWALL", "#11"),
        "#11=IFCEXTRUDEDAREASOLID($);#12=IFCSTYLEDITEM(#11,(),$);".into(),
        object(13, "IFCRELVOIDSELEMENT", "#10,#14"),
        object(14, "IFCOPENINGELEMENT", "$"),
        object(20, "IFCWALL", "$"),
        object(21, "IFCSLAB", "$"),
        object(22, "IFCRELCONNECTSPATHELEMENTS", "$,#10,#20"),
    ];
    let model = model(&records.concat());
    let wall = extract(&model, [10]).unwrap();
    assert_eq!(ids(&wall), [1, 2, 3, 4, 5, 6, 10, 11, 12, 13, 14]);
    assert!(record(&wall, 4).ends_with(",(#10),#2);"));
    assert_eq!(extract(&model, [2]).unwrap().len(), model.len());
}

#[test]
fn a_style_or_property_set_that_is_shared_brings_no_other_ifc_element() {
    let records = "#1=IFCWALL('0000000000000000000001',#2,#9);#2=IFCSHAPEREPRESENTATION();
        #3=IFCSURFACESTYLE();#4=IFCPRESENTATIONLAYERWITHSTYLE('walls',$,(#2,#5),$,(#3));
        #5=IFCSHAPEREPRESENTATION();#6=IFCPRESENTATIONLAYERWITHSTYLE('roof',$,(#5),$,(#3));
        #7=IFCSLAB('0000000000000000000007',#5);#9=IFCPROPERTYSET('0000000000000000000009');
        #8=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#7),IFCPROPERTYSETDEFINITIONSET((#9)));";
    let wall = extract(&model(records), [1]).unwrap();
    assert_eq!(ids(&wall), [1, 2, 3, 4, 9]);
    assert!(record(&wall, 4).ends_with("('walls',$,(#2),$,(#3));"));
}

/// Searching the record for each of its targets would take minutes.
#[test]
fn a_record_with_very_many_parameters_is_searched_once() {
    let products = 10..40_000;
    let records: String = (products.clone())
        .map(|id| format!("#{id}=PRODUCT('','',$,());"))
        .collect();
    let members: String = products.map(|id| format!("#{id},")).collect();
    let nulls = "$,".repeat(40_000);
    let model = model(&format!(
        "#1=PRODUCT('','',$,());#2=A({nulls}({members}#1));{records}"
    ));
    assert_eq!(ids(&extract(&model, [1]).unwrap())[0], 1);
}

#[test]
fn a_header_entity_that_cannot_be_written_is_warned_of() {
    let text = file("#1=A();").replacen("ENDSEC;", "!NOTE(NaN);ENDSEC;", 1);
    let part = extract(&read(text), [1]).unwrap();
    assert_eq!(codes(part.diagnostics()), [Code::LEFT_OUT]);
}

#[test]
fn anchors_external_references_and_sections_are_kept_as_needed() {
    let links = "ANCHOR;\n<a>=#1;\n<b>=#2;\nENDSEC;\nREFERENCE;\n#8=<x>;\n#9=<y>;\nENDSEC;\n";
    let sections = "DATA('x',('S'));\n#1=A(#8,#3,#77);\n#2=B(#9);\nENDSEC;\nDATA('y',('S'));\n#3=C(#1);\nENDSEC;\n";
    let part = extract(&read(framed("4;2", links, sections)), [1]).unwrap();
    let expected = ["<b>=#2;\n", "#9=<y>;\n", "#2=B(#9);\n"]
        .iter()
        .fold(framed("4;2", links, sections), |text, line| {
            text.replace(line, "")
        });
    assert_eq!(text(&part), expected);
}

#[test]
fn legacy_text_is_escaped_since_an_extract_is_too_small_to_guess_its_encoding() {
    assert_eq!(
        text(&extract(&cyrillic("#1=A('\u{432}');"), [1]).unwrap()),
        file(r"#1=A('\X2\0432\X0\');")
    );
}

#[test]
fn undecodable_text_is_warned_of_even_if_reading_only_counted_it() {
    let records: String = (1..=150).map(|id| format!("#{id}=A(('%'));")).collect();
    let bytes = file(&(records + "#200=A('b');")).into_bytes();
    let bytes = bytes.iter().map(|&it| if it == b'%' { 0xff } else { it });
    let reader = part21::Reader::new().encoding("utf-8").unwrap();
    let model = reader.read(&*bytes.collect::<Vec<_>>()).unwrap();
    let losses = |found: &[part21::Diagnostic]| -> u64 {
        let left_out = found.iter().filter(|it| it.code() == Code::LEFT_OUT);
        left_out.map(|it| 1 + it.omitted()).sum()
    };
    for (id, expected) in [(5, 1), (100, 1), (140, 1), (200, 0)] {
        let part = extract(&model, [id]).unwrap();
        assert_eq!(losses(part.diagnostics()), expected, "#{id}");
    }
    assert_eq!(losses(extract(&model, 1..=150).unwrap().diagnostics()), 150);
    let merged = part21::transform::merge(&mut read(file("")), [&model]).unwrap();
    assert_eq!(losses(merged.diagnostics()), 150);
}
