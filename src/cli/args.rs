//! The commands and their flags. The doc comments here are the text of `--help`.
//!
//! Users' scripts depend on these, so add to them, and never change or remove one.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::flags::{
    ChangeOutputArgs, CsvArgs, DownloadArgs, OptionArgs, OutputArgs, RowArgs, RuntimeArgs,
    SignatureArgs, parse_hash_algorithm,
};
use crate::report::{ReportFormat, ReportKind};
use crate::source::HashAlgorithm;

const AFTER_HELP: &str = "With no command, Stocktake opens its window.\n\n\
    Exit status: 0 done, 1 failed, 2 bad usage, 3 done but some files were unreadable, \
    4 differences (verify, or diff --exit-code).";

/// Tells you what files you have, by the PRONOM registry's signatures
#[derive(Parser)]
#[command(name = "stocktake", version, after_help = AFTER_HELP)]
#[command(args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    /// A profile to open in the window, or folders to put in a new one
    #[arg(value_name = "PROFILE|FOLDER")]
    pub open: Vec<OsString>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Identify files and folders, and write the results as DROID's CSV or into a profile
    Scan(Box<ScanArgs>),
    /// Finish an interrupted run, try unreadable files again, or add checksums
    Resume(ResumeArgs),
    /// Identify a profile's folders again, as a new run; earlier runs are kept
    Rescan(RescanArgs),
    /// Write profiles' results to a file
    Export(ExportArgs),
    /// Write a report on profiles, as HTML, PDF, CSV or text
    Report(ReportArgs),
    /// Mark files and folders as Keep, Exclude or Restrict, tag them or add a note, and print the
    /// totals
    Mark(super::mark::MarkArgs),
    /// Point a profile and its marks at the place that its files have moved to
    Relocate(super::relocate::RelocateArgs),
    /// Copy all that is not excluded into a BagIt bag, checking each file
    Package(super::package::PackageArgs),
    /// Turn a DROID or Siegfried CSV into a profile, or scan a .droid file's folders again
    Import(ImportArgs),
    /// List the files that differ between a profile's last two runs, or between two profiles
    Diff(DiffArgs),
    /// List the files that are changed, missing, added or moved since a profile or a DROID CSV was
    /// made, or check a bag or a list of checksums
    Verify(VerifyArgs),
    /// Show the evidence for a file's format, or the signatures that it nearly matches
    Explain(ExplainArgs),
    /// Save members of archives, discs and mailboxes to a folder, replacing nothing
    Extract(ExtractArgs),
    /// Spread a scan over many machines, through Redis
    #[cfg(feature = "queue")]
    #[command(subcommand)]
    Queue(Box<super::queue::QueueCommand>),
    /// Take DROID's own flags, and write what DROID writes
    #[command(disable_help_flag = true)]
    Droid {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        flags: Vec<OsString>,
    },
    /// List, install, update, choose and compare signature files
    #[command(subcommand)]
    Signatures(SignaturesCommand),
    /// Write the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual {
        #[arg(long, short, value_name = "DIR")]
        output: PathBuf,
    },
}

#[derive(Args)]
pub(super) struct ScanArgs {
    /// Files, folders and s3://bucket/prefix addresses. Folders are scanned with everything in them
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    pub paths: Vec<OsString>,
    /// Take further paths from this file, one to a line; - is standard input
    #[arg(long, value_name = "LIST")]
    pub files_from: Option<PathBuf>,
    /// Keep the results in this profile. If it exists, they become a new run of only these paths
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub signatures: SignatureArgs,
    #[command(flatten)]
    pub options: OptionArgs,
    #[command(flatten)]
    pub download: DownloadArgs,
    #[command(flatten)]
    pub runtime: RuntimeArgs,
}

#[derive(Args)]
pub(super) struct ResumeArgs {
    pub profile: PathBuf,
    /// Add checksums to the run
    #[arg(long, value_name = "ALG", value_delimiter = ',', value_parser = parse_hash_algorithm)]
    pub hash: Vec<HashAlgorithm>,
    /// Add files' properties to the run, and find files that are cut short
    #[arg(long)]
    pub properties: bool,
    #[command(flatten)]
    pub download: DownloadArgs,
    #[command(flatten)]
    pub runtime: RuntimeArgs,
}

#[derive(Args)]
pub(super) struct RescanArgs {
    pub profile: PathBuf,
    #[command(flatten)]
    pub signatures: SignatureArgs,
    #[command(flatten)]
    pub options: OptionArgs,
    #[command(flatten)]
    pub download: DownloadArgs,
    #[command(flatten)]
    pub runtime: RuntimeArgs,
}

#[derive(Args)]
pub(super) struct ExportArgs {
    #[command(flatten)]
    pub rows: RowArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args)]
pub(super) struct ReportArgs {
    #[command(flatten)]
    pub rows: RowArgs,
    /// Where to write it; - is standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: PathBuf,
    /// Which report: collection, extents, or one of DROID's: comprehensive, count,
    /// unreadable-files, unreadable-folders, sizes, by-extension, by-puid, by-mime-type, by-year,
    /// by-month, by-year-and-month
    #[arg(long, default_value = "collection", value_parser = ReportKind::parse)]
    pub name: ReportKind,
    /// html, pdf, csv, txt, or for DROID's reports xml [default: from the output's name, or html]
    #[arg(long, value_name = "F", value_parser = ReportFormat::parse)]
    pub format: Option<ReportFormat>,
    /// For extents: how many levels below the scanned folders to describe [default: 1]
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Cover the restricted files too, which may name them
    #[arg(long)]
    pub include_restricted: bool,
    /// For your own use: give whole paths and, except in extents, cover what is excluded or
    /// restricted too
    #[arg(long)]
    pub full: bool,
    /// For extents: write CSV with the headings of ArchivesSpace's accession import
    #[arg(long)]
    pub archivesspace: bool,
}

#[derive(Args)]
pub(super) struct ImportArgs {
    /// A CSV that DROID exported, or a .droid file
    #[arg(value_name = "CSV")]
    pub file: PathBuf,
    /// The profile to make. If it exists, the rows are added as a new run
    #[arg(long, value_name = "FILE")]
    pub profile: PathBuf,
    #[command(flatten)]
    pub csv: CsvArgs,
    /// For a .droid file: scan its folders now, with its options
    #[arg(long)]
    pub scan: bool,
}

#[derive(Args)]
pub(super) struct DiffArgs {
    pub profile: PathBuf,
    /// A later profile to compare it with
    pub other: Option<PathBuf>,
    /// The number of the earlier run
    #[arg(long, value_name = "N")]
    pub from: Option<u32>,
    /// The number of the later run
    #[arg(long, value_name = "N")]
    pub to: Option<u32>,
    #[command(flatten)]
    pub output: ChangeOutputArgs,
}

#[derive(Args)]
pub(super) struct VerifyArgs {
    /// A profile, a CSV from DROID or Siegfried, a BagIt bag, a list from md5sum or sha256sum, or a
    /// folder that holds such a list
    #[arg(value_name = "PROFILE|CSV|BAG|LIST")]
    pub earlier: PathBuf,
    /// Where the files are now [default: where they were]
    #[arg(value_name = "FOLDER")]
    pub folders: Vec<OsString>,
    /// Which of the profile's runs [default: for each folder, the latest that has it]
    #[arg(long, value_name = "N")]
    pub run: Option<u32>,
    #[command(flatten)]
    pub csv: CsvArgs,
    #[command(flatten)]
    pub output: ChangeOutputArgs,
    #[command(flatten)]
    pub download: DownloadArgs,
    #[command(flatten)]
    pub runtime: RuntimeArgs,
}

impl VerifyArgs {
    pub fn fails_on_difference(&self) -> bool {
        self.output.exit_code.unwrap_or(true)
    }
}

#[derive(Args)]
pub(super) struct ExplainArgs {
    /// A file on disk or in S3, or a member of an archive, such as box.zip!/letters/a.pdf
    pub file: OsString,
    #[command(flatten)]
    pub signatures: SignatureArgs,
}

#[derive(Args)]
pub(super) struct ExtractArgs {
    /// A member or a folder of them, such as box.zip!/letters, or its FILE_PATH or URI in an
    /// export. An archive's path followed by !/ stands for all its members
    #[arg(value_name = "MEMBER", required = true)]
    pub members: Vec<OsString>,
    /// The folder to save them in, which is made if need be
    #[arg(long, short, value_name = "DIR")]
    pub output: PathBuf,
    /// Find the members in this profile, and check them against its sizes and checksums
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// Which of the profile's runs [default: the latest]
    #[arg(long, value_name = "N", requires = "profile")]
    pub run: Option<u32>,
    /// The code page of names that are not in Unicode, such as cp852
    #[arg(long, value_name = "NAME", conflicts_with = "profile")]
    pub code_page: Option<String>,
}

#[derive(Subcommand)]
pub(super) enum SignaturesCommand {
    /// List the signature files that can be used; * marks the defaults
    List,
    /// Check signature files and copy them into the settings folder
    Install {
        #[arg(value_name = "XML", required = true)]
        files: Vec<PathBuf>,
    },
    /// Make an installed file the default
    Use {
        /// Such as V122 or 20260119, the start of a checksum, or "newest"
        version: String,
    },
    /// Remove an installed file. Profiles keep their own copies
    Remove { version: String },
    /// Download the newest signatures from PRONOM, or the releases named
    Update {
        /// Such as V118 or 20240501
        #[arg(value_name = "VERSION")]
        versions: Vec<String>,
        /// Only list the releases that PRONOM has
        #[arg(long, conflicts_with = "versions")]
        list: bool,
        /// Ask this address instead of the one in the settings
        #[arg(long)]
        url: Option<String>,
    },
    /// Show the formats whose PUID, name or extension contains the text, with their signatures and
    /// priorities
    Show {
        text: String,
        #[command(flatten)]
        signatures: SignatureArgs,
    },
    /// Show what changed between two signature files or installed versions
    Diff { old: OsString, new: OsString },
    /// Make the smallest file that matches each signature
    Skeletons {
        /// The folder to put them in
        #[arg(long, short, value_name = "DIR")]
        output: PathBuf,
        #[command(flatten)]
        signatures: SignatureArgs,
    },
}
