//! Seeded generated texts: substitutes for real ones, and inputs that break string algorithms.

use std::io::{self, Write};

use fastrand::Rng;
use serde::Deserialize;

use super::prose::Language;

/// The manifest's `preparation` says what each makes.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Generator {
    Prose,
    Genome,
    Chromosomes,
    AtRich,
    Fibonacci,
    ThueMorse,
    OneLetter,
    Abc,
    Tandem,
    Copies,
    NearCopies,
    ZeroPadded,
    Suffixes,
    Boilerplate,
}

impl Generator {
    /// Writes `len` symbols; [`Self::Suffixes`] as many as whole lines allow.
    pub fn write(self, len: usize, seed: u64, out: &mut dyn Write) -> io::Result<()> {
        let mut rng = Rng::with_seed(seed);
        let copies = |count| repeat(&Language::new(seed).text(len.div_ceil(count), seed), len);
        let text = match self {
            Self::Prose => return Language::new(seed).write(len, seed, out),
            Self::Genome => return write_fasta(&genome(len, &mut rng), out),
            Self::Chromosomes => return write_chromosomes(&chromosomes(len, &mut rng), out),
            Self::AtRich => return write_fasta(&at_rich_genome(len, &mut rng), out),
            Self::Fibonacci => fibonacci(len),
            Self::ThueMorse => thue_morse(len),
            Self::OneLetter => repeat(b"a", len),
            Self::Abc => repeat(b"abc", len),
            Self::Tandem => repeat(&genome(1000, &mut rng), len),
            Self::Copies => copies(50),
            Self::NearCopies => {
                let mut text = copies(500);
                (0..len / 1000).for_each(|_| text[rng.usize(..len)] = rng.u8(b'a'..=b'z'));
                text
            }
            Self::ZeroPadded => zero_padded(len, &mut rng),
            Self::Suffixes => suffix_lines(len, &mut rng),
            Self::Boilerplate => variants(&Language::new(seed).text(499, seed), len, &mut rng),
        };
        out.write_all(&text)
    }
}

/// The first `len` letters of the infinite Fibonacci word.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let current_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = current_len;
    }
    word.truncate(len);
    word
}

/// The first `len` letters of the infinite Thue-Morse word.
pub fn thue_morse(len: usize) -> Vec<u8> {
    (0..len).map(|index| b'a' + (index.count_ones() % 2) as u8).collect()
}

fn repeat(period: &[u8], len: usize) -> Vec<u8> {
    period.iter().copied().cycle().take(len).collect()
}

fn genome(len: usize, rng: &mut Rng) -> Vec<u8> {
    let base = |rng: &mut Rng| b"AAACCGGTTT"[rng.usize(..10)];
    let mut bases = Vec::with_capacity(len);
    while bases.len() < len {
        let stretch = rng.usize(50..600).min(len - bases.len());
        if bases.len() > stretch && rng.u8(..3) == 0 {
            let source = rng.usize(..bases.len() - stretch);
            for at in source..source + stretch {
                bases.push(if rng.u8(..12) == 0 { base(rng) } else { bases[at] });
            }
        } else {
            bases.extend((0..stretch).map(|_| base(rng)));
        }
    }
    bases
}

/// Turns bases into those of the other strand. `N` stays.
pub fn reverse_complement(bases: &mut [u8]) {
    let complement = |base: usize| {
        b"ACGT".iter().position(|&b| usize::from(b) == base).map_or(base as u8, |at| b"TGCA"[at])
    };
    let complements: [u8; 256] = std::array::from_fn(complement);
    bases.reverse();
    bases.iter_mut().for_each(|base| *base = complements[usize::from(*base)]);
}

/// Like a mammal's: nearly half of it is copies, on either strand and of all ages.
fn chromosomes(len: usize, rng: &mut Rng) -> Vec<u8> {
    let base = |rng: &mut Rng| b"AAACCGGTTT"[rng.usize(..10)];
    let family = genome(6000, rng);
    let mut bases = Vec::with_capacity(len);
    while bases.len() < len {
        let (start, stretch) = (bases.len(), rng.usize(100..1000));
        let change_one_in = match rng.u16(..10_000) {
            0 => {
                bases.resize(start + 100 * stretch, b'N');
                continue;
            }
            1..5 => {
                bases.extend(repeat(&genome(171, rng), 100 * stretch));
                50
            }
            5..15 if start > 50 * stretch => {
                let source = rng.usize(..start - 50 * stretch);
                bases.extend_from_within(source..source + 50 * stretch);
                500
            }
            15..4000 => {
                bases.extend_from_slice(&family[rng.usize(..5000)..][..stretch]);
                rng.usize(5..40)
            }
            _ => {
                bases.extend((0..stretch).map(|_| base(rng)));
                continue;
            }
        };
        let copy = &mut bases[start..];
        (0..copy.len() / change_one_in).for_each(|_| copy[rng.usize(..copy.len())] = base(rng));
        if rng.bool() {
            reverse_complement(copy);
        }
    }
    bases.truncate(len);
    bases
}

fn write_chromosomes(bases: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let mut chromosomes = bases.chunks(bases.len().div_ceil(24).max(1)).zip(1..);
    chromosomes.try_for_each(|(bases, number)| write_record(&format!("chr{number}"), bases, out))
}

/// Like a malaria parasite's: about a fifth of it is in short tandem repeats.
fn at_rich_genome(len: usize, rng: &mut Rng) -> Vec<u8> {
    let base = |rng: &mut Rng| b"AAAACGTTTT"[rng.usize(..10)];
    let mut bases = Vec::with_capacity(len);
    while bases.len() < len {
        bases.extend((0..rng.usize(20..300)).map(|_| base(rng)));
        let period = [1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 12][rng.usize(..12)];
        let unit: Vec<u8> = (0..period).map(|_| base(rng)).collect();
        let repeat_len = if rng.u8(..20) == 0 { rng.usize(60..400) } else { rng.usize(10..50) };
        for &usual in unit.iter().cycle().take(repeat_len) {
            bases.push(if rng.u8(..50) == 0 { base(rng) } else { usual });
        }
    }
    bases.truncate(len);
    bases
}

fn write_fasta(bases: &[u8], out: &mut dyn Write) -> io::Result<()> {
    write_record("synthetic", bases, out)
}

fn write_record(id: &str, bases: &[u8], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, ">{id}")?;
    bases.chunks(70).try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\n")))
}

fn zero_padded(len: usize, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = vec![0; len];
    for block in bytes.chunks_mut(4096) {
        let used = rng.usize(1..=block.len());
        rng.fill(&mut block[..used]);
    }
    bytes
}

/// Lines that are `passage` with a few changes each.
fn variants(passage: &[u8], len: usize, rng: &mut Rng) -> Vec<u8> {
    let on_one_line = passage.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte });
    let mut text = repeat(&Vec::from_iter(on_one_line.chain([b'\n'])), len);
    for line in text.chunks_exact_mut(passage.len() + 1) {
        (0..rng.usize(1..=8)).for_each(|_| line[rng.usize(..passage.len())] = rng.u8(b'a'..=b'z'));
    }
    text
}

fn suffix_lines(len: usize, rng: &mut Rng) -> Vec<u8> {
    let longest = ((8 * len + 1).isqrt() - 1) / 2;
    let line: Vec<u8> = (0..longest).map(|_| rng.u8(b'a'..=b'z')).chain([b'\n']).collect();
    (0..longest).flat_map(|start| &line[start..]).copied().collect()
}

#[cfg(test)]
mod tests {
    use super::Generator::*;
    use super::*;

    fn made(generator: Generator, len: usize, seed: u64) -> Vec<u8> {
        let mut text = Vec::new();
        generator.write(len, seed, &mut text).unwrap();
        text
    }

    #[test]
    fn texts_have_the_length_asked_for_and_follow_the_seed() {
        for generator in [Prose, Copies, NearCopies, ZeroPadded, Boilerplate] {
            assert_eq!(made(generator, 1, 1).len(), 1);
            assert_eq!(made(generator, 12_345, 1).len(), 12_345);
            assert_eq!(made(generator, 12_345, 1), made(generator, 12_345, 1));
            assert_ne!(made(generator, 12_345, 1), made(generator, 12_345, 2));
        }
        let bases = made(Genome, 12_345, 1).into_iter().filter(u8::is_ascii_uppercase);
        assert_eq!(bases.count(), 12_345);
    }

    #[test]
    fn the_at_rich_genome_is_four_fifths_a_and_t() {
        let fasta = made(AtRich, 200_000, 1);
        let weak = fasta.iter().filter(|base| b"AT".contains(base)).count();
        assert!((156_000..164_000).contains(&weak), "{weak}");
    }

    #[test]
    fn famous_words_match_their_definitions() {
        assert_eq!(fibonacci(55), netfreq_testkit::fibonacci_word(10).as_bytes());
        assert_eq!(thue_morse(64), netfreq_testkit::thue_morse_word(7).as_bytes());
    }

    #[test]
    fn near_copies_differ_from_copies_in_a_few_places() {
        let text = made(NearCopies, 500_000, 1);
        let changes = text.iter().zip(&text[1000..]).filter(|(a, b)| a != b).count();
        assert!((800..=1000).contains(&changes), "{changes}");
    }

    #[test]
    fn each_line_is_the_next_suffix() {
        let text = String::from_utf8(made(Suffixes, 55, 1)).unwrap();
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(lines.len(), 10);
        assert!(lines.windows(2).all(|pair| pair[0][1..] == *pair[1]));
    }
}
