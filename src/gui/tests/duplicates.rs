//! Whole folders among the duplicates.

use super::*;

impl Window {
    /// Writes the same three files, one of them in a subfolder, to each folder.
    fn with_copies(folders: &[&str]) -> Self {
        let window = Self::new();
        for folder in folders {
            window.write(&format!("c/{folder}/a.pdf"), PDF);
            window.write(&format!("c/{folder}/empty"), b"");
            window.write(&format!("c/{folder}/art/b.gif"), GIF);
        }
        window
    }

    fn find_duplicates(&mut self) -> &mut Self {
        self.scan("c");
        self.click("Duplicates")
    }
}

#[test]
fn a_copied_folder_is_one_line_and_one_mark() {
    let mut window = Window::with_copies(&["work", "old/work - Copy"]);
    window.find_duplicates().shows("1 group of identical folders");
    window.lists(&["work (3 files)"]).shows("work (3 files), c, 2, 33 B, 33 B");
    window.click("Exclude all but one").shows("Marked 1 item as Exclude.");
    assert_eq!(window.excluded(), ["a.pdf", "art", "b.gif", "empty", "work - Copy"]);
    assert!(!window.has("no copy among"));
    window.click("Exclude all but one").shows("There was nothing to mark.");
}

#[test]
fn further_copies_have_their_own_lines_and_the_folder_that_stays_is_whole() {
    let mut window = Window::with_copies(&["first copy", "second copy"]);
    window.write("c/a.pdf", PDF);
    window.write("c/x/b.gif", GIF);
    window.find_duplicates().shows("2 groups of identical folders");
    window.lists(&["first copy (3 files)", "x (1 file)", "a.pdf"]);
    window.click("Exclude all but one").shows("Marked 3 items as Exclude.");
    let snapshot = window.state().tab().results.snapshot.clone().unwrap();
    for node in snapshot.catalog.nodes().skip(1) {
        let stays = node.lineage().any(|above| above.name() == "first copy");
        assert_eq!(node.is_excluded(), !stays, "{}", node.address().path());
    }
}

#[test]
fn a_folder_does_not_go_for_a_copy_that_lacks_something() {
    let mut window = Window::with_copies(&["a", "longer"]);
    window.find_duplicates().click("Files").click("a").key(Key::ArrowRight);
    window.click("a.pdf").key(Key::X).click("Duplicates").click("Exclude all but one");
    assert_eq!(window.excluded(), ["a.pdf", "art", "b.gif"]);
    assert!(!window.has("no copy among"));
}

#[test]
fn folders_that_differ_in_a_name_or_an_empty_folder_are_not_identical() {
    let mut window = Window::with_copies(&["a", "b", "c"]);
    std::fs::rename(window.path("c/b/a.pdf"), window.path("c/b/z.pdf")).unwrap();
    std::fs::create_dir(window.path("c/c/more")).unwrap();
    window.find_duplicates().shows("1 group of identical folders").shows("art (1 file), c/a, 3,");
}

#[test]
fn folders_with_a_file_that_has_no_checksum_are_not_identical() {
    let mut window = Window::with_copies(&["a", "b"]);
    window.scan_without_checksums("c");
    for folder in ["a", "b"] {
        std::fs::remove_file(window.path(&format!("c/{folder}/a.pdf"))).unwrap();
    }
    window.click("Duplicates").click("Compute checksums").lists(&["art (1 file)"]);
}

#[test]
fn folders_are_not_compared_if_the_scan_left_files_out() {
    let mut window = Window::with_copies(&["a", "b"]);
    window.click("Add folder").give_path("c");
    let only = crate::profile::filter::Filter::parse(&["file_ext = pdf".to_owned()], false);
    window.state().tab_mut().setup.options.only = only.unwrap();
    window.click("Start").click("Duplicates").lists(&["a.pdf"]);
    window.shows("Whole folders are not compared, because the scan's filter left out files.");
}
