//! Runs the program as a user would. One test binary, so that there is one link step.

mod archives;
mod bags;
mod cache;
mod completeness;
mod corpus;
mod damage;
mod deployed;
mod describing;
mod discs;
#[cfg(target_os = "linux")]
mod drafts;
mod droid;
mod email;
mod exports;
mod extract;
mod folders;
mod following;
mod identification;
mod imports;
mod kinds_and_risk;
mod library;
mod manual;
mod marks;
mod normal_forms;
mod odd_archives;
mod other_systems;
mod overwriting;
mod package;
#[cfg(target_os = "linux")]
mod packed;
#[cfg(feature = "gui")]
mod preview;
mod profiles;
mod properties;
mod properties_of_corpus;
mod proxies;
mod queue;
mod released;
mod s3;
mod settings;
mod several_folders;
mod sharing;
mod signatures;
mod stacks;
mod support;
mod tar_files;
#[cfg(unix)]
mod terminal;
mod updates;
mod verify;
mod versions;
mod window;
#[cfg(windows)]
mod windows;
mod withholding;
mod workbooks;
