//! Turns the token ids of a record into documents, and checks that they fit the unit.

use netfreq_core::{DocumentName, Unit};
use netfreq_options::message::Message;

use crate::fault::Fault;
use crate::records::{GAP, Records};

/// Ids that are converted at one time.
pub(crate) const BLOCK: usize = 1 << 11;

/// Makes one document of a record, or splits it at each separator id into `record:1` and so on.
///
/// A negative id is passed as its two's complement.
#[derive(Clone, Default)]
pub(crate) struct IdDocuments {
    record: String,
    begun: u64,
    in_document: bool,
}

impl IdDocuments {
    /// Begins a record that is stored from `start`.
    pub(crate) fn begin(
        &mut self,
        name: DocumentName<'_>,
        start: usize,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        if records.options.separator.is_none() {
            return records.begin(name, start);
        }
        self.restart(name);
        Ok(())
    }

    pub(super) fn restart(&mut self, name: DocumentName<'_>) {
        *self = Self { record: name.to_string(), begun: 0, in_document: false };
    }

    /// Updates the state as [`push`](Self::push) would, without adding any ids.
    pub(super) fn skim(&mut self, ids: &[u64], separator: u32) {
        let Some((&last, others)) = ids.split_last() else { return };
        let ended = others.iter().filter(|&&id| id == u64::from(separator)).count();
        self.begun += u64::from(!self.in_document) + ended as u64;
        self.in_document = last != u64::from(separator);
    }

    /// Adds ids that are stored from `start`, `width` bytes apart. `width` is 0 if it varies.
    pub(crate) fn push(
        &mut self,
        ids: &[u64],
        mut start: usize,
        width: usize,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let Some(separator) = records.options.separator.map(u64::from) else {
            return push_checked(ids, records);
        };
        for run in ids.split_inclusive(|&id| id == separator) {
            if !self.in_document {
                self.begun += 1;
                records.begin(DocumentName::at_line(&self.record, self.begun), start)?;
            }
            let ended = run.strip_suffix(&[separator]);
            push_checked(ended.unwrap_or(run), records)?;
            (self.in_document, start) = (ended.is_none(), start + width * run.len());
        }
        Ok(())
    }
}

/// Adds a record that is a `list` of [`decimals`], and is stored from `start`.
pub(super) fn add_decimals(
    name: DocumentName<'_>,
    list: &[u8],
    start: usize,
    records: &mut Records<'_>,
) -> Result<(), Fault> {
    let (mut documents, mut block) = (IdDocuments::default(), Vec::new());
    documents.begin(name, start, records)?;
    let mut ids = decimals(list).map(|id| id.unwrap_or(u64::MAX)).peekable();
    while ids.peek().is_some() {
        block.clear();
        block.extend(ids.by_ref().take(BLOCK));
        documents.push(&block, start, 0, records)?;
    }
    Ok(())
}

/// The integers of a list such as `[1, 2]` or `1 2`, and `None` for anything else in it.
pub fn decimals(list: &[u8]) -> impl Iterator<Item = Option<u64>> {
    let list = list.trim_ascii();
    let inside = list.strip_prefix(b"[").and_then(|rest| rest.strip_suffix(b"]")).unwrap_or(list);
    let items = inside.split(|&c| c == b',' || c.is_ascii_whitespace());
    items.filter(|item| !item.is_empty()).map(|item| {
        let digits = item.strip_prefix(b"-").unwrap_or(item);
        let add = |sum: u64, &c: &u8| c.is_ascii_digit().then(|| 10 * sum + u64::from(c - b'0'));
        let number =
            digits.iter().take(19).try_fold(0, add).filter(|_| (1..19).contains(&digits.len()))?;
        Some(if digits.len() < item.len() { number.wrapping_neg() } else { number })
    })
}

fn push_checked(ids: &[u64], records: &mut Records<'_>) -> Result<(), Fault> {
    let unit = records.options.chosen_unit();
    let max = u64::from(if unit == Unit::U16 { u16::MAX.into() } else { u32::MAX });
    if ids.iter().fold(0, |bits, id| bits | id) <= max || records.is_verbatim {
        return Ok(records.part.push_ids(ids)?);
    }
    for run in ids.split_inclusive(|&id| id > max) {
        let Some((&wrong, fitting)) = run.split_last().filter(|&(&last, _)| last > max) else {
            return Ok(records.part.push_ids(run)?);
        };
        records.part.push_ids(fitting)?;
        records.malformed(GAP, || {
            let problem = Message::new(format!("{} is no id of the unit {unit}", wrong as i64));
            if wrong <= u32::MAX.into() { problem.pass("unit", "u32", "") } else { problem }
        })?;
        records.part.push_gap()?;
    }
    Ok(())
}
