//! Streaming input for `watch`: passes each symbol to a listener as soon as it is read, without
//! building a corpus.

use netfreq_core::{DocumentName, Unit};
use netfreq_files::Error;
use netfreq_options::ReadOptions;

use crate::context::Setting;
use crate::notice::{Notice, Notices};
use crate::pipeline::{Inlet, Piece};
use crate::records::{Origin, Records};
use crate::sink::{Part, Record};

/// One event in a stream of input.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Arrival<'a> {
    /// A document begins.
    Document(DocumentName<'a>),
    /// A scalar value, a byte or a token id.
    Value(u32),
    /// A letter of a sequence, in upper case.
    Letter(u8),
    /// A word.
    Word(&'a str),
    /// A gap: a position that matches nothing.
    Gap,
    /// A notice. Only the first of each kind is sent.
    Notice(&'a Notice),
}

/// Takes each [`Arrival`]. Its error ends the reading.
#[doc(hidden)]
pub type Listener<'a> = dyn FnMut(Arrival<'_>) -> Result<(), netfreq_core::Error> + 'a;

impl Arrival<'_> {
    /// Cleans up `text`, and sends its symbols and gaps to `listener`. Unless the unit is `byte`,
    /// the text must be UTF-8, and its end also ends a word. Token ids are written as decimals.
    ///
    /// # Errors
    /// [`Error::Malformed`] if it is not UTF-8 and errors are not skipped, or what `listener` returns.
    pub fn of_text(
        text: &[u8],
        options: &ReadOptions,
        listener: &mut Listener<'_>,
    ) -> Result<(), Error> {
        let unit = options.chosen_unit();
        let origin = Origin { input: "the text", piece: text, ..Origin::default() };
        let (part, notices) = (&mut Relay { unit, listener }, &mut Notices::default());
        let mut records = Records::new(options, origin, part, notices);
        let pushed =
            if unit == Unit::Byte { records.push_bytes(text) } else { records.push_utf8(text) };
        pushed.map_err(|fault| fault.into_error(origin.input, options))
    }
}

/// A [`Part`] that forwards symbols to the listener instead of storing them.
struct Relay<'a, 'b> {
    unit: Unit,
    listener: &'a mut Listener<'b>,
}

type Relayed = Result<(), netfreq_core::Error>;

impl Relay<'_, '_> {
    fn push_values(&mut self, mut values: impl Iterator<Item = u32>) -> Relayed {
        values.try_for_each(|value| (self.listener)(Arrival::Value(value)))
    }
}

impl Part for Relay<'_, '_> {
    fn begin(&mut self, record: Record<'_>) -> Relayed {
        (self.listener)(Arrival::Document(record.name))
    }

    fn push_str(&mut self, text: &str) -> Relayed {
        match self.unit {
            Unit::Char => self.push_values(text.chars().map(u32::from)),
            Unit::Byte => self.push_bytes(text.as_bytes()),
            Unit::Word => {
                text.split_whitespace().try_for_each(|word| (self.listener)(Arrival::Word(word)))
            }
            unit => text.split_whitespace().try_for_each(|token| {
                let id =
                    token.parse().ok().filter(|&id| unit != Unit::U16 || id <= u16::MAX.into());
                let id =
                    id.ok_or_else(|| netfreq_core::Error::InvalidSymbol(token.to_owned(), unit))?;
                (self.listener)(Arrival::Value(id))
            }),
        }
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Relayed {
        self.push_values(bytes.iter().map(|&byte| byte.into()))
    }

    fn push_letters(&mut self, letters: &[u8]) -> Relayed {
        let arrival = |&c: &u8| if c.is_ascii() { Arrival::Letter(c) } else { Arrival::Gap };
        letters.iter().map(arrival).try_for_each(&mut *self.listener)
    }

    fn push_ids(&mut self, ids: &[u64]) -> Relayed {
        self.push_values(ids.iter().map(|&id| id as u32))
    }

    fn push_gap(&mut self) -> Relayed {
        (self.listener)(Arrival::Gap)
    }
}

/// Replaces the pipeline: it parses each piece immediately, on the calling thread.
pub(crate) struct Immediate<'a, 'b> {
    pub(crate) setting: Setting<'a>,
    pub(crate) piece_len: usize,
    pub(crate) notices: &'a mut Notices,
    pub(crate) listener: &'a mut Listener<'b>,
}

impl Inlet for Immediate<'_, '_> {
    fn is_immediate(&self) -> bool {
        true
    }

    fn piece_len(&self) -> usize {
        self.piece_len
    }

    fn add_piece(&mut self, piece: Piece) -> Result<(), Error> {
        let Piece { input, offset, is_transcoded, bytes, parse, reservation: _reservation } = piece;
        let (options, mut notices) = (self.setting.options, Notices::default());
        let budget = Some(self.setting.budget);
        let origin = Origin { input: &input, piece: &bytes, offset, is_transcoded, budget };
        let part = &mut Relay { unit: options.chosen_unit(), listener: self.listener };
        parse(&bytes, &mut Records::new(options, origin, part, &mut notices))
            .map_err(|fault| fault.into_error(&input, options))?;
        self.add_notices(notices)
    }

    fn add_notices(&mut self, notices: Notices) -> Result<(), Error> {
        let known = self.notices.len();
        self.notices.append(notices);
        if self.notices.len() > known {
            for notice in &self.notices.clone().spell(self.setting.options.spelling)[known..] {
                (self.listener)(Arrival::Notice(notice))?;
            }
        }
        Ok(())
    }
}
