//! `index` and `verify`.

use std::io::Write;

use netfreq::Error;

use crate::args::{IndexArgs, VerifyArgs};
use crate::messages::usage;
use crate::session::Session;

pub fn index(args: &IndexArgs) -> anyhow::Result<()> {
    let session = Session::new(&args.run);
    let output = session.output(Some(&args.output), &args.read.select(&args.inputs)?)?;
    if output.is_terminal() {
        return Err(usage("an index is not for a terminal; name a file with -o"));
    }
    let netfreq = session.read(&args.inputs, &args.read)?;
    output.fill(|out| match args.text_only {
        true => netfreq.write_text(out).map(drop),
        false => netfreq.search().algorithm(args.algorithm).write_index(out).map(drop),
    })
}

pub fn verify(args: &VerifyArgs) -> anyhow::Result<()> {
    let session = Session::new(&args.run);
    let netfreq = session.builder()?.open(&args.file)?;
    netfreq.verify()?;
    if args.run.quiet {
        return Ok(());
    }
    let name = netfreq::io::escape_for_terminal(&args.file.to_string_lossy());
    let output = session.output(None, &[])?;
    output.fill(|out| writeln!(out, "{name}: ok").map_err(Error::Write))
}
