//! Splitting an assembly: the content and the names of the files, and saving them.

use std::fs;

use part21::cad::Split;
use part21::transform::extract;
use part21::{Code, ErrorKind, Model};

use crate::support::*;

fn parts(model: &Model<'_>) -> Vec<(String, Model<'static>)> {
    let split = Split::new(model).unwrap();
    let files = split.files().iter();
    let parts = files.map(|it| (it.name().to_owned(), split.extract(it).unwrap()));
    let parts: Vec<_> = parts.collect();
    for (name, part) in &parts {
        assert_eq!(part.diagnostics(), [], "{name}");
    }
    parts
}

fn records(model: &Model<'_>) -> Vec<String> {
    model.instances().map(|it| it.to_string()).collect()
}

/// The names of the files for parts of these names.
fn names(labels: &[&str]) -> Vec<String> {
    let products = labels.iter().zip(1..).map(|(it, n)| part(n, it, ""));
    let model = read(&file(&products.collect::<String>()));
    parts(&model).into_iter().map(|it| it.0).collect()
}

#[test]
fn each_file_is_the_extract_of_its_part() {
    for path in ["test-data/trailer.stp", "tests/edit/assembly.stp"] {
        let model = part21::open(path).unwrap();
        let split = Split::new(&model).unwrap();
        let tree = part21::arm::AssemblyTree::new(&model).unwrap();
        assert_eq!(split.files().len(), tree.parts_list().unwrap().len());
        for file in split.files() {
            let part = split.extract(file).unwrap();
            let alone = extract(&model, [file.definition()]).unwrap();
            assert_eq!(records(&part), records(&alone));
            assert_eq!(part.header().name(), file.name());
        }
    }
}

#[test]
fn long_lists_and_a_material_that_all_parts_share_are_cut_down_to_each() {
    let list = |digit| Vec::from_iter((10..110).map(|n| format!("#{n}{digit}"))).join(",");
    let mut all = product(1, "top", "") + &product(2, "steel", "");
    for n in 10..110 {
        all += &(part(n, "pin", "") + &usage(1, n));
        all += &format!("#{n}9=MAKE_FROM_USAGE_OPTION('','',$,#{n}2,#22,1,'',$);");
    }
    all += &format!(
        "#30=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({}));
        #31=PRESENTATION_LAYER_ASSIGNMENT('solids','',({}));
        #32=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#6,{}),#5);",
        list(0),
        list(6),
        list(7)
    );
    let parts = parts(&read(&file(&all)));
    assert_eq!(parts.len(), 100);
    for ((_, part), n) in parts.iter().zip(10..) {
        let listed =
            |id| Vec::from_iter(part.instance(id).unwrap().references().map(|it| it.get()));
        assert_eq!(listed(30), [n * 10]);
        assert_eq!(listed(31), [n * 10 + 6]);
        assert_eq!(listed(32), [6, n * 10 + 7, 5]);
        assert_eq!(ids_of(part, "product"), [20, n * 10]);
        assert_eq!(part.len(), 7 + 6 + 9 + 3);
    }
}

#[test]
fn an_assembly_with_a_body_keeps_that_and_no_component() {
    // It uses the pin and lists its solid again, maps the nut, and maps two shapes of no product:
    // one with only the nut, and one with the nut and a rib.
    let all = part(1, "frame", ",#26,#41,#43,#46")
        + &part(2, "pin", "")
        + &usage(1, 2)
        + &part(3, "nut", "")
        + "#40=REPRESENTATION_MAP(#6,#35);#41=MAPPED_ITEM('',#40,#6);
        #42=MAPPED_ITEM('',#40,#6);#43=MAPPED_ITEM('',#44,#6);#44=REPRESENTATION_MAP(#6,#45);
        #45=SHAPE_REPRESENTATION('',(#42),#5);
        #46=MAPPED_ITEM('',#47,#6);#47=REPRESENTATION_MAP(#6,#48);
        #48=SHAPE_REPRESENTATION('',(#49,#50),#5);
        #49=MAPPED_ITEM('',#40,#6);#50=MANIFOLD_SOLID_BREP('rib',$);";
    let parts = parts(&read(&file(&all)));
    let found = |entity| Vec::from_iter(parts.iter().map(|it| ids_of(&it.1, entity)));
    assert_eq!(found("product"), [[20], [30], [10]]);
    assert_eq!(found("solid_model"), [&[26][..], &[36], &[16, 50]]);
    assert_eq!(found("styled_item"), [[27], [37], [17]]);
    assert_eq!(found("mapped_item").concat(), [46]);
    assert!(found("assembly_component_usage").concat().is_empty());
}

#[test]
fn names_are_safe() {
    let long = "é".repeat(300);
    for (label, name) in [
        ("wheel nut (M12)", "wheel nut (M12)"),
        ("../../etc/passwd", "etc_passwd"),
        (r"C:\\parts\\a", "C_parts_a"),
        (".hidden", "hidden"),
        ("--force", "force"),
        ("..", "part"),
        ("", "part"),
        ("end. ", "end"),
        ("nul", "_nul"),
        ("Com1 .x", "_Com1 .x"),
        ("LPT²", "_LPT²"),
        ("console", "console"),
        (r"a\X\0Ab\X\1Bc\X\00", "a_b_c"),
        ("a\u{202e}b\u{200f}c\u{fe0f}d", "a_b_c_d"),
        ("a*?<>|\"$`~b", "a_b"),
        ("Base.STEP", "Base"),
        ("支架", "支架"),
        (&long, &long[..100]),
    ] {
        let escape = |it: char| match it.is_ascii() {
            true => it.to_string(),
            false => format!(r"\X2\{:04X}\X0\", u32::from(it)),
        };
        let written: String = label.chars().map(escape).collect();
        assert_eq!(names(&[&written]), [format!("{name}.stp")], "{label:?}");
    }
}

#[test]
fn names_are_distinct_whatever_the_file_system_ignores() {
    let (composed, decomposed, sharp) = (r"\X\E9", r"E\X2\0301\X0\", r"\X\DF");
    let labels = [
        "pin", "PIN", "pin-2", "pin?", composed, decomposed, sharp, "ss",
    ];
    let stems = ["pin", "PIN-2", "pin-2-2", "pin-3", "é", "É-2", "ß", "ss-2"];
    assert_eq!(names(&labels), stems.map(|it| format!("{it}.stp")));
}

#[test]
fn stubs_loose_parts_unknown_types_and_damage_are_reported() {
    let codes = |model: &Model<'_>| {
        let split = Split::new(model).unwrap();
        Vec::from_iter(split.diagnostics().iter().map(|it| it.code()))
    };
    let trailer = part21::open("test-data/trailer.stp").unwrap();
    assert_eq!(codes(&trailer), [Code::EXTERNAL_SHAPE]);
    // The stub refers to coupling.stp, and would refer to itself under that name.
    assert!(parts(&trailer).iter().any(|it| it.0 == "coupling-2.stp"));

    let assembly = product(1, "top", "") + &part(2, "pin", "") + &usage(1, 2);
    let with = |more: &str| codes(&read(&file(&(assembly.clone() + more))));
    assert_eq!(with(""), []);
    assert_eq!(with(&part(3, "spare", "")), [Code::LEFT_OUT]);
    assert_eq!(with("#30=BROKEN(;"), [Code::LEFT_OUT]);
    assert_eq!(
        with("#30=KIT_USAGE('','',$,#12,#22,$);"),
        [Code::UNKNOWN_SUBTYPE]
    );
}

#[test]
fn ifc_and_a_file_without_parts_are_refused() {
    let error = |text: &str| Split::new(&read(text)).unwrap_err().to_string();
    assert!(error(&file("")).contains("no parts"));
    assert!(error(&file("").replace("AUTOMOTIVE_DESIGN", "IFC4")).contains("is IFC"));
}

fn two_parts() -> String {
    file(&(part(1, "a", "") + &part(2, "b", "")))
}

#[test]
fn an_existing_file_stops_all_writing_unless_it_may_be_replaced() {
    let (folder, model) = (tempfile::tempdir().unwrap(), read(&two_parts()));
    let old = folder.path().join("b.stp");
    fs::write(&old, "old").unwrap();
    let error = Split::new(&model).unwrap().save(&folder).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(names_in(folder.path()), ["b.stp"]);
    assert_eq!(fs::read(&old).unwrap(), b"old");

    let split = Split::new(&model).unwrap().overwrite();
    assert_eq!(split.save(&folder).unwrap(), []);
    assert_eq!(names_in(folder.path()), ["a.stp", "b.stp"]);
    assert_eq!(ids_of(&part21::open(old).unwrap(), "product"), [20]);
}

#[test]
fn the_input_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("b.stp");
    fs::write(&input, two_parts()).unwrap();
    let model = part21::open(&input).unwrap();
    let split = Split::new(&model).unwrap().overwrite();
    let error = split.save(folder.path().join(".")).unwrap_err();
    let cause = std::error::Error::source(&error).unwrap().to_string();
    assert!(cause.contains("it is the input"), "{cause}");
    assert_eq!(fs::read_to_string(input).unwrap(), two_parts());
}

#[test]
#[cfg(unix)]
fn a_link_in_the_folder_is_never_written_through() {
    let (root, model) = (tempfile::tempdir().unwrap(), read(&two_parts()));
    let (folder, outside) = (root.path().join("parts"), root.path().join("outside"));
    let (link, split) = (
        folder.join("a.stp"),
        Split::new(&model).unwrap().overwrite(),
    );
    fs::create_dir(&folder).unwrap();
    std::os::unix::fs::symlink(&outside, &link).unwrap();
    assert!(split.save(&folder).is_err() && !outside.exists());
    fs::write(&outside, "old").unwrap();
    assert!(split.save(&folder).is_err());

    fs::remove_file(&link).unwrap();
    fs::hard_link(&outside, &link).unwrap();
    split.save(&folder).unwrap();
    assert_eq!(fs::read(outside).unwrap(), b"old");
}
