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

/// The name of an input, and the notices about it as a whole. They count only if it is read.
pub(super) struct Context<'a> {
    setting: Setting<'a>,
    pub(super) input: &'a str,
    pub(super) notices: RefCell<Notices>,
    /// The encoding that it is decoded from, once that is known, and the offset from which it is.
    pub(super) decoding: Cell<Option<(&'static Encoding, u64)>>,
}

impl<'a> Context<'a> {
    pub(super) fn new(setting: Setting<'a>, input: &'a str) -> Self {
        Self { setting, input, notices: RefCell::default(), decoding: Cell::new(None) }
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
