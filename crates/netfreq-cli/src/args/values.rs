//! Parsers for the values of options.

use std::fmt::Debug;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A parser for an enum of the library, whose names then show in help and completions.
pub fn one_of<T>(
    values: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err: Debug> + Send + Sync + 'static,
{
    PossibleValuesParser::new(values.iter().map(|&value| name(value)))
        .map(|name| name.parse().expect("each name is that of a value"))
}

/// A number of bytes, such as `512M`, `1.5GiB` or `2GB`.
pub fn size(text: &str) -> Result<usize, &'static str> {
    const FORM: &str = "write a size such as 512M or 4G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let suffix = text[number.len()..].to_ascii_lowercase();
    let (prefix, rest) = suffix.split_at_checked(1).unwrap_or(("b", ""));
    let power = "bkmgt".find(prefix).filter(|_| suffix.is_ascii()).ok_or(FORM)?;
    let base: f64 = match rest {
        "" => 1024.0,
        "i" | "ib" if power > 0 => 1024.0,
        "b" if power > 0 => 1000.0,
        _ => return Err(FORM),
    };
    let number = number.trim().parse::<f64>().ok().filter(|&number| number >= 0.0).ok_or(FORM)?;
    Ok((number * base.powi(power as i32)) as usize)
}

/// A share from 0 to 1, such as `0.5` or `50%`.
pub fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("write a share from 0 to 1, or one such as 50%")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_unless_they_end_in_a_plain_b() {
        let sizes = ["100", "7B", "2k", "512M", "1.5GiB", "2 GB"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [100, 7, 2048, 512 << 20, 3 << 29, 2_000_000_000]);
        for wrong in ["", "G", "-1G", "4X", "1GBB", "nan", "1bb", "1é"] {
            assert!(size(wrong).is_err(), "{wrong}");
        }
    }
}
