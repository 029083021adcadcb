//! Shell completions and the manual page, both from the definition of the arguments.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::arguments::Arguments;

const EXIT_STATUS: [(&str, &str); 3] = [
    ("0", "Any verdict, MAYBE too, or VALID."),
    ("1", "INVALID, an SMT-LIB script had an error, or a scan found what --deny names."),
    (
        "2",
        "Wrong usage or input, or a scan could not read a file. Standard error has the position and the cause.",
    ),
];

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "synth", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page for all commands, so that there is one file to install.
pub fn page() -> String {
    let mut page = Vec::new();
    write_page(&mut page).expect("memory takes anything");
    String::from_utf8_lossy(&page).into_owned()
}

fn write_page(page: &mut Vec<u8>) -> io::Result<()> {
    let mut synth = Arguments::command().disable_help_subcommand(true);
    synth.build();
    let whole = Man::new(synth.clone());
    whole.render_title(page)?;
    whole.render_name_section(page)?;
    whole.render_synopsis_section(page)?;
    whole.render_description_section(page)?;
    examples(&synth).to_writer(page)?;
    for command in synth.get_subcommands() {
        let (part, mut sections) = (Man::new(command.clone()), Vec::new());
        part.render_synopsis_section(&mut sections)?;
        part.render_description_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        Roff::new()
            .control("SH", [&*format!("SYNTH {}", command.get_name().to_uppercase())])
            .to_writer(page)?;
        page.extend(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").bytes());
        examples(command).to_writer(page)?;
    }
    let mut ending = Roff::new();
    ending.control("SH", ["EXIT STATUS"]);
    for (status, meaning) in EXIT_STATUS {
        ending.control("TP", []).text([roman(status)]).text([roman(meaning)]);
    }
    ending.control("SH", ["ENVIRONMENT"]).control("TP", []).text([roman("NO_COLOR")]);
    ending.text([roman("If it is set and not empty, nothing is coloured.")]).to_writer(page)
}

fn examples(command: &clap::Command) -> Roff {
    let (mut roff, text) =
        (Roff::new(), command.get_after_help().map(ToString::to_string).unwrap_or_default());
    roff.control("SS", ["EXAMPLES"]).control("nf", []);
    for line in text.lines().skip(1) {
        roff.text([roman(line.trim())]);
    }
    roff.control("fi", []);
    roff
}
