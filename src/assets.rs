//! Files from `assets/` that more than one layer uses.

pub(crate) const REGULAR_FONT: &[u8] = include_bytes!("../assets/fonts/Inter-Regular.otf");
pub(crate) const BOLD_FONT: &[u8] = include_bytes!("../assets/fonts/Inter-SemiBold.otf");
