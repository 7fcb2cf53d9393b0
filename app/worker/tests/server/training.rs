use std::cell::RefCell;

use gfnet_scene::design::Design;
use gfnet_scene::protocol::{Job, Reply, Request};
use gfnet_scene::scene::Origin;
use gfnet_scene::training::{Order, Report};
use gfnet_worker::Trainer;

use crate::host::Fake;
use crate::page::{Heard, Page, job};

fn obey(trainer: &mut Trainer, order: Order) -> Vec<Report> {
    let reports = RefCell::new(Vec::new());
    trainer.obey(order, &|report| reports.borrow_mut().push(report));
    reports.into_inner()
}

fn tested(heard: &Heard) -> f64 {
    heard
        .others
        .iter()
        .find_map(|reply| if let Reply::Tested(error) = reply { Some(*error) } else { None })
        .unwrap()
}

#[test]
fn a_drawing_is_shown_at_once_and_ends_as_the_model_that_is_kept() {
    let design = Design {
        path: "M0,0H2V1H1V2H0Z".into(),
        a: "1 + x/2".into(),
        r: "3".into(),
        ..Design::default()
    };
    // Two, as the page would share the tasks among them.
    let mut trainers = [Trainer::default(), Trainer::default()];
    let prepared = trainers.each_mut().map(|own| obey(own, Order::Prepare(design.clone())).pop());
    let [Some(Report::Prepared { tasks, prior, .. }), _] = prepared else { panic!("{prepared:?}") };

    let mut page = Page::new(Fake::default());
    page.host.requests.borrow_mut().push((Request::Begin(Origin::Drawn(design)), prior));
    assert!(matches!(&page.turn().others[..], [Reply::Opened(info)] if info.error.is_none()));
    let mut job = Job { probe: [0.7, 0.6], ..job("", "") };
    job.inputs.texts[2] = "exp(x - y)".into();
    let first = page.draw(job.clone());
    assert!(
        first.pictures.len() == 1 && first.readings[0].error.is_nan() && first.totals.is_none()
    );

    let fit = |task: usize| {
        let mut reports = obey(&mut trainers[task % 2], Order::Fit(task));
        assert!(reports.iter().any(|report| matches!(report, Report::Draft(..))));
        let Some(Report::Fitted(_, blocks)) = reports.pop() else { panic!() };
        (task, blocks)
    };
    let news: Vec<_> = (0..tasks).map(fit).collect();
    let later = page.send(Request::Learn(news.clone(), false));
    assert!(tested(&later) < 0.2 * tested(&first), "{} from {}", tested(&later), tested(&first));

    let all: Vec<_> = news.into_iter().map(|own| own.1).collect();
    let built = obey(&mut trainers[1], Order::Build { tasks: all.clone(), first: 1, every: 2 });
    let rows =
        built.into_iter().map(|own| if let Report::Rows(rows) = own { rows } else { panic!() });
    page.host.rows.replace(rows.collect());
    let given = page.host.rows.borrow().len();
    let last = page.send(Request::Learn(Vec::new(), true));
    assert_eq!(last.outcome(), Ok(String::new()));
    assert!((last.u() - 0.1f64.exp()).abs() < 1e-4);
    let assessed = obey(&mut trainers[0], Order::Assess(all)).pop();
    let Some(Report::Assessed { model, reached: true, .. }) = assessed else {
        panic!("{assessed:?}")
    };
    page.open(model);
    let alone = page.draw(job);
    assert_eq!(alone.u(), last.u());
    let bits =
        |heard: &Heard| Vec::from_iter(heard.pictures.last().unwrap().iter().map(|u| u.to_bits()));
    assert!(bits(&alone) == bits(&last), "the helper's rows are not the solver's own");
    assert!(
        given > 10 && last.reports < alone.reports,
        "{given}: {} of {}",
        last.reports,
        alone.reports
    );
}

#[test]
fn a_refused_design_says_why() {
    for (path, a, cause) in [
        ("M0,0H1V1Z", "x - 0.5", "a is "),
        ("M0,0H1V", "", "cannot be read"),
        ("M0,0", "", "no outline"),
        ("M0,0H1e999V1Z", "", ""),
    ] {
        let design = Design { path: path.into(), a: a.into(), ..Design::default() };
        let reports = obey(&mut Trainer::default(), Order::Prepare(design));
        assert!(
            matches!(&reports[..], [Report::Failed(why)] if why.contains(cause)),
            "{reports:?}"
        );
    }
    for a in ["k", "if(x < 0.5, 1, 9)", "1 + u"] {
        let design = Design { path: "M0,0H1V1Z".into(), a: a.into(), ..Design::default() };
        assert!(
            matches!(
                obey(&mut Trainer::default(), Order::Prepare(design))[..],
                [Report::Unlearnable]
            ),
            "{a}"
        );
    }
}

#[test]
fn a_circle_that_touches_an_edge_is_joined_to_it_or_refused_with_its_place() {
    let circle = |[x, y]: [f64; 2], r: f64| {
        let path =
            format!("M{},{y}A{r},{r},0,0,1,{},{y}A{r},{r},0,0,1,{},{y}Z", x + r, x - r, x + r);
        gfnet_sketch::Drawing::of(&Design { path, ..Design::default() }).unwrap().0.remove(0)
    };
    let plate = Design { path: "M0,0H2V1H0Z".into(), ..Design::default() };
    for (centre, r, erases) in [
        ([1.0, 0.3], 0.3, true),
        ([0.3, 0.3], 0.3, true),
        ([1.0, 0.5], 0.5, true),
        ([1.8, 0.4], 0.2, true),
        ([1.0, 1.2], 0.2, false),
        ([2.3, 0.5], 0.3, false),
        ([2.3, 0.0], 0.3, false),
    ] {
        let drawing = gfnet_sketch::Drawing::of(&plate).unwrap().with(&circle(centre, r), erases);
        let refusal = RefCell::new(String::new());
        Trainer::default().obey(Order::Prepare(drawing.design(Design::default())), &|report| {
            if let Report::Failed(message) = report {
                refusal.replace(message);
            }
        });
        // Those on the right touch at a vertex of theirs, and are joined there by a neck that can be mapped.
        if centre[0] > 2.0 {
            assert_eq!((drawing.0.len(), refusal.take()), (1, String::new()));
            continue;
        }
        let is_near = |[x, y]: &[f64; 2]| ((x - centre[0]).hypot(y - centre[1]) - r).abs() < 0.05;
        assert!(
            gfnet_base::places(&refusal.borrow()).iter().any(is_near),
            "{centre:?}: {refusal:?}"
        );
    }
}
