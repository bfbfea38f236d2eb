//! From a query to the codes of the corpus.

use std::any::Any;
use std::cell::RefCell;

use netfreq_core::{Symbol, Unit};

use crate::error::Error;
use crate::netfreq::NetFreq;

/// A string to ask for: text, bytes or token ids, as a slice, an array or an owned value.
///
/// Text is split as the corpus's unit says, and for token ids holds decimals. Bytes are taken as
/// UTF-8, unless the unit is the byte.
pub trait Query: Sealed {}

#[derive(Clone, Copy, Debug)]
pub enum Form<'a> {
    Text(&'a str),
    Bytes(&'a [u8]),
    ShortIds(&'a [u16]),
    Ids(&'a [u32]),
}

impl<'a> Form<'a> {
    /// `None` for token ids.
    #[inline(always)]
    pub(crate) fn bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Text(text) => Some(text.as_bytes()),
            Self::Bytes(bytes) => Some(bytes),
            Self::ShortIds(_) | Self::Ids(_) => None,
        }
    }

    /// The query for a `unit` that needs text.
    pub(crate) fn text(self, unit: Unit) -> Result<&'a str, Error> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Bytes(bytes) => str::from_utf8(bytes).map_err(|_| {
                Error::Query("the query is not valid UTF-8, which all units but `byte` need".into())
            }),
            _ => Err(Error::Query(format!("token ids are no query for the unit `{unit}`"))),
        }
    }
}

pub(crate) fn parse_id(token: &str) -> Result<u32, Error> {
    token.parse().map_err(|_| {
        let wrong: String = token.chars().take(40).collect();
        Error::Query(format!(
            "{wrong:?} is no token id: write the query as decimals joined by spaces"
        ))
    })
}

pub trait Sealed {
    #[doc(hidden)]
    fn form(&self) -> Form<'_>;
}

macro_rules! queries {
    ($($Form:ident: $([$($generics:tt)*] $Type:ty),*;)*) => {$($(
        impl<$($generics)*> Query for $Type {}

        impl<$($generics)*> Sealed for $Type {
            #[inline]
            fn form(&self) -> Form<'_> {
                Form::$Form(self)
            }
        }
    )*)*};
}

queries! {
    Text: [] str, [] String, [] std::borrow::Cow<'_, str>;
    Bytes: [] [u8], [] Vec<u8>, [const N: usize] [u8; N], [] std::borrow::Cow<'_, [u8]>;
    ShortIds: [] [u16], [] Vec<u16>, [const N: usize] [u16; N];
    Ids: [] [u32], [] Vec<u32>, [const N: usize] [u32; N];
}

impl<Q: Query + ?Sized> Query for &Q {}

impl<Q: Query + ?Sized> Sealed for &Q {
    #[inline]
    fn form(&self) -> Form<'_> {
        (**self).form()
    }
}

type Scratch = (Vec<u8>, Vec<u16>, Vec<u32>);

thread_local! {
    static SCRATCH: RefCell<Scratch> = const { RefCell::new((Vec::new(), Vec::new(), Vec::new())) };
}

/// A symbol type that has a vector in the scratch space.
pub(crate) trait Code: Symbol {
    fn vector(scratch: &mut Scratch) -> &mut Vec<Self>;
}

macro_rules! codes {
    ($($Type:ty: $field:tt),*) => {$(
        impl Code for $Type {
            #[inline]
            fn vector(scratch: &mut Scratch) -> &mut Vec<Self> {
                &mut scratch.$field
            }
        }
    )*};
}
codes!(u8: 0, u16: 1, u32: 2);

/// Lends this thread's empty vector to `work`, which must not wait for `rayon`.
#[inline]
pub(crate) fn with_scratch<S: Code, T>(work: impl FnOnce(&mut Vec<S>) -> T) -> T {
    SCRATCH.with_borrow_mut(|scratch| {
        let codes = S::vector(scratch);
        codes.clear();
        work(codes)
    })
}

impl NetFreq {
    /// As [`encode`](Self::encode), for a dictionary: of two strands, that has the lesser string.
    #[inline(always)]
    pub(crate) fn encode_key<S: Symbol>(
        &self,
        query: Form<'_>,
        codes: &mut Vec<S>,
    ) -> Result<bool, Error> {
        let (start, occurs) = (codes.len(), self.encode(query, codes)?);
        if let Some(strands) = self.corpus().strands()
            && occurs
            && strands.orientation(&codes[start..]).is_gt()
        {
            strands.reverse_complement(&mut codes[start..]);
        }
        Ok(occurs)
    }

    /// How many occurrences in the text one in the documents makes: 2 for a palindrome of two strands.
    pub(crate) fn copies_of<S: Symbol>(&self, codes: &[S]) -> usize {
        1 + usize::from(self.corpus().strands().is_some_and(|both| both.orientation(codes).is_eq()))
    }

    /// Appends the codes of the cleaned query. With `false` it cannot occur, and they mean nothing.
    #[inline(always)]
    pub(crate) fn encode<S: Symbol>(
        &self,
        query: Form<'_>,
        codes: &mut Vec<S>,
    ) -> Result<bool, Error> {
        let bytes = query.bytes();
        if let (Some(bytes), Some(ascii)) = (bytes, &self.answerer.ascii)
            && let Some(codes) = (codes as &mut dyn Any).downcast_mut()
            && let Some(occurs) = ascii.encode(bytes, codes)
        {
            return Ok(occurs);
        }
        match bytes.filter(|_| self.corpus().unit() == Unit::Byte) {
            Some(bytes) => {
                let cleaned = self.answerer.cleaner.clean_bytes(bytes);
                Ok(self.corpus().alphabet().encode_bytes(&cleaned, codes))
            }
            None => self.encode_any(query, codes),
        }
    }

    fn encode_any<S: Symbol>(&self, query: Form<'_>, codes: &mut Vec<S>) -> Result<bool, Error> {
        let (alphabet, unit) = (self.corpus().alphabet(), self.corpus().unit());
        let text = match query {
            Form::ShortIds(ids) if unit.is_token() => {
                return Ok(alphabet.encode_values(ids.iter().map(|&id| id.into()), codes));
            }
            Form::Ids(ids) if unit.is_token() => {
                return Ok(alphabet.encode_values(ids.iter().copied(), codes));
            }
            _ => query.text(unit)?,
        };
        let Some(text) = self.answerer.cleaner.clean(text) else { return Ok(false) };
        let occurs = alphabet.encode_str(&text, codes);
        if !occurs && unit.is_token() {
            text.split_whitespace().try_for_each(|token| parse_id(token).map(drop))?;
        }
        Ok(occurs)
    }
}
