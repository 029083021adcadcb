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

/// A verdict as it goes to standard output. It may be padded with spaces.
pub fn verdict(word: &str) -> String {
    let colour = match word.trim() {
        _ if !takes_colour() => return word.to_owned(),
        "YES" | "SAFE" | "VALID" => AnsiColor::Green,
        "MAYBE" => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let style = colour.on_default().bold();
    format!("{style}{word}{style:#}")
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
