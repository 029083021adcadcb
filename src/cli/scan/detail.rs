//! `--loop`: the whole proof about one loop, and its files.

use itertools::Itertools;
use synth::Judgement;

use super::pool::Pool;
use super::project::Project;
use super::row::{Answer, Row, Subject};
use super::{commands, paths, report};
use crate::cli::arguments::{Outputs, Place, Scan};
use crate::cli::outputs::{Contents, Usage};
use crate::cli::terminal::harmless;
use crate::cli::{Failure, files};

/// How many other loops are named where there is none.
const NEAREST: usize = 3;

#[derive(serde::Serialize)]
struct Detail {
    #[serde(flatten)]
    row: Row,
    explanation: String,
    /// The command that checks the certificate.
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    harness: Option<Usage>,
}

impl Detail {
    fn text(&self) -> String {
        let mut text = self.explanation.clone();
        text.extend(self.harness.iter().map(Usage::text));
        text.extend(
            self.check.iter().map(|command| format!("To check the certificate: {command}\n")),
        );
        let lines = text.lines().map(harmless).join("\n");
        format!("{}\n{lines}\n", report::row_text(&self.row))
    }
}

fn loops_at<'a>(project: &'a Project, place: &Place) -> Result<Vec<&'a (Subject, usize)>, Failure> {
    let file = paths::real(&place.file);
    let is_in_file =
        |own: &&(Subject, usize)| paths::real(&project.code.loops()[own.1].file) == file;
    let in_file = project.loops.iter().filter(is_in_file).collect_vec();
    let is_here =
        |own: &Subject| own.line == place.line && place.column.is_none_or(|at| at == own.column);
    let here = in_file.iter().copied().filter(|own| is_here(&own.0)).zip(1..);
    let here = here.filter(|&(_, ordinal)| place.ordinal.is_none_or(|own| own == ordinal));
    let here = here.map(|(own, _)| own).collect_vec();
    if !here.is_empty() {
        return Ok(here);
    }
    let nearest = in_file.iter().sorted_by_key(|own| own.0.line.abs_diff(place.line));
    let others = match nearest.map(|own| own.0.place()).dedup().take(NEAREST).join(", ") {
        none if none.is_empty() => "the scan found no loop in this file".to_owned(),
        some => format!("no loop starts here; the nearest are at {some}"),
    };
    Err(Failure(harmless(&format!("{}:{}: {others}", place.file.display(), place.line))))
}

/// Places that tell the loops of one line apart.
fn choices(loops: &[&(Subject, usize)]) -> String {
    let places = loops.iter().map(|own| own.0.place()).dedup_with_count();
    let numbered = |(count, place): (usize, String)| match count {
        1 => vec![place],
        _ => (1..=count).map(|ordinal| format!("{place}:{ordinal}")).collect(),
    };
    harmless(&places.flat_map(numbered).join(", "))
}

fn detail(
    row: Row,
    judgement: Option<&Judgement>,
    outputs: &Outputs,
) -> Result<(Detail, Contents), Failure> {
    let Some((program, outcome)) = judgement.and_then(Judgement::proof) else {
        let stop = judgement.and_then(Judgement::stop);
        let why =
            stop.map(|stop| format!(" The search stopped because {stop}.")).unwrap_or_default();
        let explanation = format!("An open loop has no proof.{why}\n");
        return Ok((Detail { row, explanation, check: None, harness: None }, Contents::default()));
    };
    let file = program.c_options().and_then(|options| options.file());
    let source = file.filter(|_| outputs.html.is_some()).map(files::read).transpose()?;
    let title = row.subject.place();
    let mut contents =
        Contents::new(outputs, &title, &source.unwrap_or_default(), program, &[outcome]);
    let check = file.zip(outputs.certificate.as_ref()).map(|(file, to)| commands::check(file, to));
    Ok((
        Detail {
            row,
            explanation: outcome.explain(program),
            check,
            harness: contents.usage.take(),
        },
        contents,
    ))
}

/// Prints each loop at the place. Gives their rows, and whether those are all.
pub fn show(project: &Project, pool: &Pool, place: &Place) -> Result<(Vec<Row>, bool), Failure> {
    let Scan { certificate, html, obligations, harness, json, .. } = pool.arguments.clone();
    let writes = [&certificate, &html, &obligations, &harness].iter().any(|own| own.is_some());
    let outputs = Outputs { certificate, html, obligations, harness };
    let (loops, mut rows) = (loops_at(project, place)?, Vec::new());
    if writes && loops.len() > 1 {
        return Err(Failure(format!(
            "several loops start there; give --loop one of {}",
            choices(&loops)
        )));
    }
    for (subject, number) in &loops {
        pool.judge(&[*number], |_, judged| {
            let answer = judged.as_ref().map_or_else(|&stop| Answer::stopped(stop), Answer::new);
            let row = project.sources.row(subject.clone(), answer);
            let (detail, contents) = detail(row, judged.as_ref().ok(), &outputs)?;
            let written = contents.write(&outputs);
            let gap = if rows.is_empty() { "" } else { "\n" };
            files::print(&if json {
                report::json_line(&detail)
            } else {
                gap.to_owned() + &detail.text()
            })?;
            rows.push(detail.row);
            written
        })?;
    }
    let is_finished = rows.len() == loops.len();
    if !is_finished {
        files::complain("The scan was interrupted.");
    }
    Ok((rows, is_finished))
}
