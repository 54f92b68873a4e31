//! Filters match text whether its accents are composed or, as on a Mac, decomposed.

use crate::support::*;

const FORMS: [&str; 2] = ["B\u{FC}ro", "Bu\u{308}ro"];

#[test]
fn a_filter_in_either_form_matches_names_tags_notes_and_titles_in_either_form() {
    let desk = Desk::new();
    for (number, word) in FORMS.into_iter().enumerate() {
        let message = format!(
            "From: a@example.org\nTo: b@example.org\nDate: Fri, 25 Mar 2011 12:00:00 +0000\nMIME-Version: 1.0\nSubject: {word}\n\nText\n"
        );
        desk.write(format!("d/{number}{word}.{word}"), GIF)
            .write(format!("d/{number}.eml"), message);
    }
    desk.write("d/Buro.gif", GIF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake", "--properties"]);
    for (number, word) in FORMS.into_iter().enumerate() {
        desk.ok(&[
            "mark",
            "p.stocktake",
            &format!("d/{number}.eml"),
            "--tag",
            word,
            "--note",
            word,
        ]);
    }
    let count = |args: &[&str]| Table::parse(&desk.ok(args)).0.len();
    for word in FORMS.map(str::to_uppercase) {
        for (condition, expected) in [
            ("file_name contains", 2),
            ("file_name ends", 2),
            ("file_name not contains", 4),
            ("file_ext any", 2),
            ("tag =", 2),
            ("note starts", 2),
            ("title =", 2),
        ] {
            let filter = format!("{condition} {word}");
            assert_eq!(
                count(&["export", "p.stocktake", "--filter", &filter]),
                expected,
                "{filter}"
            );
        }
        // The folder has a row too.
        assert_eq!(count(&["droid", "-a", "d", "-ff", &format!("file_name contains {word}")]), 3);
    }
}
