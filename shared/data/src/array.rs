//! NumPy's `.npy` file, as a grid.

use std::io;

use gfnet_base::{Error, ErrorKind, refuse};
use gfnet_import::table::looks_like_a_list;
use npyz::half::f16;
use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy itself refuses a longer header, whose nesting could exhaust a parser's stack.
const LONGEST_HEADER: usize = 512;
/// So many samples take about 400 MB on the way to their spline.
pub const MAX_SAMPLES: u64 = 1 << 24;

fn damaged(error: io::Error) -> Error {
    let cause = gfnet_import::text::name(&error.to_string());
    Error::new(
        ErrorKind::Input,
        format!("the array is damaged or cut short ({cause}); save it again"),
    )
}

fn widened<T: Deserialize>(file: NpyFile<&[u8]>, widen: fn(T) -> f64) -> Result<Vec<f64>, Error> {
    Ok(file.into_vec().map_err(damaged)?.into_iter().map(widen).collect())
}

/// The number of columns, and the values row by row.
pub fn read(bytes: &[u8]) -> Result<(usize, Vec<f64>), Error> {
    // The length of the header takes two bytes in the first version of the format, and four in later ones.
    let length = bytes.iter().skip(8).take(if bytes.get(6) == Some(&1) { 2 } else { 4 });
    if length.rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)) > LONGEST_HEADER {
        refuse!(
            Input,
            "its header is too long for a plain array of numbers; save one with numpy.save"
        );
    }
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let shape = Vec::from_iter(file.shape().iter().copied().filter(|&length| length != 1));
    let [rows, columns] = match shape[..] {
        [rows, columns] if rows.saturating_mul(columns) > MAX_SAMPLES => {
            refuse!(Input, "it has more than the limit of {MAX_SAMPLES} values; coarsen the grid")
        }
        [rows, columns] if !looks_like_a_list(rows as usize, columns as usize) => {
            [rows, columns].map(|n| n as usize)
        }
        _ => refuse!(
            Input,
            "its shape is {:?}; a grid has a row for each y and a column for each x. Save points or a \
             series as a table, with numpy.savetxt",
            file.shape()
        ),
    };
    let is_by_columns = file.order() == Order::Fortran;
    let kind = match file.dtype() {
        DType::Plain(kind) => Some((kind.type_char(), kind.size_field())),
        _ => None,
    };
    let values = match kind {
        Some((TypeChar::Float, 8)) => widened(file, |v: f64| v),
        Some((TypeChar::Float, 4)) => widened::<f32>(file, f64::from),
        Some((TypeChar::Float, 2)) => widened::<f16>(file, f64::from),
        Some((TypeChar::Int, 8)) => widened(file, |v: i64| v as f64),
        Some((TypeChar::Int, 4)) => widened::<i32>(file, f64::from),
        Some((TypeChar::Int, 2)) => widened::<i16>(file, f64::from),
        Some((TypeChar::Int, 1)) => widened::<i8>(file, f64::from),
        Some((TypeChar::Uint, 8)) => widened(file, |v: u64| v as f64),
        Some((TypeChar::Uint, 4)) => widened::<u32>(file, f64::from),
        Some((TypeChar::Uint, 2)) => widened::<u16>(file, f64::from),
        Some((TypeChar::Uint, 1)) => widened::<u8>(file, f64::from),
        Some((TypeChar::Bool, _)) => widened::<bool>(file, f64::from),
        _ => refuse!(Input, "it holds no plain real numbers; save it after .astype(float)"),
    }?;
    let by_rows = |k: usize| values[k % columns * rows + k / columns];
    Ok((columns, if is_by_columns { (0..values.len()).map(by_rows).collect() } else { values }))
}
