//! What the stages that read one input share.

use std::cell::{Cell, RefCell};

use encoding_rs::Encoding;
use netfreq_core::{Budget, Monitor};
use netfreq_options::ReadOptions;
use netfreq_options::message::Message;

use crate::notice::Notices;
use crate::threads::Threads;

/// What holds for every input.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub options: &'a ReadOptions,
    pub monitor: &'a dyn Monitor,
    pub budget: &'a Budget,
    pub threads: &'a Threads,
}

/// What has been found out about an input, and was not asked for.
#[derive(Default)]
pub(crate) struct Detected {
    pub format: Option<&'static str>,
    pub alphabet: Option<&'static str>,
    pub encoding: Option<&'static str>,
    pub packing: Option<&'static str>,
    /// An empty file is of no format.
    pub is_empty: bool,
}

/// The name of an input, and the notices about it as a whole. They count only if it is read.
pub struct Context<'a> {
    setting: Setting<'a>,
    pub input: &'a str,
    pub(crate) notices: RefCell<Notices>,
    pub(crate) detected: RefCell<Detected>,
    /// The encoding that it is decoded from, once that is known, and the offset from which it is.
    pub decoding: Cell<Option<(&'static Encoding, u64)>>,
}

impl<'a> Context<'a> {
    pub fn new(setting: Setting<'a>, input: &'a str) -> Self {
        let (notices, detected, decoding) = Default::default();
        Self { setting, input, notices, detected, decoding }
    }

    /// Makes one notice of what has been detected since the last.
    pub fn note_detected(&self) {
        let Detected { format, alphabet, encoding, packing, is_empty } = self.detected.take();
        let packing = packing.map(|codec| format!("{codec}-compressed"));
        let contents = [format, alphabet, encoding].into_iter().filter(|_| !is_empty);
        let parts = Vec::from_iter(contents.chain([packing.as_deref()]).flatten());
        if !parts.is_empty() {
            self.notice(Message::new(format!("detected {}", parts.join(", "))));
        }
    }

    pub fn notice(&self, message: Message) {
        self.notices.borrow_mut().add(self.input, message);
    }
}

impl<'a> std::ops::Deref for Context<'a> {
    type Target = Setting<'a>;

    fn deref(&self) -> &Setting<'a> {
        &self.setting
    }
}
