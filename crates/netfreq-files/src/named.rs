//! A macro for enums whose values have names on the command line.

/// Declares an enum with `name`, `Display`, `FromStr` and a list of its values, which is `ALL`
/// unless another name follows the description.
#[macro_export]
#[doc(hidden)]
macro_rules! named_enum {
    ($(#[$meta:meta])* $Enum:ident, $what:literal { $($variants:tt)* }) => {
        $crate::named_enum! { $(#[$meta])* $Enum, $what, ALL { $($variants)* } }
    };
    (
        $(#[$meta:meta])*
        $Enum:ident, $what:literal, $LIST:ident { $($(#[$doc:meta])* $Variant:ident = $name:literal,)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $Enum {
            $($(#[$doc])* $Variant,)*
        }

        impl $Enum {
            /// Every value.
            pub const $LIST: &[Self] = &[$(Self::$Variant),*];

            /// The name that [`FromStr`](std::str::FromStr) reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name,)*
                }
            }
        }

        impl std::fmt::Display for $Enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $Enum {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::$LIST.iter().copied().find(|value| value.name() == name).ok_or_else(|| {
                    let names = [$($name),*].join(", ");
                    $crate::Error::Options(format!("unknown {} {name:?}: use {names}", $what))
                })
            }
        }
    };
}
