//! The text functions.
