use std::fs;

use netfreq_files::Error;

use super::Block;
use crate::varint::{put, take};
use crate::workspace::Workspace;

/// Blocks are then 16 bytes long, so each destination gets several.
const MEMORY: usize = 4 << 10;

/// Sends each of `numbers` to destination 0, 2 or 4, and makes the task's number its summary.
fn write(workspace: &Workspace, task: usize, numbers: std::ops::Range<usize>) {
    let mut writer = workspace.writer("stage", task).unwrap();
    for number in numbers {
        writer.add(number % 3 * 2, 1, |out| put(number, out)).unwrap();
    }
    assert!(!workspace.store.has("stage", task));
    writer.finish(&task).unwrap();
    assert!(workspace.store.has("stage", task));
}

fn read(workspace: &Workspace, tasks: usize, destination: usize) -> Result<Vec<usize>, Error> {
    Block::records(&workspace.store.blocks("stage", tasks, destination)?, take)
}

fn check_round_trip(writer: &Workspace, reader: &Workspace) {
    // Records are read in the order of the tasks, whichever finished first.
    write(writer, 1, 500..1000);
    write(writer, 0, 0..500);
    for destination in 0..7 {
        let expected = Vec::from_iter((0..1000).filter(|number| number % 3 * 2 == destination));
        assert_eq!(read(reader, 2, destination).unwrap(), expected);
        let blocks = reader.store.blocks("stage", 2, destination).unwrap();
        assert_eq!(blocks.iter().map(Block::label).sum::<usize>(), expected.len());
    }
    assert_eq!(reader.store.file("stage", 1).unwrap().summary::<usize>().unwrap(), 1);
}

#[test]
fn a_private_store_round_trips_without_named_files() {
    let folder = tempfile::tempdir().unwrap();
    let workspace = Workspace::private(folder.path(), MEMORY, 1);
    check_round_trip(&workspace, &workspace);
    #[cfg(unix)]
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    let (written, peak) = workspace.disk_use();
    workspace.store.discard("stage");
    write(&workspace, 0, 0..10);
    assert!(workspace.disk_use().0 > written);
    assert_eq!(workspace.disk_use().1, peak);
}

#[test]
fn a_shared_store_is_read_by_another_workspace() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Workspace::shared(folder.path(), MEMORY, 1);
    check_round_trip(&open(), &open());

    drop(open().writer("unfinished", 0).unwrap());
    open().store.discard("stage");
    let mut names =
        Vec::from_iter(folder.path().read_dir().unwrap().map(|f| f.unwrap().file_name()));
    names.sort();
    assert_eq!(names, ["stage-0", "stage-1"]);
}

#[test]
fn a_damaged_or_truncated_file_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Workspace::shared(folder.path(), MEMORY, 1);
    write(&open(), 0, 0..60);
    let path = folder.path().join("stage-0");
    let intact = fs::read(&path).unwrap();
    let read_as = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        let workspace = open();
        (0..5).map(|destination| read(&workspace, 1, destination)).collect::<Result<Vec<_>, _>>()
    };
    let expected = read_as(&intact).unwrap();
    let check_report = |error: Error| {
        let message = error.to_string();
        assert!(message.contains("stage-0") && message.contains("delete it"), "{message}");
    };
    for at in 0..intact.len() {
        check_report(read_as(&intact[..at]).unwrap_err());
        let mut damaged = intact.clone();
        damaged[at] ^= 0x20;
        match read_as(&damaged) {
            // Some fields of the table are never read. The 60 bytes of records come before it.
            Ok(numbers) => assert!(at >= 60 && numbers == expected, "byte {at}"),
            Err(error) => check_report(error),
        }
    }
}
