//! Famous words with known net occurrences.

/// The paper's `F_order`: `b`, `a`, and then each word followed by the one before it.
pub fn fibonacci_word(order: u32) -> String {
    let (mut current, mut next) = ("b".to_owned(), "a".to_owned());
    for _ in 1..order {
        let following = next.clone() + &current;
        current = std::mem::replace(&mut next, following);
    }
    current
}

/// The Thue-Morse word of `2^(order - 1)` letters.
pub fn thue_morse_word(order: u32) -> String {
    (0..1u64 << (order - 1)).map(|i| if i.count_ones() % 2 == 0 { 'a' } else { 'b' }).collect()
}
