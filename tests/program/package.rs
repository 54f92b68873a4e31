//! `package` copies what is kept into a bag, and nothing else.

use crate::support::*;

const DATE: &str = "2011-03-25T12:00:05Z";
const NOTE: &str = "=1+1 <b>&\u{1}\nsecond line";

fn collection() -> Desk {
    let desk = Desk::new();
    desk.write("d/a.txt", "one").write("d/sub/b.txt", "two").write("d/sub/c.pdf", PDF);
    desk.write("d/z.zip", zip(&[("in.gif", GIF), ("other.gif", GIF)]));
    desk.make_folder("d/hollow").set_modified("d", DATE);
    desk
}

fn scan(desk: &Desk, flags: &[&str]) {
    desk.ok(&[&["scan", "d", "--profile", "p.stocktake"], flags].concat());
}

fn scanned() -> Desk {
    let desk = collection();
    scan(&desk, &["--hash", "md5"]);
    desk
}

fn mark(desk: &Desk, path: &str, decision: &str) {
    desk.ok(&["mark", "p.stocktake", path, "--decision", decision, "--note", NOTE]);
}

/// Returns what was said, once the bag has been verified.
#[track_caller]
fn package(desk: &Desk, folder: &str, flags: &[&str]) -> String {
    let ran = desk.run(&[&["package", "p.stocktake", "-o", folder], flags].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    desk.ok(&["verify", folder, "--exit-code"]);
    ran.err
}

#[track_caller]
fn refuses(desk: &Desk, message: &str) {
    desk.fails(1, &["package", "p.stocktake", "-o", "bag"], message);
    assert!(!desk.path("bag/bagit.txt").exists());
}

fn table(desk: &Desk, path: &str) -> Table {
    Table::parse(desk.read(path).trim_start_matches('\u{FEFF}'))
}

#[test]
fn a_bag_has_the_files_their_dates_and_its_documents() {
    let desk = scanned();
    let said = package(&desk, "bag", &["--info", "Contact-Name: A\nPayload-Oxum: 1.1"]);
    assert!(said.contains("Packaged 4 files") && said.contains("MD5 checksum"), "{said}");
    assert_eq!(desk.names_in("bag/data/d"), ["a.txt", "hollow", "sub", "z.zip"]);
    for path in ["d/sub/b.txt", "d/sub"] {
        let date = |path: &str| desk.path(path).metadata().unwrap().modified().unwrap();
        assert_eq!(date(&format!("bag/data/{path}")), date(path));
    }
    assert!(desk.read("bag/bag-info.txt").starts_with("Contact-Name: A\n  Payload-Oxum: 1.1\n"));
    assert_eq!(table(&desk, "bag/metadata/droid.csv").cells("c.pdf", "PUID"), "fmt/18");
    assert!(desk.read("bag/metadata/premis.xml").contains(">fmt/18</formatRegistryKey>"));
    assert!(desk.read("bag/tagmanifest-sha256.txt").contains("metadata/collection-report.html"));

    package(&desk, "transfer", &["--layout", "archivematica"]);
    assert_eq!(desk.names_in("transfer/data/metadata"), ["premis.xml", "submissionDocumentation"]);
    let args =
        ["package", "p.stocktake", "-o", "x", "--layout", "archivematica", "--info", "A b: c"];
    desk.fails(2, &args, "Archivematica cannot take the label");
}

#[test]
fn decisions_are_obeyed_and_logged() {
    let desk = scanned();
    mark(&desk, "d/sub", "exclude");
    mark(&desk, "d/sub/c.pdf", "keep");
    mark(&desk, "d/z.zip!/in.gif", "restrict");
    mark(&desk, "d/z.zip!/other.gif", "exclude");
    assert!(package(&desk, "bag", &[]).contains("bag-left-out.csv"));
    assert_eq!(desk.names_in("bag/data/d"), ["a.txt", "hollow", "sub"]);
    assert_eq!(desk.names_in("bag/data/d/sub"), ["c.pdf"]);
    let counts = table(&desk, "bag/metadata/left-out.csv");
    assert_eq!(counts.column("REASON"), ["excluded", "holding a withheld member"]);
    assert_eq!(counts.column("FILES"), ["1", "1"]);
    let log = table(&desk, "bag-left-out.csv");
    assert_eq!(log.column("NAME"), ["b.txt", "z.zip", "in.gif", "other.gif"]);
    assert_eq!(log.cells("in.gif", "OUTCOME REASON"), "Left out|restricted");
    log.assert_has("b.txt", "NOTE", "'=1+1 <b>&");
    for document in desk.names_in("bag/metadata") {
        let text = desk.read(&format!("bag/metadata/{document}"));
        for word in ["b.txt", "in.gif", "second line", &desk.uri_path("")] {
            assert!(!text.contains(word), "{document} has {word}");
        }
    }

    // The excluded member still cannot travel in its ZIP.
    desk.fails(1, &["package", "p.stocktake", "-o", "all", "--include-restricted"], "--unpack");
    package(&desk, "all", &["--include-restricted", "--unpack"]);
    assert_eq!(desk.names_in("all/data/d/z.zip"), ["in.gif"]);
    let restricted = table(&desk, "all/metadata/restricted.csv");
    assert_eq!(restricted.cells("in.gif", "BAG_PATH"), "data/d/z.zip/in.gif");
    assert!(!desk.read("all/metadata/restricted.csv").contains("second line"));
}

#[test]
fn a_change_since_the_scan_stops_it_and_it_resumes() {
    let desk = scanned();
    desk.write("d/sub/b.txt", "BAD").set_modified("d/sub/b.txt", DATE);
    desk.fails(
        1,
        &["package", "p.stocktake", "-o", "bag", "-j", "1"],
        "b.txt: its checksum has changed",
    );
    desk.expect(4, &["verify", "bag", "--exit-code"]);
    assert!(desk.names_in("bag/data/d/sub").is_empty());

    // A kill leaves a part of a file, which must not be taken for the whole.
    desk.write("d/sub/b.txt", "two").set_modified("d", DATE).write("bag/data/d/sub/c.pdf", "%PDF");
    let said = package(&desk, "bag", &[]);
    assert!(said.contains("1 file had been copied before"), "{said}");
    assert!(!desk.path("bag/UNFINISHED-BAG.txt").exists());
}

#[test]
fn without_checksums_it_says_so_and_still_distrusts_a_damaged_copy() {
    let desk = collection();
    scan(&desk, &[]);
    desk.set_modified("d/z.zip", "2020-01-01T00:00:00Z");
    desk.fails(1, &["package", "p.stocktake", "-o", "bag", "-j", "1"], "its date has changed");
    desk.write("bag/data/d/a.txt", "BAD").set_modified("bag/data", DATE).set_modified("d", DATE);
    let said = package(&desk, "bag", &[]);
    assert!(said.contains("by size and date only") && said.contains("2 files had been"), "{said}");
    assert_eq!(desk.read("bag/data/d/a.txt"), "one");
    assert!(!desk.read("bag/metadata/premis.xml").contains("fixity check"));
}

#[test]
fn a_file_that_was_restricted_after_it_was_copied_stays_out_of_a_finished_bag() {
    let desk = scanned();
    desk.write("d/z.zip", "changed");
    desk.fails(1, &["package", "p.stocktake", "-o", "bag", "-j", "1"], "its size has changed");
    mark(&desk, "d/z.zip", "exclude");
    mark(&desk, "d/a.txt", "restrict");
    desk.write("bag/data/d/mine.txt", "mine");
    refuses(&desk, "holds data/d/mine.txt, which should not be in it now");
    desk.remove("bag/data/d/mine.txt");
    package(&desk, "bag", &[]);
    assert_eq!(desk.names_in("bag/data/d"), ["hollow", "sub"]);
}

#[test]
fn a_restricted_member_stays_out_when_a_later_run_leaves_its_archive_closed() {
    let desk = collection();
    desk.write("d/outer.zip", zip(&[("inner.zip", &zip(&[("deep.gif", GIF)]))]));
    scan(&desk, &[]);
    mark(&desk, "d/z.zip!/in.gif", "restrict");
    mark(&desk, "d/outer.zip!/inner.zip!/deep.gif", "restrict");
    for (bag, flag) in [("closed", "--no-archives"), ("shallow", "--max-depth=1")] {
        desk.run(&["scan", "d", "--profile", "p.stocktake", flag]);
        desk.fails(1, &["package", "p.stocktake", "-o", bag], "must be settled");
        package(&desk, bag, &["--withhold-copies", "--withhold-archives"]);
        assert_eq!(desk.names_in(&format!("{bag}/data/d")), ["a.txt", "hollow", "sub"]);
    }
    scan(&desk, &["--no-archives"]);
    package(&desk, "all", &["--include-restricted"]);
    assert_eq!(table(&desk, "all/metadata/restricted.csv").column("NAME").len(), 2);
}

#[test]
fn a_restriction_that_has_lost_its_file_is_named() {
    let desk = scanned();
    mark(&desk, "d/a.txt", "restrict");
    desk.remove("d/a.txt");
    scan(&desk, &[]);
    assert!(package(&desk, "bag", &[]).contains("1 mark has no file in this run"));
    let extents = desk.run(&["report", "p.stocktake", "--name", "extents", "-o", "e.csv"]);
    assert!(extents.err.contains("1 mark has no file in this run"), "{}", extents.err);
}

#[test]
fn an_excluded_file_whose_other_copy_is_restricted_is_named() {
    let desk = collection();
    desk.write("d/twin.txt", "two");
    scan(&desk, &["--hash", "md5"]);
    mark(&desk, "d/sub", "restrict");
    mark(&desk, "d/twin.txt", "exclude");
    let said = package(&desk, "without", &[]);
    assert!(said.contains("the kept copy is restricted") && said.contains("twin"), "{said}");
    assert!(!package(&desk, "all", &["--include-restricted"]).contains("twin"));
}

#[cfg(unix)]
#[test]
fn a_followed_link_brings_no_restricted_file_in_and_takes_no_bag() {
    let desk = collection();
    desk.write("elsewhere/e.txt", "five");
    std::os::unix::fs::symlink("sub", desk.path("d/shortcut")).unwrap();
    std::os::unix::fs::symlink("../elsewhere", desk.path("d/away")).unwrap();
    scan(&desk, &["--follow-links"]);
    desk.fails(2, &["package", "p.stocktake", "-o", "elsewhere/bag"], "would overlap");
    mark(&desk, "d/sub", "restrict");
    refuses(&desk, "has the same content as the restricted d/sub/b.txt");
    mark(&desk, "d/shortcut", "restrict");
    package(&desk, "bag", &[]);
}

#[test]
fn paths_that_a_manifest_reader_would_mistake_are_refused_or_named() {
    let desk = collection();
    desk.write("d/a%0Ab", "1").write("d/end\u{A0}", "2");
    scan(&desk, &[]);
    let args = ["package", "p.stocktake", "-o", "bag", "--bagit-version", "0.97"];
    desk.fails(1, &args, "Use version 1.0");
    assert!(package(&desk, "bag", &[]).contains("A path ends with white space"));
}

#[test]
fn gone_files_stop_it_and_new_ones_are_logged() {
    let desk = scanned();
    desk.rename("d/a.txt", "d/new.txt");
    refuses(&desk, "gone since the scan");
    assert!(!desk.path("bag").exists());
    mark(&desk, "d/a.txt", "exclude");
    assert!(package(&desk, "bag", &[]).contains("new.txt"));
    table(&desk, "bag-left-out.csv").assert_has("new.txt", "REASON", "not in the profile");
}

#[test]
fn excluded_files_that_have_changed_are_named() {
    let desk = scanned();
    mark(&desk, "d/a.txt", "exclude");
    mark(&desk, "d/sub", "exclude");
    assert!(!package(&desk, "same", &[]).contains("has changed"));
    desk.write("d/a.txt", "new work").set_modified("d/a.txt", DATE).write("d/sub/b.txt", "new");
    let said = package(&desk, "bag", &[]);
    assert!(said.contains("An excluded file has changed since the scan"), "{said}");
    assert!(said.contains("a.txt and 1 more"), "{said}");
    let log = table(&desk, "bag-left-out.csv");
    for name in ["a.txt", "b.txt"] {
        assert_eq!(log.cells(name, "REASON"), "excluded, but it has changed since the scan");
    }
    assert_eq!(log.cells("c.pdf", "REASON"), "excluded");
}

#[test]
fn a_folder_that_is_left_out_has_its_new_files_logged_and_need_not_be_there() {
    let desk = scanned();
    mark(&desk, "d/sub", "exclude");
    mark(&desk, "d/hollow", "restrict");
    desk.write("d/sub/new.txt", "3").write("d/hollow/late.txt", "4");
    assert!(package(&desk, "bag", &[]).contains("late.txt and 1 more"));
    let log = table(&desk, "bag-left-out.csv");
    log.assert_has("new.txt", "REASON", "not in the profile");
    log.assert_has("late.txt", "REASON", "not in the profile");

    desk.rename("d/sub", "away");
    let said = package(&desk, "gone", &[]);
    assert!(!said.contains("has changed") && !said.contains("could not be listed"), "{said}");
    desk.write("d/sub", "a file cannot be listed");
    let said = package(&desk, "unlisted", &[]);
    assert!(cfg!(windows) || said.contains("could not be listed"), "{said}");
}

#[test]
fn it_writes_neither_into_the_source_nor_over_anything() {
    let desk = scanned();
    desk.fails(2, &["package", "p.stocktake", "-o", "d/hollow/bag"], "would overlap");
    desk.write("bag/mine", "mine");
    refuses(&desk, "it is not empty");
    assert_eq!(desk.names_in("bag"), ["mine"]);
    package(&desk, "done", &[]);
    desk.fails(1, &["package", "p.stocktake", "-o", "done"], "it is not empty");
}

#[test]
fn only_a_marker_that_stocktake_wrote_makes_a_folder_an_unfinished_bag() {
    const MARKER: &str = "bag/UNFINISHED-BAG.txt";
    let desk = scanned();
    desk.write(MARKER, "mine");
    refuses(&desk, "is not an unfinished bag");
    desk.write("bag/data/d/a.txt", "mine");
    for text in ["mine", "", "Stocktake has"] {
        desk.write(MARKER, text);
        refuses(&desk, "is not an unfinished bag");
        assert_eq!([desk.read(MARKER), desk.read("bag/data/d/a.txt")], [text, "mine"]);
    }

    // A kill can cut the marker short. The attempt after that may be stopped too.
    for text in ["", "Stocktake has"] {
        std::fs::remove_dir_all(desk.path("bag")).unwrap();
        desk.write(MARKER, text).set_modified("d/z.zip", "2020-01-01T00:00:00Z");
        refuses(&desk, "its date has changed");
        desk.set_modified("d/z.zip", DATE);
        package(&desk, "bag", &[]);
    }
}

#[test]
fn an_incomplete_run_stops_it_but_a_damaged_archive_does_not() {
    let desk = collection();
    let whole = gzip(&tar(&[("a", &[7; 5000]), ("b", PDF)]));
    desk.write("d/cut.tar.gz", &whole[..whole.len() - 30]);
    desk.expect(3, &["scan", "d", "--profile", "p.stocktake", "--hash", "sha256"]);
    assert!(package(&desk, "first", &[]).contains("not all that is in it could be read"));

    desk.expect(3, &["scan", "d", "absent", "--profile", "p.stocktake"]);
    refuses(&desk, "the run is incomplete");
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_a_bag_cannot_hold_are_refused_or_renamed() {
    use std::os::unix::ffi::OsStrExt;
    let desk = collection();
    desk.write("d/caf\u{E9}", "1").write("d/cafe\u{301}", "2").write("d/A.txt", "3");
    desk.write(std::ffi::OsStr::from_bytes(b"d/bad\xFF"), "4").write("d/a (2).txt", "5");
    std::os::unix::fs::symlink("a.txt", desk.path("d/link")).unwrap();
    scan(&desk, &[]);
    refuses(&desk, "a bag cannot hold these names");
    assert!(package(&desk, "bag", &["--rename"]).contains("1 file (a link or special file)"));
    let renamed = table(&desk, "bag/metadata/renamed.csv");
    assert_eq!(
        renamed.column("BAG_PATH"),
        ["data/d/a (3).txt", "data/d/bad_", "data/d/cafe\u{301} (2)"]
    );
    assert_eq!(desk.read("bag/data/d/a (3).txt"), "one");
}

#[cfg(unix)]
#[test]
#[ignore = "needs bagit, xmllint and the PREMIS schema"]
fn other_tools_accept_the_bag_and_its_premis() {
    let schema = std::env::var("STOCKTAKE_TEST_PREMIS").expect("the path of premis.xsd");
    let accepts = |desk: &Desk, bag: &str, premis: &str| {
        let script = format!(
            "python3 -m bagit --validate {bag} && xmllint --noout --schema '{schema}' {bag}/{premis}"
        );
        let ran = desk.shell(&script);
        assert_eq!(ran.status, 0, "{}", ran.err);
    };
    let desk = collection();
    desk.write("d/<&\u{1}\u{FFFF}]]>.txt", "1").write("d/two\nlines", "2").write("d/caf\u{E9}", "");
    scan(&desk, &["--hash", "sha512"]);
    mark(&desk, "d/a.txt", "restrict");
    package(
        &desk,
        "bag",
        &["--info", &format!("Note: {NOTE}\u{2028}more"), "--include-restricted"],
    );
    accepts(&desk, "bag", "metadata/premis.xml");
    package(&desk, "transfer", &["--layout", "archivematica"]);
    accepts(&desk, "transfer", "data/metadata/premis.xml");
    mark(&desk, "d/z.zip!/in.gif", "exclude");
    package(&desk, "unpacked", &["--unpack"]);
    accepts(&desk, "unpacked", "metadata/premis.xml");
    mark(&desk, "d/z.zip!/in.gif", "none");

    desk.write("d/50%.txt", "3");
    scan(&desk, &[]);
    assert!(package(&desk, "strict", &[]).contains("--bagit-version 0.97"));
    assert!(desk.read("strict/manifest-sha256.txt").contains("50%25.txt"));
    package(&desk, "old", &["--bagit-version", "0.97"]);
    accepts(&desk, "old", "metadata/premis.xml");

    let ran = desk.shell("python3 -m bagit --md5 --sha384 d/sub");
    assert_eq!(ran.status, 0, "{}", ran.err);
    desk.ok(&["verify", "d/sub", "--exit-code"]);
}
