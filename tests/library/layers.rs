//! Modules import in one direction only.

use std::path::{Path, PathBuf};

/// Each may use only itself and those before it.
const LAYERS: &[&str] = &[
    "strategy_name",
    "error",
    "shortcuts",
    "limit",
    "lists",
    "hashing",
    "sorting",
    "threads",
    "cancellation",
    "word",
    "interval",
    "point",
    "snap",
    "geometry",
    "spatial",
    "key",
    "atlas",
    "delaunay",
    "overlay",
    "region",
    "voronoi",
    "shape",
    "regrid",
    "hull",
    "meshing",
    "interop",
    "io",
    "command",
    "wasm",
];

/// The names that start each path after `prefix`, inside braces too.
fn first_names<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let word =
        |text: &'a str| text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
    let mut names = Vec::new();
    for path in code.split(prefix).skip(1) {
        let mut depth = 0;
        names.extend(word(path));
        for (at, letter) in path.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (..=0, _) => break,
                (1, '{' | ',') => names.extend(word(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn code_of(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

#[test]
fn each_module_uses_only_those_before_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code_of(&source.join("lib.rs"));
    // A name of the crate's root belongs to the module that was named last before it.
    let layer_of = |name: &str| {
        let words: Vec<_> = root.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let position = words.iter().position(|word| *word == name).expect(name);
        words[..=position]
            .iter()
            .rev()
            .find_map(|word| LAYERS.iter().position(|layer| layer == word))
    };
    let mut imports = 0;
    for (layer, module) in LAYERS.iter().enumerate() {
        for file in files(source.join(module))
            .iter()
            .filter(|file| !file.to_string_lossy().ends_with("tests.rs"))
        {
            for name in first_names(&code_of(file), "crate::") {
                assert!(layer_of(name).unwrap() <= layer, "{} uses {name}", file.display());
                imports += 1;
            }
        }
    }
    assert!(imports > 300, "{imports}");
}
