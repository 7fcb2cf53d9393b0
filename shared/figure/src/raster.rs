//! From values on a triangle lattice to values at pixels.

/// By how much of a pixel triangles overlap.
const SEAM: f64 = 1e-4;

/// The pixels of one row that one triangle covers.
struct Run {
    start: u32,
    length: u32,
    corners: [u32; 3],
    /// The weights of the second and third corner, at the first pixel, and their rise in each.
    first: [f32; 2],
    rise: [f32; 2],
}

/// Which triangle covers which pixel, worked out once so that each redraw only interpolates.
pub struct Raster {
    /// In the order of their first pixels.
    runs: Vec<Run>,
    pixels: usize,
}

impl Raster {
    /// Lays `width` × `height` pixels, top row first, over `bounds` = `[x0, y0, x1, y1]`.
    pub fn new(
        points: &[[f64; 2]],
        triangles: &[[u32; 3]],
        [x0, y0, x1, y1]: [f64; 4],
        width: usize,
        height: usize,
    ) -> Self {
        // In these coordinates the centres of pixels are at whole numbers.
        let to_pixel = |&[x, y]: &[f64; 2]| {
            [(x - x0) / (x1 - x0) * width as f64 - 0.5, (y1 - y) / (y1 - y0) * height as f64 - 0.5]
        };
        let points: Vec<_> = points.iter().map(to_pixel).collect();
        let mut runs = Vec::new();
        for &corners in triangles {
            let triangle = corners.map(|i| points[i as usize]);
            let mut sorted = triangle;
            for k in [0, 1, 0] {
                if sorted[k][1] > sorted[k + 1][1] {
                    sorted.swap(k, k + 1);
                }
            }
            let [top, middle, bottom] = sorted;
            for row in centres(top[1], bottom[1], height) {
                let y = row as f64;
                let crossing =
                    |p: [f64; 2], q: [f64; 2]| p[0] + (q[0] - p[0]) * (y - p[1]) / (q[1] - p[1]);
                let long = crossing(top, bottom);
                let short =
                    if y < middle[1] { crossing(top, middle) } else { crossing(middle, bottom) };
                // Neighbours that cut their common edge differently round it differently.
                let columns = centres(long.min(short) - SEAM, long.max(short) + SEAM, width);
                if !columns.is_empty() {
                    let [first, last] =
                        [columns.start, columns.end - 1].map(|x| weights(triangle, [x as f64, y]));
                    let steps = (columns.len() - 1).max(1) as f32;
                    runs.push(Run {
                        start: (row * width + columns.start) as u32,
                        length: columns.len() as u32,
                        corners,
                        first,
                        rise: [0, 1].map(|k| (last[k] - first[k]) / steps),
                    });
                }
            }
        }
        runs.sort_by_key(|run| run.start);
        Self { runs, pixels: width * height }
    }

    /// Interpolates values at the lattice's points linearly. Pixels outside it are NaN.
    pub fn values(&self, at_points: &[f32]) -> Vec<f32> {
        // Most runs are short, and a loop of fixed length is far quicker than one of their own.
        // The next run, or the gap before it, overwrites the excess.
        const STRIDE: usize = 8;
        let (mut pixels, mut end) = (vec![0.0; self.pixels + STRIDE], 0);
        for run in &self.runs {
            let (start, length) = (run.start as usize, run.length as usize);
            if start > end {
                pixels[end..start].fill(f32::NAN);
            } else if start + length < end {
                // It lies within the last run, where two triangles overlap.
                continue;
            }
            let corner = |k: usize| at_points[run.corners[k] as usize];
            let (a, b, c) = (corner(0), corner(1) - corner(0), corner(2) - corner(0));
            let (first, slope) =
                (a + run.first[0] * b + run.first[1] * c, run.rise[0] * b + run.rise[1] * c);
            let covered = &mut pixels[start..start + length.next_multiple_of(STRIDE)];
            for (k, stride) in covered.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
                *stride = std::array::from_fn(|i| first + slope * ((k * STRIDE) as f32 + i as f32));
            }
            end = start + length;
        }
        pixels.truncate(end);
        pixels.resize(self.pixels, f32::NAN);
        pixels
    }
}

/// For pixels just outside the field, the pixel to copy. The page clips along the true boundary,
/// which cuts through them.
pub fn rim(values: &[f32], width: usize) -> Vec<[u32; 2]> {
    /// A smoothed edge reads this many pixels past itself.
    const REACH: usize = 2;
    let mut rim = Vec::new();
    for (stride, count) in [(1, width), (width, values.len() / width)] {
        for (first, pair) in values.iter().zip(&values[stride..]).enumerate() {
            if pair.0.is_nan() == pair.1.is_nan() {
                continue;
            }
            let along = first / stride % count;
            let (inside, outside) = match pair.0.is_nan() {
                _ if along + 1 == count => continue,
                true => (first + stride, along.saturating_sub(REACH - 1)..along + 1),
                false => (first, along + 1..(along + 1 + REACH).min(count)),
            };
            let outside = outside.map(|place| first - along * stride + place * stride);
            rim.extend(outside.filter(|&i| values[i].is_nan()).map(|i| [i as u32, inside as u32]));
        }
    }
    rim
}

/// The whole numbers in `from..to` that are also in `0..count`.
fn centres(from: f64, to: f64, count: usize) -> std::ops::Range<usize> {
    from.ceil() as usize..(to.ceil() as usize).min(count)
}

/// The barycentric coordinates of `p` that belong to `b` and `c`.
fn weights([a, b, c]: [[f64; 2]; 3], p: [f64; 2]) -> [f32; 2] {
    let area =
        |p: [f64; 2], q: [f64; 2]| (p[0] - a[0]) * (q[1] - a[1]) - (p[1] - a[1]) * (q[0] - a[0]);
    [area(p, c), area(b, p)].map(|part| (part / area(b, c)).clamp(0.0, 1.0) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: [[f64; 2]; 5] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.5]];
    const FAN: [[u32; 3]; 4] = [[0, 1, 4], [1, 2, 4], [4, 3, 2], [3, 0, 4]];

    #[test]
    fn a_linear_field_is_exact_and_edges_through_pixel_centres_leave_no_gap() {
        let linear = |[x, y]: [f64; 2]| (1.0 + 2.0 * x - 3.0 * y) as f32;
        let pixels =
            Raster::new(&SQUARE, &FAN, [-0.5, 0.0, 1.0, 1.0], 30, 20).values(&SQUARE.map(linear));
        for (i, value) in pixels.into_iter().enumerate() {
            let p = [((i % 30) as f64 + 0.5) / 20.0 - 0.5, 1.0 - ((i / 30) as f64 + 0.5) / 20.0];
            assert!(if p[0] < 0.0 { value.is_nan() } else { (value - linear(p)).abs() < 1e-6 });
        }
    }

    #[test]
    fn an_edge_that_its_two_sides_cut_differently_leaves_no_gap() {
        for size in 5..60 {
            let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.3, 0.3], [0.7, 0.7]];
            let triangles = [[0, 1, 4], [4, 1, 2], [0, 5, 3], [5, 2, 3]];
            let raster = Raster::new(&points, &triangles, [0.0, 0.0, 1.0, 1.0], size, size);
            assert_eq!(raster.values(&[1.0; 6]), vec![1.0; size * size], "{size}");
        }
    }

    #[test]
    fn triangles_beyond_the_picture_are_clipped() {
        let pixels = Raster::new(&SQUARE, &FAN, [0.2, 0.3, 0.6, 0.7], 7, 5).values(&[2.0; 5]);
        assert_eq!(pixels, [2.0; 35]);
    }
}
