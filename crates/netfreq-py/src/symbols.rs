//! From a Python document or query to its bytes or token ids.

use std::fmt::Display;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyFloat, PyMemoryView, PySlice, PyString};

/// The most token ids that are copied at once.
const RUN: usize = 1 << 18;

/// What an argument is, for messages: its role and perhaps its position.
#[derive(Clone, Copy)]
pub(crate) struct Place(pub &'static str, pub Option<usize>);

impl Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.1 {
            Some(position) => write!(f, "{} {position}", self.0),
            None => write!(f, "the {}", self.0),
        }
    }
}

/// The bytes of `bytes` and the like, or of a `str` in UTF-8. `None` for anything else.
pub(crate) fn bytes_of<'py>(item: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyBytes>>> {
    if let Ok(text) = item.cast::<PyString>() {
        // Borrowing would leave a second copy attached to each string that is not ASCII.
        text.encode_utf8().map(Some)
    } else if let Ok(bytes) = item.cast::<PyBytes>() {
        Ok(Some(bytes.clone()))
    } else if item.is_instance_of::<PyByteArray>() || is_view_of_bytes(item)? {
        Ok(Some(item.py().get_type::<PyBytes>().call1((item,))?.cast_into()?))
    } else {
        Ok(None)
    }
}

/// Its code points, with halves of surrogate pairs.
fn code_points(text: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    let units = text.call_method1("encode", ("utf-32-le", "surrogatepass"))?;
    Ok(units
        .cast::<PyBytes>()?
        .as_bytes()
        .as_chunks()
        .0
        .iter()
        .map(|&u| u32::from_le_bytes(u))
        .collect())
}

/// A `str` in UTF-8, with one invalid byte for each half of a surrogate pair.
pub(crate) fn with_invalid_halves(text: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let mut bytes = Vec::new();
    for point in code_points(text)? {
        match char::from_u32(point) {
            Some(c) => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            None => bytes.push(0xFF),
        }
    }
    Ok(bytes)
}

/// The `str` of what is `left` of such bytes of `text`. If lines with halves were left out, it is
/// not known which remain, and those become U+FFFD.
pub(crate) fn with_halves_of<'py>(
    left: &[u8],
    text: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let mut halves = code_points(text)?;
    halves.retain(|&point| char::from_u32(point).is_none());
    let are_known = halves.len() == left.iter().filter(|&&byte| byte == 0xFF).count();
    let (mut halves, mut points) = (halves.into_iter().filter(|_| are_known), Vec::new());
    for chunk in left.utf8_chunks() {
        points.extend(chunk.valid().chars().map(u32::from));
        points.extend(chunk.invalid().iter().map(|_| halves.next().unwrap_or(0xFFFD)));
    }
    let units = Vec::from_iter(points.into_iter().flat_map(u32::to_le_bytes));
    PyBytes::new(text.py(), &units).call_method1("decode", ("utf-32-le", "surrogatepass"))
}

/// Whether it is `None`, NaN or pandas's `NA`.
#[pyfunction]
pub(crate) fn is_missing(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    let is_nan = item.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan());
    Ok(item.is_none() || is_nan || item.get_type().name()? == "NAType")
}

fn is_view_of_bytes(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(item.is_instance_of::<PyMemoryView>() && item.getattr("format")?.eq("B")?)
}

/// Hands `take` the token ids of an array or any other iterable, a run at a time.
pub(crate) fn for_each_run(
    item: &Bound<'_, PyAny>,
    place: Place,
    take: &mut dyn FnMut(Vec<u32>) -> PyResult<()>,
) -> PyResult<()> {
    if let Ok(view) = PyMemoryView::from(item)
        && view.getattr("ndim")?.eq(1)?
    {
        match &*view.getattr("format")?.extract::<String>()? {
            "B" => return read_array::<u8>(&view, place, take),
            "H" => return read_array::<u16>(&view, place, take),
            "I" => return read_array::<u32>(&view, place, take),
            "L" => return read_array::<std::ffi::c_ulong>(&view, place, take),
            "Q" => return read_array::<u64>(&view, place, take),
            "h" => return read_array::<i16>(&view, place, take),
            "i" => return read_array::<i32>(&view, place, take),
            "l" => return read_array::<std::ffi::c_long>(&view, place, take),
            "q" => return read_array::<i64>(&view, place, take),
            // Rare types and foreign byte orders go the slow way.
            _ => {}
        }
    }
    let Ok(ids) = item.try_iter() else {
        let kind = item.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "{place} is of type {kind}: pass a str, bytes or a sequence of token ids"
        )));
    };
    let mut run = Vec::new();
    for id in ids {
        run.push(token_id(&id?, place)?);
        if run.len() == RUN {
            take(std::mem::take(&mut run))?;
        }
    }
    take(run)
}

fn read_array<T: Element + Display + TryInto<u32>>(
    view: &Bound<'_, PyMemoryView>,
    place: Place,
    take: &mut dyn FnMut(Vec<u32>) -> PyResult<()>,
) -> PyResult<()> {
    let py = view.py();
    (0..view.len()?).step_by(RUN).try_for_each(|start| {
        let run = view.get_item(PySlice::new(py, start as isize, (start + RUN) as isize, 1))?;
        let ids = PyBuffer::<T>::get(&run)?.to_vec(py)?;
        if let Some(id) = ids.iter().find(|&&id| id.try_into().is_err()) {
            return Err(out_of_range(id, place));
        }
        take(ids.into_iter().map(|id| id.try_into().unwrap_or(0)).collect())
    })
}

fn token_id(id: &Bound<'_, PyAny>, place: Place) -> PyResult<u32> {
    id.extract().or_else(|error: PyErr| {
        if error.is_instance_of::<PyOverflowError>(id.py()) {
            return Err(out_of_range(id, place));
        }
        if !error.is_instance_of::<PyTypeError>(id.py()) {
            return Err(error);
        }
        let kind = id.get_type().name()?;
        Err(PyTypeError::new_err(format!(
            "{place} holds a value of type {kind}: token ids are integers, and words go in one \
             str, joined by spaces"
        )))
    })
}

fn out_of_range(id: &dyn Display, place: Place) -> PyErr {
    PyValueError::new_err(format!("{place} holds {id}: token ids are from 0 to {}", u32::MAX))
}
