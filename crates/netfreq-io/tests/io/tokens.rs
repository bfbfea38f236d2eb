use super::*;

pub(super) fn u16s(ids: &[u16]) -> Vec<u8> {
    ids.iter().flat_map(|id| id.to_le_bytes()).collect()
}

pub(super) fn npy(kind: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// An index of sequences of `u16` with these lengths, and of documents that begin at `edges`.
pub(super) fn megatron(lens: &[u32], edges: &[u64]) -> Vec<u8> {
    let counts = [lens.len() as u64, edges.len() as u64];
    let offsets = (0..lens.len()).map(|before| 2 * u64::from(lens[..before].iter().sum::<u32>()));
    let mut index = b"MMIDIDX\0\0\x01\0\0\0\0\0\0\0\x08".to_vec();
    index.extend(counts.iter().flat_map(|count| count.to_le_bytes()));
    index.extend(lens.iter().flat_map(|len| len.to_le_bytes()));
    index.extend(offsets.chain(edges.iter().copied()).flat_map(u64::to_le_bytes));
    index
}

#[test]
fn tokens_are_little_endian_and_a_separator_ends_a_document() {
    let bytes = u16s(&[258, 7, 0, 0, 9, 0]);
    assert_eq!(read("unit=u16", &bytes), ["258 7 0 0 9 0"]);
    assert_eq!(read("unit=u16 separator=0", &bytes), ["258 7", "", "9"]);
    assert_eq!(read("unit=u32", &bytes), ["459010 0 9"]);
    assert_refused("unit=u16", &bytes[1..], &["11 bytes", "multiple of 2"]);
    let long = [vec![1; 2 * BUFFER + 2], vec![0, 0, 2, 0]].concat();
    assert_eq!(read("unit=u16 separator=0", long).len(), 2);
}

#[test]
fn numpy_arrays_of_any_integers_are_read() {
    for width in [1, 2, 4, 8] {
        for (order, sign) in [('<', 'i'), ('<', 'u'), ('>', 'i'), ('>', 'u')] {
            let store = |id: u64| match order {
                '<' => id.to_le_bytes()[..width].to_vec(),
                _ => id.to_be_bytes()[8 - width..].to_vec(),
            };
            let (kind, data) =
                (format!("{order}{sign}{width}"), Vec::from_iter((1..7).flat_map(store)));
            assert_eq!(read("unit=u16", npy(&kind, "False", "(6,)", &data)), ["1 2 3 4 5 6"]);
            assert_eq!(read("unit=u32", npy(&kind, "False", "(2, 3)", &data)), ["1 2 3", "4 5 6"]);
            assert_eq!(read("unit=u16", npy(&kind, "True", "(2, 3)", &data)), ["1 3 5", "2 4 6"]);
        }
    }
    let rows = read_named(
        "in",
        "unit=u16 separator=0",
        npy("<u2", "False", "(2, 3)", &u16s(&[1, 0, 2, 3, 4, 0])),
    );
    assert_eq!(names(rows.unwrap().corpus()), ["in:1:1", "in:1:2", "in:2:1"]);
}

#[test]
fn numpy_problems_name_their_cause() {
    let array = |kind, shape, data: &[u8]| npy(kind, "False", shape, data);
    assert_refused("unit=u16", array("<f4", "(1,)", &[0; 4]), &["\"<f4\"", "not of integers"]);
    assert_refused("unit=u16", array("<u2", "(1, 1, 1)", &[0; 2]), &["3 dimensions"]);
    assert_refused("unit=u16", array("<u2", "(3,)", &[0; 4]), &["3 ids", "truncated"]);
    assert_refused("unit=u16", array("<u2", "(1,)", &[0; 4]), &["goes on"]);
    assert_refused("unit=u16", array("<u4", "(1,)", &[0, 0, 1, 0]), &["65536", "--unit u32"]);
    assert_refused("unit=u16", &array("<u2", "(1,)", &[0; 2])[..20], &["header"]);
    assert_refused("", array("<u2", "(1,)", &[0; 2]), &["NumPy", "--unit u32"]);
    let negative = array("|i1", "(3,)", &[1, 156, 2]);
    assert_refused("unit=u32", &negative, &["-100", "--on-error skip"]);
    assert_eq!(read_noting("unit=u32 on-error=skip", negative, "gap"), ["1 _ 2"]);
}

#[test]
fn the_header_of_llm_c_is_skipped_and_checked() {
    let file = |magic: u32, version: u32, len: u32| {
        let mut header = [magic, version, len].map(u32::to_le_bytes).concat();
        header.resize(1024, 0);
        [header, u16s(&[7, 0, 8, 0])].concat()
    };
    assert_eq!(read_noting("unit=u16", file(20240520, 1, 4), "header"), ["7 0 8 0"]);
    assert_eq!(read_noting("unit=u32", file(20240801, 7, 2), "header"), ["7 8"]);
    assert_refused("unit=u16", file(20240520, 1, 5), &["truncated"]);
}

#[test]
fn a_megatron_index_gives_its_ids_their_documents() {
    let (ids, index) = (u16s(&[1, 2, 3, 4, 5]), megatron(&[2, 1, 0, 2], &[0, 2, 3, 4]));
    let read = |ids: &[u8], index: &[u8]| {
        read_directory(
            "unit=u32",
            &[("README", b"About the ids."), ("d.bin", ids), ("d.idx", index)],
        )
    };
    let [texts, names, notices] = read(&ids, &index).unwrap();
    assert_eq!((texts, &*names[2]), (["1 2 3", "", "4 5"].map(String::from).into(), "dir/d.bin:3"));
    assert_eq!(notices, ["dir/README: skipped: this is text, not binary ids"]);
    assert!(read(&ids[2..], &index).unwrap_err().contains("truncated"));
    assert!(read(&ids, &index[..index.len() - 1]).unwrap_err().contains("its .idx"));
    assert_refused("unit=u16", &index, &["Megatron index", ".bin"]);
}

#[test]
fn wide_ids_that_are_read_as_narrow_ones_get_a_notice() {
    let ids = [50256u32, 11, 100_257, 262, 13, 198];
    assert_eq!(read_noting("unit=u16", ids.map(u32::to_le_bytes).concat(), "--unit u32").len(), 1);
    for narrow in [u16s(&[50256, 11, 0, 262, 13, 198, 0, 0]), vec![0; 64]] {
        assert!(read_named("in", "unit=u16", narrow).unwrap().notices().is_empty());
    }
}

#[test]
fn what_stands_beside_ids_is_not_read_as_them() {
    let files: [(_, &[u8]); 3] = [
        ("a.arrow", b"\xFF\xFF\xFF\xFF\0\0"),
        ("meta.pkl", b"\x80\x04}"),
        ("train.bin", b"\x80\x04"),
    ];
    assert_eq!(read_directory("unit=u16", &files).unwrap()[0], ["1152"]);
    assert_eq!(
        read_noting("unit=u32", [9u64; 8].map(u64::to_le_bytes).concat(), "64 bits").len(),
        1
    );
}
