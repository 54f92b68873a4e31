//! The views of a finished scan.

use super::*;

const TOP: [&str; 8] = [
    "papers",
    "minutes",
    "empty.doc",
    "logo.gif",
    "one.xyzzy",
    "scans.zip",
    "two.xyzzy",
    "wrong.txt",
];

#[test]
fn every_bar_and_number_of_the_overview_opens_its_files() {
    let mut window = Window::scanned();
    window
        .click("Overview")
        .shows("9 Files")
        .shows("66% Identified")
        .shows("Complete: everything was read.");
    window
        .click("Graphics Interchange Format 89a, 2")
        .lists(&["inner.gif", "logo.gif"])
        .shows("Remove filter: PUID is fmt/4");
    window.click("Overview").click("Not identified").lists(&["one.xyzzy", "two.xyzzy"]);
    window.click("Overview").click("1999, 1 file").lists(&["logo.gif"]);
    window.click("Overview").click("2.pdf").shows("Why this format");
    assert!(window.rows().contains(&"10.pdf".to_owned()));
}

#[test]
fn the_table_unfolds_sorts_searches_and_copies_from_the_keyboard() {
    let mut window = Window::scanned();
    window.lists(&TOP).click("minutes").press(Modifiers::NONE, Key::ArrowRight);
    assert_eq!(window.rows()[1..4], ["minutes", "2.pdf", "10.pdf"]);
    window
        .press(Modifiers::NONE, Key::ArrowDown)
        .press(Modifiers::SHIFT, Key::ArrowDown)
        .shows("2 selected");
    window.harness.event(egui::Event::Copy);
    let mut copied = String::new();
    window.until(|window| {
        copied.extend(
            window
                .harness
                .output()
                .platform_output
                .commands
                .iter()
                .map(|command| format!("{command:?}")),
        );
        !copied.is_empty()
    });
    assert!(
        copied.contains("\\n2.pdf\\tAcrobat")
            && copied.contains("\\n10.pdf\\t")
            && !copied.contains("logo"),
        "{copied}"
    );

    window.click("Close the details").click("Expand all");
    assert_eq!(window.rows().len(), 11);
    window.click("Collapse all").lists(&TOP).fill("Search", "INNER").lists(&[
        "papers",
        "scans.zip",
        "inner.gif",
    ]);
    window
        .fill("Search", "no such")
        .shows("No files match")
        .click("Unidentified")
        .lists(&["one.xyzzy", "two.xyzzy"]);
    window.click("Files").click("List");
    window
        .click("Columns")
        .click("MIME type")
        .click("Format")
        .click("Folder")
        .press(Modifiers::NONE, Key::Escape)
        .shows("papers/scans.zip");
    window.click("Sort by Size").click("Sort by Size");
    assert_eq!(window.rows()[..2], ["scans.zip", "wrong.txt"]);
}

#[test]
fn filters_are_chips_that_combine_and_can_be_saved() {
    let mut window = Window::scanned();
    window.click("Add filter").fill("Value", "logo").click("Apply").lists(&["papers", "logo.gif"]);
    window
        .click("Add filter")
        .click("Field")
        .click("Size")
        .fill("Value", "lots")
        .shows("is not a size")
        .fill("Value", "100")
        .click("Apply")
        .shows("No files match");
    window
        .click("All or any")
        .click("Match any")
        .lists(&["papers", "logo.gif", "scans.zip"])
        .shows("Files, 2");
    window.click("Saved filters").fill("Name of the filter", "Mine").click("Save");
    window
        .click("Remove filter: Size is more than 100 B")
        .click("Remove filter: Name contains logo")
        .lists(&TOP)
        .restart();
    window.click("papers").click("Saved filters").click("Mine").shows("2 Files");
}

#[test]
fn formats_are_counted_and_a_policy_flags_them() {
    let mut window = Window::scanned();
    window
        .click("Formats")
        .shows("Acrobat PDF 1.4 - Portable Document Format, 1.4, fmt/18, application/pdf, 3, 67 B");
    window.shows("x-fmt/42, 1, 1, 0 B");
    window
        .click("Graphics Interchange Format")
        .click("Flag")
        .shows("Flagged")
        .click("Outside policy")
        .lists(&["inner.gif", "logo.gif"]);
    window.write("policy.csv", "\u{FEFF}PUID;Status\r\nx-fmt/263;flagged\r\n".as_bytes());
    window
        .click("Format policy…")
        .click("Load from a CSV…")
        .give_path("policy.csv")
        .shows("Remove x-fmt/263")
        .click("Done")
        .lists(&["scans.zip"]);
}

#[test]
fn each_kind_of_problem_has_its_list_and_unreadable_files_are_retried() {
    let mut window = Window::scanned();
    window.click("Needs attention").shows("None found: extension only, several formats");
    window.click("Extension mismatch").lists(&["wrong.txt"]).click("Empty").lists(&["empty.doc"]);
    window
        .click("Unidentified")
        .click(".xyzzy, starting 01 02 03 04  “....”, 2 files")
        .lists(&["one.xyzzy", "two.xyzzy"]);

    window.write("late.pdf", PDF);
    window.click("Add files").give_path("late.pdf");
    std::fs::remove_file(window.path("late.pdf")).unwrap();
    window.click("Start").shows("Incomplete: 1 item").click("Unreadable").lists(&["late.pdf"]);
    window
        .shows("late.pdf, Not found, No such file")
        .click("Retry")
        .shows("tried again")
        .write("late.pdf", PDF);
    window.click("Retry").shows("Complete").shows("No files match");
}

#[test]
fn one_button_finds_duplicates_with_members_among_them() {
    let mut window = Window::scanned_without_checksums();
    window.click("Duplicates").shows("No checksums yet").click("Compute checksums");
    window.shows("2 groups of identical files, with 2 files to spare (33 B). Leaving archives as they are, 22 B could");
    window.click("Export").save_as("copies.csv").shows("Exported 4 rows");
    let second = window.rows()[1].clone();
    window
        .click(&second)
        .press(Modifiers::NONE, Key::ArrowRight)
        .shows("inner.gif, papers/scans.zip")
        .click("1 other copy")
        .lists(&["inner.gif", "logo.gif"]);
}

#[test]
fn details_give_the_evidence_and_the_bytes_or_say_what_became_of_them() {
    let mut window = Window::scanned();
    window
        .click("List")
        .click("inner.gif")
        .shows("matched bytes 0–5, 10")
        .click("Bytes")
        .shows("Bytes from 0: 47 49 46 38 39 61")
        .shows("fmt/4 in PRONOM");
    window
        .click("wrong.txt")
        .shows("not one that this format uses")
        .click("one.xyzzy")
        .shows("No signature comes near");
    std::fs::File::options()
        .write(true)
        .open(window.path("papers/logo.gif"))
        .unwrap()
        .set_len(40 << 30)
        .unwrap();
    window
        .click("logo.gif")
        .shows("has changed since it was scanned")
        .fill("Go to offset", "30000000008")
        .press(Modifiers::NONE, Key::Enter)
        .shows("Bytes from 3000000000");
    std::fs::remove_file(window.path("papers/scans.zip")).unwrap();
    window.click("inner.gif").shows("scans.zip has gone");
}

#[test]
fn verifying_lists_what_became_of_the_files() {
    let mut window = Window::scanned();
    std::fs::rename(window.path("papers/logo.gif"), window.path("papers/minutes/logo.gif"))
        .unwrap();
    window.write("papers/wrong.txt", b"rewritten");
    window
        .click("Changes")
        .shows("only one run")
        .click("Verify the files")
        .lists(&["Changed", "Moved"])
        .click("Changed")
        .shows("the size differs")
        .shows("What was compared: SHA-256 checksum");
}

#[test]
fn a_mistyped_path_can_be_mended_and_enter_saves_whatever_the_format() {
    let mut window = Window::scanned();
    window.write("more/a.pdf", PDF);
    window.click("Add folder").give_path("mor").shows("No such file");
    window.harness.event(egui::Event::Text("e".into()));
    window.settle().press(Modifiers::NONE, Key::Enter).shows("The list of folders has changed");
    assert!(!window.has("No such file"));
    for name in ["all.xlsx", "all.jsonl"] {
        let path = window.path(name).display().to_string();
        window
            .click("Export")
            .fill("Save as", &path)
            .press(Modifiers::NONE, Key::Enter)
            .shows(&format!("to {path}"));
    }
}

#[test]
fn a_right_click_with_nothing_selected_opens_a_menu_that_can_be_read() {
    let mut window = Window::scanned();
    let pos = window.control("logo.gif").rect().left_center() + egui::vec2(170.0, 0.0);
    window.harness.event(egui::Event::PointerMoved(pos));
    for pressed in [true, false] {
        let button = egui::PointerButton::Secondary;
        let modifiers = Modifiers::NONE;
        window.harness.event(egui::Event::PointerButton { pos, button, pressed, modifiers });
    }
    let entry = window.settle().control("Copy path").rect();
    assert!(entry.width() > 4.0 * entry.height(), "{entry:?}");
}

#[test]
fn the_table_sorts_by_what_is_read_from_inside_files() {
    let mut window = Window::new();
    let gif = |width: u8| [&b"GIF89a"[..], &[width, 0, 1, 0, 0, 0, 0], b";"].concat();
    window.write("papers/a.gif", &gif(10));
    window.write("papers/b.gif", &gif(9));
    window.write("papers/c.pdf", &[b"%PDF-1.4", &[1; 2000][..]].concat());
    window.write("papers/d.pdf", &[b"%PDF-1.3", &[1; 2000][..]].concat());
    window.settle().state().tab_mut().setup.options.properties = true;
    window.scan("papers");
    window.state().preferences.columns = Some(vec!["Looks like".into(), "Width".into()]);
    window.click("List").click("Sort by Width").lists(&["c.pdf", "d.pdf", "b.gif", "a.gif"]);
    window.click("Sort by Looks like").lists(&["a.gif", "b.gif", "d.pdf", "c.pdf"]);
}

#[test]
fn the_search_finds_a_name_in_either_normal_form() {
    let mut window = Window::new();
    for name in ["1 B\u{FC}ro", "2 Bu\u{308}ro", "3 Buro"] {
        window.write(&format!("papers/{name}"), GIF);
    }
    window.scan("papers");
    for typed in ["b\u{FC}ro", "bu\u{308}ro"] {
        let rows = window.fill("Search", typed).rows();
        let found = ["1 ", "2 ", "3 "].map(|start| rows.iter().any(|row| row.starts_with(start)));
        assert_eq!(found, [true, true, false]);
    }
}
