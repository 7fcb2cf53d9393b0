//! The lines down a field's slope, spread evenly, after Jobard and Lefer (1997).

/// A line ends this share of the spacing from another. That is close, since field lines crowd
/// towards a charge, and should be seen to reach it.
const CROWDED: f64 = 0.2;
/// A step, as a share of the spacing.
const STEP: f64 = 0.1;
/// A shorter line, in spacings, would be a speck.
const SHORTEST: f64 = 0.6;

type Point = [f64; 2];

/// The points of the lines so far, filed in squares as wide as the spacing.
struct Drawn {
    squares: Vec<Vec<Point>>,
    columns: usize,
    spacing: f64,
}

impl Drawn {
    /// With a border of one square, so that each has eight around it.
    fn square(&self, point: Point) -> usize {
        let [column, row] = point.map(|along| (along / self.spacing) as usize + 1);
        row * self.columns + column
    }

    fn is_within(&self, [x, y]: Point, distance: f64) -> bool {
        let first = self.square([x, y]) - self.columns - 1;
        let mut around = (0..9).flat_map(|k| &self.squares[first + k / 3 * self.columns + k % 3]);
        around.any(|[p, q]| (x - p) * (x - p) + (y - q) * (y - q) < distance * distance)
    }
}

/// Lines along `direction`, about `spacing` apart, in the box from the origin to `size`. It gives a
/// unit vector, or `None` where no line goes.
pub fn streamlines(
    direction: &dyn Fn(Point) -> Option<Point>,
    size: [f64; 2],
    spacing: f64,
) -> Vec<Vec<Point>> {
    let [columns, rows] = size.map(|side| (side / spacing) as usize + 3);
    let mut drawn = Drawn { squares: vec![Vec::new(); columns * rows], columns, spacing };
    let is_in = |point: Point| (0..2).all(|axis| (0.0..size[axis]).contains(&point[axis]));
    let moved = |[x, y]: Point, [dx, dy]: Point, by: f64| [x + by * dx, y + by * dy];
    // By the midpoint rule, until the line leaves, meets another, or turns back at a peak.
    let follow = |drawn: &Drawn, seed: Point, step: f64| {
        let next = |&point: &Point| {
            let first = direction(point)?;
            let second = direction(moved(point, first, step / 2.0))?;
            let next = moved(point, second, step);
            let last = Some(next).filter(|&next| is_in(next)).and_then(direction)?;
            let goes_on = first[0] * last[0] + first[1] * last[1] > 0.0;
            (goes_on && !drawn.is_within(next, CROWDED * spacing)).then_some(next)
        };
        let most = (4.0 * (size[0] + size[1]) / step.abs()) as usize;
        std::iter::successors(Some(seed), next).take(most).collect::<Vec<_>>()
    };

    // Seeds are taken beside the lines, and from a grid for the parts that no line reaches.
    let centre = |k: usize| [k % columns, k / columns].map(|along| (along as f64 + 0.5) * spacing);
    let mut seeds: Vec<_> = (0..columns * rows).map(centre).collect();
    seeds.push(size.map(|side| 0.47 * side));
    let mut lines = Vec::new();
    while let Some(seed) = seeds.pop() {
        if !is_in(seed) || drawn.is_within(seed, 0.95 * spacing) {
            continue;
        }
        let mut line = follow(&drawn, seed, -STEP * spacing);
        line.reverse();
        line.extend(&follow(&drawn, seed, STEP * spacing)[1..]);
        if (line.len() as f64) * STEP < SHORTEST {
            continue;
        }
        for &point in &line {
            let square = drawn.square(point);
            drawn.squares[square].push(point);
            let beside =
                |[dx, dy]: Point| [spacing, -spacing].map(|by| moved(point, [-dy, dx], by));
            seeds.extend(direction(point).into_iter().flat_map(beside));
        }
        lines.push(line);
    }
    lines
}

#[cfg(test)]
#[test]
fn lines_follow_a_saddle_and_leave_no_wide_gap() {
    let slope = |[x, y]: Point| {
        let (x, y) = (x - 50.0, y - 40.0);
        Some([x, -y].map(|along| along / x.hypot(y))).filter(|_| x.hypot(y) > 3.0)
    };
    let lines = streamlines(&slope, [100.0, 80.0], 8.0);
    for line in &lines {
        let stream = |[x, y]: Point| (x - 50.0) * (y - 40.0);
        assert!(line.iter().all(|&point| (stream(point) - stream(line[0])).abs() < 0.5));
        assert!((line[1][0] - 50.0).abs() >= (line[0][0] - 50.0).abs());
    }
    for [x, y] in (0..80).map(|k| [k % 10, k / 10].map(|along| f64::from(10 * along + 5))) {
        assert!(lines.iter().flatten().any(|[p, q]| (x - p).hypot(y - q) < 12.0), "{x}, {y}");
    }
}
