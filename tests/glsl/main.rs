//! GLSL and Shadertoy's formats, from source text to the pixel's colour.

mod cases;
mod errors;
mod hosting;
mod hosts;
mod leniency;
mod limits;
mod mutations;
mod oracle;
mod output;
mod projects;
mod samplers;
mod support;
mod uniforms;
