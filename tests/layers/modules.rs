//! The modules of a crate, with the names that each defines, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprLit, ImplItem, Item, Lit, UseTree, Visibility};

/// The segments of a path. That of a module starts with the name of its crate.
pub type Path = Vec<String>;

#[derive(Default)]
pub struct Module {
    /// Under `src/`.
    pub file: String,
    /// Whether it does more than declare modules and import.
    pub has_code: bool,
    pub defined: BTreeSet<String>,
    /// The words in macro calls that stand for items. They may be the names of those.
    pub generated: BTreeSet<String>,
    pub imported: BTreeMap<String, Path>,
    pub globs: Vec<Path>,
    /// The paths of `pub use`.
    pub exported: Vec<Path>,
    /// The paths of any other `use`, and those in the code.
    pub mentioned: Vec<Path>,
}

pub type Modules = BTreeMap<Path, Module>;

/// Follows the `mod` declarations from `lib.rs`, and from `main.rs` if there is one.
pub fn load(read: &dyn Fn(&str) -> Option<String>) -> Modules {
    let mut modules = Modules::new();
    let mut pending = vec![(vec!["synth".to_owned()], "lib.rs".to_owned())];
    pending.extend(read("main.rs").map(|_| (vec!["main".to_owned()], "main.rs".to_owned())));
    while let Some((path, file)) = pending.pop() {
        let text = read(&file).unwrap_or_else(|| panic!("{file} cannot be read"));
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file}: {error}"));
        let mut reader = Reader { modules: &mut modules, path, file, declared: Vec::new() };
        reader.module();
        reader.visit_file(&syntax);
        for (path, elsewhere) in reader.declared {
            let stem = path[1..].join("/");
            let file = elsewhere.or(Some(format!("{stem}.rs")).filter(|file| read(file).is_some()));
            pending.push((path, file.unwrap_or_else(|| format!("{stem}/mod.rs"))));
        }
    }
    modules
}

struct Reader<'a> {
    modules: &'a mut Modules,
    path: Path,
    file: String,
    /// The modules that have files of their own, and the file if `#[path]` names it.
    declared: Vec<(Path, Option<String>)>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.into_iter().any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

/// The file that a `#[path]` in another one names.
fn named_file(from: &str, attributes: &[Attribute]) -> Option<String> {
    let attribute = attributes.iter().find(|attribute| attribute.path().is_ident("path"))?;
    let value = &attribute.meta.require_name_value().ok()?.value;
    let Expr::Lit(ExprLit { lit: Lit::Str(relative), .. }) = value else { return None };
    let (relative, mut segments) = (relative.value(), Vec::from_iter(from.split('/')));
    for segment in [".."].into_iter().chain(relative.split('/')) {
        if segment == ".." { _ = segments.pop() } else { segments.push(segment) }
    }
    Some(segments.join("/"))
}

fn attributes_and_name(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Mod(item) => (&item.attrs, None),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        let empty = || Module { file: self.file.clone(), ..Module::default() };
        self.modules.entry(self.path.clone()).or_insert_with(empty)
    }

    fn import(&mut self, tree: &UseTree, mut path: Path, public: bool) {
        let (last, rename) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(&step.tree, path, public);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(tree, path.clone(), public));
            }
            UseTree::Glob(_) => {
                self.module().globs.push(path.clone());
                return self.module().mentioned.push(path);
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(name) => (&name.ident, Some(name.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let module = self.module();
        module
            .imported
            .insert(rename.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        if public { &mut module.exported } else { &mut module.mentioned }.push(path);
    }

    /// Finds the paths in the arguments of a macro, which have no syntax tree.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut paths, mut colons) = (Vec::<Path>::new(), 0);
        for token in tokens {
            match (&token, paths.last_mut()) {
                (TokenTree::Ident(name), Some(path)) if colons == 2 => path.push(name.to_string()),
                (TokenTree::Ident(name), _) => paths.push(vec![name.to_string()]),
                (TokenTree::Group(group), _) => self.scan(group.stream()),
                _ => {}
            }
            let is_colon = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':');
            colons = if is_colon { colons + 1 } else { 0 };
        }
        self.module().mentioned.extend(paths);
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = attributes_and_name(item);
        match item {
            _ if is_for_tests(attributes) => {}
            Item::Use(item) => {
                self.import(&item.tree, Path::new(), !matches!(item.vis, Visibility::Inherited))
            }
            Item::Mod(inner) => {
                self.path.push(inner.ident.to_string());
                match inner.content {
                    Some(_) => visit::visit_item_mod(self, inner),
                    None => self
                        .declared
                        .push((self.path.clone(), named_file(&self.file, &inner.attrs))),
                }
                self.path.pop();
            }
            _ => {
                self.module().has_code = true;
                self.module().defined.extend(name.map(ToString::to_string));
                visit::visit_item(self, item);
            }
        }
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let words = item.mac.tokens.clone().into_iter().map(|token| token.to_string());
        self.module().generated.extend(words.filter(|_| item.ident.is_none()));
        self.visit_macro(&item.mac);
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|segment| segment.ident.to_string());
        self.module().mentioned.push(segments.collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    /// `pub(in crate::a)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}
