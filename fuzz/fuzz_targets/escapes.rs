#![no_main]

use netfreq_core::{CorpusBuilder, Row, Unit};
use netfreq_io::{Column, Format, RowFormatter, escape_for_terminal, unescape};

/// What `tsv` writes for a string.
fn written(unit: Unit, data: &[u8]) -> Vec<u8> {
    let mut builder = CorpusBuilder::new(unit).unwrap();
    match str::from_utf8(data) {
        Ok(text) => builder.push_str(text).unwrap(),
        Err(_) => builder.push_bytes(data).unwrap(),
    }
    let corpus = builder.finish().unwrap();
    let formatter = RowFormatter::new(&corpus, Format::Tsv, &[Column::String]);
    let mut writer = formatter.writer(Vec::new());
    formatter.write_rows(&[Row::new(1, corpus.len(), 1, 2)], &mut writer).unwrap();
    let output = writer.finish().unwrap();
    output["string\n".len()..output.len() - 1].to_vec()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    assert!(unescape(data).ok().is_none_or(|plain| plain.len() <= data.len()));
    if data.is_empty() {
        return;
    }
    let bytes = written(Unit::Byte, data);
    assert!(bytes.iter().all(|byte| (b' '..=b'~').contains(byte)));
    assert_eq!(unescape(&bytes).unwrap(), data);
    if let Ok(text) = str::from_utf8(data) {
        assert_eq!(unescape(&written(Unit::Char, data)).unwrap(), data);
        let shown = escape_for_terminal(text);
        assert!(!shown.contains(char::is_control));
        assert_eq!(unescape(shown.as_bytes()).unwrap(), data);
    }
});
