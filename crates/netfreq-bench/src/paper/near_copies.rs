//! What kind of DNA has the paper's statistics: collections of near-copies, beside its row.

use anyhow::Result;
use fastrand::Rng;
use netfreq_core::{Corpus, Unit};

use super::published::{self, DNA_QUERIES};
use super::queries::Source;
use super::statistics::Shares;
use super::{costs, dictionary, strings};
use crate::args::BenchArgs;
use crate::data::corpus::prefix;
use crate::progress::{guessed, step};
use crate::report::{Cell, Section, Table};
use crate::text::grouped;

/// The lengths of a virus's genome and of a small bacterium's.
const GENOMES: [usize; 2] = [30_000, 1_000_000];

/// One base in so many differs between a copy and its parent.
const DIVERGENCES: [usize; 4] = [100, 1000, 10_000, 100_000];

pub fn section(args: &BenchArgs) -> Result<Section> {
    step("collections of near-copies of DNA");
    let (len, seed) = (
        args.length().filter(|&len| len < usize::MAX).unwrap_or(30_000_000).max(1000),
        args.data.seed,
    );
    let title = "Near-copies of DNA (synthetic)";
    let mut table = Table::new("near-copies", title).columns(&[
        "collection",
        "strings / n",
        "N / n",
        "N / n to 35",
        "L / n",
        "L / n to 35",
        "% queries nf > 0",
    ]);
    let families = GENOMES
        .into_iter()
        .filter(|&genome| 2 * genome <= len)
        .flat_map(|genome| DIVERGENCES.map(|one_in| (genome, one_in)));
    for (genome, one_in) in [(len, 1)].into_iter().chain(families) {
        let name = match len / genome {
            1 => format!("{} random bases", grouped(len)),
            copies => format!(
                "{} copies of {}, 1 base in {} changed",
                grouped(copies),
                grouped(genome),
                grouped(one_in)
            ),
        };
        let (figures, _) = guessed(&name, (len, 2.0 * costs::PARTITIONING), || {
            measure(&family(len / genome, genome, one_in, seed)?, seed)
        });
        table.row([Cell::text(name)].into_iter().chain(figures?.map(Cell::measured)));
    }
    let ratios = published::named("dna").expect("the paper has DNA").ratios;
    let published = ratios.into_iter().chain([DNA_QUERIES.percent_positive]).map(Cell::exact);
    table.row([Cell::text("published DNA")].into_iter().chain(published));
    table.note(
        "Each copy descends from a random earlier one, and is a document. \
 \"To 35\" counts the strings up to that length. Queries are drawn as for SINGLE-NF.",
    );
    Ok(Section { title: title.to_owned(), tables: vec![table], ..Section::default() })
}

fn family(copies: usize, genome: usize, one_in: usize, seed: u64) -> Result<Corpus> {
    let mut rng = Rng::with_seed(seed);
    let mut family = vec![Vec::from_iter((0..genome).map(|_| rng.u8(..4)))];
    while family.len() < copies {
        let mut copy = family[rng.usize(..family.len())].clone();
        for base in &mut copy {
            *base = if rng.usize(..one_in) == 0 { (*base + rng.u8(1..4)) % 4 } else { *base };
        }
        family.push(copy);
    }
    let spell = |bases: Vec<u8>| {
        String::from_iter(bases.into_iter().map(|base| ['A', 'C', 'G', 'T'][usize::from(base)]))
    };
    Ok(Corpus::from_documents(Unit::Char, family.into_iter().map(spell))?)
}

fn measure(corpus: &Corpus, seed: u64) -> Result<[f64; 6]> {
    let [strings, total, short_total, weighted, short_weighted] =
        Shares::of(&strings::report_by_partition(corpus)?.concat(), corpus.len()).over_n;
    let half = prefix(corpus, corpus.len() / 2)?;
    let (queries, dictionary) = (
        Source::new(corpus, half.len()).draw::<u8>(&half, 100_000, seed)?,
        dictionary::build(&half)?,
    );
    let positive = queries.iter().filter(|query| dictionary.get(query) > 0).count();
    Ok([
        strings,
        total,
        short_total,
        weighted,
        short_weighted,
        100.0 * positive as f64 / queries.len() as f64,
    ])
}
