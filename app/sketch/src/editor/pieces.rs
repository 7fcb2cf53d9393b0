//! The materials and the slits that lie over a drawing. The editor works on one layer at a time: the domain, or a piece.

use gfnet_geometry::{C, Path};
use gfnet_scene::design::Design;
use gfnet_scene::physics::{COLOURS, MAX_MATERIALS, Material, Physics};

use super::{Editor, Gesture, Piece, Sheet, Spot};
use crate::drawing::Drawing;

fn drawing_of(path: &str) -> Drawing {
    Drawing::of(&Design { path: path.into(), ..Design::default() }).unwrap_or_default()
}

impl Sheet {
    pub(super) fn layer(&mut self, layer: Option<usize>) -> &mut Drawing {
        layer.map_or(&mut self.domain, |index| &mut self.pieces[index].drawing)
    }
}

impl Editor {
    /// The whole sheet, with this drawing on the active layer. A piece with no outline is left out.
    pub(super) fn sheet_with(&self, drawing: Drawing) -> Sheet {
        let mut sheet = self.sheet.clone();
        *sheet.layer(self.layer) = drawing;
        sheet.pieces.retain(|piece| !piece.drawing.0.is_empty());
        sheet
    }

    pub(super) fn turn_to(&mut self, layer: Option<usize>) {
        if layer != self.layer {
            *self.sheet.layer(self.layer) = std::mem::take(&mut self.drawing);
            self.drawing = self.sheet.layer(layer).clone();
            (self.layer, self.selection, self.fresh) = (layer, None, None);
        }
    }

    /// Goes over to a sheet, and to its domain. Returns the one before.
    pub(super) fn revisit(&mut self, sheet: Sheet) -> Sheet {
        let before = self.sheet_with(self.drawing.clone());
        self.revision += u32::from(sheet.domain != before.domain);
        (self.drawing, self.sheet, self.layer) = (sheet.domain.clone(), sheet, None);
        (self.selection, self.fresh) = (None, None);
        before
    }

    /// A change of the whole sheet that can be undone.
    fn change_sheet(&mut self, change: impl FnOnce(&mut Sheet)) {
        self.cancel();
        let mut sheet = self.sheet_with(self.drawing.clone());
        change(&mut sheet);
        let before = self.revisit(sheet);
        self.remember(before);
    }

    /// Removes the domain, and all that lies over it.
    pub fn clear(&mut self) {
        self.change_sheet(|sheet| *sheet = Sheet::default());
    }

    pub(super) fn is_on_a_slit(&self) -> bool {
        self.layer.is_some_and(|index| self.sheet.pieces[index].material.is_none())
    }

    /// Turns to a new slit, or to a new material with a name and a colour of its own.
    pub(super) fn begin_piece(&mut self, is_slit: bool) {
        let present = self.physics().materials;
        let name = |number: usize| format!("material{number}");
        let number = (1..)
            .find(|&number| present.iter().all(|other| other.name != name(number)))
            .unwrap_or(1);
        let colour = (0..COLOURS)
            .min_by_key(|&colour| present.iter().filter(|other| other.colour == colour).count());
        let material =
            Material { name: name(number), colour: colour.unwrap_or(0), ..Material::default() };
        self.known.extend((!is_slit).then_some((material, Drawing::default())));
        self.sheet.pieces.push(Piece {
            material: (!is_slit).then(|| self.known.len() - 1),
            drawing: Drawing::default(),
        });
        self.turn_to(Some(self.sheet.pieces.len() - 1));
    }

    /// Turns to the layer that a new shape belongs on.
    pub(super) fn begin_shape(&mut self) {
        match self.makes_material && self.sheet.pieces.len() < MAX_MATERIALS {
            true => self.begin_piece(false),
            false => self.turn_to(None),
        }
    }

    /// Each piece as it stands, with its colour if it is a material.
    pub fn pieces(&self) -> Vec<(Option<u8>, Drawing)> {
        let pieces = self.sheet_with(self.drawing.clone()).pieces.into_iter();
        pieces
            .map(|piece| (piece.material.map(|index| self.known[index].0.colour), piece.drawing))
            .collect()
    }

    /// The vertices of the domain and of every piece.
    pub fn vertices(&self) -> Vec<C> {
        let Sheet { domain, pieces } = self.sheet_with(self.drawing.clone());
        let drawings = [&domain].into_iter().chain(pieces.iter().map(|piece| &piece.drawing));
        drawings
            .flat_map(|drawing| drawing.vertices().map(|vertex| drawing.point(vertex)))
            .collect()
    }

    /// Whether a part of the domain's own outline is being dragged.
    pub fn is_reshaping(&self) -> bool {
        self.layer.is_none() && matches!(self.gesture, Some(Gesture::Move { is_drag: true, .. }))
    }

    /// The materials and the slits as they stand, also in the middle of a drag.
    pub fn physics(&self) -> Physics {
        let mut physics = Physics::default();
        for Piece { material, drawing } in self.sheet_with(self.drawing.clone()).pieces {
            match material.map(|index| &self.known[index]) {
                // A path that has not changed keeps its spelling.
                Some((material, known)) if *known == drawing => {
                    physics.materials.push(material.clone())
                }
                Some((material, _)) => physics.materials.push(Material {
                    path: drawing.design(Design::default()).path,
                    ..material.clone()
                }),
                None => physics.slits.push(
                    drawing
                        .vertices()
                        .map(|vertex| drawing.point(vertex))
                        .map(|z| [z.re, z.im])
                        .collect(),
                ),
            }
        }
        physics
    }

    /// Takes the materials and the slits of the scene. A change of their outlines can be undone.
    pub fn follow(&mut self, physics: &Physics) {
        let (own, sheet) = (self.physics(), self.sheet_with(self.drawing.clone()));
        let paths = |physics: &Physics| {
            Vec::from_iter(physics.materials.iter().map(|material| material.path.clone()))
        };
        if (paths(&own), &own.slits) == (paths(physics), &physics.slits) {
            let pieces =
                sheet.pieces.into_iter().filter_map(|piece| Some((piece.material?, piece.drawing)));
            return pieces.zip(&physics.materials).for_each(|((index, drawing), material)| {
                self.known[index] = (material.clone(), drawing)
            });
        }
        let first = self.known.len();
        self.known.extend(
            physics.materials.iter().map(|material| (material.clone(), drawing_of(&material.path))),
        );
        let materials = (first..self.known.len())
            .map(|index| Piece { material: Some(index), drawing: self.known[index].1.clone() });
        let slit = |points: &Vec<[f64; 2]>| {
            let vertices = Vec::from_iter(points.iter().map(|&[x, y]| C::new(x, y)));
            Piece { material: None, drawing: Drawing(vec![Path::polygon(&vertices)]) }
        };
        let pieces = materials
            .chain(physics.slits.iter().map(slit))
            .filter(|piece| !piece.drawing.0.is_empty())
            .collect();
        self.change_sheet(|sheet| sheet.pieces = pieces);
    }

    /// The same drawing with these materials and slits over it, and nothing to undo.
    pub fn with(mut self, physics: &Physics) -> Self {
        self.follow(physics);
        self.past.clear();
        self
    }

    /// The layer that a press means. A vertex comes before an outline, and that before an inside. Among equals,
    /// that with the selection comes first, and then the topmost.
    pub(super) fn layer_at(&self, spot: Spot) -> Option<usize> {
        let mut sheet = self.sheet.clone();
        *sheet.layer(self.layer) = self.drawing.clone();
        let selected = self.selection.map(|_| self.layer);
        let rank = |layer: Option<usize>| {
            let drawing = sheet.layer(layer);
            let is_on_a_vertex = drawing
                .vertices()
                .any(|vertex| (drawing.point(vertex) - spot.at).norm() <= spot.reach);
            let is_on_an_edge = drawing.passing(spot.at, spot.reach).is_some();
            let is_inside =
                drawing.0.iter().map(|path| path.winding(spot.at)).sum::<i32>() % 2 != 0;
            (
                is_on_a_vertex,
                is_on_an_edge,
                is_on_an_edge && selected == Some(layer),
                is_inside || is_on_an_edge,
                layer,
            )
        };
        let (.., is_hit, layer) =
            (0..self.sheet.pieces.len()).map(Some).chain([None]).map(rank).max()?;
        layer.filter(|_| is_hit)
    }
}
