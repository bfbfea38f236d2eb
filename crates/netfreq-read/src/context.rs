//! The state that is shared by all stages of reading one input.

use std::cell::{Cell, RefCell};

use encoding_rs::Encoding;
use netfreq_core::{Budget, Monitor};
use netfreq_options::ReadOptions;
use netfreq_options::message::Message;

use crate::notice::Notices;
use crate::threads::Threads;

/// The options and resources that are the same for every input.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub options: &'a ReadOptions,
    pub monitor: &'a dyn Monitor,
    pub budget: &'a Budget,
    pub threads: &'a Threads,
}

/// What was detected about an input, as opposed to set by an option.
#[derive(Default)]
pub(crate) struct Detected {
    pub format: Option<&'static str>,
    pub alphabet: Option<&'static str>,
    pub encoding: Option<&'static str>,
    pub compression: Option<&'static str>,
    /// For an empty file, only the compression is reported.
    pub is_empty: bool,
}

/// The name of an input, and the notices about it as a whole, which are dropped if it is skipped.
pub struct Context<'a> {
    setting: Setting<'a>,
    pub input: &'a str,
    pub(crate) notices: RefCell<Notices>,
    pub(crate) detected: RefCell<Detected>,
    /// Once known, the input's encoding and the byte offset at which decoding starts.
    pub decoding: Cell<Option<(&'static Encoding, u64)>>,
}

impl<'a> Context<'a> {
    pub fn new(setting: Setting<'a>, input: &'a str) -> Self {
        let (notices, detected) = (RefCell::default(), RefCell::default());
        Self { setting, input, notices, detected, decoding: Cell::new(None) }
    }

    /// Adds one notice for everything that was detected since the last call.
    pub(crate) fn note_detected(&self) {
        let Detected { format, alphabet, encoding, compression, is_empty } = self.detected.take();
        let compression = compression.map(|codec| format!("{codec}-compressed"));
        let contents = [format, alphabet, encoding].into_iter().filter(|_| !is_empty);
        let parts = Vec::from_iter(contents.chain([compression.as_deref()]).flatten());
        if !parts.is_empty() {
            self.notice(Message::new(format!("detected {}", parts.join(", "))));
        }
    }

    pub(crate) fn notice(&self, message: Message) {
        self.notices.borrow_mut().add(self.input, message);
    }
}

impl<'a> std::ops::Deref for Context<'a> {
    type Target = Setting<'a>;

    fn deref(&self) -> &Setting<'a> {
        &self.setting
    }
}
