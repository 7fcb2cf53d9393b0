//! The facts of a model.

use gfnet_figure::Scale;
use gfnet_green::model::IMPORTED;
use gfnet_scene::number::{plain, significant};
use gfnet_scene::protocol::{BlockInfo, ModelInfo};
use leptos::prelude::*;

use super::chart::chart;
use super::widgets::{Button, fit, outline_path, prose};
use crate::app::App;
use crate::jobs::{download, is_untrained};

const RECIPE: &str = r#"name = "Plate with a hole"
a = "1 + 2y^2"
r = 0

[domain]
rectangle = [-1, -1, 1, 1]
holes = [{ circle = [0.3, 0.2, 0.25] }]"#;

const UNTRAINED: &str = "There is no loss to chart, since its networks took no step. On a disc \
                         with constant *a* and no reaction, the prior is already exact.";

#[component]
pub fn ModelCard() -> impl IntoView {
    let app = App::get();
    view! {
        {move || app.info.get().map(|info| facts(&info))}
        <div>
            <Button
                label="Download the model"
                disabled=is_untrained(app)
                on_press=move |()| download(app)
            />
        </div>
        <h3>"Train your own"</h3>
        <p>
            {prose("A model serves one domain and operator, for every *f* and *g*.")}
            " Draw yours, or drop its outline on this page. For more control, describe it in "
            <code>"plate.toml"</code>":"
        </p>
        <pre>{RECIPE}</pre>
        <p>"Train it, then drop the file on this page. It stays in your browser."</p>
        <pre>"gfnet train plate.toml -o plate.gfnet"</pre>
        <p>
            "Or drop a network that you trained in PyTorch: a "<code>".pt"</code>" or "<code>".safetensors"</code>
            " file, or a folder of the paper’s blocks. The tab Check then sets it against the true "{prose("*G*.")}
        </p>
    }
    .into_any()
}

fn facts(info: &ModelInfo) -> AnyView {
    if info.is_bare {
        return view! { <p>{prose("No network is trained for this drawing. Its equation is beyond the paper’s, so finite elements solve it.")}</p> }.into_any();
    }
    let [x0, y0, x1, y1] = info.domain.bounds().map(|end| plain(end).replace('-', "−"));
    let holes = match info.domain.outlines().len() - 1 {
        0 => String::new(),
        1 => ", with a hole".into(),
        holes => format!(", with {holes} holes"),
    };
    let is_imported = info.settings.iter().any(|setting| setting.0 == IMPORTED);
    let method = match info.method.as_str() {
        _ if is_imported => "imported: a network that another program trained to give G itself",
        "gaussian" => "gaussian: the paper’s recipe, with a narrow Gaussian for the source",
        "gated" => "gated: a closed-form prior and a learned correction",
        other => other,
    };
    let (networks, kilobytes) = (info.blocks.len(), info.bytes.div_ceil(1000));
    let plural = if networks == 1 { "" } else { "s" };
    let weights: usize = info.blocks.iter().map(|block| block.weights).sum();
    let Some(error) = info.error else {
        return view! { <p>"This model is still being trained."</p> }.into_any();
    };
    let [error, network, tolerance] =
        [error, info.network_error, info.tolerance].map(|value| significant(value, 2));
    let settings = info.settings.iter().map(|(key, value)| format!("{key} = {value}"));
    let rows = [
        ("Domain", format!("In [{x0}, {x1}] × [{y0}, {y1}]{holes}")),
        ("Operator", format!("−∇·(a∇u) + r u, with a = {} and r = {}", info.a, info.r)),
        ("Method", method.into()),
        ("Size", format!("{networks} network{plural}, {weights} weights, {kilobytes} kB")),
        ("Estimated error", format!("{error}, for a tolerance of {tolerance}")),
        ("Network alone", network),
        ("Training", settings.collect::<Vec<_>>().join(", ")),
    ];
    let curve = |block: &BlockInfo| {
        block.curve.iter().map(|&(step, loss)| [step.into(), loss.log10().into()]).collect()
    };
    let curves: Vec<_> = info.blocks.iter().map(curve).collect();
    let losses = match info.blocks.iter().all(|block| block.curve.iter().all(|point| point.0 == 0))
    {
        _ if is_imported => None,
        true => Some(view! { <p class="caption">{prose(UNTRAINED)}</p> }.into_any()),
        false => chart("log₁₀ of each block’s loss".into(), "step", &curves),
    };
    view! {
        <h3 class="name">{info.name.clone()}</h3>
        <dl class="facts">
            {rows.map(|(name, fact)| view! { <dt>{name}</dt><dd>{fact}</dd> })}
        </dl>
        <div class="figures">
            {block_errors(info)}
            {losses}
        </div>
    }
    .into_any()
}

fn block_errors(info: &ModelInfo) -> AnyView {
    let (place, _) = fit(info.domain.bounds());
    // Positive, since a scale that crosses zero would diverge.
    let level = |block: &BlockInfo| (block.error.log10() + 20.0) as f32;
    let scale = Scale::of(&info.blocks.iter().map(level).collect::<Vec<_>>());
    let tile = |block: &BlockInfo| {
        let [x0, y0, x1, y1] = block.bounds;
        let ([left, top], [right, bottom]) = (place([x0, y1]), place([x1, y0]));
        let [red, green, blue] = scale.colour(level(block));
        let size = ((right - left) / 4.6).min((bottom - top) / 1.5);
        view! {
            <path
                d=format!("M{left} {top}H{right}V{bottom}H{left}z")
                fill=format!("rgb({red},{green},{blue})")
            />
            <text
                x={(left + right) / 2.0}
                y={(top + bottom) / 2.0}
                font-size=size
                fill={if green > 150 { "#000" } else { "#fff" }}
            >
                {format!("{:.1e}", block.error)}
            </text>
        }
    };
    view! {
        <figure class="blocks" data-testid="block-errors">
            <figcaption>"Each network’s relative error, uncorrected"</figcaption>
            <svg viewBox="-1 -1 102 102">
                {info.blocks.iter().map(tile).collect_view()}
                <path class="boundary" d=outline_path(&info.domain) />
            </svg>
        </figure>
    }
    .into_any()
}
