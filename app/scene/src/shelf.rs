//! The list of the user's own models: which entry a change of a drawing replaces, and what each is called.

use crate::design::Design;
use crate::physics::Physics;
use crate::scene::Origin;

/// One sitting in the editor. Each change replaces the entry that the last one made, or every stroke would
/// leave a drawing behind. No other entry is ever replaced.
#[derive(Clone, Debug, Default)]
pub struct Sitting {
    draft: Option<Origin>,
    /// The entry that the draft was copied from.
    parent: Option<Design>,
}

/// What a change of a drawing does to the list.
pub struct Revision {
    pub origin: Origin,
    pub replaces: Option<Origin>,
}

impl Sitting {
    /// The `design` was made `from` a model, or from nothing.
    pub fn revise(
        &mut self,
        kept: &[Origin],
        from: Option<&Origin>,
        mut design: Design,
    ) -> Revision {
        let replaces = self.draft.take().filter(|draft| Some(draft) == from);
        if replaces.is_none() {
            self.parent = from.filter(|from| kept.contains(from)).and_then(Origin::design).cloned();
            if let Some(name) = another_name(design.title(), kept) {
                design.name = name;
            }
        }
        let is_undone =
            |parent: &&Design| Design { name: parent.name.clone(), ..design.clone() } == **parent;
        let origin =
            Origin::Drawn(self.parent.as_ref().filter(is_undone).cloned().unwrap_or(design));
        let is_its_own = !kept.contains(&origin) || replaces.as_ref() == Some(&origin);
        self.draft = is_its_own.then(|| origin.clone());
        Revision { replaces: replaces.filter(|old| *old != origin), origin }
    }

    /// Ends it, and gives the entry that it made.
    pub fn abandon(&mut self) -> Option<Origin> {
        std::mem::take(self).draft
    }
}

/// A name with this `number` in the place of any that it has, before a model file's extension.
pub fn numbered(name: &str, number: usize) -> String {
    let stem = name.strip_suffix(".gfnet").unwrap_or(name);
    let is_counted = |(_, count): &(&str, &str)| count.parse::<u8>().is_ok_and(|count| count < 100);
    let bare = stem.rsplit_once(' ').filter(is_counted).map_or(stem, |halves| halves.0);
    format!("{bare} {number}{}", &name[stem.len()..])
}

/// The first free name like this one, if it is taken.
pub fn another_name(name: &str, kept: &[Origin]) -> Option<String> {
    let is_taken = |name: &str| kept.iter().any(|origin| origin.name() == name);
    (2..)
        .map(|number| numbered(name, number))
        .find(|name| !is_taken(name))
        .filter(|_| is_taken(name))
}

/// A link or a file may bring a drawing with other materials than those `stored` with it. Before a change from
/// the first of `shown` to the second is stored over them, they go to this copy of the drawing.
pub fn copy_for(
    origin: &Origin,
    stored: &Physics,
    shown: &[Physics; 2],
    kept: &[Origin],
) -> Option<Origin> {
    let design =
        origin.design().filter(|_| !shown.contains(stored) && *stored != Physics::default())?;
    Some(Origin::Drawn(Design { name: another_name(design.title(), kept)?, ..design.clone() }))
}

/// The same model under a name that no other in the list has.
pub fn renamed(origin: &Origin, name: &str, kept: &[Origin]) -> Origin {
    let others = Vec::from_iter(kept.iter().filter(|other| *other != origin).cloned());
    let name = another_name(name.trim(), &others).unwrap_or(name.trim().into());
    match origin {
        _ if name.is_empty() || name == origin.name() => origin.clone(),
        Origin::Drawn(design) => Origin::Drawn(Design { name, ..design.clone() }),
        _ => Origin::File(name),
    }
}

#[cfg(test)]
#[test]
fn a_name_that_is_taken_gets_the_next_number() {
    let kept = ["fin.gfnet", "fin 2.gfnet", "Plate 2026"].map(|name| Origin::File(name.into()));
    let names =
        ["fin.gfnet", "fin 2.gfnet", "Plate 2026", "fin"].map(|name| another_name(name, &kept));
    let expected = [Some("fin 3.gfnet"), Some("fin 3.gfnet"), Some("Plate 2026 2"), None];
    assert_eq!(names.each_ref().map(Option::as_deref), expected);
    assert_eq!(renamed(&kept[0], " Plate 2026 ", &kept).name(), "Plate 2026 2");
    assert_eq!(renamed(&kept[0], " ", &kept), kept[0]);
}
