//! `netfreq completions` and `netfreq man`, both made from the grammar.

use std::io::{self, Write};

use clap::Args;
use clap_mangen::Man;
use netfreq::Error;

use crate::args::RunArgs;
use crate::session::Session;

const COMPLETIONS_HELP: &str = "\
Examples:
  netfreq completions bash > ~/.local/share/bash-completion/completions/netfreq
  netfreq completions fish > ~/.config/fish/completions/netfreq.fish";

const MAN_HELP: &str = "\
Examples:
  netfreq man | man -l -
  netfreq man > ~/.local/share/man/man1/netfreq.1";

const ENVIRONMENT: &str = "\
.TP\nNETFREQ_KERNEL\nForces the vector instructions: avx512, avx2, neon or portable.
.TP\nNO_COLOR\nTurns off the colours of explain.";

#[derive(Args)]
#[command(after_help = COMPLETIONS_HELP)]
pub struct CompletionsArgs {
    /// The shell to print the script for
    shell: clap_complete::Shell,
}

#[derive(Args)]
#[command(after_help = MAN_HELP)]
pub struct ManArgs {}

pub fn completions(args: &CompletionsArgs, mut cli: clap::Command) -> anyhow::Result<()> {
    // `generate` panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, "netfreq", &mut script);
    print(&script)
}

/// One page with every command, so that there is only one file to install.
pub fn man(cli: clap::Command) -> anyhow::Result<()> {
    let mut cli = cli.disable_help_subcommand(true);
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
    let output = Session::without_inputs(&RunArgs::default()).output(None)?;
    output.fill(|out| out.write_all(bytes).map_err(Error::Write))
}
