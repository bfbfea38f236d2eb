#![no_main]

use std::cmp::Ordering;

use netfreq_core::{Symbol, Text, Unmonitored, with_text};
use netfreq_index::{Index, scan};

/// Gives the header a right checksum, so that the fuzzer gets past it.
fn reseal(file: &mut [u8]) -> Option<()> {
    let len = u32::from_le_bytes(file.get(12..16)?.try_into().ok()?) as usize;
    let covered = [&file[..16], file.get(24..24 + len)?].concat();
    file[16..24].copy_from_slice(&xxhash_rust::xxh3::xxh3_64(&covered).to_le_bytes());
    Some(())
}

fn query<S: Symbol>(index: &Index, text: Text<'_, S>) {
    let is_sound = index.corpus().validate().is_ok();
    let is_intact = index.verify(&Unmonitored).is_ok();
    assert!(is_sound || !is_intact);
    for string in (1..5).flat_map(|len| text.symbols().windows(len).take(30)) {
        let stored = index.dictionary().map(|dictionary| dictionary.get(string));
        if is_sound {
            let scanned = scan(index.corpus(), string).net_frequency();
            // Of two strands, a dictionary has the lesser string, and a palindrome once a place.
            let expected = match index.corpus().strands().map(|both| both.orientation(string)) {
                None | Some(Ordering::Less) => scanned,
                Some(Ordering::Equal) => scanned / 2,
                Some(Ordering::Greater) => 0,
            };
            assert!(!is_intact || stored.is_none_or(|stored| stored == expected));
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = data.to_vec();
    reseal(&mut file);
    let Ok(index) = Index::from_bytes(&file) else { return };
    let (corpus, documents) = (index.corpus(), index.corpus().documents());
    for document in 0..documents.len().min(20) {
        let string = corpus.string(documents.range(document));
        let _ = corpus.alphabet().encode_str::<u32>(&string, &mut Vec::new());
        documents.name(documents.locate(document).0);
    }
    with_text!(corpus, |text| query(&index, text));
});
