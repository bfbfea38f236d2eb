//! Reads a benchmark, and streams the training data past it.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq_core::{Budget, Corpus, CorpusBuilder};
use netfreq_files::{FileList, ProtectedFiles};
use netfreq_io::{Error as FileError, Notice, ReadOptions};
use netfreq_read::items::ItemFile;
use netfreq_read::sink::{Part, Record, Sink};
use netfreq_rewrite::{DropList, Originals, Target, check_target};

use super::index::{ItemIndex, LEAST_ITEM_LEN};
use super::judge::Judge;
use super::options::ContaminationOptions;
use super::report::{Benchmark, Contamination};
use crate::builder::{Beside, Builder};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::Resources;
use crate::source::{Origin, Source};
use crate::stored::is_index;

const INDEX: &str = "the index of the benchmark";

/// Training data in memory is scanned in parts of about this many symbols.
const PART_LEN: usize = 1 << 16;

impl Builder {
    /// Finds the items of a benchmark that are in training data. The corpus of `source` is the
    /// benchmark, and its [references](Source::against) are the training data, which may have any size.
    ///
    /// Both are read as words, without regard to case, punctuation and invisible characters, unless the
    /// options say otherwise. If they name no field, each file's items are its first of `question`,
    /// `prompt`, `problem`, `instruction`, `input` and `text`. That of the training data is `text`.
    ///
    /// ```
    /// use netfreq::{ContaminationOptions, NetFreq, Source};
    ///
    /// let benchmark = Source::documents(["Which river runs through Bern?", "Which sea is saltiest?"]);
    /// let training = Source::documents(["Rain fell.", "QUIZ: which river runs through Bern - the Aare"]);
    /// let found = NetFreq::builder().contamination(benchmark.against(training), ContaminationOptions::new())?;
    /// let rows = Vec::from_iter(found.rows().map(|row| (row.item(), row.share(), row.source())));
    /// assert_eq!(rows, [(0, 1.0, Some(1))]);
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::File`] if an input is unreadable, the benchmark has no item that is long enough, or an
    /// output fails. [`Error::Options`] without training data, or for options that contradict each other.
    pub fn contamination(
        self,
        source: Source,
        options: ContaminationOptions,
    ) -> Result<Contamination, Error> {
        let builder = match &source.corpus {
            Origin::Documents(items) => self.for_copies().sample_documents(items)?,
            other => self.for_copies().sample_files(other.paths())?,
        };
        let resources = builder.resources()?;
        let (budget, mut notices) = (builder.budget(&resources), Vec::new());
        let run =
            Run { builder: &builder, resources: &resources, budget: &budget, options: &options };
        let paths = [&source.corpus].into_iter().chain(&source.references).flat_map(Origin::paths);
        let protected = ProtectedFiles::new(paths, &builder.options.glob);

        let benchmark = run.read_benchmark(&source.corpus, &mut notices)?;
        let _index = budget
            .reserve(INDEX, ItemIndex::size_for(&benchmark.corpus))
            .map_err(|lack| lack.into_error())?;
        let index = ItemIndex::new(&benchmark.corpus, options.min_len)?;
        if (0..index.items.len()).all(|item| index.judged(item).is_none()) {
            return Err(no_items(&source, &benchmark.options));
        }

        let mut asked = builder.options.clone().fields::<String>([]);
        asked = asked.for_reference(&source.reference_fields, source.reference_id_field.as_deref());
        asked.detects_tables = source.reference_fields.is_empty();
        let read_options = asked.with_symbols_of(&benchmark.options)?;
        run.check_training(&source.references, &read_options)?;
        let drop_list =
            options.clean.as_ref().map(|_| DropList::new(&resources.temp_dir)).transpose()?;
        let (mut judge, mut originals) =
            (Judge::new(&index, &options, &read_options, drop_list), None);
        for origin in &source.references {
            match run.in_memory(origin, &read_options, true)? {
                Some(training) => run.scan_corpus(&training, origin, &index, &mut judge)?,
                None => {
                    originals = run.scan_files(
                        origin.paths(),
                        &read_options,
                        &protected,
                        (&mut judge, &mut notices),
                    )?
                }
            }
        }
        let (findings, drop_list) = judge.finish()?;

        if let (Some(output), Some(originals), Some(drop_list)) =
            (&options.clean, originals, drop_list)
        {
            let cuts = drop_list.into_cuts(resources.threads());
            let summary = originals.write(
                &cuts,
                Target::Path(output),
                &protected,
                &budget,
                resources.monitor(),
            )?;
            notices.extend(
                summary
                    .notices()
                    .into_iter()
                    .map(|text| Notice::about(output.to_string_lossy(), text)),
            );
        }
        let judged = (0..index.items.len()).map(|item| index.judged(item)).collect();
        Ok(Contamination { benchmark, judged, findings, options, notices })
    }
}

fn benchmark_name(origin: &Origin) -> String {
    origin.paths().first().map_or("the benchmark".to_owned(), |path| path.display().to_string())
}

fn no_items(source: &Source, options: &ReadOptions) -> Error {
    let name = benchmark_name(&source.corpus);
    let problem = format!(
        "no item has {LEAST_ITEM_LEN} words or more, so there is nothing to look for; pass {} to name the \
         field that holds the items",
        options.spelling.of("field", None)
    );
    FileError::malformed(&name, None, problem).into()
}

/// What all steps of one check share.
#[derive(Clone, Copy)]
struct Run<'a> {
    builder: &'a Builder,
    resources: &'a Resources,
    budget: &'a Budget,
    options: &'a ContaminationOptions,
}

impl Run<'_> {
    fn builder_with(self, options: &ReadOptions) -> Builder {
        self.builder.clone().options(options.clone())
    }

    /// The text of `origin`, unless it is in files that have yet to be read. If it `is_training`, it must
    /// have the symbols that `options` give.
    fn in_memory(
        self,
        origin: &Origin,
        options: &ReadOptions,
        is_training: bool,
    ) -> Result<Option<Arc<NetFreq>>, Error> {
        let netfreq = match origin {
            Origin::Corpus(corpus) => corpus.clone(),
            Origin::Documents(documents) => {
                self.builder_with(options).read_documents(&documents[..])?.into()
            }
            Origin::Paths(paths) if paths.iter().any(|path| is_index(path)) => {
                let mut builder = self.builder.clone();
                builder.beside = is_training.then(|| Beside { options: options.clone(), size: 0 });
                builder.read_paths(paths)?.into()
            }
            Origin::Paths(_) => return Ok(None),
        };
        if is_training {
            options.check_comparable(netfreq.options())?;
        }
        netfreq.install(|| netfreq.check_corpus(self.resources.monitor()))?;
        Ok(Some(netfreq))
    }

    fn read_benchmark(
        self,
        origin: &Origin,
        notices: &mut Vec<Notice>,
    ) -> Result<Benchmark, Error> {
        let options = self.options.complete(self.builder.options.clone());
        self.options.check(&options)?;
        if let Some(netfreq) = self.in_memory(origin, &options, false)? {
            let (corpus, mut own) = (netfreq.corpus().clone(), netfreq.options().clone());
            own.spelling = options.spelling;
            self.options.check(&own)?;
            let name = benchmark_name(origin);
            let files = vec![ItemFile { name, field: None, end: corpus.documents().len() }];
            let shown = if self.options.keeps_passages { corpus.documents().len() } else { 0 };
            let originals = (0..shown).map(|item| original(origin, &corpus, item)).collect();
            return Ok(Benchmark { corpus, options: own, files, originals });
        }
        let list = FileList::new(origin.paths(), &options.glob, self.budget, 0)?;
        let (reader, _margin) = self.builder_with(&options).reader(
            self.resources,
            self.budget,
            self.resources.monitor(),
        )?;
        let (input, files) = reader.keep_original(true).read_items(list)?;
        let text = input.extras().original.as_deref().expect("it was asked for");
        let items = 0..input.corpus().documents().len();
        let originals =
            Vec::from_iter(items.map(|item| String::from_utf8_lossy(text.of(item)).into_owned()));
        notices.extend_from_slice(input.notices());
        let size =
            input.corpus().size_in_bytes() + originals.iter().map(String::capacity).sum::<usize>();
        self.budget.record(Budget::INPUT, size).keep();
        Ok(Benchmark { corpus: input.into_corpus(), options, files, originals })
    }

    fn check_training(self, references: &[Origin], options: &ReadOptions) -> Result<(), Error> {
        let are_files = matches!(references, [Origin::Paths(paths)] if !paths.iter().any(|path| is_index(path)));
        let clean = options.spelling.of("clean", None);
        let problem = if references.is_empty() {
            "a check for contamination needs training data".to_owned()
        } else if self.options.clean.is_some() && !are_files {
            format!(
                "{clean} writes the training data again, so that must be files, and not an index"
            )
        } else if self.options.part.is_some() && !are_files {
            "only files of training data can be divided among workers, and not an index".to_owned()
        } else if self.options.clean.is_some() && options.has_binary_ids() {
            format!("{clean} cannot write binary token files; use dedup to drop their documents")
        } else {
            return Ok(());
        };
        Err(Error::Options(problem))
    }

    /// Returns the files if they are to be cleaned.
    fn scan_files(
        self,
        paths: &[PathBuf],
        options: &ReadOptions,
        protected: &ProtectedFiles,
        (judge, notices): (&mut Judge<'_>, &mut Vec<Notice>),
    ) -> Result<Option<Originals>, Error> {
        let extra = if self.options.clean.is_some() { Originals::BYTES_PER_FILE } else { 0 };
        let mut list = FileList::new(paths, &options.glob, self.budget, extra)?;
        if let Some(output) = &self.options.clean {
            check_target(paths, &list, options, Some(output), protected)?;
        }
        if let Some((index, count)) = self.options.part {
            if options.has_binary_ids() {
                list.remove_token_indexes();
            }
            list.keep_group(index, count);
        }
        let (mut reader, _margin) = self.builder_with(options).reader(
            self.resources,
            self.budget,
            self.resources.monitor(),
        )?;
        let originals = match self.options.clean {
            Some(_) => Some(Originals::read(&mut reader, paths, list, judge)?),
            None => reader
                .read_into(&mut list, judge, |inputs, files| inputs.read_files(files))
                .map(|()| None)?,
        };
        notices.extend_from_slice(
            reader.finish_instead(CorpusBuilder::new(options.chosen_unit())?)?.notices(),
        );
        Ok(originals)
    }

    fn scan_corpus(
        self,
        training: &NetFreq,
        origin: &Origin,
        index: &ItemIndex,
        judge: &mut Judge<'_>,
    ) -> Result<(), Error> {
        let (corpus, mut part) = (training.corpus(), judge.new_part()?);
        let (documents, translated) =
            (corpus.documents(), index.codebook.translate(corpus.alphabet()));
        let mut append = |part: &mut _| {
            self.resources.monitor().check_cancelled()?;
            Part::finish(part);
            judge.append(part, self.budget.room())
        };
        for document in 0..documents.len() {
            part.begin(Record { name: documents.name(document), offset: 0 })?;
            if self.options.keeps_passages {
                part.note_original(&original(origin, corpus, document));
            }
            for code in corpus.codes(documents.range(document)) {
                part.codes.push(translated[code]);
                // Passages are cut from a whole document.
                if part.codes.len() >= PART_LEN && !self.options.keeps_passages {
                    append(&mut part)?;
                }
            }
            if part.codes.len() >= PART_LEN {
                append(&mut part)?;
            }
        }
        Ok(append(&mut part)?)
    }
}

/// The text of a document in memory: as the caller gave it if that is known, or else cleaned up.
fn original(origin: &Origin, corpus: &Corpus, document: usize) -> String {
    match origin {
        Origin::Documents(given) if given.len() == corpus.documents().len() => {
            given[document].clone()
        }
        _ => corpus.string(corpus.documents().range(document)),
    }
}
