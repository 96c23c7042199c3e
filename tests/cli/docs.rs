//! Runs the commands of the README and the docs, page by page and in order.

use crate::harness::*;

/// A `toml` block whose first line is `# NAME.toml` is saved under that name. Each line of a `sh` block is
/// run, or else must be one that `.ci/run` runs. Gives the number of commands run.
fn follow(page: &str) -> usize {
    let (text, folder) = (std::fs::read_to_string(project(page)).unwrap(), Folder::new());
    let mut commands = 0;
    for (language, block) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if let Some(name) = block
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("# "))
            .filter(|name| language == "toml" && name.ends_with(".toml"))
        {
            folder.write(name, block);
        }
        for line in block
            .replace("\\\n", " ")
            .lines()
            .filter(|line| language == "sh" && !line.is_empty() && !line.starts_with('#'))
        {
            let line = line.split(" #").next().unwrap().trim();
            match line.strip_prefix("drillforce ").or(line.strip_prefix("cargo run --release -- ")) {
                Some(arguments) if arguments.starts_with("serve") => {
                    assert_eq!(folder.serve(arguments).request("localhost", "/api/simulate", "{}").0, 200)
                }
                Some(arguments) => {
                    assert!(!folder.run(&format!("{arguments} --plot-format svg")).is_empty(), "{page}: {line}")
                }
                // The packaged crate has no .ci folder.
                None => assert!(
                    std::fs::read_to_string(project(".ci/run")).map_or(true, |script| script.contains(line)),
                    "{page}: nothing runs `{line}`"
                ),
            }
            commands += 1;
        }
    }
    for target in text
        .split("](")
        .skip(1)
        .map(|rest| rest.split([')', '#']).next().unwrap())
        .filter(|target| !target.starts_with("http"))
    {
        assert!(project(page).parent().unwrap().join(target).exists(), "{page} links to {target}");
    }
    commands
}

#[test]
fn the_readme_works() {
    assert!(follow("README.md") >= 3);
}

#[test]
fn the_tutorial_works() {
    assert!(follow("docs/tutorial.md") >= 8);
}

#[test]
fn the_other_pages_work() {
    let pages =
        std::fs::read_dir(project("docs")).unwrap().map(|page| format!("docs/{}", page.unwrap().file_name().display()));
    assert!(pages.filter(|page| page != "docs/tutorial.md").map(|page| follow(&page)).sum::<usize>() >= 20);
}
