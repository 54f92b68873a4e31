//! Nothing that is restricted leaves in a bag or a report, under any name or in any wrapping.

use crate::support::*;

const PROFILE: &str = "p.stocktake";
const SECRET: &[u8] = b"The diagnosis was confirmed on Tuesday.";
const NOTE: &str = "closed by the donor";

fn scan(desk: &Desk, flags: &[&str]) {
    desk.ok(&[&["scan", "d", "--profile", PROFILE], flags].concat());
}

fn mark(desk: &Desk, path: &str, decision: &str) {
    desk.ok(&["mark", PROFILE, path, "--decision", decision, "--note", NOTE, "--tag", "medical"]);
}

fn collection() -> Desk {
    let desk = Desk::new();
    desk.write("d/open.txt", "for anyone").write("d/private/diagnosis.txt", SECRET);
    desk
}

fn package(desk: &Desk, flags: &[&str]) -> String {
    let ran = desk.run(&[&["package", PROFILE, "-o", "bag"], flags].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    desk.ok(&["verify", "bag"]);
    ran.err
}

/// The names and contents of all that is in a folder.
fn everything_in(desk: &Desk, folder: &str) -> String {
    let mut text = String::new();
    for name in desk.names_in(folder) {
        let path = format!("{folder}/{name}");
        text += &name;
        text += &match std::fs::read(desk.path(&path)) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(_) => everything_in(desk, &path),
        };
    }
    text
}

#[track_caller]
fn assert_no_leak(desk: &Desk, output: &str) {
    let whole_paths = [desk.uri_path(""), desk.path_text("")];
    let words = ["diagnosis", "private", NOTE, "medical", &whole_paths[0], &whole_paths[1]];
    for word in words {
        assert!(!output.contains(word), "{word} has leaked");
    }
}

#[test]
fn every_copy_is_a_conflict_whatever_the_run_opened_or_summed() {
    let stored = |members: &[(&str, &[u8])]| zip_with(zip::CompressionMethod::Stored, members);
    let copies = ["loose.txt", "linked.txt", "box.zip", "letter.eml", "report.docx"];
    for flags in [&[][..], &["--hash", "md5", "--email"], &["--no-archives"]] {
        let desk = collection();
        desk.write("d/loose.txt", SECRET).write("d/box.zip", stored(&[("in.txt", SECRET)]));
        std::fs::hard_link(desk.path("d/private/diagnosis.txt"), desk.path("d/linked.txt"))
            .unwrap();
        desk.write("d/letter.eml", message_with("Hello", "enclosed.txt", SECRET));
        let parts = [("[Content_Types].xml", WORD_TYPES), ("word/embeddings/a.bin", SECRET)];
        desk.write("d/report.docx", stored(&parts));
        desk.write("d/same size.txt", SECRET.to_ascii_uppercase());
        desk.write("d/empty", "").write("d/private/nothing", "");
        scan(&desk, flags);
        mark(&desk, "d/private", "restrict");

        let checked = desk.expect(1, &["package", PROFILE, "--check"]);
        let stopped = desk.run(&["package", PROFILE, "-o", "bag"]);
        assert!(stopped.status == 1 && stopped.err.contains(&checked), "{}", stopped.err);
        assert!(!desk.path("bag").exists());
        for name in copies {
            assert!(checked.contains(name), "{flags:?} misses {name}: {checked}");
        }
        assert!(!checked.contains("same size") && !checked.contains("empty"), "{checked}");

        package(&desk, &["--withhold-copies", "--withhold-archives"]);
        assert_eq!(desk.names_in("bag/data/d"), ["empty", "open.txt", "same size.txt"]);
        assert_no_leak(&desk, &everything_in(&desk, "bag"));
    }
}

#[test]
fn a_copy_is_cleared_by_name_and_only_after_the_restriction() {
    let desk = collection();
    desk.write("d/twin.txt", SECRET);
    scan(&desk, &[]);
    mark(&desk, "d/twin.txt", "keep");
    mark(&desk, "d/private", "restrict");
    desk.expect(1, &["package", PROFILE, "--check"]);
    desk.ok(&["mark", PROFILE, "d", "--decision", "keep"]);
    desk.ok(&["mark", PROFILE, "--filter", "file_name = twin.txt", "--decision", "keep"]);
    desk.expect(1, &["package", PROFILE, "--check"]);
    mark(&desk, "d/twin.txt", "keep");
    let totals = desk.ok(&["package", PROFILE, "--check"]);
    assert_eq!(totals, "Would go      2 files (49 B)\nWould not go  1 file (39 B): restricted\n");
    package(&desk, &[]);
    assert_eq!(desk.names_in("bag/data/d"), ["open.txt", "twin.txt"]);
}

#[test]
fn an_attachment_stays_restricted_after_its_closed_message_has_gone() {
    let desk = Desk::new();
    desk.write("d/loose.txt", SECRET).write("d/a.eml", message_with("Hello", "b.txt", SECRET));
    scan(&desk, &["--hash", "md5"]);
    mark(&desk, "d/a.eml", "restrict");
    scan(desk.remove("d/a.eml"), &[]);
    desk.fails(1, &["package", PROFILE, "-o", "bag"], "d/a.eml!/b.txt, as it was in run 1");
}

#[test]
fn a_copy_is_found_in_closed_compressed_files_and_with_other_line_ends() {
    const TEXT: &[u8] = b"The diagnosis\nwas confirmed.\n";
    let desk = Desk::new();
    desk.write("d/open.txt", "for anyone").write("d/private.txt", TEXT);
    desk.write("d/box.zip", zip(&[("a.tgz", &gzip(&tar(&[("a.txt", TEXT)])))]));
    let lines = String::from_utf8(message_with("Hello", "a.txt", TEXT)).unwrap();
    desk.write("d/sent.eml", lines.replace('\n', "\r\n"));
    for flag in ["--no-archives", "--email"] {
        scan(&desk, &[flag]);
        mark(&desk, "d/private.txt", "restrict");
        let conflicts = desk.expect(1, &["package", PROFILE, "--check"]);
        assert!(conflicts.replace('\\', "/").contains("a.tgz!/a.tar!/a.txt"), "{conflicts}");
        assert!(conflicts.contains("d/private.txt, but for its line ends"), "{conflicts}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn a_copy_is_found_in_a_closed_outlook_message() {
    let desk = Desk::new();
    desk.write("d/a.msg", std::fs::read(reference("samples/message-in-message.msg")).unwrap());
    desk.ok(&["extract", "d/a.msg!/smbprn.00009008.KdcPjl.pdf", "-o", "d"]);
    scan(&desk, &[]);
    mark(&desk, "d/smbprn.00009008.KdcPjl.pdf", "restrict");
    assert!(desk.expect(1, &["package", PROFILE, "--check"]).contains("a.msg: "));
}

#[test]
fn a_restricted_hard_link_in_a_tar_file_withholds_its_target() {
    let mut builder = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_size(SECRET.len() as u64);
    builder.append_data(&mut header, "first", SECRET).unwrap();
    header.set_size(0);
    header.set_entry_type(tar::EntryType::Link);
    builder.append_link(&mut header, "second", "first").unwrap();
    let desk = Desk::new();
    desk.write("d/a.tar", builder.into_inner().unwrap());
    scan(&desk, &[]);
    mark(&desk, "d/a.tar!/second", "restrict");
    desk.fails(1, &["package", PROFILE, "-o", "bag", "--unpack"], "first: it has the same content");
}

#[test]
fn a_keep_clears_only_the_content_that_it_was_made_on() {
    let desk = collection();
    desk.write("d/private/menu.txt", SECRET.to_ascii_uppercase());
    scan(desk.set_modified("d", "2011-03-25T12:00:00Z"), &[]);
    mark(&desk, "d/private", "restrict");
    mark(&desk, "d/private/menu.txt", "keep");
    desk.write("d/private/menu.txt", SECRET).set_modified("d", "2011-03-25T12:00:00Z");
    desk.fails(1, &["package", PROFILE, "-o", "bag"], "it has changed since the scan, and has");
}

#[test]
fn restricting_a_folder_overrides_an_earlier_keep() {
    let desk = collection();
    scan(&desk, &[]);
    mark(&desk, "d/private/diagnosis.txt", "keep");
    mark(&desk, "d/private", "restrict");
    package(&desk, &[]);
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
}

#[test]
fn the_cleared_part_of_a_mailbox_or_an_archive_goes_as_files() {
    let desk = Desk::new();
    let messages =
        [message_with("Results", "diagnosis.txt", SECRET), message_with("Lunch", "a.pdf", PDF)];
    desk.write("d/Inbox", mailbox(&messages));
    desk.write("d/box.zip", zip(&[("in/a.gif", GIF), ("private.txt", b"unwanted")]));
    scan(&desk, &["--email", "--hash", "sha256"]);
    mark(&desk, "d/Inbox!/Results!/diagnosis.txt", "restrict");
    mark(&desk, "d/box.zip!/private.txt", "exclude");
    let rows = Table::parse(&desk.ok(&["export", PROFILE, "--extra", "DECISION"]));
    assert_eq!(rows.row("Inbox")["DECISION"], "Partly restricted");
    assert_eq!(rows.row("box.zip")["DECISION"], "Partly excluded");

    desk.fails(1, &["package", PROFILE, "-o", "bag"], "add --unpack");
    package(&desk, &["--unpack"]);
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
    assert_eq!(desk.read("bag/data/d/box.zip/in/a.gif").as_bytes(), GIF);
    let [name] = &desk.names_in("bag/data/d/Inbox")[..] else { panic!("not one message") };
    assert!(desk.read(&format!("bag/data/d/Inbox/{name}")).contains("Subject: Lunch"));
    assert!(desk.read("bag/metadata/premis.xml").contains(">unpacking</eventType>"));
    assert!(desk.read("bag/metadata/unpacked.csv").contains("d/box.zip!/in/a.gif"));
}

#[test]
fn reports_count_what_is_withheld_unless_they_are_asked_for_in_full() {
    let desk = collection();
    desk.write("d/private/diagnosis.pdf", "not a PDF").write("d/diagnosis copy.txt", SECRET);
    desk.write("d/private/diagnosis.zip", &zip(&[("a.pdf", PDF)])[..60]);
    desk.write("d/diagnosis.eml", message_with("Hello", "a.txt", SECRET));
    desk.run(&["scan", "d", "--profile", PROFILE, "--hash", "md5"]);
    mark(&desk, "d/private", "restrict");
    let report = |flags: &[&str]| desk.ok(&[&["report", PROFILE, "-o", "-"], flags].concat());
    for name in ["collection", "extents", "comprehensive"] {
        for format in ["html", "csv", "txt"] {
            assert_no_leak(&desk, &report(&["--name", name, "--format", format]));
        }
    }
    assert_no_leak(&desk, &report(&["--name", "comprehensive", "--format", "xml"]));
    for filter in ["tag = medical", "file_name not contains diagnosis"] {
        assert_no_leak(&desk, &report(&["--format", "txt", "--filter", filter]));
    }
    desk.run(&["scan", "d", "--profile", "unmarked.stocktake"]);
    assert!(!report(&["unmarked.stocktake", "--format", "txt"]).contains("diagnosis"));
    let text = report(&["--format", "txt"]);
    assert!(
        text.contains("3 files (restricted), 2 files (a copy of restricted content)"),
        "{text}"
    );
    assert!(report(&["--format", "txt", "--full"]).contains("diagnosis.zip"));
    assert!(desk.ok(&["export", PROFILE]).contains("diagnosis.txt"));
}

#[test]
fn the_log_is_never_where_a_bag_could_have_it() {
    let desk = collection();
    desk.ok(&["scan", "d", "--profile", "d/p.stocktake"]);
    desk.ok(&["mark", "d/p.stocktake", "d/private", "--decision", "restrict"]);
    for log in ["bag/log.csv", "d/log.csv"] {
        desk.fails(2, &["package", "d/p.stocktake", "-o", "bag", "--log", log], "cannot be in");
    }
    desk.ok(&["package", "d/p.stocktake", "-o", "bag"]);
    assert!(desk.read("home/logs/bag-left-out.csv").contains("diagnosis.txt"));
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
}

#[test]
fn an_export_that_was_saved_in_the_collection_is_not_bagged_unasked() {
    let desk = collection();
    scan(&desk, &[]);
    mark(&desk, "d/private", "restrict");
    desk.ok(&["export", PROFILE, "--extra", "NOTE", "-o", "d/all.csv"]);
    std::fs::copy(desk.path(PROFILE), desk.path("d/backup.stocktake")).unwrap();
    let list = desk.ok(&["export", PROFILE]);
    desk.write("d/old.zip", zip(&[("list.csv", list.as_bytes())]));
    desk.write("d/other.csv", "FILE_PATH\n/elsewhere/a.txt\n");
    scan(&desk, &[]);
    desk.fails(1, &["package", PROFILE, "-o", "bag"], "3 conflicts");
    package(&desk, &["--withhold-copies"]);
    assert_eq!(desk.names_in("bag/data/d"), ["open.txt", "other.csv"]);
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
}

#[test]
fn a_received_bag_s_own_lists_do_not_carry_restricted_names() {
    let desk = collection();
    scan(&desk, &["--hash", "md5"]);
    desk.ok(&["export", PROFILE, "-o", "all.xlsx"]);
    package(&desk, &[]);
    desk.rename("d", "first").rename("bag", "d").rename("all.xlsx", "d/all.xlsx").remove(PROFILE);
    scan(&desk, &[]);
    mark(&desk, "d/data/d/private", "restrict");
    package(&desk, &["--withhold-copies"]);
    assert!(!desk.path("bag/data/d/all.xlsx").exists());
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
}

#[test]
fn the_parts_of_a_split_archive_are_left_out_together() {
    let desk = Desk::new();
    desk.write("d/box.z01", SECRET).write("d/box.zip", zip(&[("a.gif", GIF)]));
    desk.write("d/LETTER.001", "first").write("d/LETTER.002", "other");
    scan(&desk, &[]);
    mark(&desk, "d/box.zip!/a.gif", "restrict");
    mark(&desk, "d/LETTER.001", "restrict");
    package(&desk, &[]);
    assert_eq!(desk.names_in("bag/data/d"), ["LETTER.002"]);
}

#[test]
fn what_a_mac_keeps_of_a_restricted_file_is_a_copy() {
    let desk = collection();
    let name: Vec<u8> = "private".encode_utf16().flat_map(u16::to_be_bytes).collect();
    desk.write("d/.DS_Store", name).write("d/._private", "a label").write("d/._open.txt", "other");
    desk.write("d/diagnosis 2.txt", SECRET).write("d/._diagnosis 2.txt", "its fork");
    scan(&desk, &[]);
    mark(&desk, "d/private", "restrict");
    desk.expect(1, &["package", PROFILE, "--check"]);
    package(&desk, &["--withhold-copies"]);
    assert_eq!(desk.names_in("bag/data/d"), ["._open.txt", "open.txt"]);
}

#[test]
fn an_icloud_stub_is_not_bagged_as_its_file() {
    let desk = Desk::new();
    desk.write("d/a.txt", "here").write("d/.novel.doc.icloud", "bplist00");
    scan(&desk, &[]);
    desk.fails(1, &["package", PROFILE, "-o", "bag"], "it only stands for novel.doc");
    mark(&desk, "d/.novel.doc.icloud", "exclude");
    package(&desk, &[]);
    assert_eq!(desk.names_in("bag/data/d"), ["a.txt"]);
}

/// Samba and netatalk keep a Mac's resource fork in such an attribute.
#[cfg(target_os = "linux")]
#[test]
fn a_resource_fork_goes_with_its_file_and_no_further() {
    let desk = collection();
    desk.write("d/carrier.txt", "a file that hides another");
    for (path, fork) in [
        ("d/open.txt", "open fork"),
        ("d/private/diagnosis.txt", "private fork"),
        ("d/carrier.txt", str::from_utf8(SECRET).unwrap()),
        ("d", "a folder's stream"),
    ] {
        let flags = rustix::fs::XattrFlags::empty();
        let name = "user.com.apple.ResourceFork";
        if rustix::fs::setxattr(desk.path(path), name, fork.as_bytes(), flags).is_err() {
            return eprintln!("this file system has no extended attributes");
        }
    }
    scan(&desk, &[]);
    mark(&desk, "d/private", "restrict");
    assert!(package(&desk, &[]).contains("A resource fork"));
    assert!(everything_in(&desk, "bag/metadata/streams/d/open.txt").contains("open fork"));
    assert!(everything_in(&desk, "bag/metadata/streams").contains("a folder's stream"));
    assert_no_leak(&desk, &everything_in(&desk, "bag"));
}
