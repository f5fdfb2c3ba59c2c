//! One uniform's values over time.

/// A uniform's events, in order of time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Curve(pub Vec<Keyframe>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Keyframe {
    pub time: f64,
    pub value: Vec<f64>,
    /// Whether the value is reached in a straight line from the keyframe before, rather than at a step.
    pub ramp: bool,
}

impl Curve {
    /// The value at `time`, where every keyframe up to `due` has been reached. `None` before the first.
    pub fn at(&self, time: f64, due: f64) -> Option<Vec<f64>> {
        let (reached, to_come) = self.0.split_at(self.0.partition_point(|keyframe| keyframe.time <= due));
        let last = reached.last()?;
        let Some(next) = to_come.first().filter(|next| next.ramp) else { return Some(last.value.clone()) };
        let share = ((time - last.time) / (next.time - last.time)).max(0.0);
        Some(last.value.iter().zip(&next.value).map(|(from, to)| from + (to - from) * share).collect())
    }
}
