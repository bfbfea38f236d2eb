//! The results of a check for contamination: as rows, as a summary of each file, and as a page.

use std::fmt;
use std::io::Write;

use netfreq_core::{Corpus, Unit};
use netfreq_io::{Column, Format, Notice, ReadOptions, ResultBatch, Writer};
use netfreq_read::items::ItemFile;
use netfreq_write::{Formatter, ItemRow, Page, Quote, ResultRow};

use super::index::LEAST_ITEM_LEN;
use super::judge::{Findings, Match};
use super::options::ContaminationOptions;
use super::passage::{CONTEXT, Passage, Quotation};
use crate::error::Error;
use crate::wording::{counted, name_or_number, symbol_name};

const ROWS_PER_BATCH: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct Benchmark {
    pub(super) corpus: Corpus,
    pub(super) options: ReadOptions,
    pub(super) files: Vec<ItemFile>,
    /// The text of each item as it was given, at least if passages are kept.
    pub(super) originals: Vec<String>,
}

/// Which items of a benchmark are in the training data. [`Builder::contamination`](crate::Builder::contamination)
/// finds that.
#[derive(Debug)]
pub struct Contamination {
    pub(super) benchmark: Benchmark,
    /// For each item, the first that equals it, or `None` if it is too short.
    pub(super) judged: Vec<Option<usize>>,
    pub(super) findings: Findings,
    pub(super) options: ContaminationOptions,
    pub(super) notices: Vec<Notice>,
}

/// An item, and a training document that has some of it.
#[derive(Clone, Copy, Debug)]
pub struct ItemMatch<'a> {
    item: usize,
    documents: usize,
    found: Option<&'a Match>,
}

impl<'a> ItemMatch<'a> {
    /// The item's position among the documents of the [`benchmark`](Contamination::benchmark).
    pub fn item(&self) -> usize {
        self.item
    }

    /// How many of the item's words the document has, of those that its own windows cover.
    pub fn share(&self) -> f64 {
        self.found.map_or(0.0, |found| found.share)
    }

    /// The number of training documents that have enough of the item.
    pub fn documents(&self) -> usize {
        self.documents
    }

    /// The position of the document in the training data. It is `None` only if the share is 0.
    pub fn source(&self) -> Option<usize> {
        self.found.map(|found| found.document)
    }

    /// The name of that document.
    pub fn source_name(&self) -> Option<&'a str> {
        self.found.map(|found| &*found.name)
    }
}

/// The totals for one file of a benchmark. It displays as one line.
#[derive(Clone, Copy, Debug)]
pub struct BenchmarkSummary<'a> {
    file: &'a ItemFile,
    unit: Unit,
    items: usize,
    contaminated: usize,
    too_short: usize,
}

impl<'a> BenchmarkSummary<'a> {
    /// The file's path.
    pub fn name(&self) -> &'a str {
        &self.file.name
    }

    /// The field that was chosen to hold its items, if the options named none.
    pub fn field(&self) -> Option<&'a str> {
        self.file.field
    }

    /// The number of its items.
    pub fn items(&self) -> usize {
        self.items
    }

    /// The number of those of which some training document has enough.
    pub fn contaminated(&self) -> usize {
        self.contaminated
    }

    /// The number of those that are too short to be judged.
    pub fn too_short(&self) -> usize {
        self.too_short
    }

    fn percentage(&self) -> String {
        format!("{:.1}%", 100.0 * self.contaminated as f64 / self.items.max(1) as f64)
    }
}

impl fmt::Display for BenchmarkSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.items == 0 {
            return write!(f, "{}: it has no items", self.name());
        }
        let verb = |count| if count == 1 { "is" } else { "are" };
        write!(f, "{}: {} of {}", self.name(), self.contaminated, counted(self.items, "item"))?;
        self.field().map_or(Ok(()), |field| write!(f, " in the field {field:?}"))?;
        write!(f, " {} contaminated ({})", verb(self.contaminated), self.percentage())?;
        match self.too_short {
            0 => Ok(()),
            count => {
                let least = counted(LEAST_ITEM_LEN, symbol_name(self.unit));
                write!(f, "; {count} {} too short to judge, with under {least}", verb(count))
            }
        }
    }
}

impl Contamination {
    /// The benchmark, whose documents are the items.
    pub fn benchmark(&self) -> &Corpus {
        &self.benchmark.corpus
    }

    /// The options that the benchmark was read with, the chosen ones included.
    pub fn options(&self) -> &ReadOptions {
        &self.benchmark.options
    }

    /// What was detected, replaced or skipped in reading. A program should show these, and the
    /// [`summaries`](Self::summaries).
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The number of training documents that were read.
    pub fn training_documents(&self) -> usize {
        self.findings.documents
    }

    /// The number of words, or of other symbols and gaps, in them.
    pub fn training_len(&self) -> usize {
        self.findings.symbols
    }

    /// The number of them that have enough of some item. Cleaning leaves these out.
    pub fn matching_documents(&self) -> usize {
        self.findings.matching_documents
    }

    /// Each item that is in the training data, in the benchmark's order, with the first document that has
    /// the most of it. With [`pairs`](ContaminationOptions::pairs), it comes once for each document.
    pub fn rows(&self) -> impl Iterator<Item = ItemMatch<'_>> {
        let judged =
            self.judged.iter().enumerate().filter_map(|(item, &first)| Some((item, first?)));
        judged.flat_map(|(item, first)| {
            let verdict = &self.findings.verdicts[first];
            let has_empty_row = verdict.matches.is_empty() && self.options.min_share == 0.0;
            let found = verdict.matches.iter().map(Some).chain(has_empty_row.then_some(None));
            found.map(move |found| ItemMatch { item, documents: verdict.documents, found })
        })
    }

    /// The totals for each file of the benchmark.
    pub fn summaries(&self) -> impl Iterator<Item = BenchmarkSummary<'_>> {
        let files = &self.benchmark.files;
        let starts = [0].into_iter().chain(files.iter().map(|file| file.end));
        files.iter().zip(starts).map(|(file, start)| {
            let items = &self.judged[start..file.end];
            let verdicts = items.iter().flatten().map(|&first| &self.findings.verdicts[first]);
            BenchmarkSummary {
                file,
                unit: self.benchmark.corpus.unit(),
                items: items.len(),
                contaminated: verdicts.filter(|verdict| verdict.documents > 0).count(),
                too_short: items.iter().filter(|first| first.is_none()).count(),
            }
        })
    }

    /// These `columns` of the [`rows`](Self::rows), in batches. [`Column::CONTAMINATION`] has the usual
    /// ones, and `doc_index` and `string` may be added.
    ///
    /// # Errors
    /// [`Error::Options`] for any other column.
    pub fn batches<'a>(
        &'a self,
        columns: &'a [Column],
    ) -> Result<impl Iterator<Item = ResultBatch> + 'a, Error> {
        if let Some(column) =
            columns.iter().find(|column| !Column::of_contamination().contains(column))
        {
            return Err(Error::Options(format!(
                "the items of a benchmark have no column {column}"
            )));
        }
        let mut rows = self.rows().map(|row| {
            let source = row.source().zip(row.source_name());
            ItemRow { item: row.item, share: row.share(), documents: row.documents, source }
        });
        Ok(std::iter::from_fn(move || {
            let some = Vec::from_iter(rows.by_ref().take(ROWS_PER_BATCH));
            (!some.is_empty()).then(|| ResultBatch::of_items(self.benchmark(), &some, columns))
        }))
    }

    /// A writer of `columns`, for [`write`](Self::write).
    pub fn writer<W: Write>(&self, format: Format, columns: &[Column], out: W) -> Writer<W> {
        Writer::new(out, Formatter::new(format, Column::fields(columns, self.benchmark().unit())))
    }

    /// Writes the rows to a [`writer`](Self::writer) of these results, and finishes that.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or as [`batches`](Self::batches).
    pub fn write<W: Write>(&self, mut writer: Writer<W>) -> Result<(), Error> {
        let columns = writer
            .formatter()
            .column_names()
            .map(str::parse)
            .collect::<Result<Vec<Column>, _>>()?;
        self.batches(&columns)?.try_for_each(|batch| writer.push(batch)).map_err(Error::Write)?;
        writer.finish().map(drop).map_err(Error::Write)
    }

    /// Writes a page that shows each row's item beside its source, with the matching words marked.
    ///
    /// # Errors
    /// [`Error::Options`] unless [`passages`](ContaminationOptions::passages) were kept, and
    /// [`Error::Write`] if `out` fails.
    pub fn write_html(&self, out: impl Write) -> Result<(), Error> {
        if !self.options.keeps_passages {
            return Err(Error::Options(
                "a page needs the passages around the matches; keep them".to_owned(),
            ));
        }
        self.write_page(out).map_err(Error::Write)
    }

    fn write_page(&self, out: impl Write) -> std::io::Result<()> {
        let (mut page, symbol) =
            (Page::begin(out, "Benchmark contamination")?, symbol_name(self.benchmark().unit()));
        page.paragraph(&format!(
            "The benchmark was compared with {}. An item is contaminated if one of them has at least {} of \
             it, in runs of {} or more. Text that several items share is a template, and does not count.",
            counted(self.training_documents(), "training document"),
            percentage(self.options.min_share),
            counted(self.options.min_len, symbol),
        ))?;
        let rows = self.summaries().map(|file| {
            let contaminated = format!("{} ({})", file.contaminated, file.percentage());
            [
                file.name().to_owned(),
                file.items.to_string(),
                contaminated,
                file.too_short.to_string(),
            ]
        });
        page.table(["Benchmark", "Items", "Contaminated", "Too short"], rows)?;
        page.chart("Items by their greatest share", &self.share_bars())?;
        let columns = [
            ("Item", true),
            ("Length", false),
            ("Share", false),
            ("Documents", false),
            ("Source", true),
        ];
        page.results(&columns, self.rows().map(|row| self.page_row(row)), true)?;
        page.finish()
    }

    /// The number of listed items in each tenth of the shares, from the highest down to `min_share`.
    fn share_bars(&self) -> Vec<(String, f64)> {
        let tenth = |share: f64| (share * 10.0 + 1e-9) as usize;
        let mut counts = [0.0; 11];
        for &first in self.judged.iter().flatten() {
            let shares = self.findings.verdicts[first].matches.iter().map(|found| found.share);
            let greatest = shares.fold(0.0, f64::max);
            counts[tenth(greatest)] += f64::from(greatest >= self.options.min_share);
        }
        let label = |tenth| {
            if tenth == 10 {
                "100%".to_owned()
            } else {
                format!("{}–{}%", 10 * tenth, 10 * tenth + 9)
            }
        };
        (tenth(self.options.min_share)..=10)
            .rev()
            .map(|tenth| (label(tenth), counts[tenth]))
            .collect()
    }

    fn page_row(&self, row: ItemMatch<'_>) -> ResultRow {
        let evidence = row.found.and_then(|found| found.evidence.as_deref());
        let (marks, source) = evidence.cloned().unwrap_or_default();
        let whole = std::slice::from_ref(&(0..usize::MAX));
        let passages = Passage::cut(&self.benchmark.originals[row.item], 0, whole, self.options());
        let item = Quotation {
            passages: passages.into_iter().map(Into::into).collect(),
            marks,
            document: 0..0,
        };
        let mut quotes =
            vec![Quote { label: "Item".to_owned(), fragments: item.fragments(usize::MAX) }];
        let mut source_name = "not found".to_owned();
        if let Some(found) = row.found {
            source_name =
                name_or_number(found.name.to_string(), "training document", found.document);
            quotes.push(Quote { label: source_name.clone(), fragments: source.fragments(CONTEXT) });
        }
        let documents = self.benchmark().documents();
        let cells = vec![
            name_or_number(documents.name(row.item).to_string(), "item", row.item),
            documents.range(row.item).len().to_string(),
            percentage(row.share()),
            row.documents.to_string(),
            source_name,
        ];
        ResultRow { cells, quotes }
    }
}

/// It is rounded down, so that 100% means all.
fn percentage(share: f64) -> String {
    format!("{}%", (share * 100.0 + 1e-9).floor())
}
