//! Years, extents and totals.

use crate::support::*;

const PROFILE: &str = "p.stocktake";

/// A document with this date inside it.
fn rtf(year: u32) -> String {
    format!(r"{{\rtf1\ansi{{\info{{\creatim\yr{year}\mo5\dy6}}}}Minutes}}")
}

/// Files that were all copied in 2020, but for one whose clock was never set.
fn collection() -> Desk {
    let desk = Desk::new();
    let documents = [("1998", 1998), ("drafts/2004", 2004), ("future", 2150), ("past", 1601)];
    for (name, year) in documents {
        let path = format!("c/minutes/{name}.rtf");
        desk.write(&path, rtf(year)).set_modified(&path, "2020-06-01T12:00:00Z");
    }
    desk.write("c/photos/a.gif", GIF).set_modified("c/photos/a.gif", "2020-06-01T12:00:00Z");
    desk.write("c/unset.gif", GIF).set_modified("c/unset.gif", "1980-01-01T12:00:00Z");
    desk
}

fn report(desk: &Desk, args: &[&str]) -> String {
    desk.ok(&[&["report", PROFILE, "-o", "-"], args].concat())
}

#[test]
fn years_prefer_the_date_inside_and_set_aside_impossible_ones() {
    let desk = collection();
    desk.ok(&["scan", "c", "--profile", PROFILE]);
    let text = report(&desk, &["--format", "txt"]);
    assert!(text.contains("Files by year last modified\n2020\t5\nNo date\t1\n"), "{text}");

    desk.ok(&["resume", PROFILE, "--properties"]);
    let text = report(&desk, &["--format", "txt"]);
    let expected = "Files by year\n1998\t1\n2004\t1\n2020\t3\nNo date\t1\n\
        1998–2020, by the date inside 2 files (1998–2004) and the date last modified of 3 files. \
        No date for 1 file. An impossible date was set aside for 3 files";
    assert!(text.contains(expected), "{text}");
    let early = Table::parse(&desk.ok(&["export", PROFILE, "--filter", "best_year < 2020"]));
    assert_eq!(early.column("NAME"), ["1998.rtf", "2004.rtf"]);
    let as_droid = report(&desk, &["--name", "by-year", "--format", "txt"]);
    assert!(as_droid.contains("inside it are both counted. A file"), "{as_droid}");
    assert!(as_droid.contains("\n1980\t1\t") && !as_droid.contains("\n1998\t"), "{as_droid}");
}

fn extents(desk: &Desk, args: &[&str]) -> Table {
    let csv = report(desk, &[&["--name", "extents", "--format", "csv"], args].concat());
    Table::parse(csv.trim_start_matches('\u{FEFF}'))
}

#[test]
fn extents_describe_each_folder_to_a_depth() {
    let desk = collection();
    desk.make_folder("c/empty").ok(&["scan", "c", "--properties", "--profile", PROFILE]);
    assert_eq!(extents(&desk, &["--depth", "0"]).column("FILES"), ["6"]);
    let table = extents(&desk, &["--depth", "9"]);
    assert_eq!(table.column("FOLDER"), ["c", "c/minutes", "c/minutes/drafts", "c/photos"]);
    assert_eq!(table.column("FIRST_YEAR"), ["1998", "1998", "2004", "2020"]);
    assert_eq!(table.column("LAST_YEAR_INSIDE"), ["2004", "2004", "2004", ""]);
    assert_eq!(table.column("UNDATED"), ["1", "0", "0", "0"]);
    assert_eq!(table.column("DATES_SET_ASIDE"), ["3", "2", "0", "0"]);
    assert_eq!(extents(&desk, &["--filter", "kind = image"]).column("FILES"), ["2", "1"]);

    let size = 4 * rtf(1998).len();
    let line = format!(
        "c/minutes\t{size} B (4 files)\t1998–2020\t2 inside (1998–2004), 2 modified\tDocument (4)\n"
    );
    let text = report(&desk, &["--name", "extents", "--format", "txt"]);
    assert!(text.contains(&line) && !text.contains("drafts"), "{text}");

    let table = Table::parse(&report(&desk, &["--name", "extents", "--archivesspace"]));
    assert_eq!(table.column("accession_title"), ["c", "c/minutes", "c/photos"]);
    assert_eq!(table.column("date_1_label"), ["creation", "creation", "modified"]);
    assert_eq!(table.column("date_1_begin"), ["1998", "1998", "2020"]);
    assert_eq!(table.column("extent_container_summary")[2], "11 B (1 file)");

    desk.fails(2, &["report", PROFILE, "-o", "r.csv", "--depth", "1"], "need --name extents");
    let as_pdf = ["report", PROFILE, "-o", "r.pdf", "--name", "extents", "--archivesspace"];
    desk.fails(2, &as_pdf, "only CSV");
}

#[test]
fn extents_count_what_a_bag_holds() {
    let desk = collection();
    desk.write("c/open.zip", zip(&[("a.pdf", PDF), ("b.pdf", PDF)])).write("loose.pdf", PDF);
    desk.write("c/closed.zip", zip(&[("secret.txt", b"secret")]));
    desk.write("c/photos/a.gif", b"GIF89a-own-;");
    desk.ok(&["scan", "c", "loose.pdf", "--hash", "sha256", "--profile", PROFILE]);
    desk.ok(&["mark", PROFILE, "c/minutes", "c/open.zip!/b.pdf", "--decision", "exclude"]);
    desk.ok(&["mark", PROFILE, "c/minutes/drafts/2004.rtf", "--decision", "keep"]);
    desk.ok(&["mark", PROFILE, "c/photos", "c/closed.zip!/secret.txt", "--decision", "restrict"]);

    for (bag, flags, files) in [("open", &[][..], 3), ("all", &["--include-restricted"], 5)] {
        desk.ok(&[&["package", PROFILE, "-o", bag, "--withhold-archives"], flags].concat());
        let table = extents(&desk, &[&["--depth", "0"], flags].concat());
        assert_eq!(table.column("FOLDER"), ["c", "Files scanned by themselves"]);
        let sum = |column| -> u64 {
            table.column(column).iter().map(|cell| cell.parse::<u64>().unwrap()).sum()
        };
        assert_eq!(sum("FILES"), files);
        let info = desk.read(&format!("{bag}/bag-info.txt"));
        assert!(info.contains(&format!("Payload-Oxum: {}.{files}\n", sum("SIZE"))), "{info}");
    }
}

#[test]
fn the_extent_of_a_folder_that_was_not_read_is_a_lower_bound() {
    let desk = Desk::new();
    let csv = "ID,PARENT_ID,URI,FILE_PATH,NAME,TYPE,STATUS,SIZE\n\
        1,,file:///c/,/c,c,Folder,Done,\n\
        2,1,file:///c/locked/,/c/locked,locked,Folder,Access denied,\n\
        3,1,file:///c/open/,/c/open,open,Folder,Done,\n\
        4,3,file:///c/open/a,/c/open/a,a,File,Done,5\n";
    desk.write("droid.csv", csv).run(&["import", "droid.csv", "--profile", PROFILE]);
    let expected = ["At least 5 B (1 file)", "At least 0 B (0 files)", "5 B (1 file)"];
    assert_eq!(extents(&desk, &[]).column("EXTENT"), expected);
}
