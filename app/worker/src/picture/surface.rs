//! The 3D view, by a z-buffer.

use gfnet_scene::camera::Projection;

use crate::grid::Field;

/// Towards the lamp: left of the viewer, and above.
const LAMP: [f32; 3] = [-0.36, -0.66, 0.66];
/// Where an infinite peak is cut off, in heights of the box.
const OVERSHOOT: f64 = 0.12;
/// The light that falls everywhere, and the lamp's: mostly the first, so that colours can be read.
const AMBIENT: f32 = 0.62;
const DIFFUSE: f32 = 0.42;
/// The underside is this much dimmer, to tell it from the top.
const UNDERSIDE: f32 = 0.8;
/// Triangles overlap by this share, lest rounding open a seam.
const SEAM: f32 = 1e-3;

/// What each pixel sees.
pub struct Sight {
    /// NaN where it misses the surface.
    pub values: Vec<f32>,
    light: Vec<f32>,
}

pub fn look(field: &Field, range: (f64, f64), projection: Projection, size: [usize; 2]) -> Sight {
    let height = |value: f32| {
        ((f64::from(value) - range.0) / (range.1 - range.0)).clamp(-OVERSHOOT, 1.0 + OVERSHOOT)
    };
    let places: Vec<_> = (field.mesh.points.iter().zip(&field.values))
        .map(|(&point, &value)| projection.of(point, height(value)).map(|along| along as f32))
        .collect();
    let lights = lights(&places, &field.mesh.triangles);

    let pixels = size[0] * size[1];
    let mut sight = Sight { values: vec![f32::NAN; pixels], light: vec![1.0; pixels] };
    let mut nearness = vec![f32::MIN; pixels];
    for triangle in &field.mesh.triangles {
        let corners = triangle.map(|corner| corner as usize);
        let [a, b, c] = corners.map(|corner| places[corner]);
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        // Anticlockwise from above is clockwise where y runs down.
        let side = if area < 0.0 { 1.0 } else { UNDERSIDE };
        let (values, lights) =
            (corners.map(|i| field.values[i]), corners.map(|i| side * lights[i]));
        let [columns, rows] = [0, 1].map(|axis| {
            let (from, to) = (a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]));
            (from - 0.5).ceil() as usize..((to + 0.5) as usize).min(size[axis])
        });
        let per_area = area.recip();
        for row in rows {
            for column in columns.clone() {
                let (x, y) = (column as f32 + 0.5 - a[0], row as f32 + 0.5 - a[1]);
                let s = (x * (c[1] - a[1]) - y * (c[0] - a[0])) * per_area;
                let t = (y * (b[0] - a[0]) - x * (b[1] - a[1])) * per_area;
                if s >= -SEAM && t >= -SEAM && s + t <= 1.0 + SEAM {
                    let mix = |[p, q, r]: [f32; 3]| p + s * (q - p) + t * (r - p);
                    let (pixel, near) = (row * size[0] + column, mix([a[2], b[2], c[2]]));
                    if near > nearness[pixel] {
                        nearness[pixel] = near;
                        (sight.values[pixel], sight.light[pixel]) = (mix(values), mix(lights));
                    }
                }
            }
        }
    }
    sight
}

impl Sight {
    pub fn shade(&self, pixels: &mut [[u8; 4]]) {
        for (pixel, light) in pixels.iter_mut().zip(&self.light) {
            let light = (256.0 * light) as u32;
            pixel[..3].iter_mut().for_each(|c| *c = ((u32::from(*c) * light) >> 8).min(255) as u8);
        }
    }
}

/// The brightness at each vertex, from the mean normal of the triangles around it.
fn lights(places: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<f32> {
    let mut normals = vec![[0.0f32; 3]; places.len()];
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| places[corner as usize]);
        let [p, q] = [b, c].map(|end| [0, 1, 2].map(|axis| end[axis] - a[axis]));
        let normal = [[1, 2], [2, 0], [0, 1]].map(|[i, j]| p[i] * q[j] - p[j] * q[i]);
        for &corner in triangle.iter().filter(|_| normal[0].is_finite()) {
            (0..3).for_each(|axis| normals[corner as usize][axis] += normal[axis]);
        }
    }
    let dot = |p: [f32; 3], q: [f32; 3]| p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
    let light = |normal| AMBIENT + DIFFUSE * (dot(normal, LAMP) / dot(normal, normal).sqrt()).abs();
    normals.into_iter().map(light).collect()
}
