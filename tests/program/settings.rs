//! Stored filters and settings: they load again, and one that is unreadable spares the rest.

use serde_json::{Value, json};

use crate::support::*;

fn names(desk: &Desk, args: &[&str]) -> Vec<String> {
    let table = Table::parse(&desk.ok(&[&["export", "p.stocktake", "--verbatim"], args].concat()));
    let mut names: Vec<_> = table.column("NAME").into_iter().map(str::to_owned).collect();
    names.sort();
    names
}

#[test]
fn a_list_of_extensions_means_the_same_in_the_next_run() {
    let cases: [(&str, &[&str]); 3] =
        [("", &["d"]), (".pdf", &["a.pdf", "d"]), ("o'k", &["b.o'k", "d"])];
    for (extensions, expected) in cases {
        let desk = Desk::new();
        desk.write("d/a.pdf", PDF).write("d/b.o'k", GIF).write("d/c.k", GIF).write("d/e", GIF);
        desk.ok(&["droid", "-a", "d", "-p", "p.stocktake", "-Nx", extensions]);
        assert_eq!(names(&desk, &[]), expected);
        desk.ok(&["rescan", "p.stocktake"]);
        assert_eq!(names(&desk, &["--run", "2"]), expected);
    }
}

#[test]
fn an_unreadable_filter_or_setting_is_reported_and_kept_and_the_rest_apply() {
    let desk = Desk::new();
    let settings = json!({
        "theme": "sepia",
        "filters": {"PDFs": {"criteria": ["puid any fmt/18"]}, "Red": {"criteria": ["colour = red"]}},
    });
    desk.write("d/a.pdf", PDF)
        .write("d/b.gif", GIF)
        .write("home/settings.json", settings.to_string());
    let scan = desk.run(&["scan", "d", "--profile", "p.stocktake"]);
    assert_eq!(scan.status, 0);
    assert!(scan.err.contains("the saved filter \"Red\" cannot be read"), "{}", scan.err);
    assert!(scan.err.contains("the setting \"theme\" cannot be read"), "{}", scan.err);
    assert_eq!(names(&desk, &["--saved-filter", "PDFs"]), ["a.pdf"]);
    let export = ["export", "p.stocktake", "--saved-filter", "Red"];
    desk.fails(1, &export, "stocktake: settings.json: the saved filter \"Red\" cannot be read");

    desk.ok(&["signatures", "use", "V109"]);
    let saved: Value = serde_json::from_str(&desk.read("home/settings.json")).unwrap();
    assert_eq!(saved["binary_signatures"], "bundled");
    assert_eq!(saved["theme"], settings["theme"]);
    assert_eq!(saved["filters"], settings["filters"]);
}

#[test]
fn a_policy_is_never_dropped_in_whole_or_in_part() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).write("d/b.gif", GIF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.write("home/settings.json", json!({"policy": {"flagged": "fmt/18"}}).to_string());
    let export = ["export", "p.stocktake", "--problem", "outside-policy"];
    desk.fails(1, &export, "mend it, set it again, or give one with --policy");

    desk.write("1.csv", "Flagged\nfmt/18").write("2.csv", "Flagged\nfmt/4");
    let both = ["--problem", "outside-policy", "--policy", "1.csv", "--policy", "2.csv"];
    assert_eq!(names(&desk, &both), ["a.pdf", "b.gif"]);
}

#[test]
fn settings_that_cannot_be_parsed_are_reported_and_never_overwritten() {
    for text in ["", "{\"theme\": \"dark\"", "[]", "{\"filters\": {}, \"filters\": {}}"] {
        let desk = Desk::new();
        desk.write("home/settings.json", text);
        desk.fails(1, &["signatures", "use", "newest"], "mend the file");
        assert_eq!(desk.read("home/settings.json"), text);
    }
}

#[test]
fn settings_in_a_legacy_code_page_are_not_guessed_at() {
    let desk = Desk::new();
    let cyrillic = b"{\n\"recent\": [\"\xC0\xF0\xF5\xE8\xE2\"]}";
    desk.write("home/settings.json", cyrillic);
    desk.fails(1, &["signatures", "use", "newest"], "line 2: the text is not in UTF-8");
    assert_eq!(std::fs::read(desk.path("home/settings.json")).unwrap(), cyrillic);
}
