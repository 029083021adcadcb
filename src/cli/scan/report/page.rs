//! The report as a page with the sources.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Report, summary};
use crate::cli::arguments::Scan;
use crate::cli::document::document;
use crate::cli::scan::commands;
use crate::cli::scan::row::Row;

pub fn page(report: &Report, arguments: &Scan) -> String {
    let row = |row: &Row| {
        let mut shown = json!(row);
        (shown["class"], shown["condition"]) = (json!(row.class()), json!(row.further_condition()));
        shown["place"] = json!(commands::place(&row.subject.place()));
        shown
    };
    let files = report.rows.iter().map(|row| &row.subject.file);
    let sources: BTreeMap<_, _> =
        files.map(|file| (file, report.project.sources.text(file))).collect();
    let data = json!({
        "summary": summary::lines(report, arguments),
        "command": commands::scan(arguments),
        "rows": report.by_class().map(row).collect::<Value>(),
        "unread": report.unread,
        "sources": Vec::from_iter(sources),
    });
    let scripts =
        [include_str!("../../../../web/listing.js"), include_str!("../../../../web/scan.js")];
    document(include_str!("../../../../web/scan.html"), &scripts, &data)
}
