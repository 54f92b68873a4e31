//! Deciding what to keep.

use super::*;

impl Window {
    pub(super) fn key(&mut self, key: Key) -> &mut Self {
        self.press(Modifiers::NONE, key)
    }

    pub(super) fn undo(&mut self) -> &mut Self {
        self.press(Modifiers::COMMAND, Key::Z)
    }

    /// The names of the excluded rows.
    pub(super) fn excluded(&mut self) -> Vec<String> {
        let snapshot = self.state().tab().results.snapshot.clone().unwrap();
        let excluded = snapshot.catalog.nodes().filter(|node| node.is_excluded());
        let mut names: Vec<_> = excluded.map(|node| node.name().to_owned()).collect();
        names.sort();
        names
    }
}

#[test]
fn keys_decide_and_undo_but_not_while_typing() {
    let mut window = Window::scanned_without_checksums();
    window.click("minutes").key(Key::X).shows("Marked 1 item as Exclude.");
    window.shows("2 excluded files have no checksum");
    window.key(Key::ArrowRight).click("2.pdf").shows("Exclude, inherited from minutes").key(Key::K);
    assert_eq!(window.excluded(), ["10.pdf", "minutes"]);
    assert_eq!(window.undo().excluded(), ["10.pdf", "2.pdf", "minutes"]);

    window.press(Modifiers::COMMAND, Key::F).key(Key::K).undo();
    assert_eq!(window.excluded().len(), 3);
    window.click("Overview").click("Exclude: 2 files").lists(&["2.pdf", "10.pdf"]);
    assert!(window.click("Undo").excluded().is_empty());
}

#[test]
fn lifting_a_restriction_is_said() {
    let mut window = Window::scanned();
    window.click("minutes").key(Key::R).key(Key::K).shows("2 files are no longer restricted");
    assert!(!window.undo().has("no longer restricted"));
    window.undo().shows("Undone, for 1 item. 2 files are no longer restricted");
}

#[test]
fn a_filtered_tree_marks_its_matches_and_not_their_folders() {
    let mut window = Window::scanned();
    window.press(Modifiers::COMMAND, Key::F);
    window.harness.event(egui::Event::Text("xyzzy".into()));
    window.settle().click("one.xyzzy").press(Modifiers::COMMAND, Key::A).key(Key::X);
    assert_eq!(window.excluded(), ["one.xyzzy", "two.xyzzy"]);

    window.undo().press(Modifiers::COMMAND, Key::M).click("Exclude").fill("Tags to add", "b; a");
    assert_eq!(window.click("Save").excluded(), ["one.xyzzy", "two.xyzzy"]);
    window.click("two.xyzzy").shows("a; b").key(Key::N).fill("Tags", "a;c").fill("Note", "<b>=1");
    window.click("Save").shows("a; c").shows("<b>=1");
}

#[test]
fn a_list_of_undecided_files_takes_one_key_for_each() {
    let mut window = Window::scanned();
    window.click("Overview").click("Undecided: 8 files").click("2.pdf").key(Key::X).key(Key::X);
    assert_eq!(window.excluded(), ["10.pdf", "2.pdf"]);
}

#[test]
fn one_copy_stays_and_the_marks_follow_the_collection() {
    let mut window = Window::scanned();
    window.click("Duplicates").click("Exclude all but one");
    assert_eq!(window.excluded(), ["10.pdf"]);
    assert!(!window.has("no copy among"));
    window.click("Files").click("minutes").key(Key::X).shows("2 excluded files have no copy among");
    window.click("Show the last copies").lists(&["2.pdf", "10.pdf"]).undo();

    std::fs::rename(window.path("papers"), window.path("moved")).unwrap();
    window.click("Profile").click("The collection has moved…").give_path("moved");
    window.shows("8 were found there").click("Scan again");
    assert_eq!(window.state().tab().results.snapshot.as_ref().unwrap().runs.len(), 2);
    assert_eq!(window.excluded(), ["10.pdf"]);
}

#[test]
fn undo_leaves_what_another_program_has_added() {
    use crate::profile::{MarkEdit, MarkWriter, Reach};
    let mut window = Window::scanned();
    window.click("minutes").key(Key::X);
    let snapshot = window.state().tab().results.snapshot.clone().unwrap();
    let folder = snapshot.catalog.nodes().find(|node| node.name() == "minutes").unwrap().id;
    let edits = [MarkEdit::SetNote("theirs".into())];
    let other = MarkWriter::open(&snapshot.path).unwrap();
    other.edit(&snapshot.catalog, &[folder], &edits, Reach::ByName).unwrap();
    drop(other);
    assert!(window.undo().excluded().is_empty());
    window.shows("theirs");
}

#[test]
fn a_file_that_has_changed_since_its_mark_asks_for_another_look() {
    let mut window = Window::new();
    window.write("gift/a.txt", b"old");
    window.scan("gift");
    window.click("a.txt").key(Key::R);
    window.write("gift/a.txt", b"rewritten");
    window.click("Scan again").click("Files").click("a.txt");
    window.shows("not the same as what was marked");
    assert!(!window.key(Key::K).has("not the same as what was marked"));
}
