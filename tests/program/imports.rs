//! Bringing DROID's results along, and verifying against them.

use crate::exports::profiled;
use crate::support::*;

fn reimported(desk: &Desk, csv: impl AsRef<[u8]>, flags: &[&str]) -> String {
    desk.write("in.csv", csv).ok(&["import", "in.csv", "--profile", "q.stocktake"]);
    desk.ok(&[&["export", "q.stocktake"], flags].concat())
}

fn rewritten(
    csv: &str,
    separator: u8,
    change: impl Fn(usize, Vec<String>) -> Vec<String>,
) -> String {
    let mut out = csv::WriterBuilder::new()
        .delimiter(separator)
        .terminator(csv::Terminator::CRLF)
        .flexible(true)
        .from_writer(Vec::new());
    for (number, row) in csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(csv.as_bytes())
        .deserialize()
        .enumerate()
    {
        out.write_record(change(number, row.unwrap())).unwrap();
    }
    String::from_utf8(out.into_inner().unwrap()).unwrap()
}

#[test]
fn export_import_and_export_again_gives_the_same_csv() {
    let desk = profiled();
    desk.write("d/w.warc", warc(&[("http://example.org/a/b?c=/d", b"HTTP/1.1 200 OK\r\n\r\nx")]))
        .write("d/t.tgz", gzip(&tar(&[("twice", PDF), ("twice", GIF)])));
    desk.write("d/'=already", "x").write("d/ space ", "x");
    #[cfg(unix)]
    desk.shell("touch \"d/$(printf 'caf\\351')\" \"d/$(printf 'new\\nline')\"");
    desk.ok(&["rescan", "p.stocktake"]);
    desk.ok(&["rescan", "p.stocktake", "--hash", "md5"]);
    for flags in [
        &["--run", "2"][..],
        &["--run", "2", "--row-per-format"],
        &["--run", "2", "--verbatim"],
        &["--run", "3"],
    ] {
        let first = desk.ok(&[&["export", "p.stocktake"], flags].concat());
        assert_eq!(reimported(&desk, &first, &flags[2..]), first, "{flags:?}");
    }
    desk.fails(0, &["diff", "q.stocktake", "p.stocktake"], "no differences");
}

#[test]
fn a_csv_reads_the_same_after_a_spreadsheet_has_saved_it() {
    let desk = profiled();
    desk.remove("d/sub/Łódź “a”, b.PDF").remove("d/wrong.gif").write("d/café.txt", "x\n");
    desk.set_modified("d", "2011-03-25T12:00:00Z");
    let original = desk.ok(&["scan", "d"]);
    let excel = |separator, date: &'static str| {
        rewritten(&original, separator, |number, mut row| {
            if number > 0 {
                (row[4], row[11]) = (row[4].replace("001", "1"), row[11].to_uppercase());
                row[10] = row[10]
                    .parse::<jiff::civil::DateTime>()
                    .map(|time| time.strftime(date).to_string())
                    .unwrap_or_default();
            }
            row
        })
    };
    let ragged = rewritten(&original, b',', |number, mut row| {
        row.truncate(if number == 0 { 18 } else { 14 + 4 * row[13].parse::<usize>().unwrap_or(0) });
        row
    });
    let wide = format!("\u{FEFF}{}", excel(b'\t', "%m/%d/%Y %I:%M %p"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let titled = format!("\u{FEFF}Accession 14;;\r\n;;\r\n{};;\r\n", excel(b';', "%d.%m.%Y %H:%M"));
    let legacy = encoding_rs::WINDOWS_1252.encode(&excel(b',', "%d/%m/%Y %H:%M")).0.into_owned();
    for (number, csv) in
        [ragged.into_bytes(), wide, titled.into_bytes(), legacy].into_iter().enumerate()
    {
        assert_eq!(reimported(&desk, csv, &[]), original, "variant {number}");
    }
}

#[test]
fn a_csv_that_cannot_be_read_exactly_is_refused_with_the_line_and_the_cause() {
    let desk = Desk::new();
    for (rows, cause) in [
        (
            "1,,/a,File,1,01/02/2014 10:00",
            "line 2: LAST_MODIFIED is \"01/02/2014 10:00\", which could have its day or its month first",
        ),
        (
            "1,,/a,File,1,\n\n2,,/b,File,1.2E+11,",
            "line 4: SIZE is \"1.2E+11\", which a spreadsheet has rounded",
        ),
        ("1,2,/a,Folder,,\n2,1,/b,Folder,,", "line 2: its PARENT_ID leads round in a circle"),
        ("1,,/a", "line 2: the row is cut short"),
    ] {
        desk.write("in.csv", format!("ID,PARENT_ID,FILE_PATH,TYPE,SIZE,LAST_MODIFIED\n{rows}\n"));
        desk.fails(
            1,
            &["import", "in.csv", "--profile", "q.stocktake"],
            &format!("in.csv: {cause}"),
        );
    }
    desk.write("in.csv", "a,b\n1,2\n").fails(
        1,
        &["import", "in.csv", "--profile", "q.stocktake"],
        "not a DROID CSV",
    );
    assert_eq!(desk.names_in(""), ["in.csv"]);
    desk.write("in.csv", "FILE_PATH,LAST_MODIFIED\n/a,01/02/2014\n").ok(&[
        "import",
        "in.csv",
        "--profile",
        "q.stocktake",
        "--dates",
        "day-first",
    ]);
    assert_eq!(
        Table::parse(&desk.ok(&["export", "q.stocktake"])).cells("a", "LAST_MODIFIED"),
        "2014-02-01T00:00:00"
    );
}

#[test]
#[ignore = "needs the reference data"]
fn a_real_export_from_2014_comes_along_whole() {
    let (desk, original) = (
        Desk::new(),
        std::fs::read_to_string(reference("droid-exports/droid-2014-windows-share.csv")).unwrap(),
    );
    let facts = |csv: &str| {
        let rows = csv::ReaderBuilder::new()
            .flexible(true)
            .from_reader(csv.as_bytes())
            .into_records()
            .map(Result::unwrap);
        let mut facts: Vec<_> = rows
            .map(|row| {
                row.iter().skip(2).collect::<Vec<_>>().join("|").trim_end_matches('|').to_owned()
            })
            .collect();
        facts.sort();
        facts
    };
    assert_eq!(
        facts(&reimported(&desk, &original, &["--verbatim", "--row-per-format"])),
        facts(&original)
    );
}

#[test]
fn verify_lists_what_is_changed_missing_added_and_moved() {
    let desk = profiled();
    desk.ok(&["export", "p.stocktake", "-o", "earlier.csv"]);
    desk.fails(0, &["verify", "p.stocktake", "--exit-code"], "7 files compared: no differences");
    desk.rename("d", "copy").remove("copy/sub/empty.doc");
    desk.rename("copy/wrong.gif", "copy/sub/right.pdf");
    desk.set_modified("copy/a.zip", "2020-01-01T00:00:00Z");
    desk.write("copy/=1+1.txt", "sane").write("copy/new.txt", "new");
    for earlier in ["p.stocktake", "earlier.csv"] {
        let changes = Table::parse(&desk.expect(4, &["verify", earlier, "copy"]));
        assert_eq!(changes.column("CHANGE"), ["Changed", "Moved", "Missing", "Added"]);
        assert_eq!(changes.column("NAME"), ["'=1+1.txt", "right.pdf", "empty.doc", "new.txt"]);
        changes.assert_has("right.pdf", "DETAIL", &native("d/wrong.gif"));
    }
    desk.fails(
        1,
        &["verify", "p.stocktake"],
        &format!("{}: {}", desk.path_text("d"), no_such_file()),
    );
    desk.ok(&["scan", "copy", "--profile", "p.stocktake"]);
    desk.fails(0, &["verify", "p.stocktake"], "size and date is not seen; --run 1 has them");
    desk.fails(
        4,
        &["verify", "p.stocktake", "copy", "--run", "1", "--exit-code"],
        "1 changed, 1 moved",
    );
}

#[test]
fn folders_and_archives_are_known_without_a_type_column() {
    let desk = profiled();
    let kinds = |csv: &str| {
        let table = Table::parse(csv);
        ["d", "sub", "a.zip", "x", "in.gif"].map(|name| table.cells(name, "ID PARENT_ID TYPE"))
    };
    let original = desk.ok(&["export", "p.stocktake"]);
    for columns in [&[3, 14][..], &[2], &[0, 3], &[1, 3], &[0, 1, 3, 7]] {
        let csv = rewritten(&original, b',', |_, row| {
            columns.iter().map(|&index| row[index].clone()).collect()
        });
        assert_eq!(kinds(&reimported(&desk, csv, &[])), kinds(&original), "{columns:?}");
    }
}

#[test]
fn siegfried_s_empty_source_is_an_empty_file_and_its_other_errors_stay() {
    let desk = Desk::new();
    let like_droid = "ID,PARENT_ID,URI,FILE_PATH,NAME,METHOD,STATUS,SIZE,TYPE,NO_HASH,PUID\n\
        1,,file:/d/,/d,d,,Done,,Folder,,\n\
        2,1,file:/d/empty,/d/empty,empty,,empty source,0,File,,\n\
        3,1,file:/d/shut,/d/shut,shut,,permission denied,4,File,,\n";
    let native = "filename,filesize,modified,errors,namespace,id,format,version,mime,basis,warning\n\
        /d/empty,0,2011-03-25T12:00:00Z,empty source,pronom,UNKNOWN,,,,,no match\n\
        /d/shut,4,2011-03-25T12:00:00Z,permission denied,pronom,UNKNOWN,,,,,\n\
        /d/a.zip,200,2011-03-25T12:00:00Z,,pronom,x-fmt/263,ZIP Format,,,container match with trigger,\n\
        /d/a.zip#in.gif,11,2011-03-25T12:00:00Z,,pronom,fmt/4,GIF,89a,image/gif,byte match at 0,\n\
        /d/no#1.txt,3,2011-03-25T12:00:00Z,,pronom,x-fmt/111,Plain Text File,,,text match ASCII,\n";
    for csv in [like_droid, native] {
        let table = Table::parse(&reimported(&desk, csv, &["--extra", "ERROR"]));
        assert_eq!(table.cells("empty", "STATUS SIZE ERROR"), "Done|0|");
        assert_eq!(table.cells("shut", "STATUS ERROR"), "Error|permission denied");
    }
    let table = Table::parse(&reimported(&desk, native, &[]));
    assert_eq!(table.cells("a.zip", "TYPE"), "Container");
    assert_eq!(
        table.cells("in.gif", "FILE_PATH METHOD PUID"),
        "zip:/d/a.zip!/in.gif|Signature|fmt/4"
    );
    assert_eq!(table.cells("no#1.txt", "FILE_PATH METHOD"), "/d/no#1.txt|Extension");
}

#[test]
fn a_droid_file_gives_its_folders_and_options() {
    let desk = Desk::new();
    let xml = format!(
        r#"<Profile><ProfileSpec><Resources><Dir Recursive="true"><Uri>file:{}/a%20b/</Uri></Dir></Resources></ProfileSpec><GenerateHash>true</GenerateHash><HashAlgorithm>sha1</HashAlgorithm><ProcessZipFiles>false</ProcessZipFiles><MaxBytesToScan>65536</MaxBytesToScan></Profile>"#,
        desk.uri_path("")
    );
    desk.write("a b/a.zip", zip(&[("in.pdf", PDF)]))
        .write("old.droid", zip(&[("profile.xml", xml.as_bytes()), ("db\\log", b"")]));
    desk.fails(0, &["import", "old.droid", "--profile", "q.stocktake"], "65,536 bytes at each end");
    desk.ok(&["import", "old.droid", "--profile", "q.stocktake", "--scan"]);
    let table = Table::parse(&desk.ok(&["export", "q.stocktake"]));
    assert_eq!(
        (table.column("NAME"), table.cells("a.zip", "SHA1_HASH").len()),
        (vec!["a b", "a.zip"], 40)
    );
    desk.fails(
        1,
        &["droid", "-p", "old.droid", "-e", "out.csv"],
        "only DROID can read its results",
    );
}

#[test]
fn a_member_whose_archive_is_not_in_the_csv_is_left_out_of_the_manifest() {
    let desk = Desk::new();
    let md5 = "0".repeat(32);
    let csv =
        format!("FILE_PATH,TYPE,MD5_HASH\n/d/a.txt,File,{md5}\ntar:/d/t.tar!/b.txt,File,{md5}\n");
    desk.write("files.csv", csv);
    desk.ok(&["import", "files.csv", "--profile", "p.stocktake"]);
    assert_eq!(
        desk.ok(&["export", "p.stocktake", "--format", "manifest"]),
        format!("{md5}  /d/a.txt\n")
    );
}

#[test]
fn a_droid_file_s_folder_is_its_uri() {
    let desk = Desk::new();
    desk.write("R+D/right.pdf", PDF).write("R D/wrong.pdf", PDF);
    let root = desk.uri_path("") + "/";
    let write = |resources: &str| {
        let xml = format!(
            "<Profile><ProfileSpec><Resources>{resources}</Resources></ProfileSpec></Profile>"
        );
        desk.write("old.droid", zip(&[("profile.xml", xml.as_bytes())]));
    };
    let import = ["import", "old.droid", "--profile", "q.stocktake"];
    for start in ["file:", "file://"] {
        write(&format!("<Dir><Uri>{start}{root}R+D/</Uri><Path>/{root}R D/</Path></Dir>"));
        desk.ok(&[&import[..], &["--scan"]].concat());
        let table = Table::parse(&desk.ok(&["export", "q.stocktake"]));
        assert_eq!(table.column("NAME"), ["R+D", "right.pdf"]);
    }
    write("<Dir><Path>//D:/data/</Path></Dir><File><Uri>https://example.org/a</Uri></File>");
    for message in ["Scanned: D:\\data\n", "has no URI", "https://example.org/a is left out"] {
        desk.fails(0, &import, message);
    }
}

#[test]
fn a_csv_in_a_code_page_imports_with_its_own_paths() {
    let import = ["import", "in.csv", "--profile", "q.stocktake"];
    for (label, encoding, name) in [
        ("cp1251", encoding_rs::WINDOWS_1251, "Протокол заседания совета"),
        ("Shift-JIS", encoding_rs::SHIFT_JIS, "ソフトの予定表と議事録"),
        ("936", encoding_rs::GBK, "会议记录和年度工作报告"),
        ("cp949", encoding_rs::EUC_KR, "회의록과 연간 업무 보고서"),
    ] {
        let desk = Desk::new();
        desk.write(format!("d/{name}.zip"), zip(&[(&format!("{name}.pdf"), PDF)]));
        let original = desk.ok(&["scan", "d"]);
        assert_eq!(reimported(&desk, encoding.encode(&original).0, &[]), original, "{label}");

        let without_uris = format!("FILE_PATH\n/d/{name}.pdf\n");
        desk.write("in.csv", encoding.encode(&without_uris).0);
        desk.fails(0, &import, &format!("detected as {}", encoding.name()));
        desk.ok(&[&import[..], &["--encoding", label]].concat());
        assert!(desk.ok(&["export", "q.stocktake"]).contains(name), "{label}");
    }

    // In GBK this name is also valid UTF-8.
    let desk = Desk::new();
    desk.write("d/目录.zip", zip(&[("目录", PDF)]));
    let original = desk.ok(&["scan", "d"]);
    assert_eq!(reimported(&desk, encoding_rs::GBK.encode(&original).0, &[]), original);
    desk.fails(0, &["verify", "in.csv", "--encoding", "gbk"], "no differences");
    desk.fails(2, &["verify", "in.csv", "--encoding", "runes"], "not a known encoding");
}

#[test]
fn an_unknown_status_is_refused_unless_it_is_siegfried_s_error() {
    let desk = Desk::new();
    let header = "FILE_PATH,STATUS,LAST_MODIFIED,MD5_HASH";
    desk.write("in.csv", format!("{header}\n/a,Fertig,2011-03-25T12:00:00,\n"));
    let import = ["import", "in.csv", "--profile", "q.stocktake"];
    desk.fails(1, &import, "line 2: STATUS is \"Fertig\", not one of Done");
    let csv = format!("{header}\n/a,EOF,2011-03-25T12:00:00+01:00,\n/b,lstat /b: gone,,\n");
    let table = Table::parse(&reimported(&desk, csv, &["--extra", "ERROR,ERROR"]));
    assert_eq!(table.cells("a", "STATUS ERROR"), "Error|EOF");
    assert_eq!(table.cells("b", "STATUS ERROR"), "Error|lstat /b: gone");
    let export = desk.ok(&["export", "q.stocktake", "--extra", "ERROR,ERROR"]);
    assert_eq!(export.matches("\"ERROR\"").count(), 1);
}
