use indicatif::{ProgressBar, ProgressStyle};

/// The length of a progress bar.
pub const BAR_STEPS: u64 = 10_000;

/// A progress bar on standard error, which shows only if that is a terminal.
pub fn new_bar(label: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {percent:>3}%  {msg}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    ProgressBar::new(BAR_STEPS).with_style(style).with_prefix(label.replace(char::is_control, "\u{fffd}"))
}
