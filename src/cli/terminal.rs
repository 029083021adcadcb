//! What only people at a terminal get: colour, and a line that shows that the search goes on.

use std::io::IsTerminal;
use std::time::Duration;

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const TICK: Duration = Duration::from_millis(100);

fn takes_colour() -> bool {
    std::io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Text from a user's files, which must not steer the terminal or forge a line.
pub fn harmless(text: &str) -> String {
    let reorders = |own: char| matches!(own, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|own: char| own.is_control() || reorders(own), "?")
}

/// A progress bar on standard error, if that is a terminal.
pub fn bar(length: usize, activity: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg}{wide_bar} {pos}/{len}, {eta} left")
        .expect("the template is valid");
    let bar = ProgressBar::new(length as u64).with_style(style).with_message(activity);
    // With `-v`, the log takes its place.
    if log::log_enabled!(log::Level::Info) {
        bar.set_draw_target(ProgressDrawTarget::hidden());
    }
    bar
}

/// A verdict as it goes to standard output. It may be padded with spaces.
pub fn verdict(word: &str) -> String {
    coloured(word, word.trim())
}

/// Text for standard output, in the colour of a verdict.
pub fn coloured(text: &str, verdict: &str) -> String {
    let colour = match verdict {
        _ if !takes_colour() => return text.to_owned(),
        "YES" | "SAFE" | "VALID" => AnsiColor::Green,
        "MAYBE" => AnsiColor::Yellow,
        "CONDITIONAL" => AnsiColor::Magenta,
        _ => AnsiColor::Red,
    };
    let style = colour.on_default().bold();
    format!("{style}{text}{style:#}")
}

/// The progress line on standard error. Nothing shows until it is started.
#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Progress {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .expect("the template is valid");
        Progress(ProgressBar::hidden().with_style(style))
    }

    /// With `-v`, the log takes the line's place.
    pub fn show(&self, activity: &str, limit: Duration) {
        if std::io::stderr().is_terminal() && !log::log_enabled!(log::Level::Info) {
            self.0.set_message(format!("of {} s: {activity}", limit.as_secs_f64()));
            self.0.set_draw_target(ProgressDrawTarget::stderr());
            self.0.enable_steady_tick(TICK);
        }
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}
