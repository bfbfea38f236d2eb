//! No module of any crate imports, however indirectly, one that imports it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names from a crate's root down to a module.
type Module = Vec<String>;
type Sources = BTreeMap<Module, String>;

fn collect_sources(folder: &Path, module: &Module, sources: &mut Sources) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let child = [&module[..], &[name.to_owned()]].concat();
        if path.is_dir() {
            collect_sources(&path, &child, sources);
        } else if path.extension().is_some_and(|end| end == "rs") && name != "tests" {
            let owner = if matches!(name, "lib" | "main" | "mod") { module.clone() } else { child };
            sources.insert(owner, fs::read_to_string(&path).unwrap());
        }
    }
}

/// The paths in a source, with those of `a::{b, c}` spelled out. Comments, unit tests, and the
/// paths in `pub(in …)` and `$crate::…` import nothing.
fn paths(source: &str) -> Vec<Vec<String>> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = String::from_iter(code.lines().flat_map(|l| [l.split("//").next().unwrap(), " "]));
    let code = code.replace("(in crate::", "(in_").replace("$crate", "macro");
    let (mut paths, mut prefixes, mut word) = (Vec::new(), Vec::<String>::new(), String::new());
    for c in code.chars() {
        if c.is_alphanumeric() || c == '_' || c == ':' {
            word.push(c);
            continue;
        }
        let path = prefixes.concat() + &std::mem::take(&mut word);
        if c == '{' && path.ends_with("::") {
            prefixes.push(path[prefixes.concat().len()..].to_owned());
        } else if path.contains("::") && path != prefixes.concat() {
            paths.push(path.split("::").map(str::to_owned).collect());
        }
        if c == '}' {
            prefixes.pop();
        }
    }
    paths
}

/// The module that `path`, as written in `from`, leads into. `None` if it is none of the crate's.
fn resolve(sources: &Sources, from: &Module, path: &[String]) -> Option<Module> {
    let mut module = None;
    for name in path {
        let at: &Module = module.as_ref().unwrap_or(from);
        let child = [&at[..], std::slice::from_ref(name)].concat();
        module = Some(match name.as_str() {
            "crate" => Vec::new(),
            "self" => at.clone(),
            "super" => at[..at.len().checked_sub(1)?].to_vec(),
            _ if sources.contains_key(&child) => child,
            _ => break,
        });
    }
    module
}

/// The modules that are on a circle.
fn circles(sources: &Sources) -> Vec<String> {
    let imports = BTreeMap::from_iter(sources.iter().map(|(module, source)| {
        let all = paths(source).into_iter().filter_map(|path| resolve(sources, module, &path));
        (module, BTreeSet::from_iter(all.filter(|other| other != module)))
    }));
    let reaches_itself = |start: &&Module| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![*start]);
        while let Some(module) = pending.pop() {
            pending.extend(imports[module].iter().filter(|&next| seen.insert(next)));
        }
        seen.contains(start)
    };
    sources.keys().filter(reaches_itself).map(|module| format!("/{}", module.join("/"))).collect()
}

#[test]
fn no_crate_has_an_import_circle() {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    let crates = xtask.with_file_name("crates").read_dir().unwrap();
    let mut found = Vec::new();
    for folder in crates.map(|entry| entry.unwrap().path()).chain([xtask.to_owned()]) {
        let mut sources = Sources::new();
        collect_sources(&folder.join("src"), &Module::new(), &mut sources);
        let name = folder.file_name().unwrap().display();
        found.extend(circles(&sources).iter().map(|module| format!("{name}{module}")));
    }
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let sources = |last: &str| {
        let files =
            [(&[][..], "pub use a::A;"), (&["a"], "use crate::{b::{B, C}};"), (&["b"], last)];
        let module = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Sources::from_iter(files.map(|(names, source)| (module(names), source.to_owned())))
    };
    assert_eq!(circles(&sources("fn f() { crate::A::new(); }")), ["/", "/a", "/b"]);
    assert!(circles(&sources("// use crate::A;")).is_empty());
}
