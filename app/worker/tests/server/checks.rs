//! The views of a network against the true G, and of another model's beside it.

use gfnet_scene::check::Check;
use gfnet_scene::protocol::{Job, Reply, Request};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Origin;

use crate::host::Fake;
use crate::page::{Heard, Page, job};

fn compare(page: &mut Page, bytes: Vec<u8>, show: Quantity) -> Heard {
    let origin = Origin::File("other".into());
    page.host.requests.borrow_mut().push((Request::Compare(origin.clone()), bytes));
    page.draw(Job { show, other: Some(origin), probe: [0.3, 0.2], ..job("1", "0") })
}

fn last_check(heard: &Heard) -> &Check {
    match heard.others.last() {
        Some(Reply::Checked(check)) if check.is_complete => check,
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_map_has_the_size_that_its_figures_give() {
    let stored = |name: &str| std::fs::read(format!("../../trainer/models/{name}.gfnet")).unwrap();
    let mut page = Page::on("square-poisson", Fake::default());
    let rms = |heard: &Heard| {
        let values =
            Vec::from_iter(heard.pictures.last().unwrap().iter().filter(|own| own.is_finite()));
        (values.iter().map(|&&own| f64::from(own).powi(2)).sum::<f64>() / values.len() as f64)
            .sqrt()
    };
    let size = rms(&page.draw(Job { show: Quantity::Green, probe: [0.3, 0.2], ..job("1", "0") }));
    for (index, show) in [Quantity::GreenError, Quantity::OtherError].into_iter().enumerate() {
        let heard = compare(&mut page, stored("square-poisson-gaussian"), show);
        let figures = last_check(&heard).models[index].clone().unwrap();
        let ratio = rms(&heard) / size / figures.error;
        assert!(
            (0.4..2.0).contains(&ratio) && figures.eigenvalues.len() == 4,
            "{ratio}: {figures:?}"
        );
        // Only the paper's network is not zero on the boundary.
        assert_eq!(heard.last.unwrap().boundary.len(), index);
    }

    for (bytes, cause) in
        [(stored("square-reaction"), "other coefficients"), (vec![1], "could not be opened")]
    {
        let heard = compare(&mut page, bytes.clone(), Quantity::Residual);
        let models = &last_check(&heard).models;
        assert!(models[0].is_ok() && models[1].clone().unwrap_err().contains(cause));
        assert!(
            compare(&mut page, bytes, Quantity::OtherError).outcome().unwrap_err().contains(cause)
        );
    }
}
