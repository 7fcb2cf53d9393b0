//! Files that other programs wrote: [`outline`]s from CAD, drawing, mesh and map files, and
//! [`table`]s of points. Every reader takes bytes, in whatever [`encoding`] they were saved.

pub mod encoding;
pub mod fault;
pub mod limits;
pub mod number;
pub mod outline;
pub mod table;
pub mod text;
