/// What sort of thing an [`Error`](super::Error) reports. Messages may be reworded; kinds stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program's text cannot be read or compiled.
    Source,
    /// Something that a channel reads is missing, damaged or too large.
    Media,
    /// An option or an argument is wrong, such as a size of zero or an unknown uniform.
    Usage,
    /// The running program raised an error.
    Runtime,
    /// The running program used up its step budget.
    OutOfSteps,
    /// The running program passed a limit on memory, length or depth.
    Limit,
    /// The JIT cannot compile the program, so the interpreter runs it.
    Fallback,
    /// The work was cancelled through [`Progress`](crate::Progress).
    Cancelled,
    /// The frame was not finished by its [deadline](crate::Frame::deadline).
    Deadline,
    /// The operating system refused something, such as a thread.
    System,
    /// A fault in tetra itself.
    Internal,
}
