//! Reads a crate's files, and follows each path in them to the file that defines its item.

use std::collections::BTreeMap;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

/// Such as `["crate", "field", "kernel"]`.
pub type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each imported name stands for.
    imports: BTreeMap<String, Segments>,
    /// Every path that it names. Passing an item on with `pub use` is no use of it.
    paths: Vec<Segments>,
}

#[derive(Default)]
pub struct Crate(BTreeMap<Segments, Module>);

impl Module {
    fn import(&mut self, mut path: Segments, tree: &UseTree, used: bool) {
        let (ident, name) = match tree {
            UseTree::Path(next) => {
                path.push(next.ident.to_string());
                return self.import(path, &next.tree, used);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree, used));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(name) => (name.ident.to_string(), None),
            UseTree::Rename(both) => (both.ident.to_string(), Some(both.rename.to_string())),
        };
        path.extend((ident != "self").then_some(ident));
        self.imports.insert(name.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        self.paths.extend(used.then_some(path));
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    /// Those that are written in the file are its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }
}

impl Crate {
    pub fn read(root: &Path) -> Self {
        let mut all = Self::default();
        all.add(vec!["crate".into()], root, root.parent().unwrap());
        all
    }

    fn add(&mut self, name: Segments, file: &Path, folder: &Path) {
        let syntax = syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap();
        for item in &syntax.items {
            let Item::Mod(child) = item else { continue };
            let inner = folder.join(child.ident.to_string());
            let files = [inner.with_extension("rs"), inner.join("mod.rs")];
            let name = [&name[..], &[child.ident.to_string()]].concat();
            // One that is written inline, or borrowed by `#[path]`, has no such file.
            self.0.entry(name.clone()).or_default();
            if let Some(file) = files.iter().find(|file| file.is_file()) {
                self.add(name, file, &inner);
            }
        }
        let mut module = Module::default();
        module.visit_file(&syntax);
        self.0.insert(name, module);
    }

    /// The module that defines what a path names, and whether the path names that module itself.
    fn follow(&self, mut module: Segments, path: &[String]) -> (Segments, bool) {
        for segment in path {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match (segment.as_str(), self.0[&module].imports.get(segment)) {
                ("crate", _) => module.truncate(1),
                ("super", _) => drop(module.pop()),
                ("self", _) => {}
                _ if self.0.contains_key(&child) => module = child,
                (_, Some(import)) if import[0] != *segment => match self.follow(module, import) {
                    (found, true) => module = found,
                    item => return item,
                },
                _ => return (module, false),
            }
        }
        (module, true)
    }

    /// Each module, with each other that it uses.
    pub fn uses(&self) -> impl Iterator<Item = (Segments, Segments)> {
        let pairs = self.0.iter().flat_map(|(name, module)| {
            let used = module.paths.iter().map(|path| self.follow(name.clone(), path));
            used.filter(|(_, whole)| !whole).map(|(used, _)| (name.clone(), used))
        });
        pairs.filter(|(user, used)| user != used)
    }
}
