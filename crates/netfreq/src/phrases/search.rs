//! The options of a search for phrases, and the search itself.

use std::sync::Arc;

use netfreq_core::{Budget, Corpus, Row, RowFilter, with_text};
use netfreq_io::Column;
use netfreq_read::groups::{Groups, MOST_GROUPS};

use super::contrast::Contrast;
use super::groups::Group;
use super::phrase::Phrase;
use super::ranking::{Wanted, rank};
use crate::algorithm::{QueryAlgorithm, RankBy};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::search::{BEST_ROWS, Search};

/// Which phrases [`Search::phrases`] finds.
#[derive(Clone, Debug)]
#[must_use]
pub struct PhraseOptions<'a> {
    wanted: Wanted,
    references: Vec<&'a NetFreq>,
    pub(crate) groups: Option<Arc<Groups>>,
}

impl<'a> PhraseOptions<'a> {
    /// The `count` trimmed strings with the highest score.
    pub fn top(count: usize) -> Self {
        let wanted = Wanted {
            by: Some(RankBy::Score),
            count,
            is_trimmed: true,
            has_cohesion: true,
            has_docs: true,
        };
        Self { wanted, references: Vec::new(), groups: None }
    }

    /// Ranks by another measure.
    pub fn by(mut self, measure: RankBy) -> Self {
        self.wanted.by = Some(measure);
        self
    }

    /// Whether stop words and numbers are trimmed off the rows. If not, and always with both strands,
    /// a row that begins or ends with a stop word is dropped.
    pub fn trim(mut self, yes: bool) -> Self {
        self.wanted.is_trimmed = yes;
        self
    }

    /// Ranks what is typical of the corpus and not of `reference`, or of those of earlier calls.
    /// [`Builder::beside`](crate::Builder::beside) reads one with the same unit and clean-up.
    pub fn against(mut self, reference: &'a NetFreq) -> Self {
        self.references.push(reference);
        self
    }

    /// Gives each document a label, and ranks the documents of each label against all others. A document
    /// with an empty label is in no group. The groups come in the order of their labels.
    pub fn group_by<L: AsRef<str>>(self, labels: impl IntoIterator<Item = L>) -> Self {
        Self { groups: Some(Groups::from_iter(labels).into()), ..self }
    }

    pub(crate) fn in_lexicographic_order(mut self) -> Self {
        self.wanted.by = None;
        self
    }

    /// Finds out only what `columns` need.
    pub(crate) fn only_for(mut self, columns: &[Column]) -> Self {
        self.wanted.has_cohesion = columns.iter().any(|column| column.is_of_score());
        self.wanted.has_docs = columns.contains(&Column::Docs);
        self
    }
}

impl NetFreq {
    /// The `n` best strings of two symbols or more, trimmed of numbers and of the stop words of its
    /// [`language`](Self::language). [`Builder::for_phrases`](crate::Builder::for_phrases) reads a corpus
    /// so that they are its terms, and [`Search::phrases`] has more options.
    ///
    /// ```
    /// use netfreq::{NetFreq, PhraseChoices};
    ///
    /// let text = "I love the New York air.\nIs the New York bay big?\nThe U.S. has it, and I have not.";
    /// let netfreq = NetFreq::builder().for_phrases(PhraseChoices::new()).read_documents([text])?;
    /// assert_eq!(netfreq.string(&netfreq.phrases(50)?[0]), "new york");
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Search`].
    pub fn phrases(&self, n: usize) -> Result<Vec<Row>, Error> {
        let search =
            self.search().filter(RowFilter::default().min_len(2)).language(self.language());
        Ok(search.phrases(PhraseOptions::top(n).only_for(&[]))?.iter().map(Phrase::row).collect())
    }
}

impl Search<'_> {
    /// The best rows after trimming, perhaps in comparison with other text. The filter and the excluded
    /// strings apply to the trimmed strings. Ties fall as in [`top`](Self::top).
    ///
    /// ```
    /// use netfreq::{NetFreq, PhraseOptions, Unit};
    ///
    /// let reviews = ["a crisp crust", "such crisp bread", "a cold soup", "such cold bread"];
    /// let netfreq = NetFreq::builder().unit(Unit::Word).read_documents(reviews)?;
    /// let phrases = netfreq.search().phrases(PhraseOptions::top(1).group_by(["good", "good", "bad", "bad"]))?;
    /// assert_eq!((phrases[0].group(), netfreq.string(&phrases[0].row())), (Some("bad"), "cold".to_owned()));
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Options`] if there is no text to compare with, or that was read differently, if a shard is
    /// to be trimmed, or for over 1,000 groups. Otherwise see [`Search`].
    pub fn phrases(self, options: PhraseOptions<'_>) -> Result<Vec<Phrase>, Error> {
        let PhraseOptions { wanted, references, groups } = options;
        let (own, budget) = (self.netfreq.options(), &self.budget());
        if wanted.is_trimmed && self.shard.count() > 1 {
            let [trim, shard] = ["trim", "shard"].map(|name| own.spelling.of(name, None));
            return Err(Error::Options(format!(
                "{trim} merges rows of different shards, so it does not go with {shard}"
            )));
        }
        let mut others = Vec::new();
        for reference in references {
            own.check_comparable(reference.options())?;
            self.netfreq.install(|| reference.check_corpus(self.monitor))?;
            others.push(reference.corpus());
        }
        match (groups, wanted.by) {
            (Some(groups), _) => self.within(budget).rank_groups(&groups, wanted, others),
            (None, Some(by)) if others.is_empty() && by.is_of_contrast() => {
                Err(by.refuse_without_reference())
            }
            (None, _) => self.within(budget).rank_against(wanted, &others, false),
        }
    }

    /// With `includes_own`, one of the `others` has the text of this search too.
    fn rank_against(
        self,
        wanted: Wanted,
        others: &[&Corpus],
        includes_own: bool,
    ) -> Result<Vec<Phrase>, Error> {
        let corpus = self.netfreq.corpus();
        let contrast = (!others.is_empty())
            .then(|| Contrast::new(corpus, others, includes_own))
            .transpose()?;
        if contrast.as_ref().is_some_and(|contrast| !contrast.has_other_text())
            && !corpus.is_empty()
        {
            let spell = |name| self.netfreq.options().spelling.of(name, None);
            return Err(Error::Options(match includes_own {
                true => format!(
                    "all text is in one group, so {} has nothing to compare it with",
                    spell("group-by")
                ),
                false => format!("the inputs of {} have no text to compare with", spell("against")),
            }));
        }
        with_text!(corpus, |text| rank(self, text.symbols(), wanted, contrast.as_ref()))
    }

    fn rank_groups(
        self,
        groups: &Groups,
        wanted: Wanted,
        others: Vec<&Corpus>,
    ) -> Result<Vec<Phrase>, Error> {
        let (whole, budget) = (self.netfreq.corpus(), &self.budget());
        let option = self.netfreq.options().spelling.of("group-by", None);
        if groups.documents() != whole.documents().len() {
            let (labels, documents) = (groups.documents(), whole.documents().len());
            return Err(Error::Options(format!(
                "{option} has {labels} labels, but there are {documents} documents"
            )));
        } else if groups.len() > MOST_GROUPS {
            return Err(Error::Options(format!(
                "{option} gives over {MOST_GROUPS} groups; choose a field with fewer values"
            )));
        }
        let others = [others, vec![whole]].concat();
        let (mut all, mut memory) = (Vec::new(), budget.record(BEST_ROWS, 0));
        let _documents = budget.record(Budget::INPUT, groups.documents() * size_of::<usize>());
        for (label, documents) in groups.sorted() {
            let group = self.with_room(|memory| Group::new(whole, &documents, memory))?;
            let (options, resources) =
                (self.netfreq.options().clone(), self.netfreq.resources.clone());
            let netfreq = NetFreq::assemble(
                group.corpus.clone(),
                options,
                resources,
                QueryAlgorithm::Auto,
                None,
            );
            let (_group, label) = (netfreq.count_in(budget), Arc::<str>::from(label));
            let mut search = self;
            search.netfreq = &netfreq;
            for phrase in search.rank_against(wanted, &others, true)? {
                all.push(Phrase {
                    row: group.in_whole(phrase.row),
                    group: Some(label.clone()),
                    ..phrase
                });
            }
            memory.resize(2 * size_of_val(&all[..]))?;
        }
        Ok(all)
    }
}
