//! GLSL and Shadertoy's formats, from source text to the pixel's colour.

mod cases;
mod errors;
mod hosting;
mod limits;
mod oracle;
mod output;
mod projects;
mod support;
