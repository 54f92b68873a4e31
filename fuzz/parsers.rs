//! One program for every parser, chosen by `$PARSER`, so that there is one build.
#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stocktake::fuzzing::feed(&PARSER, bytes));
