//! `signatures`.

use super::args::SignaturesCommand;
use super::console::{print, say};
use crate::error::Result;
use crate::settings::{Home, Installed};
use crate::signature::FileKind;

pub(super) fn run(command: SignaturesCommand) -> Result<()> {
    let home = Home::locate()?;
    match command {
        SignaturesCommand::List => return list(&home),
        SignaturesCommand::Install { files } => {
            for path in files {
                report_installed(home.install_from(&path)?);
            }
        }
        SignaturesCommand::Use { version } if version == "newest" => {
            home.change_preferences(|preferences| {
                (preferences.binary_signatures, preferences.container_signatures) = (None, None)
            })?;
        }
        SignaturesCommand::Use { version } => {
            let file = home.find(&version)?;
            home.change_preferences(|preferences| preferences.set_default(file.release.kind, Some(file.key())))?;
        }
        SignaturesCommand::Remove { version } => home.remove(&home.find(&version)?)?,
    }
    say(format_args!("The default is {}.", home.signatures(&Default::default())?.label()));
    Ok(())
}

pub(super) fn report_installed((file, warnings): (Installed, Vec<String>)) {
    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
    say(format_args!("Installed {} as {}.", file.release.version(), file.name));
}

pub(super) fn list(home: &Home) -> Result<()> {
    let (preferences, installed) = (home.preferences()?, home.installed());
    let line = |mark: &str, [version, kind, date, formats, digest, source]: [&str; 6]| {
        format!("{mark:1} {version:9} {kind:10} {date:10} {formats:>7}  {digest:8.8}  {source}")
    };
    let describe = |file: &Installed| {
        let (formats, digest) =
            match file.load(&preferences).and_then(|loaded| Ok((loaded.parse()?.format_count(), loaded.sha256()))) {
                Ok((formats, digest)) => (formats.to_string(), digest),
                Err(error) => {
                    say(format_args!("warning: {error}"));
                    ("broken".to_owned(), String::new())
                }
            };
        let kind = if file.release.kind == FileKind::Binary { "binary" } else { "container" };
        let source = file.path.as_ref().map_or("bundled".to_owned(), |path| path.display().to_string());
        let mark = if preferences.default_of(&installed, file.release.kind) == Some(file) { "*" } else { "" };
        line(
            mark,
            [&file.release.version(), kind, file.release.date.as_deref().unwrap_or(""), &formats, &digest, &source],
        )
    };
    print(
        [line("", ["VERSION", "KIND", "DATE", "FORMATS", "SHA-256", "SOURCE"])]
            .into_iter()
            .chain(installed.iter().map(describe)),
    )
}
