//! Learns a Green's function from its equation alone, with no solution data.
//!
//! The domain of the sources `ξ` is cut into blocks, and each gets a network of its own. [`gated`]
//! is the default method, and [`gaussian`] the paper's; [`choose`] picks the one that a problem
//! file names. A method is a list of independent tasks, each fixed by the seed, so the caller
//! decides where and in which order they run. [`validate`] then measures each block, and
//! [`assess`] the whole model. [`revalidate`] does both for networks that were trained elsewhere.
//!
//! Nothing here touches a file, a thread, a clock or a terminal, so it all runs in a browser too.

pub mod assess;
pub mod choose;
pub mod forecast;
pub mod gated;
pub mod gaussian;
mod random;
pub mod revalidate;
pub mod settings;
pub mod shard;
mod subdomain;
pub mod trainer;
pub mod validate;
