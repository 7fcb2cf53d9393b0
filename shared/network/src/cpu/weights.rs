//! A layer's weights, in the order in which a product reads them.

use pulp::Simd;

/// Four vectors: the parts of a jet, or the values of four times as many samples.
pub type Quad<S> = [<S as Simd>::f32s; 4];

/// Bands of as many rows as the registers hold, each stored column by column.
pub struct Weights {
    data: Vec<f32>,
    columns: usize,
}

/// The height of the band that starts with `rows` left.
#[inline(always)]
fn height<S: Simd>(rows: usize) -> usize {
    if S::REGISTER_COUNT >= 32 && rows >= 4 { 4 } else { rows.min(2) }
}

impl Weights {
    pub fn new<S: Simd>([rows, columns]: [usize; 2], entry: impl Fn(usize, usize) -> f32) -> Self {
        let (mut data, mut first) = (Vec::with_capacity(rows * columns), 0);
        while first < rows {
            let band = first..first + height::<S>(rows - first);
            (0..columns).for_each(|column| data.extend(band.clone().map(|row| entry(row, column))));
            first = band.end;
        }
        Self { data, columns }
    }

    /// `output = weights · input`, where both are indexed by `neuron * tiles + tile`.
    #[inline(always)]
    pub fn multiply<S: Simd>(
        &self,
        simd: S,
        tiles: usize,
        input: &[Quad<S>],
        output: &mut [Quad<S>],
    ) {
        let (rows, mut row) = (output.len() / tiles, 0);
        while row < rows {
            let (band, output) = (&self.data[row * self.columns..], &mut output[row * tiles..]);
            let height = height::<S>(rows - row);
            for tile in 0..tiles {
                let (input, output) = (&input[tile..], &mut output[tile..]);
                match height {
                    4 => self.band::<S, 4>(simd, band, tiles, input, output),
                    2 => self.band::<S, 2>(simd, band, tiles, input, output),
                    _ => self.band::<S, 1>(simd, band, tiles, input, output),
                }
            }
            row += height;
        }
    }

    #[inline(always)]
    fn band<S: Simd, const N: usize>(
        &self,
        simd: S,
        band: &[f32],
        tiles: usize,
        input: &[Quad<S>],
        output: &mut [Quad<S>],
    ) {
        let mut sums = [[simd.splat_f32s(0.0); 4]; N];
        for (k, column) in band.as_chunks::<N>().0[..self.columns].iter().enumerate() {
            let quad = &input[k * tiles];
            for (sum, &weight) in sums.iter_mut().zip(column) {
                let weight = simd.splat_f32s(weight);
                for (sum, part) in sum.iter_mut().zip(quad) {
                    *sum = simd.mul_add_e_f32s(weight, *part, *sum);
                }
            }
        }
        for (n, sum) in sums.into_iter().enumerate() {
            output[n * tiles] = sum;
        }
    }
}
