use rustc_hash::FxHashMap;

/// Turns any text into a name that Tetra can spell and that no other text was given.
pub(crate) struct Names {
    /// Each name that is taken, with the last number tried after it.
    taken: FxHashMap<String, u32>,
}

impl Names {
    pub fn avoiding<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: reserved.into_iter().map(|name| (name.to_owned(), 1)).collect() }
    }

    pub fn fresh(&mut self, text: &str) -> String {
        let stem =
            if text.is_empty() { "_".into() } else { text.replace(|c: char| !c.is_alphanumeric(), "_") };
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}
