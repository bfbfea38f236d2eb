use super::{put, take, take_bytes};

#[test]
fn the_low_seven_bits_come_first() {
    let mut bytes = Vec::new();
    [0, 127, 128, 300].into_iter().for_each(|number| put(number, &mut bytes));
    assert_eq!(bytes, [0, 0x7F, 0x80, 1, 0xAC, 2]);
}

#[test]
fn numbers_of_every_width_round_trip() {
    let edges = (0..usize::BITS).flat_map(|bit| [(1 << bit) - 1, 1 << bit]).chain([usize::MAX]);
    let mut bytes = Vec::new();
    edges.clone().for_each(|number| put(number, &mut bytes));
    bytes.extend(b"tail");

    let mut rest = &bytes[..];
    edges.for_each(|number| assert_eq!(take(&mut rest), number));
    assert_eq!(take_bytes(&mut rest, 3), b"tai");
    assert_eq!(rest, b"l");
}
