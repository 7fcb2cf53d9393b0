//! The networks in one file or in a folder, each with the rectangle of its sources.

use gfnet_base::{Error, refuse};
use gfnet_geometry::Frame;
use gfnet_green::model::{MAX_BLOCKS, Method, Model};
use gfnet_import::text::{printable, quoted};
use gfnet_network::Network;
use gfnet_problem::Problem;

use crate::description::{self, Original};
use crate::folder::{self, TABLE};
use crate::layers::{Ends, PLAIN, perceptron};
use crate::perceptron::Perceptron;
use crate::tensors::{self, MAX_NUMBERS, Tensor, Tensors};

/// Gives the bytes of a file by its name.
pub type Reader<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, Error>;

#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// The file that holds it, or should.
    pub file: String,
    /// `None` for the whole domain.
    pub bounds: Option<[f64; 4]>,
    pub perceptron: Option<Perceptron>,
}

/// Weights that have been read and found sound, but not yet laid over a problem.
#[derive(Clone, Debug, Default)]
pub struct Checkpoint {
    pub(crate) parts: Vec<Part>,
    /// The coordinates that the networks take, if those are not the user's.
    pub(crate) frame: Option<Frame>,
    /// What an export knows of the model that it came from.
    pub(crate) original: Option<Original>,
    pub(crate) notes: Vec<String>,
}

/// Puts a file's name before an error in its contents.
pub(crate) fn within(name: &str) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.kind(), format!("{}: {error}", printable(name)))
}

impl Checkpoint {
    /// One network for the whole domain, or the blocks of an export.
    pub fn from_file(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let read = || {
            let (mut tensors, description) = tensors::read(bytes)?;
            let original = description.as_deref().map(description::read).transpose()?;
            let mut checkpoint = Self { original, ..Self::default() };
            match tensors.remove("bounds") {
                Some(bounds) if tensors.keys().any(|name| name.starts_with("blocks.")) => {
                    checkpoint.take_blocks(name, &bounds, tensors)?;
                }
                bounds => {
                    tensors.extend(bounds.map(|own| ("bounds".to_owned(), own)));
                    checkpoint.original = None;
                    let perceptron = Some(perceptron(tensors, PLAIN, &mut checkpoint.notes)?);
                    checkpoint.parts.push(Part { file: name.into(), bounds: None, perceptron });
                }
            }
            Ok(checkpoint)
        };
        let mut checkpoint: Self = read().map_err(within(name))?;
        if checkpoint.parts[0].bounds.is_none() && folder::block_of(name).is_some() {
            checkpoint.notes.push(format!(
                "{} answers for sources all over the domain; if it is one block of several, import \
                 them together with their {TABLE}",
                quoted(name)
            ));
        }
        Ok(checkpoint)
    }

    /// One network for the whole domain, of `x`, `ξ` and perhaps `x - ξ`.
    pub fn from_network(network: &Network) -> Result<Self, Error> {
        let (inputs, outputs) = (network.inputs(), network.outputs());
        if ![4, 6].contains(&inputs) || outputs != 1 {
            refuse!(
                Input,
                "the network has {inputs} inputs and {outputs} outputs; give it 4 or 6, and 1"
            );
        }
        let perceptron = Some(Perceptron::of(network));
        Ok(Self {
            parts: vec![Part { file: "the network".into(), bounds: None, perceptron }],
            ..Self::default()
        })
    }

    fn take_blocks(
        &mut self,
        file: &str,
        bounds: &Tensor,
        mut tensors: Tensors,
    ) -> Result<(), Error> {
        let rows = bounds.values.as_chunks::<4>().0;
        let expected = self.original.as_ref().map_or(rows.len(), |own| own.model.blocks().len());
        let is_sound = |&[x0, x1, y0, y1]: &[f64; 4]| x0 < x1 && y0 < y1;
        if bounds.shape != [expected, 4]
            || !(1..=MAX_BLOCKS).contains(&expected)
            || !rows.iter().all(is_sound)
        {
            refuse!(
                Input,
                "`bounds` must have a row for each block: its least x, greatest x, least y and greatest y"
            );
        }
        self.frame = match tensors.remove("frame").as_ref().map(|own| &own.values[..]) {
            Some(&[x, y, scale]) if scale > 0.0 => Some(Frame { centre: [x, y], scale }),
            Some(_) => {
                refuse!(Input, "`frame` must be three numbers: the centre, and a length above 0")
            }
            None => None,
        };
        for (index, &[x0, x1, y0, y1]) in rows.iter().enumerate() {
            let prefix = format!("blocks.{index}.");
            // The next character after the full stop ends the range of names that have this prefix.
            let names = prefix.clone()..format!("blocks.{index}/");
            let own: Tensors = tensors.extract_if(names, |_, _| true).collect();
            if own.is_empty() {
                refuse!(
                    Input,
                    "it has no `{prefix}fc1.weight`, nor any other tensor of that block; save them all"
                );
            }
            let ends = self.gated().map(|model| &model.blocks()[index].network);
            let ends =
                ends.map_or(PLAIN, |own| Ends { inputs: own.inputs(), outputs: own.outputs() });
            let name = format!("{prefix}fc1.weight");
            let is_odd = own.get(&name).is_some_and(|own| own.shape.get(1) != Some(&PLAIN.inputs));
            if is_odd
                && self.original.is_none()
                && !own.contains_key(&format!("{prefix}fc0.weight"))
            {
                refuse!(
                    Input,
                    "`{name}` does not take (x, y, ξ, η); if these are a `gated` model's networks, save \
                     them with the metadata that they were exported with"
                );
            }
            let perceptron = Some(perceptron(own, ends, &mut self.notes)?);
            self.parts.push(Part { file: file.into(), bounds: Some([x0, y0, x1, y1]), perceptron });
        }
        match tensors.keys().next() {
            Some(name) => refuse!(
                Input,
                "{} belongs to no row of `bounds`; add its row, or leave it out",
                quoted(name)
            ),
            None => Ok(()),
        }
    }

    /// The files of the authors' folder, among these `names`.
    pub fn from_folder(names: &[String], read: Reader) -> Result<Self, Error> {
        let Some(table) = names.iter().find(|name| name.eq_ignore_ascii_case(TABLE)) else {
            refuse!(
                Input,
                "there is no {TABLE} to say which block is where; give the files of one folder that \
                 the authors' program wrote, or a single network"
            );
        };
        let rectangles = folder::rectangles(&read(table)?).map_err(within(table))?;
        let mut files =
            Vec::from_iter(names.iter().filter_map(|name| Some((folder::block_of(name)?, name))));
        files.sort();
        files.dedup_by_key(|file| file.0.0);
        if let Some((_, name)) = files.iter().find(|file| file.0.0 >= rectangles.len()) {
            refuse!(
                Input,
                "{table} has only {} rows, and none for {}; give the table that was written with it",
                rectangles.len(),
                quoted(name)
            );
        }
        let ending = folder::ENDINGS[files.first().map_or(0, |file| file.0.1)];
        let missing = |(index, bounds)| Part {
            file: format!("{index}{ending}"),
            bounds: Some(bounds),
            perceptron: None,
        };
        let parts = rectangles.into_iter().enumerate().map(missing).collect();
        let (mut checkpoint, mut count) = (Self { parts, ..Self::default() }, 0);
        for ((index, _), name) in files {
            let tensors = tensors::read(read(name)?).map_err(within(name))?.0;
            let own = perceptron(tensors, PLAIN, &mut checkpoint.notes).map_err(within(name))?;
            count += own.layers.iter().map(|layer| layer.weight.len()).sum::<usize>();
            if count > MAX_NUMBERS {
                refuse!(
                    Input,
                    "with {} the blocks pass the limit of 16 million weights; use smaller networks",
                    quoted(name)
                );
            }
            let part = &mut checkpoint.parts[index];
            (part.file, part.perceptron) = (name.clone(), Some(own));
        }
        checkpoint.notes.dedup();
        Ok(checkpoint)
    }

    /// The problem that an export was trained for.
    pub fn problem(&self) -> Option<&Problem> {
        self.original.as_ref().map(|own| own.model.problem())
    }

    /// `[x0, y0, x1, y1]` around all of its blocks, if it says where they are.
    pub fn bounds(&self) -> Option<[f64; 4]> {
        let hull = |a: [f64; 4], b: [f64; 4]| {
            [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
        };
        self.parts.iter().filter_map(|part| part.bounds).reduce(hull)
    }

    /// Whether its layout, or its description, says which activation it has.
    pub fn has_activation(&self) -> bool {
        self.original.is_some() || self.perceptrons().all(Perceptron::has_gains)
    }

    pub(crate) fn perceptrons(&self) -> impl Iterator<Item = &Perceptron> {
        self.parts.iter().filter_map(|part| part.perceptron.as_ref())
    }

    pub(crate) fn gated(&self) -> Option<&Model> {
        let model = self.original.as_ref().map(|own| &own.model);
        model.filter(|model| matches!(model.method(), Method::Gated { .. }))
    }
}
