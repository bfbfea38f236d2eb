//! `cargo xtask datasets`.

use anyhow::Result;

use crate::args::DatasetsArgs;
use crate::data::Store;
use crate::data::manifest::{self, Entry, Origin};
use crate::progress::print;
use crate::report::{Cell, Table, markdown};

/// Lists the data sets, or prepares the named ones and prints one path a line.
pub fn datasets(args: &DatasetsArgs) -> Result<()> {
    let store = args.data.store(None);
    if args.names.is_empty() {
        return Ok(print(markdown(&listing(&store)).as_bytes())?);
    }
    let is_public = |entry: &&Entry| {
        matches!(entry.origin, Origin::Package(_) | Origin::Joined(_) | Origin::Mixed(_))
    };
    let mut entries = Vec::new();
    for name in &args.names {
        match name.as_str() {
            "all" => entries.extend(manifest::entries().iter().filter(is_public)),
            name => entries.push(manifest::entry(name)?),
        }
    }
    for entry in entries {
        let path = store.prepare(entry)?.path;
        print(&[path.as_os_str().as_encoded_bytes(), b"\n"].concat())?;
    }
    Ok(())
}

fn listing(store: &Store) -> Table {
    let title = format!("Data sets in {}", store.folder.display());
    let mut table = Table::new("datasets", title).columns(&["name", "state", "content"]);
    for entry in manifest::entries() {
        let (state, content) = match &entry.origin {
            Origin::Generated { .. } => ("synthetic".to_owned(), &entry.preparation),
            _ if store.holds(entry) => ("ready".to_owned(), &entry.source),
            Origin::Supplied { stand_in, .. } => (format!("{stand_in} stands in"), &entry.source),
            _ => ("not fetched".to_owned(), &entry.source),
        };
        table.row([&entry.name, &state, content].map(Cell::text));
    }
    table.note("To prepare one and print its path: cargo xtask datasets NAME");
    table.note("Licences, credits and preparation are in datasets/manifest.toml.");
    table
}
