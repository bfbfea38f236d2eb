//! What `top` and `phrases` have in common: comparison with other text, and the page.

use std::path::PathBuf;

use clap::Args;
use netfreq::io::Column;
use netfreq::{Builder, Job, Request};

use super::strings::RowArgs;
use crate::args::{Reference, Style};
use crate::output::Output;
use crate::session::Session;

const CONTRAST: &str = "Comparison";

#[derive(Args)]
pub struct RankingArgs {
    #[command(flatten)]
    pub rows: RowArgs,
    /// Rank what is typical of the inputs and not of PATH, which may be an index. May be repeated
    #[arg(long, value_name = "PATH", help_heading = CONTRAST)]
    pub against: Vec<PathBuf>,
    /// Field to read from the --against files, or '' for plain text. May be repeated [default: same as
    /// --field]
    #[arg(long, value_name = "NAME", requires = "against", help_heading = CONTRAST)]
    against_field: Vec<String>,
    /// Rank the records with each value of FIELD against all others. -n counts for each group
    #[arg(long, value_name = "FIELD", help_heading = CONTRAST)]
    group_by: Option<String>,
}

/// A ranking whose output is open.
pub struct Ranking<'a> {
    args: &'a RankingArgs,
    pub session: Session,
    output: Output,
    /// `None` for a page.
    style: Option<Style>,
}

impl RankingArgs {
    pub fn is_contrast(&self) -> bool {
        !self.against.is_empty() || self.group_by.is_some()
    }

    pub fn open(&self) -> anyhow::Result<Ranking<'_>> {
        let (format, session) = (&self.rows.search.format, self.rows.session(&self.against)?);
        let output = session.results(format)?;
        Ok(Ranking {
            args: self,
            session,
            style: format.choose_or_html(output.is_terminal())?,
            output,
        })
    }
}

impl Ranking<'_> {
    /// Completes `request` from the flags, and reads the text for it.
    pub fn read(&mut self, builder: Builder, mut request: Request) -> anyhow::Result<Job> {
        let RankingArgs { rows, against, against_field, group_by } = self.args;
        let mut columns = rows
            .columns_or(&Column::usual_of_ranking(self.args.is_contrast(), self.style.is_none()));
        if let Some(field) = group_by {
            request = request.group_by(field);
            if !columns.contains(&Column::Group) {
                columns.insert(0, Column::Group);
            }
        }
        let source = self.session.source_against(Reference {
            paths: against,
            fields: against_field,
            ..Reference::default()
        });
        let request = request.columns(&columns).for_page(self.style.is_none());
        rows.search.read(&self.session, builder, source, request, rows.shard)
    }

    /// Runs `job`, and writes its results. Returns the session, and how many there were.
    pub fn write(self, job: Job) -> anyhow::Result<(Session, u64)> {
        let found = match self.style {
            Some(style) => self.output.write_results(job, style),
            None => self.output.fill(|out| job.write_html(out)),
        };
        Ok((self.session, found?))
    }
}
