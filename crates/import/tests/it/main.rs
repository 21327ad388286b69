//! Scripts, and the FOPL or the error that each must give.

mod refusals;
mod translations;
