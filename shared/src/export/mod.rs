//! Writes results as CSV and VTU.
