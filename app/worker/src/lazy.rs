//! Work whose code is fetched when it is first needed, and so is no part of the first download.

use gfnet_scene::protocol::UNLOADED;
use wasm_split_helpers::SplitLoaderError;

use crate::channel::Stop;
use crate::host::Pending;

/// Work that can begin, now that its code has come.
pub type Loaded<'a, T> = Result<Pending<'a, Result<T, Stop>>, SplitLoaderError>;

pub async fn run<'a, T>(work: impl Future<Output = Loaded<'a, T>>) -> Result<T, Stop> {
    work.await.map_err(|_| Stop::Failed(UNLOADED.into()))?.await
}
