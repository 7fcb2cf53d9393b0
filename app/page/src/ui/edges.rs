//! The edges on the map, and their labels.

use gfnet_geometry::{C, segment_distance};
use gfnet_scene::conditions::Edge;
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::Kind;
use leptos::prelude::*;

use crate::app::App;
use crate::canvas::{Anchor, Layout, edge_path};

/// A label lies this many ems out from its edge. Each of its letters is about the next number wide.
const AWAY: f64 = 1.05;
const LETTER: f64 = 0.45;
/// In a hole it lies at the middle, or this many ems in, which keeps its ends off the rim.
const INTO_A_HOLE: f64 = 3.0;
/// With more edges than this, the keyboard reaches them through the list of conditions alone.
const MOST_LABELS: usize = 40;

/// The indices of the edge under the pointer, and of the one whose card is open.
#[derive(Clone, Copy)]
pub struct Picking {
    pub hovered: RwSignal<Option<usize>>,
    pub chosen: RwSignal<Option<usize>>,
    /// The domain's edges, and then its slits.
    pub edges: Memo<Vec<Edge>>,
}

impl Picking {
    pub fn new(app: App) -> Self {
        let slits =
            app.select(move |scene| app.info.get().map(|info| info.slits(&scene.inputs.physics)));
        let edges = Memo::new(move |_| {
            let own = app.info.get().map(|info| info.edges.clone());
            own.into_iter().chain(slits.get()).flatten().collect()
        });
        Self { hovered: RwSignal::default(), chosen: RwSignal::default(), edges }
    }

    pub fn edge<T>(self, index: usize, read: impl FnOnce(&Edge) -> Option<T>) -> Option<T> {
        read(self.edges.read().get(index)?)
    }
}

#[component]
pub fn Edges(layout: Memo<Option<Layout>>, picking: Picking) -> impl IntoView {
    let app = App::get();
    let count = Memo::new(move |_| picking.edges.read().len());
    let model = app.select(move |scene| {
        (scene.model.clone(), app.view(), app.editing.is_open.get(), count.get())
    });
    Effect::new(move |_| {
        _ = model.read();
        picking.chosen.set(None);
    });
    let lit = move |which: RwSignal<Option<usize>>| {
        move || picking.edge(which.get()?, |edge| Some(edge_path(&layout.get()?, edge)))
    };
    let labelled = move || match count.get() {
        count @ ..=MOST_LABELS => (0..count).collect(),
        _ => Vec::from_iter(picking.chosen.get().or(picking.hovered.get())),
    };
    // Labels that fit along their edges, and keep clear of those before them.
    let in_sight = Memo::new(move |_| {
        let (mut shown, Some(layout)) = (Vec::<(usize, [C; 2])>::new(), layout.get()) else {
            return Vec::new();
        };
        for index in 0..count.get().min(MOST_LABELS) {
            let placed = picking.edge(index, |edge| {
                let (anchor, letters) = (
                    Anchor::of(&layout, edge)?,
                    edge.name.chars().count() + kind(app, index).len() + 1,
                );
                let (at, half) =
                    (middle(anchor, &layout), LETTER * layout.em * letters as f64 / 2.0);
                (anchor.room > 2.0 * half)
                    .then(|| [-half, half].map(|by| at + anchor.outward * C::I * by))
            });
            let is_clear = |[a, b]: &[C; 2]| {
                let is_apart = |[p, q]: [C; 2]| {
                    (0..=8).all(|k| {
                        segment_distance(p, q, a + (b - a) * f64::from(k) / 8.0) > layout.em
                    })
                };
                shown.iter().all(|other| is_apart(other.1))
            };
            shown.extend(placed.filter(is_clear).map(|ends| (index, ends)));
        }
        shown.into_iter().map(|label| label.0).collect()
    });
    view! {
        <svg class="lit" aria-hidden="true">
            <path d=lit(picking.hovered) />
            <path class="chosen" d=lit(picking.chosen) />
        </svg>
        <For each=labelled key=|&index| index let:index><Label index layout picking in_sight /></For>
    }
    .into_any()
}

/// The middle of a label.
fn middle(Anchor { at, outward, hollow, .. }: Anchor, layout: &Layout) -> C {
    let away = (AWAY * layout.em).min(0.6 * layout.gap + 0.15 * layout.em);
    at + outward * away.max(hollow.min(INTO_A_HOLE * layout.em))
}

fn kind(app: App, index: usize) -> &'static str {
    let is_modal = app.study() == Study::Modes;
    match app.engine.laws.read().of_edges.get(index) {
        // Modes take each condition's kind, and none of its data.
        None | Some(Some(Kind::G | Kind::Value)) if is_modal => "u = 0",
        Some(Some(Kind::Flux)) if is_modal => "insulated",
        None | Some(Some(Kind::G)) => "u = g",
        Some(Some(Kind::Value)) => "u given",
        Some(Some(Kind::Insulated)) => "insulated",
        Some(Some(Kind::Flux)) => "flux given",
        Some(Some(Kind::Robin)) => "convection",
        Some(Some(Kind::Nonlinear)) => "nonlinear flux",
        Some(Some(Kind::Periodic)) => "periodic",
        Some(Some(Kind::Absorbing)) => "absorbing",
        Some(None) => "mixed",
    }
}

#[component]
fn Label(
    index: usize,
    layout: Memo<Option<Layout>>,
    picking: Picking,
    in_sight: Memo<Vec<usize>>,
) -> impl IntoView {
    let app = App::get();
    let anchor = Memo::new(move |_| {
        picking.edge(index, |edge| Anchor::of(&layout.get()?, edge)).filter(|own| {
            layout
                .get()
                .is_some_and(|layout| layout.seen(layout.point([own.at.re, own.at.im])).is_some())
        })
    });
    let style = move || {
        let (at, outward) = (middle(anchor.get()?, &layout.get()?), anchor.get()?.outward);
        // Along the edge, and never upside down.
        let turn = (outward.re / (1e-6 - outward.im)).atan().to_degrees();
        Some(format!("left:{:.1}px;top:{:.1}px;rotate:{turn:.1}deg", at.re, at.im))
    };
    // A ribbon of the boundary's kernel takes the labels' place.
    let ribbon = Memo::new(move |_| {
        app.engine.frame.read().as_ref().is_some_and(|frame| !frame.picture.boundary.is_empty())
    });
    let cramped = move || {
        (ribbon.get() || !in_sight.read().contains(&index))
            && ![picking.hovered.get(), picking.chosen.get()].contains(&Some(index))
    };
    let name = move || picking.edge(index, |edge| Some(edge.name.clone()));
    view! {
        <button
            class="edge"
            class:cramped=cramped
            class:within=move || picking.edge(index, |edge| Some(edge.within.contains(&"slits".into()))) == Some(true)
            data-testid="edge"
            data-name=name
            title="Choose this edge’s condition"
            aria-expanded=move || if picking.chosen.get() == Some(index) { "true" } else { "false" }
            hidden=move || anchor.get().is_none()
            style=style
            on:click=move |_| picking.chosen.update(|chosen| *chosen = Some(index).filter(|&own| Some(own) != *chosen))
            on:pointerenter=move |_| picking.hovered.set(Some(index))
            on:pointerleave=move |_| picking.hovered.set(None)
        >
            <b>{name}</b>
            " "
            {move || kind(app, index)}
        </button>
    }
    .into_any()
}
