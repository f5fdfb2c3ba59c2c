//! The globals that a user can set.

use rustc_hash::FxHashMap;
use tetra_runtime::Direct;

use super::diagnostic::{Error, ErrorKind, Location};
use super::semantics::{Kind, Value};
use super::{Code, Literal, Name, Pass, Program};

/// One of a program's controls: see [`Program::uniforms`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uniform {
    /// As [`Frame::uniforms`](crate::Frame::uniforms) and [`Options::globals`](crate::Options::globals) take it.
    pub name: String,
    /// In GLSL's words, such as `float`, `mat2` or `ivec2[4]`.
    pub type_name: String,
    /// What its numbers are.
    pub kind: UniformKind,
    /// All its numbers. A matrix has them column by column.
    pub default: Vec<f64>,
    /// The least and the greatest that each number is meant to be, if the file says. Nothing enforces it.
    pub range: Option<[Vec<f64>; 2]>,
    /// How far a slider should move at a time, if the file says.
    pub step: Option<f64>,
    /// Whether the file says that it is a colour.
    pub is_colour: bool,
    /// What to tell a user who does not set it, if the shader reads it and nothing gives it a value.
    pub warning: Option<Error>,
}

/// What a uniform's numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UniformKind {
    /// 32-bit floats.
    Float,
    /// Signed 32-bit integers.
    Int,
    /// Unsigned 32-bit integers.
    Uint,
    /// 0 or 1.
    Bool,
}

/// A uniform of one pass, and its value if the user does not set it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DeclaredUniform {
    pub name: Name,
    pub default: Vec<Literal>,
    /// Present if the source says more than Tetra can.
    pub symbol: Option<UniformSymbol>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct UniformSymbol {
    /// It differs from the variable's if Tetra has a use of its own for that.
    pub name: String,
    pub type_name: String,
    pub is_bool: bool,
    pub control: Control,
    /// Where it is declared, if it is read and has no value.
    pub missing: Option<Location>,
}

/// How a uniform is offered to the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Control {
    /// One number stands for all.
    pub range: Option<[Vec<f64>; 2]>,
    pub step: Option<f64>,
    pub is_colour: bool,
    /// It can be set, but is not listed.
    pub is_hidden: bool,
}

/// Setting the uniform `x` also sets `gl_set_x`, if there is one, to 1. So code can tell when to work out `x` itself.
pub(crate) const SET_FLAG: &str = "gl_set_";

impl UniformKind {
    /// A fraction is dropped from an integer. `None` if the number does not fit.
    pub(crate) fn bits(self, number: f64) -> Option<u32> {
        let within = |least: f64, greatest: f64| (least..=greatest).contains(&number.trunc());
        match self {
            Self::Float => Some((number as f32).to_bits()),
            Self::Bool => Some(f32::from(number != 0.0).to_bits()),
            Self::Int => within(i32::MIN.into(), i32::MAX.into()).then_some(number as i32 as u32),
            Self::Uint => within(0.0, u32::MAX.into()).then_some(number as u32),
        }
    }

    pub(crate) fn number(self, bits: u32) -> f64 {
        match self {
            Self::Float | Self::Bool => f32::from_bits(bits).into(),
            Self::Int => (bits as i32).into(),
            Self::Uint => bits.into(),
        }
    }
}

impl DeclaredUniform {
    /// What the user calls it.
    pub fn public_name<'a>(&'a self, code: &'a Code) -> &'a str {
        self.symbol.as_ref().map_or(&code.names[self.name], |symbol| &symbol.name)
    }

    /// `None` for a long or a string, which cannot change from frame to frame.
    pub fn kind(&self) -> Option<UniformKind> {
        match Value::literal(&Direct, self.default.first()?).kind {
            Kind::Float if self.symbol.as_ref().is_some_and(|symbol| symbol.is_bool) => {
                Some(UniformKind::Bool)
            }
            Kind::Float => Some(UniformKind::Float),
            Kind::Int => Some(UniformKind::Int),
            Kind::Uint => Some(UniformKind::Uint),
            Kind::Long | Kind::Text => None,
        }
    }

    /// A Tetra vector is named as an array if it is too long for GLSL's.
    fn type_name(&self, kind: UniformKind) -> String {
        let (scalar, prefix) = match kind {
            UniformKind::Int => ("int", "i"),
            UniformKind::Uint => ("uint", "u"),
            _ => ("float", ""),
        };
        match (&self.symbol, self.default.len()) {
            (Some(symbol), _) => symbol.type_name.clone(),
            (None, 1) => scalar.into(),
            (None, length @ ..=4) => format!("{prefix}vec{length}"),
            (None, length) => format!("{scalar}[{length}]"),
        }
    }
}

impl Code {
    /// The uniform that the user, or else the code, calls `name`.
    pub fn find_uniform(&self, name: &str) -> Option<&DeclaredUniform> {
        let public = self.uniforms.iter().find(|uniform| uniform.public_name(self) == name);
        public.or_else(|| self.uniforms.iter().find(|uniform| self.names[uniform.name] == name))
    }
}

impl Program {
    /// The uniforms that are the user's to set, in the order of their declarations. Passes share those of one name.
    ///
    /// What a [host](Self::host) supplies, such as `time`, can be set too, but is not listed.
    ///
    /// ```
    /// use tetra::{Frame, LoadOptions, Options, Program, Renderer};
    ///
    /// let source = "uniform float gain = 0.5; void main() { gl_FragColor = vec4(gain); }";
    /// let program = Program::parse("grey.frag", source, &LoadOptions::default())?;
    /// assert_eq!(program.uniforms()[0].default, [0.5]);
    ///
    /// let (mut frame, mut rgba) = (Frame::new(1, 1), [0; 4]);
    /// frame.uniforms.insert("gain".into(), vec![0.2]);
    /// Renderer::new(&program, &Options::default())?.render(&frame, &mut rgba)?;
    /// assert_eq!(rgba, [51; 4]);
    /// # Ok::<(), tetra::Error>(())
    /// ```
    pub fn uniforms(&self) -> Vec<Uniform> {
        let (mut all, mut places) = (Vec::<Uniform>::new(), FxHashMap::default());
        for Pass { code, .. } in self.passes.iter().rev() {
            for uniform in code.uniforms.iter().filter_map(|uniform| self.describe(code, uniform)) {
                let place = *places.entry(uniform.name.clone()).or_insert(all.len());
                match all.get_mut(place) {
                    Some(known) => known.warning = known.warning.take().or(uniform.warning),
                    None => all.push(uniform),
                }
            }
        }
        all
    }

    fn describe(&self, code: &Code, uniform: &DeclaredUniform) -> Option<Uniform> {
        let (name, kind) = (uniform.public_name(code), uniform.kind()?);
        let UniformSymbol { control, missing, .. } = uniform.symbol.clone().unwrap_or_default();
        if control.is_hidden || name.starts_with(SET_FLAG) {
            return None;
        }
        let number = |literal| kind.number(Value::literal(&Direct, literal).elements[0] as u32);
        let default = Vec::from_iter(uniform.default.iter().map(number));
        let widened =
            |bounds: Vec<f64>| if let [only] = bounds[..] { vec![only; default.len()] } else { bounds };
        let range = control.range.map(|range| range.map(widened));
        let warning = |location| {
            let message = format!("the uniform `{name}` is read, but nothing supplies it, so it is zero");
            let cure = format!("set it with `--set {name}=…`, or give its declaration a default");
            self.sources.error(location, message).with_note(cure).with_kind(ErrorKind::Media).into_warning()
        };
        Some(Uniform {
            name: name.into(),
            type_name: uniform.type_name(kind),
            kind,
            range: range.filter(|range| range.iter().all(|bounds| bounds.len() == default.len())),
            default,
            step: control.step,
            is_colour: control.is_colour,
            warning: missing.map(warning),
        })
    }
}
