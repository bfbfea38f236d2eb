//! A group of documents as a corpus of its own.

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Error, Row, Unit};

pub(super) struct Group<'a> {
    whole: &'a Corpus,
    documents: &'a [usize],
    pub(super) corpus: Corpus,
}

impl<'a> Group<'a> {
    /// Copies some `documents` of `whole`, within `memory` bytes.
    pub(super) fn new(
        whole: &'a Corpus,
        documents: &'a [usize],
        memory: usize,
    ) -> Result<Self, Error> {
        let (mut builder, alphabet) = (CorpusBuilder::new(whole.unit())?, whole.alphabet());
        // Adding the other strand makes a copy of twice the size.
        builder.set_memory_limit(if whole.strands().is_some() { memory / 3 } else { memory });
        let mut words = String::new();
        for &document in documents {
            builder.begin_document(DocumentName::new(""))?;
            let range = whole.documents().range(document);
            let mut copied = range.start;
            for run in whole.unbroken(range.clone()) {
                builder.push_gaps(run.start - std::mem::replace(&mut copied, run.end))?;
                if whole.unit() == Unit::Word {
                    for start in run.clone().step_by(1 << 12) {
                        let codes = whole.codes(start..run.end.min(start + (1 << 12)));
                        words.clear();
                        words.extend(
                            codes
                                .filter_map(|code| alphabet.word(code))
                                .flat_map(|word| [word, " "]),
                        );
                        builder.push_str(&words)?;
                    }
                } else {
                    builder
                        .push_values(whole.codes(run).filter_map(|code| alphabet.value(code)))?;
                }
            }
            builder.push_gaps(range.end - copied)?;
        }
        let corpus = builder.finish()?;
        let corpus = if whole.strands().is_some() { corpus.with_both_strands()? } else { corpus };
        Ok(Self { whole, documents, corpus })
    }

    /// The same row at its place in the whole corpus.
    pub(super) fn in_whole(&self, row: Row) -> Row {
        let (document, offset) =
            self.corpus.documents().locate(self.corpus.on_given_strand(row.range()).start);
        let start = self.whole.documents().range(self.documents[document]).start + offset;
        let start = match self.whole.strands().filter(|_| self.corpus.is_reverse(row.start())) {
            Some(strands) => strands.mirror(start..start + row.len()).start,
            None => start,
        };
        Row::new(start, row.len(), row.nf(), row.freq())
    }
}
