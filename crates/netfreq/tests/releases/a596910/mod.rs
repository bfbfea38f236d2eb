//! What the second release added.

mod front_door;
mod io;
mod large;
mod layers;
mod watch;
