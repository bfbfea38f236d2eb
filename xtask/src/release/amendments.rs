//! Every change to a release's tests before they run on this checkout. Only the wording of a
//! message, the end of a refusal and the choices of `phrases` may be among them, as none is promised.

use std::path::Path;
use std::{fs, io};

/// In the file at `path`, `old` becomes `new`.
#[derive(Debug)]
pub struct Amendment {
    path: &'static str,
    old: &'static str,
    new: &'static str,
}

/// `stats` no longer refuses an endless input, but moves it to disk. `unique` still does.
const ENDLESS_INPUT: Amendment = Amendment {
    path: "crates/netfreq-cli/tests/cli/failures.rs",
    old: "yes 2>/dev/null | netfreq stats",
    new: "yes 2>/dev/null | netfreq unique",
};

/// A notice says that a string with a net frequency of 0 does occur.
const ZERO_IS_EXPLAINED: Amendment =
    Amendment { path: "docs/guide.md", old: "$ netfreq query ", new: "$ netfreq query -q " };

pub const OF_6A25FEE: &[Amendment] = &[
    ZERO_IS_EXPLAINED,
    ENDLESS_INPUT,
    // The first line is as it was, and a second names the kernel.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/commands.rs",
        old: "netfreq --version",
        new: "netfreq --version | sed 1q",
    },
    // The same errors in other words.
    Amendment {
        path: "docs/input.md",
        old: "; it looks like windows-1252: pass --encoding windows-1252, or --unit byte to read \
              the bytes as they are",
        new: ", and it looks like windows-1252; pass --encoding windows-1252, or --on-error skip \
              to make such bytes gaps, or --unit byte to keep them",
    },
    Amendment {
        path: "docs/input.md",
        old: "the record has no field \"text\" (its fields: \"body\", \"id\"); mend the record, or \
              choose another with --field",
        new: "no record has the field \"text\" (the first has \"body\", \"id\"); pass --field with \
              another",
    },
    Amendment { path: "docs/cli.md", old: "; drop the flag, or", new: "; drop it, or" },
    Amendment {
        path: "crates/netfreq-py/tests/test_input.py",
        old: "^unit word contradicts",
        new: "^unit=.word. contradicts",
    },
    // A missing value is an empty document now.
    Amendment {
        path: "crates/netfreq-py/tests/test_input.py",
        old: r#"(lambda: Corpus(["a", None]), TypeError, "document 1 is of type NoneType"),"#,
        new: "",
    },
    Amendment {
        path: "crates/netfreq-py/tests/test_input.py",
        old: r#"(lambda: Corpus(pandas.Series(["a", None])), TypeError, "missing values"),"#,
        new: "",
    },
];

pub const OF_A596910: &[Amendment] = &[
    ENDLESS_INPUT,
    // Rows of any length are no longer refused on disk or on a cluster.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/large.rs",
        old: r#"["all", "top"#,
        new: r#"["top"#,
    },
    Amendment {
        path: "crates/netfreq-py/tests/test_dask_files.py",
        old: r#"(netfreq.dask.all, (files, out), {}, "max_len"),"#,
        new: "",
    },
    // A notice about cuts that split a word now comes before the summary.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/dedup.rs",
        old: r#"assert_eq!(stderr, "netfreq: cut 1 span"#,
        new: r#"assert_eq!(stderr.split_once('\n').unwrap().1, "netfreq: cut 1 span"#,
    },
    // A refusal gives its own reason, where it used to list all that can run on disk.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/large.rs",
        old: "small --max-len",
        new: "cannot continue in temporary files, because",
    },
    // `phrases` now trims stop words. Told not to, it gives the rows that it gave.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/phrases.rs",
        old: "{command} --no-header",
        new: "{command} --no-trim --language none --no-header",
    },
    Amendment {
        path: "crates/netfreq-py/tests/test_phrases.py",
        old: "\n\nSTORIES = [",
        new: "\nfrom functools import partial\nnetfreq.phrases = partial(netfreq.phrases, trim=False, language=\"none\")\nSTORIES = [",
    },
    Amendment {
        path: "docs/phrases.md",
        old: "$ netfreq phrases -q",
        new: "$ netfreq phrases --no-trim --language none -q",
    },
    Amendment {
        path: "docs/phrases.md",
        old: "$ netfreq phrases news.txt\nnetfreq: as: netfreq top --by score -n 50 --min-len 2 --unit word --docs line --words unicode --casefold --unique-docs news.txt\n",
        new: "$ netfreq phrases --no-trim --language none -q news.txt\n",
    },
    Amendment {
        path: "docs/python.md",
        old: "netfreq.phrases(texts, ",
        new: "netfreq.phrases(texts, trim=False, language=\"none\", ",
    },
    // A bedGraph for one length of read is no longer refused.
    Amendment {
        path: "crates/netfreq-cli/tests/cli/genomes.rs",
        old: "(\"unique --format bedgraph --kmer 5 g.fa\", 2, \"--kmer\"),",
        new: "",
    },
    ZERO_IS_EXPLAINED,
];

impl Amendment {
    pub fn apply(&self, source: &Path) -> io::Result<()> {
        let path = source.join(self.path);
        let text = fs::read_to_string(&path)?;
        if !text.contains(self.old) {
            return Err(io::Error::other(format!("{} has no {:?} to amend", self.path, self.old)));
        }
        fs::write(path, text.replace(self.old, self.new))
    }
}
