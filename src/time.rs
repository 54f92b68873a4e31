//! Instants are kept as seconds since 1970, and shown in this machine's time zone.

use std::sync::LazyLock;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

static ZONE: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);

pub(crate) fn now() -> i64 {
    Timestamp::now().as_second()
}

/// `None` beyond the year 9999.
pub(crate) fn local(seconds: i64) -> Option<DateTime> {
    Some(ZONE.to_datetime(Timestamp::from_second(seconds).ok()?))
}

pub(crate) fn from_local(time: DateTime) -> Option<i64> {
    Some(ZONE.to_timestamp(time).ok()?.as_second())
}

/// Seconds since 1970, from tenths of a microsecond since 1601. Zero is no date.
pub(crate) fn from_windows(ticks: u64) -> Option<i64> {
    (ticks > 0).then(|| (ticks / 10_000_000).cast_signed() - 11_644_473_600)
}

/// The first second of a local day, and of the day after.
pub(crate) fn day(date: Date) -> Option<(i64, i64)> {
    Some((from_local(date.into())?, from_local(date.tomorrow().ok()?.into())?))
}

/// `2026-03-01T14:05:09+01:00`.
pub(crate) fn with_offset(seconds: i64) -> String {
    let zoned = Timestamp::from_second(seconds).map(|time| time.to_zoned_datetime(ZONE.clone()));
    zoned.map(|time| time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()).unwrap_or_default()
}

/// `2026-03-01 14:05`.
pub(crate) fn short(seconds: i64) -> String {
    local(seconds).map(|time| time.strftime("%Y-%m-%d %H:%M").to_string()).unwrap_or_default()
}
