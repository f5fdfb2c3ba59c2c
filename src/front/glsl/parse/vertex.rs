//! A vertex shader for the picture's four corners. It is read into the same module, before the fragment shader.
//!
//! A global's initialiser runs it for each corner, and leaves in each output its value between them. That depends on
//! the pixel only in the last step, so the compiler does the rest once a frame.

use std::fmt::Write;

use super::{Parsed, Parser};
use crate::front::glsl::limits;
use crate::front::glsl::tree::Variable;
use crate::front::glsl::types::{Scalar, Type};

impl<'a> Parser<'a> {
    /// Reads up to token number `end`. Of all that it declares, only its outputs are left for [`varying`](Self::varying).
    pub(super) fn vertex_shader(&mut self, end: usize) -> Parsed<()> {
        let (start, declared) = (self.peek().location, self.scopes.declaration_count());
        let functions = self.overloads.clone();
        self.in_vertex_shader = true;
        self.inserted("vec2 gl_Corner;", start, Self::declarations)?;
        self.declarations_up_to(end)?;
        self.in_vertex_shader = false;
        if !self.overloads.contains_key(&(false, "main")) {
            return Err(self.check.error(start, "the vertex shader has no `main` function"));
        } else if self.vertex_outputs.iter().fold(0, |sum, output| output.ty.size().saturating_add(sum))
            > limits::VARYING_NUMBERS
        {
            let message =
                format!("the vertex shader gives more than the limit of {} numbers", limits::VARYING_NUMBERS);
            return Err(self.check.error(start, message));
        }
        self.inserted(&interpolation(&self.vertex_outputs), start, Self::declarations)?;
        self.scopes.forget_since(declared);
        self.overloads.retain(|&(is_library, _), _| is_library);
        self.overloads.extend(functions.into_iter().filter(|((is_library, _), _)| !is_library));
        Ok(())
    }
}

/// The vectors of floats in `place`. Anything else keeps the last corner's value, as if it were `flat`.
fn add_vectors(place: String, ty: Type, vectors: &mut Vec<(String, String)>) {
    match (ty, ty.indexed()) {
        (Type::Vector(Scalar::Float, _), _) => vectors.push((place, ty.to_string())),
        (Type::Array(..) | Type::Matrix { .. }, Some((element, length))) => {
            (0..length).for_each(|index| add_vectors(format!("{place}[{index}]"), element, vectors));
        }
        _ => {}
    }
}

fn interpolation(outputs: &[&Variable]) -> String {
    let mut vectors = Vec::new();
    outputs.iter().for_each(|output| add_vectors(output.name.into(), output.ty, &mut vectors));
    let mut text = String::from("bool gl_Interpolate() {");
    for corner in 0..4 {
        _ = write!(text, "gl_Corner = vec2({}, {}); main();", corner % 2, corner / 2);
        for (number, (place, ty)) in vectors.iter().enumerate() {
            _ = write!(text, "{ty} gl_{number}_{corner} = {place};");
        }
    }
    for (n, (place, _)) in vectors.iter().enumerate() {
        let row = |left: u8| format!("mix(gl_{n}_{left}, gl_{n}_{}, gl_PictureCoord.x)", left + 1);
        _ = write!(text, "{place} = mix({}, {}, gl_PictureCoord.y);", row(0), row(2));
    }
    text + "return true; } bool gl_Interpolated = gl_Interpolate();"
}
