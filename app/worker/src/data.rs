//! The measured data of the latest job, as the functions that its formulas call.

use gfnet_formula::Scope;
use gfnet_geometry::Domain;
use gfnet_scene::data::Datum;
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::lazy::{self, Loaded};

/// The data that was last read. Its scope holds for one domain only.
#[derive(Default)]
pub struct Measurements {
    data: Vec<Datum>,
    scope: Scope,
}

impl Measurements {
    pub async fn scope(&mut self, data: &[Datum], domain: &Domain) -> Result<Scope, Stop> {
        if self.data != data {
            self.scope = if data.is_empty() {
                Scope::default()
            } else {
                lazy::run(read(data, domain)).await?
            };
            self.data = data.into();
        }
        Ok(self.scope.clone())
    }
}

#[wasm_split(readers, fallible)]
fn read<'a>(data: &'a [Datum], domain: &'a Domain) -> Loaded<'a, Scope> {
    Ok(Box::pin(async move { Ok(gfnet_sketch::data::scope(data, domain)?) }))
}
