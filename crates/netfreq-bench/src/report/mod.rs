//! Results, and their forms: Markdown, JSON, CSV, SVG and HTML.

mod contents;
mod csv;
mod environment;
mod html;
mod journal;
mod markdown;
mod plot;
mod save;
mod table;

pub use contents::Section;
pub use journal::Journal;
pub use markdown::markdown;
pub use plot::{Axis, Plot, Series, Shape};
pub use table::{Cell, Table};
