//! A zeroed block never changes an answer, even in a profile that is too large to check whole.

use std::path::Path;

use crate::error::Result;
use crate::finding::FindingKind;
use crate::identify::Property;
use crate::profile::{NewRun, Options, Origin, Profile, Record, RunState, Writer};
use crate::properties::Key;
use crate::source::{Control, HashAlgorithm, Place};

fn add_run(path: &Path) -> Writer {
    let hashes = vec![HashAlgorithm::Md5];
    let options = Options { hashes, properties: true, ..Options::default() };
    let roots = [Place::Local("/accession".into())];
    let new = NewRun { roots: &roots, options: &options, origin: Origin::Import("x") };
    let added = Writer::add_whole_run(Some(path), &new, RunState::Imported, |outbox| {
        for number in 0..1100_u64 {
            let name = format!("{number}{}", "n".repeat(if number == 50 { 1500 } else { 0 }));
            let mut record = Record { name: name.as_str().into(), ..Record::default() };
            record.size = Some(number);
            record.digests.insert(HashAlgorithm::Md5, format!("{number:f>32}"));
            if number % 2 == 0 {
                let title = Property::Text(format!("Title {number}"));
                record.verdict.properties.insert("title".into(), title);
                record.verdict.properties.insert("pages".into(), Property::Number(number));
            }
            if number % 9 == 0 {
                record.verdict.findings.push(FindingKind::Nearly.with(name));
            }
            if number % 500 == 7 {
                record.error = Some("a long cause ".repeat(100));
            }
            outbox.put(None, None, record);
        }
        Ok(())
    });
    added.unwrap().0
}

/// The answers to several questions, each of which may fail by itself.
fn answers(path: &Path) -> Result<Vec<Result<Vec<String>>>> {
    let control = Control::default();
    let profile = Profile::open(path)?;
    let _transaction = profile.read_transaction()?;
    let run = profile.run(None)?;
    let catalog = profile.catalog(run.id, Some(HashAlgorithm::Md5))?;
    let mut rows = vec![format!("{run:?} {:?}", profile.roots(run.id)?)];
    for node in catalog.nodes() {
        rows.push(format!("{} {:?} {:?}", node.name(), node.size(), node.digest()));
    }
    let mut answers = vec![Ok(rows)];
    answers.push(catalog.nodes().map(|node| Ok(format!("{:?}", profile.record(node)?))).collect());
    for key in [Key::Title, Key::Pages] {
        let mut lines = Vec::new();
        let visited = profile.visit_property(run.id, key, &control, |id, value| {
            lines.push(format!("{id:?} {value:?}"));
        });
        answers.push(visited.map(|()| lines));
    }
    let mut lines = Vec::new();
    let visited = profile.visit_details(&catalog, FindingKind::Nearly, &control, |id, detail| {
        lines.push(format!("{id:?} {detail}"));
    });
    answers.push(visited.map(|()| lines));
    Ok(answers)
}

fn assert_no_block_changes_an_answer(path: &Path) {
    let expected = answers(path).unwrap();
    let sound = std::fs::read(path).unwrap();
    for length in [512, 4096] {
        for start in (0..sound.len()).step_by(length) {
            let mut bytes = sound.clone();
            bytes[start..start + length].fill(0);
            if bytes == sound {
                continue;
            }
            std::fs::write(path, bytes).unwrap();
            for (question, answer) in answers(path).into_iter().flatten().enumerate() {
                let is_right = answer.is_err() || answer.ok() == expected[question].clone().ok();
                assert!(is_right, "question {question}, with {length} zeros at {start}");
            }
        }
    }
}

#[test]
fn with_packed_parts_and_indexes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.stocktake");
    drop(add_run(&path));
    assert_no_block_changes_an_answer(&path);
}

#[test]
fn with_rows_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.stocktake");
    let sql = "DELETE FROM packed; DROP INDEX properties_of_run_1; DROP INDEX likenesses_of_run_1;
        VACUUM";
    add_run(&path).connection.execute_batch(sql).unwrap();
    assert_no_block_changes_an_answer(&path);
}

#[test]
fn a_name_full_of_zeros_is_not_taken_for_damage() {
    let name = format!("a{}", "\0".repeat(600));
    let new = NewRun { roots: &[], options: &Options::default(), origin: Origin::Import("x") };
    let (profile, run) = Writer::add_whole_run(None, &new, RunState::Imported, |outbox| {
        let error = Some(name.clone());
        outbox.put(None, None, Record { name: name.as_str().into(), error, ..Record::default() });
        Ok(())
    })
    .unwrap();
    let catalog = profile.catalog(run, None).unwrap();
    let record = profile.record(catalog.nodes().next().unwrap()).unwrap();
    assert_eq!(record.name.bytes(), name.as_bytes());
}
