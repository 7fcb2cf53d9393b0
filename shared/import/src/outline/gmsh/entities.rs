//! The curves and surfaces that the elements of format 4.1 belong to.

use std::collections::{HashMap, HashSet};

use gfnet_base::Error;

use super::stream::Stream;

/// No curve belongs to more physical groups, and each is copied to every one of its edges.
const MOST_GROUPS: usize = 16;

#[derive(Default)]
pub struct Entities {
    /// The physical groups of each curve and surface, by its dimension and its tag.
    pub groups: HashMap<(i64, i64), Vec<i64>>,
    /// The surfaces of partitions whose elements have not been seen.
    pub unmeshed: HashSet<i64>,
}

fn tags(stream: &mut Stream) -> Result<Vec<i64>, Error> {
    stream.count().and_then(|count| stream.several(count, Stream::int))
}

impl Entities {
    /// A partitioned mesh has a second list, of the parts of the first, and its elements belong to those.
    pub fn read(&mut self, stream: &mut Stream, is_partitioned: bool) -> Result<(), Error> {
        if is_partitioned {
            let (_, ghosts) = (stream.count()?, stream.count()?);
            stream.several(ghosts.saturating_mul(2), Stream::int)?;
        }
        let counts = stream.several(4, Stream::count)?;
        for (dimension, &count) in (0..3).zip(&counts) {
            for _ in 0..count {
                let tag = stream.int()?;
                let parent = match is_partitioned {
                    true => Some((stream.int()?, stream.int()?, tags(stream)?)),
                    false => None,
                };
                stream.several(if dimension == 0 { 3 } else { 6 }, Stream::real)?;
                let mut own = tags(stream)?;
                if dimension > 0 {
                    tags(stream)?;
                }
                self.unmeshed.extend((dimension == 2 && is_partitioned).then_some(tag));
                match parent {
                    None => {}
                    Some((of_parent, whole, _)) if of_parent == dimension => {
                        own.extend(self.groups.get(&(dimension, whole)).into_iter().flatten())
                    }
                    Some(_) => continue,
                }
                own.truncate(MOST_GROUPS);
                self.groups.insert((dimension, tag), own);
            }
        }
        Ok(())
    }
}
