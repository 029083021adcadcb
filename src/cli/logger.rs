//! The library's progress messages, on standard error.

use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

struct Logger(Instant);

impl Log for Logger {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        super::files::complain(&format!(
            "[{:8.3} s] {}",
            self.0.elapsed().as_secs_f64(),
            record.args()
        ));
    }

    fn flush(&self) {}
}

pub fn install(verbosity: u8, started: Instant) {
    if log::set_boxed_logger(Box::new(Logger(started))).is_ok() {
        let levels = [LevelFilter::Warn, LevelFilter::Info, LevelFilter::Debug, LevelFilter::Trace];
        log::set_max_level(levels[usize::from(verbosity).min(levels.len() - 1)]);
    }
}
