//! The formula language of f, g, u, a and r.
