//! Assemblies whose parts are in separate files.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use part21::cad::PartFiles;
use part21::report::{IndentedList, PartsList, Placements};
use part21::{Code, Reader};
use tempfile::{TempDir, tempdir};

use crate::{file, frame, product, run, usage};

/// An assembly with a part for each name, 10 mm further along x each.
fn assembly(name: &str, files: &[&str]) -> String {
    let parts = files.iter().zip(1..).map(|(file, n): (_, u32)| {
        let (stub, place) = (100 + n, 200 + n);
        let file = file.replace('\\', "\\\\");
        product(stub, &format!("stub {n}"), "#31", "#20")
            + &frame(place, [10 * n as i32, 0, 0], "$,$")
            + &usage(300 + n, 10, stub, &format!("#{stub}2,#102"), &format!("#31,#{place}0"))
            + &format!("#{stub}4=DOCUMENT_FILE('{file}','',$,#40,'',$); #{stub}5=APPLIED_DOCUMENT_REFERENCE(#{stub}4,'',(#{stub}0));")
    });
    file(&(product(10, name, "#31", "#20") + "#40=DOCUMENT_TYPE('');" + &parts.collect::<String>()))
}

fn part(name: &str) -> String {
    file(&product(10, name, "#31,#30", "#20"))
}

fn folder(files: &[(&str, String)]) -> TempDir {
    let folder = tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn load(root: &Path) -> PartFiles {
    PartFiles::load(part21::open(root).unwrap(), &Reader::new(), &[]).unwrap()
}

/// The parts list, and the codes of its diagnostics.
fn parts(files: &PartFiles) -> (String, Vec<Code>) {
    let list = PartsList::of(files, None).unwrap();
    let lines = list
        .parts
        .iter()
        .map(|it| format!("{} {}", it.quantity, it.product.label));
    let codes = list.diagnostics().iter().map(|it| it.code());
    (lines.collect::<Vec<_>>().join(", "), codes.collect())
}

#[test]
fn quantities_and_places_go_through_all_files_and_each_is_loaded_once() {
    let folder = folder(&[
        (
            "top.stp",
            assembly("top", &["sub/foot.stp", "SUB\\Foot.STP", "nut.stp"]),
        ),
        (
            "sub/foot.stp",
            assembly("foot", &["../nut.stp", "..\\nut.stp"]),
        ),
        ("nut.stp", part("nut")),
    ]);
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let reader = Reader::new().progress(move |_| {
        counter.fetch_add(1, Relaxed);
        std::ops::ControlFlow::Continue(())
    });
    let root = reader.open(folder.path().join("top.stp")).unwrap();
    let of_one = calls.swap(0, Relaxed);
    let files = PartFiles::load(root, &reader, &[]).unwrap();
    assert!(of_one > 0 && calls.load(Relaxed) == 2 * of_one);
    assert_eq!(parts(&files), ("5 nut".into(), vec![]));
    let placed = Placements::of(&files, None).unwrap();
    let along: Vec<_> = placed
        .placements
        .iter()
        .map(|it| it.matrix.unwrap()[3])
        .collect();
    assert_eq!(along, [20., 30., 30., 40., 30.]);
    let list = IndentedList::of(&files, None).unwrap();
    let lines = list
        .lines
        .iter()
        .map(|it| (it.level, it.part.product.file.as_deref(), it.total.min));
    let nut = Some("nut.stp");
    assert_eq!(
        lines.collect::<Vec<_>>(),
        [
            (0, None, 1.),
            (1, Some("sub/foot.stp"), 2.),
            (2, nut, 4.),
            (1, nut, 1.)
        ]
    );
}

#[test]
fn an_absolute_name_from_another_machine_means_the_file_beside() {
    let names = [
        "C:\\work\\nut.stp",
        "\\\\server\\cad\\NUT.stp",
        "/home/cad/nut.stp",
        "file:///D:/nut.stp",
    ];
    let folder = folder(&[
        ("top.stp", assembly("top", &names)),
        ("nut.stp", part("nut")),
    ]);
    assert_eq!(
        parts(&load(&folder.path().join("top.stp"))),
        ("4 nut".into(), vec![])
    );
}

#[test]
fn missing_files_and_cycles_are_named_and_the_rest_is_listed() {
    let folder = folder(&[
        (
            "top.stp",
            assembly(
                "top",
                &["lost.stp", "a.stp", "mesh.stp", "nut.stp", "bare.stp"],
            ),
        ),
        ("a.stp", assembly("a", &["top.stp"])),
        ("mesh.stp", "solid mesh".into()),
        ("nut.stp", part("nut")),
        ("bare.stp", file("")),
    ]);
    let top = folder.path().join("top.stp");
    let (status, out, err) = run(&["bom", top.to_str().unwrap(), "--follow"]);
    assert_eq!((status, out.lines().count()), (1, 6), "{out}");
    for said in [
        "`lost.stp`",
        "top.stp → a.stp → top.stp",
        "STL mesh",
        "`bare.stp`, the file of a part, holds no",
    ] {
        assert!(err.contains(said), "{err}");
    }
}

#[test]
fn a_part_with_a_shape_of_its_own_is_not_followed() {
    let top = assembly("top", &["top.stp"]).replace(
        "#1012=SHAPE_REPRESENTATION('',(#31",
        "#1012=SHAPE_REPRESENTATION('',(#30",
    );
    let folder = folder(&[("top.stp", top)]);
    assert_eq!(
        parts(&load(&folder.path().join("top.stp"))),
        ("1 stub 1".into(), vec![])
    );
}

#[test]
fn of_several_tops_the_one_with_the_same_id_counts_or_else_all() {
    let two = file(&(product(10, "stub 1", "#30", "#20") + &product(11, "other", "#30", "#20")));
    let folder = folder(&[
        ("top.stp", assembly("top", &["two.stp", "two.stp"])),
        ("two.stp", two),
    ]);
    let files = load(&folder.path().join("top.stp"));
    assert_eq!(parts(&files), ("2 stub 1, 1 other".into(), vec![]));
    let placed = Placements::of(&files, None).unwrap();
    let along: Vec<_> = placed
        .placements
        .iter()
        .map(|it| it.matrix.unwrap()[3])
        .collect();
    assert_eq!(along, [10., 20., 20.]);
}

#[test]
fn more_pieces_than_a_float_can_count_are_refused_behind_a_file_with_several_tops() {
    let level = |n: u32| {
        let two = [2000, 4000].map(|it| format!("#{}0=NAUO('','',$,#{n}0,#{}0,$);", it + n, n + 1));
        product(n, "level", "#31", "#20") + &two.concat()
    };
    let levels: String = (1000..2100).map(level).collect();
    let second_top = product(10, "other", "#31", "#20") + "#50=NAUO('','',$,#100,#21000,$);";
    let tops = levels + &product(2100, "leaf", "#30", "#20") + &second_top;
    let folder = folder(&[
        ("top.stp", assembly("top", &["two.stp"])),
        ("two.stp", file(&tops)),
    ]);
    let error = Placements::of(&load(&folder.path().join("top.stp")), None).unwrap_err();
    assert_eq!(error.kind(), part21::ErrorKind::Limit);
}

#[test]
fn a_file_that_is_a_top_here_and_in_no_assembly_elsewhere_is_listed_once() {
    let without_usage = |text: String, part: &str| {
        let usage = format!("NAUO('','',$,#100,{part},$)");
        text.replace(
            &usage,
            &format!("PRODUCT_DEFINITION_RELATIONSHIP('','',$,#100,{part})"),
        )
    };
    let top = without_usage(assembly("top", &["a.stp", "nut.stp"]), "#1010");
    let a = without_usage(assembly("a", &["pin.stp", "nut.stp"]), "#1020");
    let folder = folder(&[
        ("top.stp", without_usage(top, "#1020")),
        ("a.stp", a),
        ("nut.stp", part("nut")),
        ("pin.stp", part("pin")),
    ]);
    let top = folder.path().join("top.stp");
    let (status, out, _) = run(&["tree", top.to_str().unwrap(), "--follow"]);
    assert_eq!((status, out.matches("nut.stp").count()), (0, 1), "{out}");
}

#[test]
fn nothing_outside_the_folder_is_opened_unless_it_is_allowed() {
    let folder = folder(&[
        ("library/nut.stp", part("nut")),
        ("job/top.stp", assembly("top", &["../library/nut.stp"])),
    ]);
    let (top, library) = (
        folder.path().join("job/top.stp"),
        folder.path().join("library"),
    );
    let refused = ("1 stub 1".to_owned(), vec![Code::OUTSIDE_FOLDER]);
    assert_eq!(parts(&load(&top)), refused);
    let allowed = run(&[
        "bom",
        top.to_str().unwrap(),
        "--follow",
        "--allow-folder",
        library.to_str().unwrap(),
    ]);
    assert!(
        allowed.0 == 0 && allowed.1.contains("1         nut"),
        "{allowed:?}"
    );
    fs::write(
        &top,
        assembly("top", &[library.join("nut.stp").to_str().unwrap()]),
    )
    .unwrap();
    assert_eq!(parts(&load(&top)), refused);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&library, folder.path().join("job/link")).unwrap();
        fs::write(&top, assembly("top", &["link/nut.stp"])).unwrap();
        assert_eq!(parts(&load(&top)), refused);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_fits_two_files_in_other_cases_is_not_guessed() {
    let top = assembly("top", &["Nut.stp", "nut.stp"]);
    let folder = folder(&[
        ("top.stp", top),
        ("nut.stp", part("small")),
        ("NUT.stp", part("large")),
    ]);
    let found = parts(&load(&folder.path().join("top.stp")));
    assert_eq!(
        found,
        ("1 stub 1, 1 small".into(), vec![Code::MISSING_FILE])
    );
}
