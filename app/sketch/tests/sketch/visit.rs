//! One visit to the page, with no browser: its scene, its history, its storage, its editor, and a worker
//! that answers late. Each act calls what the page's own handler does.

use std::collections::{HashMap, VecDeque};

use gfnet_geometry::Domain;
use gfnet_geometry::parts::Parts;
use gfnet_scene::design::Design;
use gfnet_scene::ledger::{Item, Ledger, Subject};
use gfnet_scene::link;
use gfnet_scene::moving::move_in;
use gfnet_scene::physics::Physics;
use gfnet_scene::protocol::{ModelInfo, Reading, Reply};
use gfnet_scene::scene::{Origin, Scene};
use gfnet_scene::shelf::{Revision, Sitting, copy_for};
use gfnet_sketch::{Drawing, Editor, problem};

#[derive(Default)]
pub struct Visit {
    pub scene: Scene,
    pub history: Vec<String>,
    pub kept: Vec<Origin>,
    /// Those that came by a link or a file, with a name of their own.
    pub brought: Vec<Origin>,
    /// What is kept with each drawing, under its link.
    pub stored: HashMap<String, Physics>,
    /// That of the last link, which the history keeps whether storage does or not.
    pub linked: Physics,
    pub sitting: Sitting,
    pub editor: Editor,
    pub ledger: Ledger,
    /// The scene that each item in sight was computed from.
    pub shown: HashMap<usize, Scene>,
    last_used: Option<ModelInfo>,
    /// The replies that are on their way, each with its job's scene.
    mail: VecDeque<(Reply, Scene)>,
    sent: u32,
}

/// `None` for a drawing that bounds no domain.
pub fn info(origin: &Origin) -> Option<ModelInfo> {
    let domain = match origin.design() {
        Some(design) => problem::checked(design).ok()?.0.domain().clone(),
        None => Domain::named(origin.name().split('-').next()?)?,
    };
    Some(ModelInfo {
        origin: origin.clone(),
        names: Parts::new(&domain).iter().map(|part| part.name.clone()).collect(),
        home: domain.inner_point(),
        domain,
        a: "1".into(),
        r: "0".into(),
        name: String::new(),
        paths: Vec::new(),
        edges: Vec::new(),
        method: String::new(),
        is_bare: false,
        error: None,
        network_error: 0.0,
        tolerance: 0.0,
        settings: Vec::new(),
        bytes: 0,
        blocks: Vec::new(),
    })
}

impl Visit {
    pub fn info(&self) -> Option<&ModelInfo> {
        self.last_used.as_ref().filter(|info| info.origin == self.scene.model)
    }

    pub fn subject(&self) -> Option<Subject> {
        self.info().map(|_| Subject::new(&self.scene, 0.0))
    }

    pub fn edit(&mut self, edit: impl FnOnce(&mut Scene)) {
        self.history.push(link::write(&self.scene));
        let before = self.scene.clone();
        edit(&mut self.scene);
        self.keep_physics(&before);
        self.open(true);
    }

    fn keep_physics(&mut self, before: &Scene) {
        if !self.scene.has_physics_to_keep(before) {
            return;
        }
        let Scene { model, inputs, .. } = &self.scene;
        if !self.kept.contains(model) {
            self.kept.push(model.clone());
            self.brought.push(model.clone());
        }
        let shown = [before.inputs.physics.clone(), inputs.physics.clone()];
        if let Some(old) = self.stored.insert(link::of_origin(model), inputs.physics.clone())
            && let Some(copy) = copy_for(model, &old, &shown, &self.kept)
        {
            self.stored.insert(link::of_origin(&copy), old);
            self.kept.push(copy);
        }
    }

    /// Shows an earlier entry of the history.
    pub fn go_back(&mut self, fragment: &str) {
        let before = self.scene.clone();
        self.follow(fragment);
        if before.model == self.scene.model {
            self.keep_physics(&before);
        }
    }

    /// Shows a link.
    pub fn follow(&mut self, fragment: &str) {
        self.scene = link::read(fragment).0;
        self.linked = self.scene.inputs.physics.clone();
        self.open(false);
        self.editor.replace(self.drawing());
    }

    pub fn reload(&mut self) {
        let (fragment, history, kept) =
            (link::write(&self.scene), self.history.clone(), self.kept.clone());
        let (stored, brought) = (self.stored.clone(), self.brought.clone());
        *self = Self { history, kept, stored, brought, ..Self::default() };
        self.follow(&fragment);
    }

    pub fn pick(&mut self, origin: Origin) {
        let stored = self
            .stored
            .get(&link::of_origin(&origin))
            .cloned()
            .filter(|_| origin != self.scene.model);
        self.edit(|scene| {
            scene.pick(origin);
            scene.inputs.physics = stored.unwrap_or(scene.inputs.physics.clone());
        });
        (self.sitting, self.editor) =
            (Sitting::default(), Editor::new(self.drawing()).with(&self.scene.inputs.physics));
    }

    fn drawing(&self) -> Drawing {
        self.scene.model.design().and_then(|design| Drawing::of(design).ok()).unwrap_or_default()
    }

    pub fn draw(&mut self, work: impl FnOnce(&mut Editor)) {
        self.editor.follow(&self.scene.inputs.physics);
        let revision = self.editor.revision();
        work(&mut self.editor);
        let design =
            self.editor.drawing().design(self.scene.model.design().cloned().unwrap_or_default());
        let Physics { materials, slits, .. } = self.editor.physics();
        if design.path.is_empty() {
            return;
        }
        if self.editor.revision() != revision {
            self.propose(design);
        }
        self.edit(|scene| {
            (scene.inputs.physics.materials, scene.inputs.physics.slits) = (materials, slits)
        });
    }

    pub fn propose(&mut self, design: Design) {
        let Revision { origin, replaces } =
            self.sitting.revise(&self.kept, Some(&self.scene.model), design);
        self.kept.retain(|other| Some(other) != replaces.as_ref() && *other != origin);
        self.kept.push(origin.clone());
        replaces.iter().for_each(|old| _ = self.stored.remove(&link::of_origin(old)));
        self.edit(|scene| scene.model = origin);
    }

    /// Opens the scene's model if it is another, and sends a job.
    fn open(&mut self, is_picked: bool) {
        if self.info().is_none()
            && let Some(info) = info(&self.scene.model)
        {
            if is_picked {
                move_in(&mut self.scene, self.last_used.as_ref(), &info);
            }
            self.mail.push_back((Reply::Opened(info.clone().into()), self.scene.clone()));
            self.last_used = Some(info);
        }
        let Some(subject) = self.subject() else { return };
        self.sent += 1;
        self.ledger.send(self.sent, subject);
        // A new job cuts short the one before, wherever that has come to.
        self.mail.retain(|(reply, _)| {
            matches!(reply, Reply::Opened(_) | Reply::Began(_) | Reply::Reading(_))
        });
        let replies = [
            Reply::Began(self.sent),
            Reply::Reading(Reading::default()),
            Reply::Found(Box::default()),
            Reply::Done(self.sent, Ok(Vec::new())),
            Reply::Totals(None),
        ];
        self.mail.extend(replies.map(|reply| (reply, self.scene.clone())));
    }

    /// Takes up to so many replies.
    pub fn hear(&mut self, count: usize) {
        for (reply, scene) in self.mail.drain(..count.min(self.mail.len())) {
            self.ledger.hear(&reply);
            let item = match reply {
                Reply::Reading(_) => Item::Reading,
                Reply::Found(_) => Item::Findings,
                Reply::Totals(_) => Item::Totals,
                _ => continue,
            };
            self.shown.insert(item as usize, scene);
        }
    }
}
