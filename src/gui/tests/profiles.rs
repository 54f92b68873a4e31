//! From an empty window to files on disk, and back the next day.

use super::*;

#[test]
fn from_an_empty_window_to_an_exported_csv_and_back_tomorrow() {
    let mut window = Window::new();
    window.write("papers/minutes.pdf", PDF);
    window.settle().shows("Drop a folder here").shows("The newest here is PRONOM V109");
    window
        .click("Choose a folder")
        .shows("no file dialog")
        .give_path("missing")
        .shows("missing: No such file");
    window.click("Choose a folder").give_path("papers").shows("Ready to scan");
    window
        .click("Signature version")
        .shows("more than a year old")
        .press(Modifiers::NONE, Key::Escape);
    window.click("Start");
    window
        .shows("minutes.pdf, Acrobat PDF 1.4 - Portable Document Format, fmt/18, 22 B")
        .shows("Complete");
    window.click("Export").save_as("out.csv").shows("Exported 2 rows");
    assert!(
        window.read("out.csv").contains("\"SHA256_HASH\"")
            && window.read("out.csv").contains("\"fmt/18\"")
    );
    window
        .click("Export")
        .save_as("out.csv")
        .shows("A file of that name exists")
        .click("Replace")
        .shows("Exported 2 rows");

    window
        .press(Modifiers::COMMAND, Key::S)
        .give_path("Smith papers")
        .shows("Profile Smith papers");
    assert!(
        window.path("Smith papers.stocktake").exists()
            && !window.path("home/profiles/papers.stocktake").exists()
    );
    window.restart();
    window.click("Smith papers").shows("1 Files").shows("100% Identified");
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("a folder has no bytes".into())
    }
}

#[test]
fn folders_are_dropped_pasted_and_removed_and_only_what_is_new_is_scanned() {
    let mut window = Window::new();
    ["a/1.pdf", "b c/2.pdf", "d/3.pdf"].iter().for_each(|name| window.write(name, PDF));
    let dropped = std::sync::Arc::new(Dropped(window.path("a")));
    window.harness.input_mut().dropped_files.push(dropped);
    let pasted = format!("\"{}\"\n", window.path("d").display());
    window.settle().harness.event(egui::Event::Paste(pasted));
    window.settle().click("Remove d").click("Start scanning").lists(&["a", "1.pdf"]);
    window.harness.event(egui::Event::Paste(format!("file://{}", window.path("b%20c").display())));
    window
        .settle()
        .shows("The list of folders has changed")
        .click("Start")
        .lists(&["a", "1.pdf", "b c", "2.pdf"])
        .shows("Run 1 ");
}

#[test]
fn a_scan_is_browsed_paused_stopped_and_resumed_while_another_tab_is_used() {
    let mut window = Window::scanned();
    (0..60).for_each(|number| window.write(&format!("slow/{number}.pdf"), PDF));
    window.press(Modifiers::COMMAND, Key::N).click("Add folder").give_path("slow");
    window.state().tab_mut().setup.throttle_ms = 1000;
    window.state().preferences.jobs = Some(1);
    window.touch("Start").until(|window| window.rows().len() > 1).shows("Scanning · ");
    window
        .touch("Pause")
        .until(|window| window.has("Paused · "))
        .touch("Profile papers")
        .until(|window| window.has("logo.gif"));
    window
        .touch("Profile slow")
        .until(|window| window.has("Continue"))
        .click("Stop")
        .shows("stopped before its end");
    window.state().tab_mut().setup.throttle_ms = 0;
    window.click("Resume").shows("Files, 60").shows("Complete");
    window.click("Export").click("papers").save_as("both.csv").shows("Exported 72 rows");
}

#[test]
fn reports_and_workbooks_follow_the_filter() {
    let mut window = Window::scanned();
    window
        .fill("Search", "fmt/18")
        .click("Report")
        .shows("Only where Name or format contains fmt/18")
        .save_as("r.txt");
    assert!(window.read("r.txt").contains("\nFiles\t3\n"));
    window.click("Export").click("Excel workbook").save_as("out.xlsx").shows("Exported 3 rows");
    window.click("Export").save_as("nowhere/out.csv").shows("its folder does not exist");
}

#[test]
fn a_detected_encoding_is_shown_and_can_be_changed() {
    let mut window = Window::new();
    let csv = "FILE_PATH,SIZE\n/Протокол заседания.pdf,5\n";
    window.write("old.csv", &encoding_rs::WINDOWS_1251.encode(csv).0);
    window.click("File").click("Import a DROID CSV…").give_path("old.csv");
    window.shows("/Протокол заседания.pdf");
    window.click("Encoding").click("Western European (windows-1252)").shows("/Ïðîòîêîë");
    window.click("Import").shows("Imported 1 row");
    window.click("Files").shows("Ïðîòîêîë");
}

#[test]
fn droids_csv_is_imported_and_its_profile_is_offered_for_scanning() {
    let mut window = Window::new();
    window.write(
        "old.csv",
        b"FILE_PATH,TYPE,SIZE,LAST_MODIFIED,METHOD,PUID,FORMAT_NAME\n/x/a.pdf,File,5,01/02/2014,Signature,fmt/18,PDF\n",
    );
    window
        .click("File")
        .click("Import a DROID CSV…")
        .give_path("old.csv")
        .click("Day first")
        .shows("Imported 1 row");
    window
        .click("Files")
        .shows("a.pdf, PDF, fmt/18, 5 B, 2014-02-01")
        .click("a.pdf")
        .shows("has gone since it was scanned");

    window.write("papers/a.pdf", PDF);
    let mut droid = zip::ZipWriter::new(std::fs::File::create(window.path("old.droid")).unwrap());
    droid.start_file("profile.xml", zip::write::SimpleFileOptions::default()).unwrap();
    write!(
        droid,
        "<Profile><Resources><Dir><Path>{}</Path></Dir></Resources></Profile>",
        window.path("papers").display()
    )
    .unwrap();
    droid.finish().unwrap();
    window
        .press(Modifiers::COMMAND, Key::O)
        .give_path("old.droid")
        .click("Use these folders")
        .click("Start")
        .lists(&["papers", "a.pdf"]);
    window
        .press(Modifiers::COMMAND, Key::O)
        .give_path("old.csv")
        .shows("this is not a Stocktake profile");
}

#[test]
fn preferences_are_kept_and_help_is_at_hand() {
    let mut window = Window::new();
    window.press(Modifiers::COMMAND, Key::Comma).click("Dark").click("Done").restart();
    assert_eq!(window.harness.ctx.theme(), egui::Theme::Dark);
    window
        .press(Modifiers::NONE, Key::F1)
        .shows("A profile saves itself")
        .click("Keyboard")
        .shows("Start scan")
        .press(Modifiers::NONE, Key::Escape);
    window.click("Help").click("About Stocktake").shows("Open Government Licence");
}

#[test]
fn no_view_is_cut_off_in_a_small_window_and_an_idle_one_does_not_repaint() {
    let mut window = Window::scanned();
    for scale in [1.0, 2.0] {
        window.harness.set_pixels_per_point(scale);
        for key in
            [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8]
        {
            window.press(Modifiers::COMMAND, key).harness.run();
            assert!(!window.harness.ctx.has_requested_repaint(), "{key:?}");
            // The file table scrolls sideways. Nothing else may pass the window's edge.
            let fixed = window.nodes().filter(|node| {
                !name_of(node).is_empty()
                    && node.accesskit_node().role() != Role::Row
                    && !name_of(node).starts_with("Sort by")
            });
            let beyond: Vec<_> = fixed
                .filter(|node| {
                    node.accesskit_node().bounding_box().is_some() && node.rect().right() > 1024.5
                })
                .map(|node| name_of(&node))
                .collect();
            assert_eq!(beyond, [""; 0], "{key:?}");
        }
    }
}

#[test]
fn an_incomplete_run_warns_lists_what_is_missing_and_is_mended_by_retry() {
    let mut window = Window::new();
    window.write("papers/a.pdf", PDF);
    window.write("share/b.pdf", PDF);
    window.click("Add folder").give_path("papers").click("Add folder").give_path("share");
    std::fs::rename(window.path("share"), window.path("away")).unwrap();
    window.click("Start").shows("Incomplete: 1 item could not be read in full.");
    window.click("Show what is missing").lists(&["share"]);

    window.click("Overview").click("Export").click("Checksum manifest").save_as("part.sha256");
    window.shows("the manifest would be partial");
    assert!(!window.path("part.sha256").exists());
    window.click("Export").click("Checksum manifest");
    window.click("Write a partial manifest").save_as("part.sha256");
    assert_eq!(window.read("part.sha256").lines().count(), 1);

    std::fs::rename(window.path("away"), window.path("share")).unwrap();
    window.click("Retry").shows("Complete: everything was read.");
    assert!(!window.has("Incomplete"));
}

#[test]
fn quitting_waits_for_work_unless_told_not_to() {
    let is_sent = |window: &Window, command| {
        window.harness.output().viewport_output[&egui::ViewportId::ROOT].commands.contains(&command)
    };
    for is_patient in [true, false] {
        let mut window = Window::new();
        window.settle().state().busy.push("Writing out.csv…".into());
        let viewport = window.harness.input_mut().viewports.entry(egui::ViewportId::ROOT);
        viewport.or_default().events.push(egui::ViewportEvent::Close);
        window.harness.step();
        assert!(is_sent(&window, egui::ViewportCommand::CancelClose));
        window.settle().shows("Stocktake will quit when this ends");
        if is_patient {
            window.state().busy.clear();
            window.harness.step();
        } else {
            window.touch("Quit now");
        }
        assert!(is_sent(&window, egui::ViewportCommand::Close), "{is_patient}");
    }
}
