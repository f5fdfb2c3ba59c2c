/// The words of run-time errors that depend on the language that the program was written in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    /// What stands before a variable's name.
    pub sigil: &'static str,
    /// What is said of a variable that is read too early.
    pub unassigned: &'static str,
    /// The name of the 64-bit integer type.
    pub long: &'static str,
}

impl Default for Terms {
    /// Tetra's own.
    fn default() -> Self {
        Self { sigil: "$", unassigned: "is declared but has no value", long: "long" }
    }
}
