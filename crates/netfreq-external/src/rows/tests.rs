use fastrand::Rng;
use netfreq_core::Unmonitored;

use super::sorted::{ListWriter, merge};
use crate::workspace::Workspace;

/// A key and a payload.
type Record = (Vec<u8>, Vec<u8>);

/// Keys repeat, contain zeros, and often differ only near or after the 15 bytes of a head.
fn random_record(rng: &mut Rng) -> Record {
    let mut key = vec![0; rng.choice([0, 13, 20]).unwrap()];
    key.extend((0..rng.usize(..5)).map(|_| rng.choice([0, 1, 255]).unwrap()));
    (key, vec![rng.u8(..3); rng.usize(1..4)])
}

/// Checks the merge of `count` random lists, and returns whether it wrote scratch files.
fn check_merge(count: usize, memory: usize, ranks_payloads: bool) -> bool {
    let (mut rng, mut expected) = (Rng::with_seed(count as u64), Vec::new());
    let workspace = Workspace::private(&std::env::temp_dir(), memory, 1);
    let mut writer = workspace.writer("lists", 0).unwrap();
    let mut list = ListWriter::new(&mut writer);
    for _ in 0..count {
        let mut records = Vec::from_iter((0..rng.usize(1..150)).map(|_| random_record(&mut rng)));
        records.sort();
        records.iter().for_each(|(key, payload)| list.push(0, key, payload).unwrap());
        list.end().unwrap();
        expected.extend(records);
    }
    writer.finish(&()).unwrap();

    let (before, mut merged) = (workspace.disk_use().0, Vec::new());
    let blocks = workspace.store.blocks("lists", 1, 0).unwrap();
    let visit = |key: &[u8], payload: &[u8]| {
        merged.push((key.to_vec(), payload.to_vec()));
        Ok(())
    };
    merge(&workspace, blocks, ranks_payloads, &Unmonitored, visit).unwrap();
    assert!(merged.is_sorted_by_key(|(key, payload)| (key, ranks_payloads.then(|| payload[0]))));
    merged.sort();
    expected.sort();
    assert_eq!(merged, expected);
    workspace.disk_use().0 > before
}

#[test]
fn lists_that_fit_are_merged_without_scratch_files() {
    for count in 0..10 {
        assert!(!check_merge(count, 1 << 20, false));
        assert!(!check_merge(count, 1 << 20, true));
    }
}

#[test]
fn too_many_lists_are_merged_in_several_passes() {
    for count in [7, 50] {
        assert!(check_merge(count, 1 << 10, false));
        assert!(check_merge(count, 1 << 10, true));
    }
}
