//! What the commands that search for strings with positive net frequency have in common.

use std::path::PathBuf;

use clap::Args;
use netfreq::io::Column;
use netfreq::{Algorithm, Builder, Job, Request, Shard};

use crate::args::values::one_of;
use crate::args::{
    FormatArgs, INPUT, OUTPUT, RUNNING, ReadArgs, RunArgs, SelectionArgs, refuse_repeated_columns,
};
use crate::session::Session;

#[derive(Args)]
pub struct SearchArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub selection: SelectionArgs,
    /// Force an algorithm. parse is for many near-copies, and hash and stack are the paper's Algorithms 2 and 3
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    #[command(flatten)]
    pub format: FormatArgs,
    #[command(flatten)]
    run: RunArgs,
}

// The flags of a search whose results are rows of strings.
#[derive(Args)]
pub struct RowArgs {
    #[command(flatten)]
    pub search: SearchArgs,
    /// Columns to write, in order. doc, start, end and strand describe the first net occurrence
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf,freq,len")]
    #[arg(value_parser = one_of(&Column::of_rows(), Column::name))]
    pub columns: Vec<Column>,
    /// Compute only part I of N, counted from 0. Joined in order, the parts of `all` are the whole
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    pub shard: Option<Shard>,
}

impl SearchArgs {
    pub fn session(&self, shard: Option<Shard>) -> anyhow::Result<Session> {
        Ok(Session::new(&self.inputs, &self.selection.list_files(), &self.read, &self.run)?
            .for_shard(shard))
    }

    /// Adds the word lists, the algorithm and any shard to `request`, and reads the corpus for it.
    pub fn read(
        &self,
        session: &Session,
        builder: Builder,
        request: Request,
        shard: Option<Shard>,
    ) -> anyhow::Result<Job> {
        let lists = session.read_lists(&self.selection)?;
        let mut request = request.lists(lists.stop_words, lists.excluded).algorithm(self.algorithm);
        if let Some(shard) = shard {
            request = request.shard(shard);
        }
        session.read(builder.plan(session.source(), request)?)
    }
}

impl RowArgs {
    pub fn session(&self) -> anyhow::Result<Session> {
        refuse_repeated_columns(&self.columns)?;
        self.search.session(self.shard)
    }

    /// Completes `request` from the flags, and reads the corpus for it.
    pub fn read(
        &self,
        session: &Session,
        builder: Builder,
        request: Request,
    ) -> anyhow::Result<Job> {
        self.search.read(session, builder, request.columns(&self.columns), self.shard)
    }
}
