//! The flags for reading, which follow from the library's list of options.

use clap::builder::PossibleValuesParser;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use netfreq::ReadOptions;
use netfreq::io::OptionInfo;

/// Names and values, as [`ReadOptions::set_all`] takes them.
#[derive(Clone)]
pub struct ReadArgs(Vec<(&'static str, String)>);

impl ReadArgs {
    pub fn to_options(&self) -> Result<ReadOptions, netfreq::Error> {
        Ok(ReadOptions::new().set_all(self.0.iter().cloned())?)
    }

    /// Whether an option was given with this value.
    pub fn has(&self, (name, value): &(String, String)) -> bool {
        // Values are compared only for a list. Any other may just be spelled differently.
        let is_list =
            ReadOptions::ALL.iter().any(|info| info.name() == name && info.is_repeatable());
        self.0.iter().any(|given| given.0 == name && (given.1 == *value || !is_list))
    }
}

/// `phrases` chooses these, so the usual default would mislead.
pub fn without_chosen_default(arg: Arg) -> Arg {
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    match help.split_once(" [default") {
        Some((help, _)) if matches!(arg.get_id().as_str(), "unit" | "docs" | "words") => {
            arg.help(format!("{help} [default: chosen]"))
        }
        _ => arg,
    }
}

fn flag(option: &OptionInfo) -> Arg {
    // Help is plain text, and has no final stop.
    let mut help = option.help().trim_end_matches('.').replace('`', "");
    help.extend(option.default_value().map(|value| format!(" [default: {value}]")));
    let heading =
        if option.is_cleanup() { "Clean-up, of documents and queries" } else { "Reading" };
    let flag = Arg::new(option.name()).long(option.name()).short(option.short());
    let flag = flag.help(help).help_heading(heading).value_name(option.value_name());
    match option.choices() {
        Some(choices) => flag.value_parser(PossibleValuesParser::new(choices)),
        None if option.is_switch() => flag.action(ArgAction::SetTrue),
        None if option.is_repeatable() => flag.action(ArgAction::Append),
        None => flag,
    }
}

impl Args for ReadArgs {
    fn augment_args(command: Command) -> Command {
        command.args(ReadOptions::ALL.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ReadArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let pairs_of = |option: &OptionInfo| {
            let name = option.name();
            let is_given = matches.value_source(name) == Some(ValueSource::CommandLine);
            let values = matches.get_raw(name).filter(|_| is_given).into_iter().flatten();
            values.map(move |value| (name, value.to_string_lossy().into_owned()))
        };
        Ok(Self(ReadOptions::ALL.iter().flat_map(pairs_of).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
