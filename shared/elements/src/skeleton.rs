//! A matrix of low rank as combinations of a few of its rows: an interpolative decomposition
//! (Cheng, Gimbutas, Martinsson and Rokhlin, 2005), found from a sample of its columns.

use crate::dense::{add_times, dot};

/// How many columns are sampled: more than there are rows, so that no fit is by chance.
const SAMPLES: usize = 160;

pub struct Skeleton {
    pub rows: Vec<usize>,
    /// For each row of the matrix, its share of each of those.
    pub shares: Vec<Vec<f64>>,
}

/// Columns drawn evenly by their `chances`, each with the number of columns that it stands for.
pub fn sample(chances: &[f64]) -> Vec<(usize, f64)> {
    if chances.len() <= SAMPLES {
        return (0..chances.len()).map(|column| (column, 1.0)).collect();
    }
    let (step, mut sum) = (chances.iter().sum::<f64>() / SAMPLES as f64, 0.5);
    let drawn = |(column, chance): (usize, &f64)| {
        let before = f64::floor(sum);
        sum += chance / step;
        (sum.floor() > before).then(|| (column, (step / chance).max(1.0)))
    };
    chances.iter().enumerate().filter_map(drawn).collect()
}

impl Skeleton {
    /// By Gram–Schmidt, worst row first, until the magnitudes that any row misses add up to no more
    /// than `allowed`.
    pub fn new(mut misses: Vec<Vec<f64>>, allowed: f64) -> Self {
        let (mut rows, mut shares) = (Vec::new(), vec![Vec::new(); misses.len()]);
        loop {
            let sums = misses.iter().map(|row| row.iter().map(|miss| miss.abs()).sum::<f64>());
            let worst = sums.enumerate().filter(|row| row.1 > allowed && !rows.contains(&row.0));
            let Some((pivot, _)) = worst.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                return Self { rows, shares };
            };
            // What the pivot misses is that row, less its shares of the earlier ones.
            let (direction, earlier) = (misses[pivot].clone(), shares[pivot].clone());
            let square = dot(&direction, &direction).max(f64::MIN_POSITIVE);
            for (row, shares) in misses.iter_mut().zip(&mut shares) {
                let along = dot(row, &direction) / square;
                add_times(row, -along, &direction);
                add_times(shares, -along, &earlier);
                shares.push(along);
            }
            rows.push(pivot);
        }
    }
}

#[cfg(test)]
#[test]
fn a_few_rows_give_the_others_on_columns_that_were_not_sampled() {
    let entry =
        |row: usize, column: usize| (2.0 + column as f64 / 100.0 - row as f64 / 99.0).recip();
    let chances: Vec<_> = (0..2000).map(|column| entry(50, column)).collect();
    let columns = sample(&chances);
    let sampled = |row| columns.iter().map(|&(column, many)| many * entry(row, column)).collect();
    let Skeleton { rows, shares } = Skeleton::new((0..100).map(sampled).collect(), 1e-4);
    assert!((3..=8).contains(&rows.len()), "{rows:?}");
    for (row, shares) in shares.iter().enumerate() {
        let made =
            |column| rows.iter().zip(shares).map(|(&k, s)| s * entry(k, column)).sum::<f64>();
        let miss: f64 = (0..2000).map(|column| (made(column) - entry(row, column)).abs()).sum();
        assert!(miss < 2e-4, "row {row} misses by {miss}");
    }
}
