//! Where the problem is posed.

use gfnet_base::Error;
use gfnet_geometry::{self as geometry, Place};

/// A closed curve: the outside of a [`Domain`], or one of its holes.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline(geometry::Outline);

impl Outline {
    /// The vertices may wind either way, and the first need not be repeated.
    pub fn polygon(vertices: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(geometry::Outline::Polygon(vertices.into_iter().collect()))
    }

    /// An upright rectangle, from two opposite corners.
    pub fn rectangle([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Self {
        Self::polygon([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
    }

    /// A true circle, which is never replaced by a polygon.
    pub fn circle(centre: [f64; 2], radius: f64) -> Self {
        Self(geometry::Outline::Circle { centre, radius })
    }
}

/// A connected region of the plane, in any units.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain(pub(crate) geometry::Domain);

impl Domain {
    /// The inside of `outer`, less the `holes`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if outlines cross or touch, a hole is not
    /// inside, or there are over 2,000 vertices. The text says where.
    pub fn new(outer: Outline, holes: impl IntoIterator<Item = Outline>) -> Result<Self, Error> {
        geometry::Domain::new(outer.0, holes.into_iter().map(|hole| hole.0).collect()).map(Self)
    }

    /// The least and the greatest corner of the box around it.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let [x0, y0, x1, y1] = self.0.bounds();
        [[x0, y0], [x1, y1]]
    }

    /// Its area, without the holes.
    pub fn area(&self) -> f64 {
        self.0.area() * self.0.frame().scale.powi(2)
    }

    /// Whether a point is inside it or on its boundary, and so has a value of `u`.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.0.locate(point) != Place::Outside
    }
}
