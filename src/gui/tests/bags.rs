//! Packaging a profile, and scanning a bag.

use super::*;

impl Window {
    fn package_in(&mut self, name: &str) -> &mut Self {
        let folder = self.path(name).display().to_string();
        self.fill("Bag folder", &folder).click("Make the bag")
    }
}

#[test]
fn a_bag_is_refused_stopped_resumed_and_then_checked_by_its_scan() {
    let mut window = Window::new();
    window.write("gift/a.txt", b"one");
    window.write("gift/b.txt", b"two");
    window.scan("gift");
    window.click("Package").fill("Identifier", "2026/14").package_in("gift/inside");
    window.shows("the bag would overlap");

    let date = window.path("gift/b.txt").metadata().unwrap().modified().unwrap();
    window.write("gift/b.txt", b"three");
    window.package_in("bag").shows("its size has changed since the scan");
    window.write("gift/b.txt", b"two");
    let file = std::fs::File::options().write(true).open(window.path("gift/b.txt"));
    file.unwrap().set_modified(date).unwrap();
    window.click("Resume the bag").shows("Packaged 2 files");
    assert!(window.read("bag/bag-info.txt").starts_with("External-Identifier: 2026/14\n"));

    window.press(Modifiers::COMMAND, Key::N).scan("bag");
    window.click("Overview").shows("The bag is valid (BagIt 1.0)");
    window.write("bag/data/gift/a.txt", b"BAD");
    window.click("Check the files now").shows("The bag is not valid").shows("data/gift/a.txt");
    window.click("Save the result…").save_as("result.csv");
    assert!(window.read("result.csv").contains("\"Changed\""));
    window.click("Scan again").shows("1 changed").shows("when they were scanned");
}

#[test]
fn the_dialog_lists_each_conflict_and_settles_it() {
    let mut window = Window::new();
    for name in ["secret.txt", "twin.txt", "triplet.txt"] {
        window.write(&format!("gift/{name}"), b"diagnosis");
    }
    window.write("gift/open.txt", b"open");
    window.scan("gift");
    window.click("secret.txt").key(Key::R).click("Package");
    window.shows("Copies of restricted files (2)").shows("1 file (4 B)");
    window.shows("It has the same content as the restricted gift/secret.txt");
    window.click("Clear for the bag: gift/twin.txt").shows("Copies of restricted files (1)");
    window.click("Withhold all copies of restricted files").shows("2 files (13 B)");
    window.package_in("bag").shows("Packaged 2 files");
    assert!(window.path("bag/data/gift/twin.txt").exists());
    assert!(!window.path("bag/data/gift/triplet.txt").exists());
}
