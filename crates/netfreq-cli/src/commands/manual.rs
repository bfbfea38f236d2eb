//! `completions` and `man`, both made from the grammar.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use netfreq::Error;

use crate::args::{Cli, RunArgs};
use crate::session::Session;

const ENVIRONMENT: &str = "\
.TP\nNETFREQ_KERNEL\nForces the vector instructions: avx512, avx2, neon or portable.
.TP\nNO_COLOR\nTurns off the colours of explain.";

pub fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    // `generate` panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "netfreq", &mut script);
    print(&script)
}

/// One page with every command, so that there is only one file to install.
pub fn man() -> anyhow::Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (whole, mut page) = (Man::new(cli.clone()), Vec::new());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    for command in cli.get_subcommands() {
        write_section(command.clone(), &mut page)?;
    }
    writeln!(page, ".SH ENVIRONMENT\n{ENVIRONMENT}")?;
    whole.render_version_section(&mut page)?;
    print(&page)
}

fn write_section(mut command: clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".SH \"NETFREQ {}\"", command.get_name().to_uppercase())?;
    write_verbatim(&command.render_usage().to_string(), page)?;
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (man, mut parts) = (Man::new(command), Vec::new());
    writeln!(parts, ".PP")?;
    man.render_description_section(&mut parts)?;
    man.render_options_section(&mut parts)?;
    for line in String::from_utf8_lossy(&parts).lines().filter(|&line| line != ".SH DESCRIPTION") {
        let heading = line.strip_prefix(".SH");
        writeln!(page, "{}{}", heading.map_or("", |_| ".SS"), heading.unwrap_or(line))?;
    }
    write_verbatim(&examples, page)
}

fn write_verbatim(text: &str, page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".PP\n.nf\n{}\n.fi", text.replace('-', "\\-").replace('\'', "\\(aq"))
}

fn print(bytes: &[u8]) -> anyhow::Result<()> {
    let output = Session::new(&RunArgs::default()).output(None, &[])?;
    output.fill(|out| out.write_all(bytes).map_err(Error::Write))
}
