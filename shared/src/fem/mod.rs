//! Linear finite elements, to compare with.
