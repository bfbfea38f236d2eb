//! Runs the commands that the README and the manual show, and compares what they print.
//!
//! A `console` block has commands after `$ `, each followed by its output: standard error and
//! standard output together. A last line `...` stands for the rest. The blocks of one page share a
//! directory. A block is not run if a command needs a download or a build, or if the line before
//! the block is `<!-- not run -->`.

use super::*;

const NEEDS_MORE: [&str; 5] = ["cargo ", "datasets/", "pip ", "git ", "python"];

/// The commands of the blocks that can run, each with its output.
fn examples(page: &str) -> Vec<(String, String)> {
    let (mut all, mut lines, mut previous) = (Vec::new(), page.lines(), "");
    while let Some(line) = lines.next() {
        if line == "```console" {
            let block = parse_block(lines.by_ref().take_while(|&line| line != "```"));
            let needs_more = |command: &str| NEEDS_MORE.iter().any(|word| command.contains(word));
            if previous != "<!-- not run -->"
                && !block.iter().any(|(command, _)| needs_more(command))
            {
                all.extend(block);
            }
        }
        previous = line;
    }
    all
}

fn parse_block<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<(String, String)> {
    let mut block: Vec<(String, String)> = Vec::new();
    for line in lines {
        match (line.strip_prefix("$ "), block.last_mut()) {
            (Some(command), _) => block.push((command.to_owned(), String::new())),
            (None, Some((command, _))) if command.ends_with('\\') => {
                *command += &format!("\n{line}")
            }
            (None, Some((_, output))) => *output += &format!("{line}\n"),
            (None, None) => panic!("a console block begins with {line:?}, not with a command"),
        }
    }
    block
}

#[test]
fn the_documented_commands_print_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    // A packaged crate comes without the repository's pages.
    let Ok(docs) = root.join("docs").read_dir() else { return };
    let mut checked = 0;
    for path in docs.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]) {
        if path.extension().is_none_or(|extension| extension != "md") || !path.exists() {
            continue;
        }
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        for (command, shown) in examples(&fs::read_to_string(&path).unwrap()) {
            let mut printed = sandbox.run(&format!("exec 2>&1; {command}")).stdout;
            if shown.strip_suffix("...\n").is_some_and(|start| printed.starts_with(start)) {
                printed.clone_from(&shown);
            }
            assert_eq!(printed, shown, "{}: {command}", path.display());
            checked += 1;
        }
    }
    assert!(checked >= 10, "only {checked} commands were found");
}
