//! `unique`.

use netfreq::Error;
use netfreq::io::{Column, Format};

use super::columns::refuse_repeats;
use crate::args::UniqueArgs;
use crate::messages::usage;
use crate::session::Session;

pub fn unique(args: &UniqueArgs) -> anyhow::Result<()> {
    let columns = args.columns.as_deref().unwrap_or(Column::SPAN);
    refuse_repeats(columns)?;
    let session = Session::new(&args.run);
    let output = session.output(args.format.output.as_deref(), &args.read.select(&args.inputs)?)?;
    let format = args.format.choose_for_unique(output.is_terminal(), columns)?;
    if format == Format::Bedgraph && args.kmer.is_some() {
        return Err(usage(
            "--format bedgraph has the shortest length for every --kmer; drop that, or use bed",
        ));
    } else if format == Format::Bedgraph && args.columns.is_some() {
        return Err(usage("--format bedgraph has its own columns; drop --columns"));
    }
    let netfreq = session.read(&args.inputs, &args.read)?;
    output.fill(|output| {
        if format == Format::Bedgraph {
            return netfreq.unique()?.write_bedgraph(output);
        }
        let formatter = netfreq.formatter(format, columns)?;
        let mut writer = args.format.apply(formatter.writer(output), true);
        match args.kmer {
            Some(kmer) => netfreq.mappable(kmer.into())?.write(&formatter, &mut writer),
            None => netfreq.unique()?.write(&formatter, &mut writer),
        }?;
        writer.finish().map(drop).map_err(Error::Write)
    })
}
