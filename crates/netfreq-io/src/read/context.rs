//! What the stages that read one input share.

use std::cell::{Cell, RefCell};

use encoding_rs::Encoding;
use netfreq_core::Monitor;

use super::budget::Budget;
use super::message::Message;
use super::notice::Notices;
use super::options::ReadOptions;
use super::threads::Threads;

/// What holds for every input.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) budget: &'a Budget,
    pub(super) threads: &'a Threads,
}

/// What has been found out about an input, and was not asked for.
#[derive(Default)]
pub(super) struct Detected {
    pub(super) format: Option<&'static str>,
    pub(super) alphabet: Option<&'static str>,
    pub(super) encoding: Option<&'static str>,
    pub(super) packing: Option<&'static str>,
    /// An empty file is of no format.
    pub(super) is_empty: bool,
}

/// The name of an input, and the notices about it as a whole. They count only if it is read.
pub(super) struct Context<'a> {
    setting: Setting<'a>,
    pub(super) input: &'a str,
    pub(super) notices: RefCell<Notices>,
    pub(super) detected: RefCell<Detected>,
    /// The encoding that it is decoded from, once that is known, and the offset from which it is.
    pub(super) decoding: Cell<Option<(&'static Encoding, u64)>>,
}

impl<'a> Context<'a> {
    pub(super) fn new(setting: Setting<'a>, input: &'a str) -> Self {
        let (notices, detected, decoding) = Default::default();
        Self { setting, input, notices, detected, decoding }
    }

    /// Makes one notice of what has been detected since the last.
    pub(super) fn note_detected(&self) {
        let Detected { format, alphabet, encoding, packing, is_empty } = self.detected.take();
        let packing = packing.map(|codec| format!("{codec}-compressed"));
        let contents = [format, alphabet, encoding].into_iter().filter(|_| !is_empty);
        let parts = Vec::from_iter(contents.chain([packing.as_deref()]).flatten());
        if !parts.is_empty() {
            self.notice(Message::new(format!("detected {}", parts.join(", "))));
        }
    }

    pub(super) fn notice(&self, message: Message) {
        self.notices.borrow_mut().add(self.input, message);
    }
}

impl<'a> std::ops::Deref for Context<'a> {
    type Target = Setting<'a>;

    fn deref(&self) -> &Setting<'a> {
        &self.setting
    }
}
