//! Finds a perceptron's layers, and their order, among named tensors.
//!
//! A file holds no structure. So a tensor that may be part of the network, and is no part of a
//! perceptron, is refused: without it the function would be another.

use std::collections::{BTreeMap, BTreeSet};

use gfnet_base::{Error, refuse};
use gfnet_green::model::{MAX_DEPTH, MAX_WIDTH};
use gfnet_import::text::quoted;

use crate::perceptron::{Layer, Perceptron};
use crate::tensors::{Tensor, Tensors};

/// A plain network takes `(x, y, ξ, η)` and gives `G`.
pub(crate) const PLAIN: Ends = Ends { inputs: 4, outputs: 1 };

/// How many numbers a network must take and give.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ends {
    pub inputs: usize,
    pub outputs: usize,
}

/// Any tensor that lies outside the network's prefix is passed over, and named in the `notes`.
pub(crate) fn perceptron(
    tensors: Tensors,
    ends: Ends,
    notes: &mut Vec<String>,
) -> Result<Perceptron, Error> {
    let mut tensors = without_copies(tensors);
    let modules = tensors.keys().filter_map(|name| name.strip_suffix(".weight"));
    let mut modules = Vec::from_iter(modules.map(str::to_owned));
    if modules.len() > MAX_DEPTH + 1 {
        refuse!(Input, "it has {} layers, and the limit is {}", modules.len(), MAX_DEPTH + 1);
    }
    modules.sort_by_key(|module| (stem(module), numbers(module)));
    let Some(first) = modules.first().cloned() else {
        refuse!(
            Input,
            "it holds no linear layer, with a tensor such as `fc1.weight`; save the network's `state_dict()`"
        );
    };
    let top = first.split_inclusive('.').next().unwrap_or_default();
    let prefix = if modules.iter().all(|module| module.starts_with(top)) && top.ends_with('.') {
        top
    } else {
        ""
    };
    let has_gains =
        modules.iter().any(|own| gains_of(own).is_some_and(|own| tensors.contains_key(&own)));
    let layers = modules.iter().map(|module| take_layer(&mut tensors, module, has_gains));
    let layers = layers.collect::<Result<Vec<_>, _>>()?;
    if let Some(name) = tensors.keys().find(|name| name.starts_with(prefix)) {
        refuse!(
            Input,
            "{} belongs to no linear layer; only plain perceptrons can be imported, so fold it into \
             their weights, or leave it out",
            quoted(name)
        );
    }
    notes.extend(tensors.keys().next().map(|name| {
        format!("{} and any other tensor outside {} are passed over", quoted(name), quoted(prefix))
    }));
    check_numbering(&modules)?;
    let mut layers = chained(layers, ends)?;
    let is_linear = |first: &Layer| first.gains.is_none() && (has_gains || first.is_frozen());
    let linear = (layers.len() > 1 && is_linear(&layers[0])).then(|| layers.remove(0));
    if has_gains {
        check_gains(&layers)?;
    }
    Ok(Perceptron { linear, layers })
}

/// A module that is reached by two paths is saved under both, as the authors' `net` and `net_pde.net`.
fn without_copies(mut tensors: Tensors) -> Tensors {
    let first_weight = |name: &&String| name.ends_with(".weight");
    let paths = tensors.keys().filter(first_weight).filter_map(|name| name.rsplitn(3, '.').nth(2));
    let mut paths = Vec::from_iter(BTreeSet::from_iter(paths.map(|path| format!("{path}."))));
    paths.sort_by_key(String::len);
    paths.truncate(2 * MAX_DEPTH);
    for (index, path) in paths.iter().enumerate() {
        let own = under(&tensors, path);
        let is_network = own.keys().filter(|name| name.ends_with(".weight")).count() > 1;
        if is_network && paths[..index].iter().any(|other| under(&tensors, other) == own) {
            tensors.retain(|name, _| !name.starts_with(path));
        }
    }
    tensors
}

fn under<'a>(tensors: &'a Tensors, path: &str) -> BTreeMap<&'a str, &'a Tensor> {
    tensors.iter().filter_map(|(name, own)| Some((name.strip_prefix(path)?, own))).collect()
}

/// A name without its digits.
fn stem(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit(), "")
}

fn numbers(name: &str) -> Vec<u64> {
    name.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

/// The prefix and the number of a module that is called `fcK`.
fn as_fc(module: &str) -> Option<(&str, u32)> {
    let (prefix, number) = module.rsplit_once("fc")?;
    Some((prefix, number.parse().ok()?))
}

/// The name of the `paramK` that goes with a module `fcK`.
fn gains_of(module: &str) -> Option<String> {
    as_fc(module).map(|(prefix, number)| format!("{prefix}param{number}"))
}

fn take_layer(tensors: &mut Tensors, module: &str, has_gains: bool) -> Result<Layer, Error> {
    let (name, bias) = (format!("{module}.weight"), format!("{module}.bias"));
    let weight = tensors.remove(&name).unwrap_or(Tensor { shape: Vec::new(), values: Vec::new() });
    let [outputs @ 1..=MAX_WIDTH, inputs @ 1..=MAX_WIDTH] = weight.shape[..] else {
        refuse!(
            Input,
            "{} has the shape {}, where a linear layer's weight is a matrix of up to {MAX_WIDTH} a side; \
             only plain perceptrons can be imported",
            quoted(&name),
            weight.shown_shape()
        );
    };
    if has_gains && !tensors.contains_key(&bias) && as_fc(module).is_some_and(|own| own.1 > 0) {
        refuse!(Input, "it has no {}; save the whole `state_dict()`", quoted(&bias));
    }
    let mut take = |other: &str, may_be_shared: bool| match tensors.remove(other) {
        Some(own) if own.values.len() == outputs => Ok(Some(own.values)),
        Some(own) if may_be_shared && own.values.len() == 1 => Ok(Some(own.values.repeat(outputs))),
        Some(own) => refuse!(
            Input,
            "{} has the shape {}, where {} asks for {outputs}; save the tensors of one network",
            quoted(other),
            own.shown_shape(),
            quoted(&name)
        ),
        None => Ok(None),
    };
    let bias = take(&bias, false)?.unwrap_or(vec![0.0; outputs]);
    let gains = gains_of(module).map(|gains| take(&gains, true)).transpose()?.flatten();
    Ok(Layer { name, inputs, weight: weight.values, bias, gains })
}

/// Among layers of one width, only its number shows that one is missing.
fn check_numbering(modules: &[String]) -> Result<(), Error> {
    for pair in modules.windows(2) {
        if let (Some((prefix, number)), Some((other, next))) = (as_fc(&pair[0]), as_fc(&pair[1]))
            && prefix == other
            && next.saturating_sub(number) > 1
        {
            let missing = format!("{prefix}fc{}.weight", number + 1);
            refuse!(Input, "it has no {}; save the whole `state_dict()`", quoted(&missing));
        }
    }
    Ok(())
}

fn check_gains(layers: &[Layer]) -> Result<(), Error> {
    let is_wrong =
        |&(index, layer): &(usize, &Layer)| layer.gains.is_some() == (index + 1 == layers.len());
    let Some((_, layer)) = layers.iter().enumerate().find(is_wrong) else { return Ok(()) };
    let gains =
        quoted(&gains_of(layer.name.trim_end_matches(".weight")).unwrap_or("paramK".into()));
    match layer.gains {
        Some(_) => {
            refuse!(Input, "it has {gains} but no layer after that; save the whole `state_dict()`")
        }
        None => refuse!(
            Input,
            "it has no {gains}, as its other hidden layers do; save the whole `state_dict()`"
        ),
    }
}

/// Layers that differ only in their numbers go by those. Others go by their shapes, if those leave no doubt.
fn chained(mut open: Vec<Layer>, ends: Ends) -> Result<Vec<Layer>, Error> {
    let (mut layers, mut width) = (Vec::<Layer>::new(), ends.inputs);
    while !open.is_empty() {
        let is_lowest = |&k: &usize| k == 0 || stem(&open[k - 1].name) != stem(&open[k].name);
        let mut fits =
            Vec::from_iter((0..open.len()).filter(is_lowest).filter(|&k| open[k].inputs == width));
        if fits.len() > 1 {
            fits.retain(|&k| open[k].bias.len() != ends.outputs);
        }
        let next = match fits[..] {
            [next] => open.remove(next),
            [one, other, ..] => refuse!(
                Input,
                "it does not say whether {} or {} comes first; save one network, with its layers \
                 numbered in order as in `nn.Sequential`",
                quoted(&open[one].name),
                quoted(&open[other].name)
            ),
            [] => {
                let given = match layers.last() {
                    Some(last) => format!("{} gives {width}", quoted(&last.name)),
                    None if ends == PLAIN => "there are 4, (x, y, ξ, η)".into(),
                    None => format!("there are {width}"),
                };
                refuse!(
                    Input,
                    "{} has the shape {} × {2}, and so takes {2} inputs, but {given}; save all the layers of \
                     one perceptron, any frozen `fc0` included",
                    quoted(&open[0].name),
                    open[0].bias.len(),
                    open[0].inputs
                )
            }
        };
        width = next.bias.len();
        layers.push(next);
    }
    if let Some(last) = layers.last().filter(|_| width != ends.outputs) {
        refuse!(
            Input,
            "its last layer {} gives {width} outputs, and must give {}; save all the layers of one perceptron",
            quoted(&last.name),
            ends.outputs
        );
    }
    Ok(layers)
}
