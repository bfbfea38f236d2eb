//! Walks the members of wheels, source distributions and Debian packages. Nothing is extracted
//! under a name that an archive chose.

use std::fs::File;
use std::io::{BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Result, bail};
use flate2::read::MultiGzDecoder;

/// Gets each regular file's path and content, in archive order.
pub type Visitor<'a> = dyn FnMut(&str, &mut dyn Read) -> Result<ControlFlow<()>> + 'a;

pub fn visit_package(path: &Path, visit: &mut Visitor<'_>) -> Result<()> {
    let mut file = BufReader::new(File::open(path)?);
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("whl" | "zip") => visit_zip(file, visit),
        Some("deb") => visit_deb(file, visit),
        _ => visit_tar(&path.to_string_lossy(), &mut file, visit),
    }
}

fn visit_zip(file: BufReader<File>, visit: &mut Visitor<'_>) -> Result<()> {
    let mut archive = zip::ZipArchive::new(file)?;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if member.is_file() && visit(&name, &mut member)?.is_break() {
            break;
        }
    }
    Ok(())
}

fn visit_deb(file: BufReader<File>, visit: &mut Visitor<'_>) -> Result<()> {
    let mut archive = ar::Archive::new(file);
    while let Some(member) = archive.next_entry() {
        let mut member = member?;
        let name = String::from_utf8_lossy(member.header().identifier()).into_owned();
        if name.starts_with("data.tar") {
            return visit_tar(&name, &mut member, visit);
        }
    }
    bail!("it has no data.tar")
}

/// Walks a tar archive that is compressed as its `name` says.
pub fn visit_tar(name: &str, content: &mut dyn Read, visit: &mut Visitor<'_>) -> Result<()> {
    let content: Box<dyn Read + '_> = match name.rsplit('.').next() {
        Some("tar") => Box::new(content),
        Some("gz") => Box::new(MultiGzDecoder::new(content)),
        Some("xz") => Box::new(lzma_rust2::XzReader::new(BufReader::new(content), true)),
        Some("zst") => Box::new(ruzstd::decoding::StreamingDecoder::new(content)?),
        _ => bail!("{name} is no kind of archive that is known here"),
    };
    for member in tar::Archive::new(content).entries()? {
        let mut member = member?;
        let name = String::from_utf8_lossy(&member.path_bytes()).into_owned();
        if member.header().entry_type().is_file() && visit(&name, &mut member)?.is_break() {
            break;
        }
    }
    Ok(())
}
