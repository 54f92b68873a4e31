//! Drives the window as a user would, by the names that a screen reader hears, and checks what it shows.

mod bags;
mod browsing;
mod describing;
mod duplicates;
mod layers;
mod marks;
mod profiles;
mod settings;
mod signatures;
mod size_map;
mod thumbnails;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{self, Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::app::App;
use super::effects::Chooser;
use super::state::WindowState;
use crate::settings::Home;

const PDF: &[u8] = b"%PDF-1.4 minutes %%EOF";
const GIF: &[u8] = b"GIF89a....;";

struct Window {
    harness: Harness<'static, App>,
    folder: tempfile::TempDir,
}

fn name_of(node: &Node) -> String {
    let node = node.accesskit_node();
    if node.role() == Role::Label { node.value() } else { node.label() }.unwrap_or_default()
}

impl Window {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { harness: Self::open(folder.path()), folder }
    }

    /// At the smallest size that is promised. The harness also fails on any control that has no name.
    fn open(folder: &Path) -> Harness<'static, App> {
        let home = Home::at(&folder.join("home"));
        // No test may reach the real service, whatever it clicks.
        home.change_preferences(|preferences| {
            if !preferences.update_url.contains("127.0.0.1") {
                preferences.update_url = "http://127.0.0.1:9".into();
            }
        })
        .unwrap();
        Harness::builder()
            .with_size([1024.0, 700.0])
            .with_accessibility_check(true)
            .build_eframe(|creation| App::new(&creation.egui_ctx, home, Chooser::Typed))
    }

    fn restart(&mut self) {
        self.settle();
        self.harness = Self::open(self.folder.path());
        self.settle();
    }

    /// A folder with something for every view, scanned.
    fn scanned() -> Self {
        let mut window = Self::with_papers();
        window.scan("papers");
        window
    }

    fn scanned_without_checksums() -> Self {
        let mut window = Self::with_papers();
        window.scan_without_checksums("papers");
        window
    }

    fn with_papers() -> Self {
        let window = Self::new();
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file("inner.gif", zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(GIF).unwrap();
        let zip = zip.finish().unwrap().into_inner();
        let files: [(&str, &[u8]); 8] = [
            ("minutes/2.pdf", PDF),
            ("minutes/10.pdf", PDF),
            ("logo.gif", GIF),
            ("wrong.txt", b"%PDF-1.4 a letter %%EOF"),
            ("empty.doc", b""),
            ("scans.zip", &zip),
            ("one.xyzzy", b"\x01\x02\x03\x04 one"),
            ("two.xyzzy", b"\x01\x02\x03\x04 another"),
        ];
        files.iter().for_each(|(name, bytes)| window.write(&format!("papers/{name}"), bytes));
        std::fs::File::options()
            .write(true)
            .open(window.path("papers/logo.gif"))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH + Duration::from_secs(930_000_000))
            .unwrap();
        window
    }

    fn state(&mut self) -> &mut WindowState {
        &mut self.harness.state_mut().controller.state
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn scan(&mut self, folder: &str) {
        self.click("Add folder").give_path(folder).click("Start");
    }

    fn scan_without_checksums(&mut self, folder: &str) {
        self.click("Add folder").give_path(folder).click("Options").click("SHA-256");
        self.press(Modifiers::NONE, Key::Escape).click("Start");
    }

    /// Draws frames until `done`, which is sure to come. The limit only keeps a broken test from hanging.
    fn until(&mut self, mut done: impl FnMut(&Self) -> bool) -> &mut Self {
        let limit = Instant::now() + Duration::from_secs(200);
        self.harness.step();
        while !done(self) {
            assert!(Instant::now() < limit, "the window never settled: {:#?}", self.names());
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self
    }

    /// Waits until no work is under way, and a few frames have asked for no more.
    fn settle(&mut self) -> &mut Self {
        let (mut quiet, mut known) = (0, 0);
        self.until(|window| {
            // A quick job can begin and end between two looks.
            let jobs = &window.harness.state().controller.jobs;
            let before = std::mem::replace(
                &mut known,
                jobs.requested.load(std::sync::atomic::Ordering::SeqCst),
            );
            quiet = if jobs.is_idle() && known == before { quiet + 1 } else { 0 };
            quiet > 3
        })
    }

    fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.harness.query_all_by(|_| true)
    }

    fn names(&self) -> Vec<String> {
        self.nodes().map(|node| name_of(&node)).filter(|name| !name.is_empty()).collect()
    }

    /// The last control with this name, or with a name that starts with it and a comma. Dialogs come last.
    #[track_caller]
    fn control(&self, name: &str) -> Node<'_> {
        let controls = || self.nodes().filter(|node| node.accesskit_node().role() != Role::Label);
        let found = controls()
            .rfind(|node| name_of(node) == name)
            .or_else(|| controls().find(|node| name_of(node).starts_with(&format!("{name},"))));
        found.unwrap_or_else(|| panic!("there is no {name:?} among {:#?}", self.names()))
    }

    /// Clicks, and does not wait for what follows.
    #[track_caller]
    fn touch(&mut self, name: &str) -> &mut Self {
        if self.control(name).accesskit_node().role() != Role::Row {
            self.control(name).scroll_to_me();
            self.harness.run_steps(3);
        }
        // A row can be wider than the window, so it is clicked near its start.
        let rect = self.control(name).rect();
        let pos = egui::pos2(rect.center().x.min(rect.left() + 170.0), rect.center().y);
        assert!(self.harness.ctx.content_rect().contains(pos), "{name:?} is outside the window");
        self.click_at(pos)
    }

    fn click_at(&mut self, pos: egui::Pos2) -> &mut Self {
        self.harness.event(egui::Event::PointerMoved(pos));
        for pressed in [true, false] {
            self.harness.event(egui::Event::PointerButton {
                pos,
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.harness.step();
        self
    }

    #[track_caller]
    fn click(&mut self, name: &str) -> &mut Self {
        self.touch(name).settle()
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle()
    }

    /// Replaces what is in a field.
    #[track_caller]
    fn fill(&mut self, name: &str, text: &str) -> &mut Self {
        self.control(name).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.key_press(Key::Backspace);
        self.harness.event(egui::Event::Text(text.into()));
        self.settle()
    }

    fn give_path(&mut self, name: &str) -> &mut Self {
        let path = self.path(name).display().to_string();
        self.fill("Path", &path).click("OK")
    }

    fn save_as(&mut self, name: &str) -> &mut Self {
        let path = self.path(name).display().to_string();
        self.fill("Save as", &path).click("Save")
    }

    fn has(&self, text: &str) -> bool {
        self.names().iter().any(|name| name.contains(text))
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.has(text), "{text:?} is not among {:#?}", self.names());
        self
    }

    /// The first cell of each row on show.
    fn rows(&self) -> Vec<String> {
        let rows = self.nodes().filter(|node| node.accesskit_node().role() == Role::Row);
        rows.map(|row| name_of(&row).split(", ").next().unwrap().to_owned()).collect()
    }

    #[track_caller]
    fn lists(&mut self, rows: &[&str]) -> &mut Self {
        assert_eq!(self.rows(), rows);
        self
    }
}
