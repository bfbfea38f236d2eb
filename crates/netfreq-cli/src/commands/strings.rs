//! What the commands that search for strings with positive net frequency have in common.

use std::path::PathBuf;

use clap::Args;
use netfreq::io::Column;
use netfreq::{Algorithm, Builder, Job, Request, Shard, Source};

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
    /// Cut stop words and numbers off the ends of each string, and merge the strings that become equal
    #[arg(long, help_heading = "Selection")]
    pub trim: bool,
    /// Columns to write, in order. doc, start, end and strand describe the first net occurrence
    /// [default: string,nf,freq,len]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(value_parser = one_of(&Column::of_phrases(), Column::name))]
    pub columns: Vec<Column>,
    /// Compute only part I of N, counted from 0. Joined in order, the parts of `all` are the whole
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    pub shard: Option<Shard>,
}

impl SearchArgs {
    pub fn session(&self, against: &[PathBuf], shard: Option<Shard>) -> anyhow::Result<Session> {
        let others = [&self.selection.list_files(), against].concat();
        Ok(Session::new(&self.inputs, &others, &self.read, &self.run)?.for_shard(shard))
    }

    /// Adds the word lists, the algorithm and any shard to `request`, and reads `source` for it.
    pub fn read(
        &self,
        session: &Session,
        builder: Builder,
        source: Source,
        request: Request,
        shard: Option<Shard>,
    ) -> anyhow::Result<Job> {
        let lists = session.read_lists(&self.selection)?;
        let mut request = request.lists(lists.stop_words, lists.excluded).algorithm(self.algorithm);
        if let Some(shard) = shard {
            request = request.shard(shard);
        }
        session.prompt_for_stdin();
        session.read(builder.plan(source, request)?)
    }
}

impl RowArgs {
    pub fn session(&self, against: &[PathBuf]) -> anyhow::Result<Session> {
        refuse_repeated_columns(&self.columns)?;
        self.search.session(against, self.shard)
    }

    /// The columns that were asked for, or else the `usual` ones.
    pub fn columns_or(&self, usual: &[Column]) -> Vec<Column> {
        if self.columns.is_empty() { usual.to_vec() } else { self.columns.clone() }
    }
}
