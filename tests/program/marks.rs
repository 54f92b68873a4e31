//! Decisions, tags and notes.

use crate::support::*;

pub const PROFILE: &str = "p.stocktake";

/// A scanned collection. `a.pdf` has a copy on disk and one in an archive.
fn collection() -> Desk {
    let desk = Desk::new();
    desk.write("c/letters/a.pdf", PDF).write("c/letters - Copy/copy.pdf", PDF);
    desk.write("c/letters/private/b.gif", GIF).write("c/letters/private/c.txt", "c");
    desk.write("c/Thumbs.db", "thumbs").write("c/box.zip", zip(&[("in/member.pdf", PDF)]));
    desk.ok(&["scan", "c", "--profile", PROFILE, "--hash", "md5"]);
    desk
}

/// What the command said on standard error.
pub fn mark(desk: &Desk, args: &[&str]) -> String {
    let ran = desk.run(&[&["mark", PROFILE], args].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran.err
}

pub fn export(desk: &Desk, args: &[&str]) -> Table {
    Table::parse(&desk.ok(&[&["export", PROFILE, "--extra", "DECISION,TAGS,NOTE"], args].concat()))
}

pub fn names(desk: &Desk, filter: &str) -> String {
    export(desk, &["--filter", filter]).column("NAME").join(" ")
}

#[test]
fn a_decision_is_inherited_until_it_is_overridden() {
    let desk = collection();
    mark(&desk, &["c/letters", "c/box.zip", "--decision", "keep"]);
    mark(&desk, &["c/letters/private/", "--decision", "restrict", "--tag", "b", "--tag", "a c"]);
    mark(&desk, &["c/letters/private/c.txt", "--decision", "exclude"]);
    assert_eq!(names(&desk, "decision = keep"), "box.zip letters a.pdf in member.pdf");
    assert_eq!(names(&desk, "decision = restrict"), "private b.gif");
    assert_eq!(names(&desk, "decision = undecided"), "c Thumbs.db letters - Copy copy.pdf");
    assert_eq!(names(&desk, "tag = a c"), "private");
    assert_eq!(export(&desk, &[]).row("private")["TAGS"], "a c; b");
    let totals = desk.ok(&["mark", PROFILE]);
    assert!(totals.contains("Keep       2 files") && totals.contains("Exclude    1 file (1 B)"));

    mark(&desk, &["c/letters/private", "--decision", "none", "--untag", "b"]);
    let table = export(&desk, &[]);
    assert_eq!(table.row("b.gif")["DECISION"], "Keep");
    assert_eq!(table.row("c.txt")["DECISION"], "Exclude");
    assert_eq!(table.row("private")["TAGS"], "a c");
}

#[test]
fn marks_outlive_a_rescan_and_reach_new_files() {
    let desk = collection();
    mark(&desk, &["c/letters", "c/box.zip!/in/member.pdf", "--decision", "restrict"]);
    mark(&desk, &["c/Thumbs.db", "--note", "gone soon"]);
    desk.write("c/letters/0.txt", "new").remove("c/Thumbs.db");
    desk.ok(&["rescan", PROFILE]);
    let restricted = "letters 0.txt a.pdf private b.gif c.txt member.pdf";
    assert_eq!(names(&desk, "decision = restrict"), restricted);
    let said = mark(&desk, &[]);
    assert!(said.contains("1 mark has no file in this run"), "{said}");
    assert_eq!(names(&desk, "decision = partly-restricted"), "box.zip");

    desk.ok(&["scan", "c/letters/private", "--profile", PROFILE]);
    assert_eq!(names(&desk, "decision = restrict"), "private b.gif c.txt");
}

#[test]
fn a_filter_marks_folders_only_when_it_asks_for_a_type() {
    let desk = collection();
    mark(&desk, &["--filter", "file_name not ends .pdf", "c/letters", "--tag", "files"]);
    assert_eq!(names(&desk, "tag = files"), "b.gif c.txt");
    mark(&desk, &["--filter", "type = folder", "--filter", "file_name = private", "--tag", "dir"]);
    assert_eq!(names(&desk, "tag = dir"), "private");
    mark(&desk, &["--problem", "system-file", "--decision", "exclude"]);
    assert_eq!(names(&desk, "decision = exclude"), "Thumbs.db");
}

#[test]
fn excluding_a_last_copy_is_said() {
    let desk = collection();
    assert!(!mark(&desk, &["--surplus-copies", "--decision", "exclude"]).contains("warning"));
    assert_eq!(names(&desk, "decision = exclude"), "copy.pdf");
    assert!(mark(&desk, &["--surplus-copies", "--decision", "exclude"]).contains("Found 0 items"));
    // The archive still has a copy.
    assert!(!mark(&desk, &["c/letters/a.pdf", "--decision", "exclude"]).contains("warning"));
    let said = mark(&desk, &["c/box.zip", "--decision", "exclude"]);
    assert!(said.contains("3 excluded files have no copy among the files that are kept"), "{said}");
    assert_eq!(names(&desk, "last_copy = true"), "box.zip copy.pdf a.pdf");

    desk.ok(&["scan", "c", "--profile", PROFILE]);
    assert!(mark(&desk, &[]).contains("3 excluded files have no checksum"));
    desk.fails(1, &["mark", PROFILE, "--surplus-copies", "--tag", "t"], "this run has none");
}

#[test]
fn lifting_a_restriction_is_said() {
    let desk = collection();
    let restrict = ["c/letters/private", "c/box.zip", "--decision", "restrict"];
    assert!(!mark(&desk, &restrict).contains("no longer"));
    assert!(!mark(&desk, &["c", "--decision", "keep"]).contains("no longer"));
    let said = mark(&desk, &["--filter", "file_ext any txt", "--decision", "keep"]);
    assert!(said.contains("1 item was left alone") && !said.contains("no longer"), "{said}");
    let said = mark(&desk, &["c/letters/private/c.txt", "--decision", "keep"]);
    let path = desk.path_text("c/letters/private/c.txt");
    assert!(said.contains(&format!("1 file is no longer restricted: {path}.")), "{said}");
    let said = mark(&desk, &["c/letters/private", "c/box.zip", "--decision", "none"]);
    assert!(said.contains("2 files are no longer restricted"), "{said}");

    mark(&desk, &["c/box.zip!/in/member.pdf", "--decision", "restrict"]);
    let said = mark(&desk, &["c/box.zip!/in/member.pdf", "--decision", "exclude"]);
    assert!(!said.contains("no longer restricted"), "{said}");
    let said = mark(&desk, &["c/box.zip!/in/member.pdf", "--decision", "keep"]);
    assert!(said.contains("1 file is no longer restricted"), "{said}");
}

#[test]
fn the_copy_that_is_marked_keep_is_the_one_that_stays() {
    let desk = collection();
    mark(&desk, &["c/letters - Copy", "--decision", "keep"]);
    mark(&desk, &["--surplus-copies", "--decision", "exclude"]);
    assert_eq!(names(&desk, "decision = exclude"), "a.pdf");
}

#[test]
fn a_mistake_marks_nothing() {
    let desk = collection();
    let args = ["mark", PROFILE, "c/letters", "c/letter", "--decision", "keep"];
    desk.fails(1, &args, "c/letter: run 1 has no such file or folder");
    desk.fails(2, &["mark", PROFILE, "--decision", "keep"], "say what to mark:");
    desk.fails(2, &["mark", PROFILE, "c"], "say what to mark them with");
    assert_eq!(desk.run(&["mark", PROFILE, "c", "--tag", "a;b"]).status, 2);
    assert_eq!(names(&desk, "decision <> undecided"), "");
    assert_eq!(desk.names_in(""), ["c", PROFILE]);
}

#[test]
fn marks_follow_a_collection_to_its_new_place() {
    let desk = collection();
    mark(&desk, &["c/letters/private", "c/box.zip!/in", "--decision", "restrict", "--tag", "t"]);
    desk.rename("c", "moved").write("other/Thumbs.db", "thumbs");
    desk.fails(1, &["relocate", PROFILE, "other"], "most of its files are not in");
    desk.ok(&["relocate", PROFILE, "moved"]);
    desk.fails(1, &["relocate", PROFILE, "moved"], "already");
    assert_eq!(
        export(&desk, &[]).row("b.gif")["FILE_PATH"],
        desk.path_text("moved/letters/private/b.gif")
    );
    desk.ok(&["verify", PROFILE, "--exit-code"]);
    let report = desk.ok(&["report", PROFILE, "--full", "--format", "txt", "-o", "-"]);
    let (old, new) = (desk.path_text("c"), desk.path_text("moved"));
    assert!(report.contains(&format!("Scanned\t{old}\nMoved to\t{new}\n")), "{report}");

    desk.ok(&["rescan", PROFILE]);
    assert_eq!(names(&desk, "decision = restrict"), "private b.gif c.txt in member.pdf");
    assert_eq!(names(&desk, "tag = t"), "private in");
}

#[test]
fn relocating_merges_the_marks_of_a_place_that_was_scanned_already() {
    let desk = collection();
    mark(&desk, &["c/letters", "--decision", "exclude", "--tag", "old", "--note", "first"]);
    desk.write("copy/letters/a.pdf", PDF).write("copy/letters - Copy/copy.pdf", PDF);
    desk.write("copy/letters/private/b.gif", GIF).write("copy/letters/private/c.txt", "c");
    desk.ok(&["scan", "copy", "--profile", PROFILE]);
    let said = mark(&desk, &["copy/letters", "--decision", "keep", "--note", "second"]);
    assert!(said.contains("1 mark has no file in this run"), "{said}");
    mark(&desk, &["c/letters/private", "--run", "1", "--decision", "restrict"]);
    mark(&desk, &["copy/letters/private", "--decision", "keep"]);
    desk.ok(&["relocate", PROFILE, "copy", "--from", "c"]);
    let table = export(&desk, &[]);
    let row = table.row("letters");
    assert_eq!([&row["DECISION"], &row["TAGS"], &row["NOTE"]], ["Keep", "old", "second\nfirst"]);
    assert_eq!(table.row("private")["DECISION"], "Restrict");
}

#[test]
fn marks_find_a_folder_that_is_scanned_in_its_new_place() {
    let desk = collection();
    mark(&desk, &["c/letters", "--decision", "restrict", "--note", "first"]);
    desk.rename("c", "moved").ok(&["scan", "moved", "--profile", PROFILE]);
    assert_eq!(export(&desk, &[]).cells("letters", "DECISION NOTE"), "Restrict|first");
    assert_eq!(names(&desk, "decision = restrict"), "letters a.pdf private b.gif c.txt");
}

#[test]
fn a_folder_that_moves_keeps_the_decision_that_it_inherited() {
    let desk = collection();
    mark(&desk, &["c/letters", "--decision", "restrict"]);
    desk.ok(&["scan", "c/letters/private", "--profile", PROFILE]);
    assert!(!mark(&desk, &[]).contains("no file in this run"));
    desk.rename("c/letters/private", "moved").ok(&["relocate", PROFILE, "moved"]);
    assert_eq!(names(&desk, "decision = restrict"), "moved b.gif c.txt");
}

#[test]
fn one_of_several_folders_can_move_and_so_can_all() {
    let desk = Desk::new();
    desk.write("top/a/a.pdf", PDF).write("top/b/b.gif", GIF);
    desk.ok(&["scan", "top/a", "top/b", "--profile", PROFILE]);
    mark(&desk, &["top/a/a.pdf", "top/b", "--decision", "keep"]);
    desk.rename("top/a", "top/z").ok(&["relocate", PROFILE, "top/z"]);
    desk.rename("top", "new").ok(&["relocate", PROFILE, "new"]);
    desk.ok(&["rescan", PROFILE]);
    assert_eq!(names(&desk, "decision = keep"), "b b.gif a.pdf");
}

#[test]
fn a_folder_cannot_move_onto_another_of_its_run() {
    let desk = Desk::new();
    for folder in ["c", "top", "top/b", "top/b/inner"] {
        desk.write(format!("{folder}/a.pdf"), PDF);
    }
    desk.ok(&["scan", "c", "top/b", "--profile", PROFILE]);
    mark(&desk, &["c/a.pdf", "--decision", "restrict"]);
    let before = export(&desk, &[]).0;
    desk.fails(2, &["relocate", PROFILE, "top/b"], "would be listed twice");
    for new in ["top", "top/b", "top/b/inner"] {
        desk.fails(2, &["relocate", PROFILE, new, "--from", "c"], "would be listed twice");
    }
    assert_eq!(export(&desk, &[]).0, before);
    desk.ok(&["verify", PROFILE, "--exit-code"]);
}

#[test]
fn an_import_from_windows_can_be_marked_and_relocated() {
    let desk = Desk::new();
    let csv = format!(
        "ID,PARENT_ID,URI,FILE_PATH,NAME,TYPE,SIZE\n1,,file:///Q:/c/,Q:\\c,c,Folder,\n\
         2,1,file:///Q:/c/a.pdf,Q:\\c\\a.pdf,a.pdf,File,{}\n",
        PDF.len()
    );
    desk.write("droid.csv", csv).write("here/a.pdf", PDF);
    desk.ok(&["import", "droid.csv", "--profile", PROFILE]);
    mark(&desk, &[r"Q:\c\a.pdf", "--decision", "keep"]);
    desk.ok(&["relocate", PROFILE, "here", "--from", r"Q:\c"]);
    let table = export(&desk, &["--filter", "decision = keep"]);
    assert_eq!(table.row("a.pdf")["FILE_PATH"], desk.path_text("here/a.pdf"));
}

#[test]
fn notes_and_tags_stay_text_in_every_output() {
    // A workbook has a form of rich text that starts with `<r>`, and escapes such as `_x0041_`.
    const NOTE: &str =
        "<r><script>\"a\",&amp;]]>\u{1}\u{1b}[2J\u{FFFF}_x0041_\r\n=2+2</script></r>";
    const TAG: &str = "=cmd|'<b>'\t\u{7}!A1";
    let desk = collection();
    mark(&desk, &["c/letters/a.pdf", "--note", NOTE, "--tag", TAG]);
    let filters = [format!("note = {NOTE}"), format!("tag = {TAG}")];
    let write = |command: &str, args: &[&str]| {
        let filtered = [command, PROFILE, "--filter", &filters[0], "--filter", &filters[1]];
        desk.ok(&[&filtered, args].concat())
    };
    let assert_no_markup_or_controls = |output: &str| {
        assert!(!output.contains("<script>") && !output.contains("<b>"), "{output}");
        assert!(!output.contains(['\u{1}', '\u{7}', '\u{1b}']), "{output}");
    };
    let assert_is_safe_xml = |xml: &str| {
        assert_no_markup_or_controls(xml);
        assert!(!xml.contains('\u{FFFF}'), "{xml}");
    };

    let table = Table::parse(&write("export", &["--extra", "TAGS,NOTE"]));
    assert_eq!(table.cells("a.pdf", "TAGS NOTE"), format!("'{TAG}|{NOTE}"));

    let json = write("export", &["--extra", "TAGS,NOTE", "--format", "json"]);
    let rows: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&rows[0]["TAGS"], &rows[0]["NOTE"]], [TAG, NOTE]);

    write("export", &["--extra", "TAGS,NOTE", "-o", "a.xlsx"]);
    let file = std::fs::File::open(desk.path("a.xlsx")).unwrap();
    let mut workbook = zip::ZipArchive::new(file).unwrap();
    let mut parts = String::new();
    for index in 0..workbook.len() {
        std::io::Read::read_to_string(&mut workbook.by_index(index).unwrap(), &mut parts).unwrap();
    }
    assert_is_safe_xml(&parts);
    assert!(!parts.contains("<f>") && parts.contains(">=cmd|'&lt;b&gt;'\t_x0007_!A1<"), "{parts}");
    assert!(parts.contains(">&lt;r&gt;&lt;script&gt;") && parts.contains("_x005F_x0041_"));

    // A report has notes and tags only where it quotes its filter.
    for name in ["collection", "extents", "by-puid"] {
        let report = |format| write("report", &["--name", name, "--format", format, "-o", "-"]);
        let html = report("html");
        assert_no_markup_or_controls(&html);
        assert!(html.contains("&lt;script&gt;"), "{html}");
        let text = report("txt");
        assert!(text.contains(r"\r\n=2+2") && !text.contains('\u{1b}'), "{text}");
        let csv = report("csv");
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
        for record in reader.records() {
            assert!(record.unwrap().iter().all(|cell| !cell.starts_with('=')), "{csv}");
        }
        assert!(report("pdf").starts_with("%PDF"));
    }
    let xml = write("report", &["--name", "by-puid", "--format", "xml", "-o", "-"]);
    assert_is_safe_xml(&xml);
    assert!(xml.contains("&lt;script&gt;"), "{xml}");
}
