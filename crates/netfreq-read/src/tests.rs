//! The stages with another sink than a corpus.

use netfreq_core::{Budget, Error, Unmonitored};
use netfreq_options::ReadOptions;

use crate::context::Setting;
use crate::inputs::Inputs;
use crate::notice::Notices;
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::sink::{Part, Record, Sink};
use crate::threads::Threads;

/// Where each record is stored.
#[derive(Default)]
struct Offsets(Vec<usize>);

impl Part for Offsets {
    fn set_memory_limit(&mut self, _: usize) {}

    fn begin(&mut self, record: Record<'_>) -> Result<(), Error> {
        self.0.push(record.offset as usize);
        Ok(())
    }

    fn push_str(&mut self, _: &str) -> Result<(), Error> {
        Ok(())
    }

    fn push_bytes(&mut self, _: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    fn push_letters(&mut self, _: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    fn push_ids(&mut self, _: &[u64]) -> Result<(), Error> {
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

impl Sink for Offsets {
    type Part = Self;
    type Checkpoint = usize;

    fn new_part(&self) -> Result<Self, Error> {
        Ok(Self::default())
    }

    fn append(&mut self, part: &mut Self, _: usize) -> Result<(), netfreq_files::Error> {
        self.0.append(&mut part.0);
        Ok(())
    }

    fn size_in_bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    fn checkpoint(&mut self) -> usize {
        self.0.len()
    }

    fn roll_back(&mut self, len: usize) -> Result<(), netfreq_files::Error> {
        self.0.truncate(len);
        Ok(())
    }
}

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
        let (options, budget) =
            (&pairs.iter().fold(ReadOptions::new(), set), &Budget::new(1 << 30, 0));
        let setting =
            Setting { options, monitor: &Unmonitored, budget, threads: &Threads::default() };
        let expected = Vec::from_iter(file.match_indices('G').map(|(offset, _)| offset));
        for piece_len in [3, 1000] {
            let (mut offsets, progress) = (Offsets::default(), &Progress::new(&Unmonitored));
            Pipeline::run(
                &mut offsets,
                &mut Notices::default(),
                setting,
                Some(piece_len),
                |inlet| {
                    Inputs::run(setting, inlet, progress, &mut |_| (), |inputs| {
                        inputs.read_stream("in", &mut file.as_bytes())
                    })
                },
            )
            .unwrap();
            assert_eq!(offsets.0, expected, "{file}");
        }
    }
}
