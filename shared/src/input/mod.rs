//! Reads what people bring: problem files and tables of points.
