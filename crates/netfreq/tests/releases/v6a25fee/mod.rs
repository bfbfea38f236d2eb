//! The first release.

mod front_door;
mod io;
mod layers;
