//! The arithmetic that gives a buffer a size of its own, such as `max(floor($WIDTH / 4), 1)`.

use std::fmt;
use std::str::FromStr;

/// It also bounds how deep brackets can nest.
const LONGEST: usize = 256;

/// Numbers, `$WIDTH`, `$HEIGHT` and `$uniform`, with `+ - * /`, brackets and a few functions. It is kept as text,
/// since it is worked out only once a frame.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula(String);

type Outcome = Result<f64, String>;

struct Reader<'a> {
    rest: &'a str,
    variable: &'a dyn Fn(&str) -> Option<f64>,
}

impl Formula {
    /// `is_uniform` says which other variables there are. The error is the cause alone.
    pub fn new(text: &str, is_uniform: impl Fn(&str) -> bool) -> Result<Self, String> {
        if text.len() > LONGEST {
            return Err(format!("it is longer than the limit of {LONGEST} characters"));
        }
        let formula = Self(text.into());
        formula.side([1, 1], |name| is_uniform(name).then_some(1.0))?;
        Ok(formula)
    }

    pub fn fixed(side: u32) -> Self {
        Self(side.to_string())
    }

    /// The side for a picture of this size: rounded down, and at least 1.
    pub fn side(
        &self,
        [width, height]: [u32; 2],
        uniform: impl Fn(&str) -> Option<f64>,
    ) -> Result<u32, String> {
        let variable = |name: &str| match name {
            "WIDTH" => Some(width.into()),
            "HEIGHT" => Some(height.into()),
            _ => uniform(name),
        };
        let mut reader = Reader { rest: self.0.trim_start(), variable: &variable };
        let value = reader.sum()?;
        if reader.rest.is_empty() { Ok((value as u32).max(1)) } else { Err(reader.expected("an operator")) }
    }
}

impl<'a> Reader<'a> {
    fn expected(&self, wanted: &str) -> String {
        match self.rest {
            "" => format!("expected {wanted}, found the end"),
            rest => format!("expected {wanted}, found `{rest}`"),
        }
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '.');
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        word
    }

    fn sum(&mut self) -> Outcome {
        let mut value = self.product()?;
        loop {
            if self.eat('+') {
                value += self.product()?;
            } else if self.eat('-') {
                value -= self.product()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Outcome {
        let mut value = self.operand()?;
        loop {
            if self.eat('*') {
                value *= self.operand()?;
            } else if self.eat('/') {
                value /= self.operand()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn operand(&mut self) -> Outcome {
        if self.eat('-') {
            return Ok(-self.operand()?);
        } else if self.eat('$') {
            let name = self.word();
            return (self.variable)(name).ok_or_else(|| format!("there is no `${name}`"));
        }
        let (complaint, word) = (self.expected("a number"), self.word());
        if !self.eat('(') {
            return word.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(complaint);
        }
        let mut arguments = vec![self.sum()?];
        while self.eat(',') {
            arguments.push(self.sum()?);
        }
        if !self.eat(')') {
            return Err(self.expected("`)`"));
        }
        Ok(match (word, &arguments[..]) {
            ("", &[x]) => x,
            ("floor", &[x]) => x.floor(),
            ("ceil", &[x]) => x.ceil(),
            ("round", &[x]) => x.round(),
            ("abs", &[x]) => x.abs(),
            ("sqrt", &[x]) => x.sqrt(),
            ("pow", &[x, y]) => libm::pow(x, y),
            ("min", &[x, y]) => x.min(y),
            ("max", &[x, y]) => x.max(y),
            _ => return Err(format!("there is no function `{word}` of {} numbers", arguments.len())),
        })
    }
}

impl FromStr for Formula {
    type Err = String;

    /// A formula of the picture's size alone.
    fn from_str(text: &str) -> Result<Self, String> {
        Self::new(text, |_| false)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Formula;

    #[test]
    fn gives_a_side() {
        for (text, side) in [
            ("$WIDTH", 100),
            (" 2 + 3 * -(1 - $HEIGHT) / 2 ", 75),
            ("max(floor($WIDTH * $scale), 1.0)", 25),
            ("$WIDTH / 3", 33),
            ("pow(2, ceil(4.1)) - 1 - 1", 30),
            ("0 / 0", 1),
            ("-5", 1),
        ] {
            let formula = Formula::new(text, |name| name == "scale").unwrap();
            assert_eq!(formula.side([100, 50], |_| Some(0.25)), Ok(side), "{text}");
        }
    }

    #[test]
    fn says_what_is_wrong() {
        for (text, cause) in [
            ("", "expected a number, found the end"),
            ("$depth", "there is no `$depth`"),
            ("2 3", "expected an operator, found `3`"),
            ("(2", "expected `)`, found the end"),
            ("inf", "expected a number, found `inf`"),
            ("min(2)", "there is no function `min` of 1 numbers"),
            (&"(".repeat(300), "it is longer than the limit of 256 characters"),
        ] {
            assert_eq!(text.parse::<Formula>(), Err(cause.into()));
        }
    }
}
