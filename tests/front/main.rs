//! The front ends other than GLSL's, and how files are read.

mod assembler;
mod builder;
mod compiled;
mod files;
mod glvm;
mod shader_assembly;
mod support;
mod trix;
