//! Each folder of `src/` uses only the folders above it in the table of `docs/architecture.md`.
//!
//! The check reads tokens, not types. It sees paths from the crate root and calls such as
//! `Schema::builtin()`, but not a method that a later folder adds and that is called with a dot.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Source text by its path under `src/`, written with slashes.
type Sources = BTreeMap<String, String>;

fn read_sources(folder: &Path, prefix: &str, sources: &mut Sources) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_sources(&entry.path(), &format!("{name}/"), sources);
        } else if name.ends_with(".rs") {
            sources.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
}

fn sources() -> Sources {
    let mut sources = Sources::new();
    read_sources(Path::new("src"), "", &mut sources);
    sources
}

/// The first part of a path: `read` for `read/scan.rs`, and `limits` for `limits.rs`.
fn layer_of(path: &str) -> &str {
    path.split(['/', '.']).next().unwrap()
}

fn layers_in_order() -> Vec<String> {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let lines = page.lines().skip_while(|it| !it.starts_with("| `src/`"));
    let rows = lines.skip(2).map_while(|it| it.strip_prefix("| `"));
    rows.map(|row| layer_of(row).to_owned()).collect()
}

/// Flattens code into words, literals and single signs. Comments are dropped, and so are items
/// under `#[cfg(test)]`, except that `mod name;` leaves its name in `test_modules`.
fn flatten(code: TokenStream, tokens: &mut Vec<String>, test_modules: &mut Vec<String>) {
    let is_test_attribute = |text: String| {
        let text = text.replace(' ', "");
        text == "[cfg(test)]" || text.starts_with("[cfg(all(test,")
    };
    let mut trees = code.into_iter();
    while let Some(tree) = trees.next() {
        let TokenTree::Group(group) = tree else {
            tokens.push(tree.to_string());
            continue;
        };
        if group.delimiter() == Delimiter::Bracket && is_test_attribute(group.to_string()) {
            let item = trees.by_ref().map(|tree| tree.to_string());
            let item: Vec<_> = item.take_while(|it| !it.starts_with([';', '{'])).collect();
            if let [.., keyword, name] = &*item
                && keyword == "mod"
            {
                test_modules.push(name.clone());
            }
        } else {
            let is_brace = group.delimiter() == Delimiter::Brace;
            tokens.push(if is_brace { "{" } else { "(" }.into());
            flatten(group.stream(), tokens, test_modules);
            tokens.push(if is_brace { "}" } else { ")" }.into());
        }
    }
}

/// The tokens of each file, without the files that only tests compile.
fn tokenize(sources: &Sources) -> BTreeMap<&str, Vec<String>> {
    let (mut files, mut test_paths) = (BTreeMap::new(), Vec::new());
    for (path, text) in sources {
        let (mut tokens, mut test_modules) = (Vec::new(), Vec::new());
        flatten(text.parse().unwrap(), &mut tokens, &mut test_modules);
        let module = path.trim_end_matches(".rs").trim_end_matches("/mod");
        for name in test_modules {
            test_paths.extend([format!("{module}/{name}.rs"), format!("{module}/{name}/")]);
        }
        files.insert(&**path, tokens);
    }
    files.retain(|path, _| !test_paths.iter().any(|test| path.starts_with(test)));
    files
}

/// The tokens directly inside the braces that `tokens` starts with, each with the one before it.
fn children<'t>(tokens: &[&'t str]) -> Vec<(&'t str, &'t str)> {
    let (mut depth, mut found) = (0, Vec::new());
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match depth {
            0 => break,
            1 => found.push((pair[0], pair[1])),
            _ => {}
        }
    }
    found
}

/// The names after the `::` that `tokens` starts with: `a` for `::a::b`, `a` and `c` for
/// `::{a::b, c}`.
fn next_names<'t>(tokens: &[&'t str]) -> Vec<&'t str> {
    match tokens {
        [":", ":", "{", ..] => (children(&tokens[2..]).into_iter())
            .filter(|&(before, name)| matches!(before, "{" | ",") && name != "}")
            .map(|(_, name)| name)
            .collect(),
        [":", ":", name, ..] => vec![name],
        _ => Vec::new(),
    }
}

/// The layer of each name at the crate root, and of each `Type::function` that a layer adds to a
/// public type of another.
fn homes<'t>(files: &[(&'t str, Vec<&'t str>)]) -> BTreeMap<String, &'t str> {
    let mut homes = BTreeMap::new();
    let (mut functions, mut declared_types) = (Vec::new(), Vec::new());
    for (path, tokens) in files {
        let layer = layer_of(path);
        homes.insert(layer.to_owned(), layer);
        for at in 0..tokens.len() {
            match &tokens[at..] {
                ["pub", "use", folder, rest @ ..] if layer == "lib" => {
                    homes.extend(next_names(rest).iter().map(|&name| (name.into(), *folder)));
                }
                ["struct" | "enum" | "type", name, ..] => declared_types.push((*name, layer)),
                ["macro_export", ")", rest @ ..] => {
                    let mark = rest.iter().position(|&it| it == "!").unwrap();
                    homes.insert(rest[mark + 1].into(), layer);
                }
                ["impl", rest @ ..] if at > 0 && matches!(tokens[at - 1], ";" | "}" | ")") => {
                    let (head, body) =
                        rest.split_at(rest.iter().position(|&it| it == "{").unwrap());
                    let items = children(body).into_iter();
                    for (_, name) in items.filter(|it| it.0 == "fn" && !head.contains(&"for")) {
                        functions.extend(head.iter().map(|&owner| (owner, name, layer)));
                    }
                }
                _ => {}
            }
        }
    }
    for (owner, name, layer) in functions {
        let is_root_type = owner.starts_with(char::is_uppercase) && homes.contains_key(owner);
        // A layer may have a private type with the name of a public one.
        if is_root_type && !declared_types.contains(&(owner, layer)) {
            homes.insert(format!("{owner}::{name}"), layer);
        }
    }
    homes
}

fn violations(sources: &Sources) -> Vec<String> {
    let (order, tokens) = (layers_in_order(), tokenize(sources));
    let rank = |layer: &str| order.iter().position(|row| row == layer);
    let files: Vec<(&str, Vec<&str>)> = (tokens.iter())
        .map(|(&path, tokens)| (path, tokens.iter().map(String::as_str).collect()))
        .collect();
    let (homes, mut found) = (homes(&files), Vec::new());
    for (path, tokens) in files.iter().filter(|(path, _)| *path != "lib.rs") {
        let Some(own) = rank(layer_of(path)) else {
            found.push(format!("{path} is in no row of the table"));
            continue;
        };
        // The command is another crate, and can reach only the public API.
        if layer_of(path) == "bin" {
            continue;
        }
        let depth = path.trim_end_matches("/mod.rs").split('/').count();
        let supers_to_root = ["super", ":", ":"].repeat(depth);
        let supers_to_root = &supers_to_root[..supers_to_root.len() - 2];
        for (at, &token) in tokens.iter().enumerate() {
            let is_root = token == "crate" || tokens[..=at].ends_with(supers_to_root);
            for name in next_names(&tokens[at + 1..]) {
                let used = format!("{token}::{name}");
                match homes.get(if is_root { name } else { &used }) {
                    Some(home) if rank(home) > Some(own) => {
                        found.push(format!("{path} uses {used} from the later layer {home}"));
                    }
                    None if token == "crate" => {
                        found.push(format!("{path} uses {used}, which is in no layer"));
                    }
                    _ => {}
                }
            }
        }
    }
    let unused = order.iter().filter(|row| !homes.contains_key(*row));
    found.extend(unused.map(|row| format!("the row {row} has no source file")));
    found
}

#[test]
fn folders_use_only_the_rows_above_them() {
    assert_eq!(violations(&sources()), [""; 0]);
}

#[test]
fn planted_violations_are_found_and_comments_and_tests_are_not() {
    let planted = r#"
        //! [`Writer`](crate::Writer)
        use crate::read::Pass;
        use crate::{Error, arm::{Group, Model}, syntax::{Reader, Word}, Stream};
        use super::super::cad;
        /* crate::bulk */
        fn f() {
            crate::Reader::new("crate::bulk", Model::new());
            crate::entities! {}
            crate::open(Schema::builtin());
        }
        #[cfg(test)]
        mod tests { use crate::bulk; }
        #[cfg(test)]
        use crate::bulk;
        use crate::write;
    "#;
    let mut sources = sources();
    sources.insert("model/planted.rs".into(), planted.into());
    sources.insert("planted/mod.rs".into(), String::new());
    let mut found = violations(&sources);
    found.retain(|it| it.contains("planted"));
    let expected = [
        "model/planted.rs uses crate::read from the later layer read",
        "model/planted.rs uses crate::arm from the later layer arm",
        "model/planted.rs uses crate::Stream from the later layer read",
        "model/planted.rs uses super::cad from the later layer cad",
        "model/planted.rs uses crate::Reader from the later layer read",
        "model/planted.rs uses Model::new from the later layer write",
        "model/planted.rs uses crate::entities from the later layer mim",
        "model/planted.rs uses crate::open, which is in no layer",
        "model/planted.rs uses Schema::builtin from the later layer mim",
        "model/planted.rs uses crate::write from the later layer write",
        "planted/mod.rs is in no row of the table",
    ];
    assert_eq!(found, expected);
}
