//! A JIT-compiling shader runtime.
