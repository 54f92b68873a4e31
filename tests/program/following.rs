//! A mark stays with the content that it was made on, and with nothing else.

use crate::marks::{PROFILE, export, mark, names};
use crate::support::*;

fn scan(desk: &Desk, flags: &[&str]) {
    desk.ok(&[&["scan", "d", "--profile", PROFILE], flags].concat());
}

#[test]
fn marks_follow_files_that_are_renumbered_and_folders_that_are_renamed() {
    for flags in [&[][..], &["--hash", "md5"]] {
        let desk = Desk::new();
        desk.write("d/1.txt", "one").write("d/2.txt", "two").write("d/staff/pay.txt", "pay");
        desk.set_modified("d", "2011-03-25T12:00:00Z");
        scan(&desk, flags);
        mark(&desk, &["d/2.txt", "d/staff", "--decision", "restrict", "--note", "closed"]);
        desk.rename("d/2.txt", "d/3.txt").rename("d/1.txt", "d/2.txt").rename("d/staff", "d/hr");
        desk.write("d/new.txt", "new").ok(&["rescan", PROFILE]);
        assert_eq!(names(&desk, "decision = restrict"), "3.txt hr pay.txt", "{flags:?}");
        assert_eq!(names(&desk, "note = closed"), "3.txt hr");
        let before = export(&desk, &["--run", "1", "--filter", "decision = restrict"]);
        assert_eq!(before.column("NAME"), ["2.txt", "staff", "pay.txt"]);
    }
}

#[test]
fn a_mark_follows_a_message_when_its_mailbox_is_compacted() {
    let desk = Desk::new();
    let messages = [b"first", b"other", b"third"].map(|body| message_with("Re", "a.txt", body));
    desk.write("d/Inbox", mailbox(&messages));
    scan(&desk, &["--email", "--hash", "md5"]);
    let is_message = ["--filter", "type = container", "--filter", "file_name <> Inbox"];
    let second = export(&desk, &is_message).0.remove(1);
    mark(&desk, &[&second["FILE_PATH"], "--decision", "restrict"]);
    desk.write("d/Inbox", mailbox(&messages[1..])).ok(&["rescan", PROFILE]);
    let rows = export(&desk, &is_message);
    assert_eq!(rows.0.len(), 2);
    for row in rows.0 {
        assert_eq!(row["DECISION"] == "Restrict", row["MD5_HASH"] == second["MD5_HASH"]);
    }
}

#[test]
fn changed_content_is_read_the_stricter_way_until_it_is_looked_at() {
    let desk = Desk::new();
    desk.write("d/open.txt", "open").write("d/staff/cleared.txt", "menu").write("d/a.txt", "old");
    scan(&desk, &[]);
    mark(&desk, &["d/staff", "d/a.txt", "--decision", "restrict"]);
    mark(&desk, &["d/staff/cleared.txt", "--decision", "keep"]);
    desk.write("d/staff/cleared.txt", "salaries").write("d/a.txt", "rewritten");
    desk.fails(0, &["rescan", PROFILE], "Look again at");
    assert_eq!(names(&desk, "look_again = true"), "a.txt cleared.txt");
    assert_eq!(names(&desk, "decision = restrict"), "a.txt staff cleared.txt");
    assert!(mark(&desk, &[]).contains("Look again at"));
    mark(&desk, &["d/staff/cleared.txt", "--decision", "keep"]);
    assert_eq!(names(&desk, "look_again = true"), "a.txt");
    assert_eq!(names(&desk, "decision = keep"), "cleared.txt");
}

#[test]
fn a_new_or_changed_file_may_be_a_restricted_one_in_disguise() {
    for (new_name, in_its_place) in
        [("final.txt", None), ("open.txt", None), ("2.txt", Some("new"))]
    {
        let desk = Desk::new();
        desk.write("d/open.txt", "open").write("d/will.txt", "all to the cat");
        scan(&desk, &[]);
        mark(&desk, &["d/will.txt", "--decision", "restrict"]);
        desk.remove("d/will.txt").write(format!("d/{new_name}"), "all to the cat, signed");
        if let Some(text) = in_its_place {
            desk.write("d/will.txt", text);
        }
        desk.write("d/picture.gif", GIF).ok(&["rescan", PROFILE]);
        let conflicts = desk.expect(1, &["package", PROFILE, "--check"]);
        assert!(conflicts.contains(&format!("{new_name}: its content is new")), "{conflicts}");
        assert!(!conflicts.contains("picture.gif"), "{conflicts}");
    }
}

#[test]
fn deleting_excluded_junk_casts_no_doubt_on_other_files() {
    for flags in [&[][..], &["--hash", "md5"]] {
        let desk = Desk::new();
        desk.write("d/staff/pay.txt", "pay").write("d/staff/Thumbs.db", "junk");
        desk.write("d/a.pdf", PDF).write("d/b.pdf", PDF);
        scan(&desk, flags);
        mark(&desk, &["d/staff", "--decision", "restrict"]);
        mark(&desk, &["--problem", "system-file", "--decision", "exclude"]);
        mark(&desk, &["d/b.pdf", "--decision", "exclude"]);
        desk.remove("d/staff/Thumbs.db").remove("d/b.pdf").rename("d/a.pdf", "d/c.pdf");
        desk.write("d/new.txt", "a new file").ok(&["rescan", PROFILE]);
        assert_eq!(names(&desk, "decision = undecided"), "d c.pdf new.txt");
    }
}

#[test]
fn a_folder_that_is_mostly_new_asks_for_another_look() {
    let desk = Desk::new();
    scan(desk.write("d/drafts/a.txt", "draft"), &["--hash", "md5"]);
    mark(&desk, &["d/drafts", "--decision", "exclude"]);
    desk.rename("d/drafts", "d/final").write("d/final/b.txt", "b").write("d/final/c.txt", "c");
    desk.ok(&["rescan", PROFILE]);
    assert_eq!(names(&desk, "look_again = true"), "final");
}

#[test]
fn bringing_back_what_is_excluded_lifts_no_restriction() {
    let desk = Desk::new();
    scan(desk.write("d/a.txt", "secret"), &[]);
    mark(&desk, &["--filter", "file_name = a.txt", "--decision", "restrict"]);
    mark(&desk, &["--filter", "file_ext = txt", "--decision", "exclude"]);
    mark(&desk, &["--filter", "decision = exclude", "--decision", "keep"]);
    assert_eq!(names(&desk, "decision = restrict"), "a.txt");
}

#[test]
fn a_wide_marking_leaves_alone_what_was_decided_by_name() {
    let desk = Desk::new();
    desk.write("d/a/Thumbs.db", "1").write("d/b/Thumbs.db", "2").write("d/x.pdf", PDF);
    desk.write("d/y.pdf", PDF).write("d/box.zip", zip(&[("Thumbs.db", b"3"), ("z.pdf", PDF)]));
    scan(&desk, &["--hash", "md5"]);
    mark(&desk, &["d/a/Thumbs.db", "--decision", "keep", "--note", "only picture"]);
    let said =
        mark(&desk, &["--problem", "system-file", "--decision", "exclude", "--note", "junk"]);
    assert!(said.contains("1 item was left alone"), "{said}");
    mark(&desk, &["--surplus-copies", "--decision", "exclude"]);
    assert_eq!(names(&desk, "decision = exclude"), "Thumbs.db y.pdf");
    assert_eq!(export(&desk, &["--filter", "decision = keep"]).column("NOTE"), ["only picture"]);

    mark(&desk, &["--filter", "file_ext any pdf", "--decision", "restrict"]);
    assert_eq!(names(&desk, "decision = restrict"), "x.pdf z.pdf");
    assert_eq!(names(&desk, "decision = exclude"), "Thumbs.db y.pdf");
}

#[test]
fn a_member_and_a_file_in_a_folder_with_its_path_are_marked_apart() {
    let desk = Desk::new();
    desk.write("d/box.zip", zip(&[("a.txt", b"member")])).write("d/box.zip!/a.txt", "loose");
    scan(&desk, &[]);
    desk.fails(2, &["mark", PROFILE, "d/box.zip!/a.txt", "--tag", "t"], "that could mean");
    for row in export(&desk, &["--filter", "file_name = a.txt"]).0 {
        mark(&desk, &[&row["URI"], "--tag", &row["SIZE"]]);
    }
    desk.ok(&["rescan", PROFILE]);
    let rows = export(&desk, &["--filter", "file_name = a.txt"]);
    assert_eq!(rows.column("TAGS"), rows.column("SIZE"));
}

#[test]
fn a_web_archive_s_member_is_marked_by_its_exported_path() {
    let desk = Desk::new();
    let response = b"HTTP/1.1 200 OK\r\n\r\nbody";
    scan(desk.write("d/a.warc", warc(&[("http://example.org/js/a.js", response)])), &[]);
    mark(&desk, &[&export(&desk, &[]).row("a.js")["FILE_PATH"], "--tag", "t"]);
    assert_eq!(names(&desk, "tag = t"), "a.js");
}

#[test]
fn marks_that_are_damaged_give_an_error() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one").write("d/b.txt", "two");
    scan(&desk, &[]);
    mark(&desk, &["d/a.txt", "d/b.txt", "--decision", "restrict"]);
    let profile = rusqlite::Connection::open(desk.path(PROFILE)).unwrap();
    profile.execute("DELETE FROM placed_marks WHERE key = 1", []).unwrap();
    desk.fails(1, &["package", PROFILE, "-o", "bag"], "the profile is damaged");
}
