//! What a user should know about how input was read.

use std::fmt;

/// Something that was detected, replaced or skipped in reading. Like events share one notice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    first_file: String,
    last_file: String,
    files: u64,
    event: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.files - 1 {
            0 => write!(f, "{}: {}", self.first_file, self.event),
            others => write!(f, "{} and {others} more: {}", self.first_file, self.event),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Notices(pub(super) Vec<Notice>);

impl Notices {
    /// Records that `event`, one of a few fixed texts, happened in `file`.
    pub(super) fn add(&mut self, file: &str, event: &str) {
        match self.0.iter_mut().find(|notice| notice.event == event) {
            Some(notice) if notice.last_file == file => {}
            Some(notice) => {
                file.clone_into(&mut notice.last_file);
                notice.files += 1;
            }
            None => self.0.push(Notice {
                first_file: file.to_owned(),
                last_file: file.to_owned(),
                files: 1,
                event: event.to_owned(),
            }),
        }
    }
}
