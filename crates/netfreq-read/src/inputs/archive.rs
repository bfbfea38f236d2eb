//! Reads a tar or zip archive like a directory, without extracting anything to disk.

use netfreq_files::Selection;
use netfreq_options::InputFormat;
use netfreq_options::message::Message;

use super::member::Member;
use super::{Inputs, Provenance, tar, zip};
use crate::context::Context;
use crate::fault::Fault;
use crate::stream::{Seekable, Source};

/// Nesting is limited because an archive can contain itself, and each level can multiply the work.
const MAX_DEPTH: usize = 3;

impl Inputs<'_> {
    pub(super) fn read_archive(
        &mut self,
        format: InputFormat,
        source: Source<'_>,
        from: Provenance<'_>,
        archive: &Context<'_>,
    ) -> Result<(), Fault> {
        if from.depth == MAX_DEPTH {
            let what = format!("archives are nested deeper than the limit of {MAX_DEPTH} levels");
            return Err(Fault::Damaged(Message::new(what).fix("unpack the outer ones")));
        }
        let selection = Selection::new(&self.setting.options.glob, archive.input);
        let selection = if from.is_member { selection.of_selected() } else { selection };
        let inside = Provenance { is_member: true, depth: from.depth + 1, ..Provenance::default() };
        let mut has_members = false;
        let visit = &mut |path: &str, member: Member<'_>| {
            let Some(path) = selection.admit_member(path) else { return Ok(()) };
            let name = format!("{}/{path}", archive.input);
            let context = Context::new(self.setting, &name);
            has_members = true;
            Ok(match member {
                Member::File(contents) => self.read_input(&name, inside, contents),
                Member::Unreadable(fault) => self.finish_input(Err(fault), inside, &context),
                Member::Special => {
                    context.notice(Message::new("skipped, as it is not a regular file"));
                    self.finish_input(Ok(()), inside, &context)
                }
            }?)
        };
        let outcome = if format == InputFormat::Tar {
            tar::for_each_member(source, archive, visit)
        } else {
            zip::for_each_member(Seekable::new(from.file, source, archive.budget)?, archive, visit)
        };
        match outcome {
            Err(Fault::Damaged(problem)) if has_members && archive.options.skips_errors() => {
                archive.notice(problem.without_remedies().after("left out the rest: "));
            }
            Ok(()) if !has_members => {
                let what = "the archive has no files that are selected and not hidden";
                archive.notice(Message::new(what));
            }
            outcome => outcome?,
        }
        Ok(())
    }
}
