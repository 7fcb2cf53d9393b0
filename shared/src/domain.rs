//! Where the problem is posed.

use std::path::Path;

use gfnet_base::{Error, refuse};
use gfnet_geometry::drawing::{self, Contour, USUAL_TOLERANCE};
use gfnet_geometry::{self as geometry, C, Place};
use gfnet_import::limits::MAX_OUTLINE_BYTES;
use gfnet_import::outline::{self, Choice};
use gfnet_problem::input::imported;

use crate::files;

/// A closed curve: the outside of a [`Domain`], or one of its holes.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline(pub(crate) Contour);

impl Outline {
    /// The vertices may wind either way, and the first need not be repeated.
    pub fn polygon(vertices: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(Contour::Plain(geometry::Outline::Polygon(vertices.into_iter().collect())))
    }

    /// An upright rectangle, from two opposite corners.
    pub fn rectangle([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Self {
        Self::polygon([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
    }

    /// A true circle, which is never replaced by a polygon.
    pub fn circle(centre: [f64; 2], radius: f64) -> Self {
        Self(Contour::Plain(geometry::Outline::Circle { centre, radius }))
    }

    /// An ellipse of these semi-axes, the first turned anticlockwise from x by `degrees`.
    pub fn ellipse([x, y]: [f64; 2], radii: [f64; 2], degrees: f64) -> Self {
        Self(Contour::Path(geometry::Path::ellipse(C::new(x, y), radii, degrees.to_radians())))
    }

    /// Lines, arcs and Béziers in SVG's path syntax, with y upward: `"M -1 0 A 1 1 0 0 0 1 0 Z"`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if it cannot be read, and
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) unless it is one outline.
    pub fn path(data: &str) -> Result<Self, Error> {
        match <[_; 1]>::try_from(outline::path(data, &Choice::default())?.paths) {
            Ok([path]) => Ok(Self(Contour::Path(path))),
            Err(all) => {
                refuse!(Domain, "the path has {} subpaths; make an outline of each", all.len())
            }
        }
    }
}

/// A connected region of the plane, in any units.
///
/// Training follows each curve by a polygon fine enough for its tolerance. The model keeps the
/// curve, takes `g` from it, and counts the difference in every estimated error.
#[derive(Clone, Debug)]
pub struct Domain {
    pub(crate) region: geometry::Domain,
    pub(crate) notes: Vec<String>,
}

/// Notes are no part of it.
impl PartialEq for Domain {
    fn eq(&self, other: &Self) -> bool {
        self.region == other.region
    }
}

/// Which part of a file of outlines is meant. The default is all of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection(Choice);

impl Selection {
    /// One of several separate regions, from 1 for the largest.
    #[must_use]
    pub fn region(self, number: usize) -> Self {
        Self(Choice { region: Some(number), ..self.0 })
    }

    /// Only this layer of a DXF file, id of an SVG file or group of a Gmsh file, and any others that are named so.
    #[must_use]
    pub fn layer(mut self, name: &str) -> Self {
        self.0.layers.push(name.into());
        self
    }
}

impl Domain {
    /// The inside of `outer`, less the `holes`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if outlines cross or touch, or a hole is not
    /// inside. The text says where.
    pub fn new(outer: Outline, holes: impl IntoIterator<Item = Outline>) -> Result<Self, Error> {
        let contours: Vec<_> = [outer].into_iter().chain(holes).map(|outline| outline.0).collect();
        let (region, note) = drawing::domain(&contours, USUAL_TOLERANCE)?;
        Ok(Self { region, notes: note.into_iter().collect() })
    }

    /// Reads an SVG, DXF, Gmsh, GeoJSON or `.poly` file, or a table of points, with its holes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), or those of [`Domain::from_bytes`].
    pub fn load(path: impl AsRef<Path>, selection: &Selection) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&path.to_string_lossy(), &files::read(path, MAX_OUTLINE_BYTES)?, selection)
            .map_err(files::within(path))
    }

    /// The same from a file's bytes. Its `name` matters only where they do not tell its kind.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if they cannot be read, and
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) unless they bound one region.
    pub fn from_bytes(name: &str, bytes: &[u8], selection: &Selection) -> Result<Self, Error> {
        let (region, notes) = imported(outline::read(name, bytes, &selection.0)?)?;
        Ok(Self { region, notes })
    }

    /// The same domain, cut along some polylines of no width, which are named `slit1` and so on. One may
    /// start on the boundary. Only elements solve on it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if one has no length or leaves the domain.
    pub fn with_slits(self, slits: &[Vec<[f64; 2]>]) -> Result<Self, Error> {
        Ok(Self { region: self.region.with_slits(slits)?, ..self })
    }

    /// What was mended, passed over or simplified in making it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The least and the greatest corner of the box around it.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let [x0, y0, x1, y1] = self.region.bounds();
        [[x0, y0], [x1, y1]]
    }

    /// Its area, without the holes.
    pub fn area(&self) -> f64 {
        self.region.true_area()
    }

    /// Each name of a part of its boundary, with its length: `all`, `outer`, `holes`, `hole1`, `slit1`,
    /// `left`, `right`, `bottom`, `top`, its file's own names, and edges such as `outer.1`.
    pub fn boundaries(&self) -> Vec<(String, f64)> {
        let parts = geometry::parts::Parts::new(&self.region);
        parts.iter().map(|part| (part.name.clone(), part.length)).collect()
    }

    /// Each outline as a closed polygon to draw, the outer one first.
    pub fn polygons(&self) -> Vec<Vec<[f64; 2]>> {
        /// A circle is drawn with so many sides.
        const SIDES: u32 = 128;
        let vertices =
            |curve: &geometry::Curve| {
                let count = if curve.start().is_some() { 1 } else { SIDES };
                Vec::from_iter((0..count).map(|k| {
                    self.region.frame().outward(curve.point(f64::from(k) / f64::from(count)))
                }))
            };
        self.region
            .loops()
            .iter()
            .map(|curves| curves.iter().flat_map(vertices).collect())
            .collect()
    }

    /// The vertices of an even mesh that has about `count`, as `gfnet solve --mesh` makes it, and each
    /// triangle's three.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if it is too thin to mesh.
    #[allow(clippy::type_complexity, reason = "it is the pair that `Field::mesh` gives")]
    pub fn mesh(&self, count: usize) -> Result<(Vec<[f64; 2]>, Vec<[u32; 3]>), Error> {
        let mesh = geometry::Mesh::with_vertices(&self.region, count.clamp(10, 100_000))?;
        Ok((mesh.vertices, mesh.triangles))
    }

    /// Whether a point is inside it or on its boundary, and so has a value of `u`.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.region.locate(point) != Place::Outside
    }
}
