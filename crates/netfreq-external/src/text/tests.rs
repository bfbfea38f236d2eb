use netfreq_core::{CorpusBuilder, DocumentName, Unit, Unmonitored};
use netfreq_testkit::random_corpus;

use super::{Spiller, Text};
use crate::question::{Question, Symbols};
use crate::workspace::Workspace;

const MARGIN: usize = 5;
const QUESTION: Question = Question::Spans { window: MARGIN, keep: None, has_sources: false };

/// Runs `fill` with a spiller whose pieces have at most 170 positions, and opens the result.
fn spill(unit: Unit, fill: impl FnOnce(&mut Spiller<'_>)) -> Text {
    let workspace = Workspace::private(&std::env::temp_dir(), 4 << 10, 1);
    let symbols = Symbols { unit, has_both_strands: false };
    let mut spiller = Spiller::new(&workspace, QUESTION, symbols, &Unmonitored);
    fill(&mut spiller);
    spiller.finish(vec!["notice".to_owned()], 7).unwrap();
    Text::open(&workspace, symbols, 1, 0).unwrap()
}

#[test]
fn each_symbol_is_owned_by_one_piece_that_also_has_its_margin() {
    let mut overlaps = 0;
    for seed in 0..20 {
        let whole = random_corpus(seed, 1000);
        let text = spill(Unit::U32, |spiller| spiller.take_corpus(&whole, &[]).unwrap());
        assert_eq!((text.symbols(), text.documents()), (whole.len(), whole.documents().len()));
        assert!(text.pieces.windows(2).all(|pair| pair[0].own.end == pair[1].own.start));
        let pieces = Vec::from_iter(text.pieces.iter().map(|piece| text.load(piece).unwrap()));
        for position in whole.unbroken(0..whole.text_len()).flatten() {
            let document = whole.documents().range(whole.documents().locate(position).0);
            let start = position.saturating_sub(MARGIN).max(document.start);
            let around = start..document.end.min(position + 1 + MARGIN);
            let index = text.owner(text.corpus_start + position, 0);
            let piece = &text.pieces[index];
            let on_disk = text.corpus_start + around.start..text.corpus_start + around.end;
            overlaps += usize::from(on_disk.end > piece.own.end);
            assert_eq!(pieces[index].string(piece.local(on_disk)), whole.string(around));
        }
    }
    assert!(overlaps > 100, "the texts must be cut inside documents");
}

#[test]
fn a_roll_back_discards_the_text_since_the_checkpoint() {
    // The checkpoint falls at every distance from the end of a piece, and the discarded text may
    // or may not have been stored yet.
    for (kept, discarded) in (0..180).zip([0, 3, 400].into_iter().cycle()) {
        let (first, last) = ("a".repeat(kept), "z".repeat(50));
        let text = spill(Unit::Char, |spiller| {
            let (mut builder, mut offsets) = (CorpusBuilder::new(Unit::Char).unwrap(), Vec::new());
            for (document, is_kept) in
                [(&first, true), (&"x".repeat(discarded), false), (&last, true)]
            {
                spiller.checkpoint(&builder);
                builder.begin_document(DocumentName::new("")).unwrap();
                for index in 0..document.len() {
                    builder.push_str(&document[index..=index]).unwrap();
                    spiller.take_full_pieces(&mut builder, &mut offsets).unwrap();
                }
                if !is_kept {
                    spiller.take_full_pieces(&mut builder, &mut offsets).unwrap();
                    spiller.roll_back(&mut builder, &mut offsets).unwrap();
                }
            }
            spiller.take_rest(&mut builder, &mut offsets).unwrap();
        });
        let owned = text
            .pieces
            .iter()
            .map(|piece| text.load(piece).unwrap().string(piece.local(piece.own.clone())));
        // A boundary reads as U+FFFD.
        assert_eq!(String::from_iter(owned), format!("\u{FFFD}{first}\u{FFFD}{last}"));
        assert_eq!((text.symbols(), text.documents()), (kept + 50, 2));
    }
}

#[test]
fn the_notices_and_the_checksum_are_read_back() {
    let text = spill(Unit::Char, |_| {});
    assert_eq!((text.notices(), text.checksum(0)), (&["notice".to_owned()][..], 7));
}
