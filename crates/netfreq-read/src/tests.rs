//! Tests the byte offsets that the parsers report for their records.

use netfreq_core::{Budget, CorpusBuilder, Unmonitored};
use netfreq_options::ReadOptions;

use crate::context::Setting;
use crate::inputs::Inputs;
use crate::located::Located;
use crate::notice::Notices;
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::threads::Threads;

#[test]
fn a_record_knows_where_it_is_stored() {
    // Each document begins with a `G`.
    for (pairs, file) in [
        (&[("docs", "line")][..], "\u{FEFF}Ga\r\nGé\nG"),
        (&[], "{\"é\":1, \"text\": \"G\\n\"}\r\n{\"text\":\"Ga\"}"),
        (&[("field", "m[].c")], "[{\"m\": [{\"c\": \"G\"},\n {\"c\": \"Ga\"}]}]"),
        (&[("field", "b")], "title\na,b\n1,Ga\n2,\"G,\n\"\n"),
        (&[], ">a\r\nGATT\nAC\n>b x\nGT"),
        (&[], "@a\nGA\n+\nII\n@b\nGT\n+\nII\n"),
        (&[], "<DOC><DOCNO>1</DOCNO><TEXT>Ga</TEXT></DOC>\n<DOC><TEXT>G</TEXT></DOC>"),
        (&[("unit", "u16"), ("separator", "0")], "G\x01a\0\0\0G\0"),
    ] {
        let set = |options: ReadOptions, &(name, value): &(_, _)| options.set(name, value).unwrap();
        let options = &pairs.iter().fold(ReadOptions::new(), set);
        let budget = &Budget::new(1 << 30, 0);
        let setting =
            Setting { options, monitor: &Unmonitored, budget, threads: &Threads::default() };
        let expected = Vec::from_iter(file.match_indices('G').map(|(offset, _)| offset as u64));
        for piece_len in [3, 1000] {
            let mut sink = Located::new(CorpusBuilder::new(options.chosen_unit()).unwrap());
            let progress = &Progress::new(&Unmonitored);
            Pipeline::run(&mut sink, &mut Notices::default(), setting, Some(piece_len), |inlet| {
                Inputs::run(setting, inlet, progress, &mut drop, |inputs| {
                    inputs.read_stream("in", &mut file.as_bytes())
                })
            })
            .unwrap();
            assert_eq!(sink.offsets, expected, "{file}");
        }
    }
}
