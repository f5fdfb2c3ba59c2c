use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use serde::{Deserialize, Serialize};

/// The version of every written form in this folder.
const VERSION: u32 = 1;

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A longer value is written as its digest, so that a receipt stays small.
const LONGEST_VALUE: usize = 48;

/// All that decides a job's bytes, as names and values. These are stored, so neither may ever be respelt. A new
/// setting is added only to jobs that use it, which leaves the identity of the others as it was.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Identity(BTreeMap<String, String>);

impl Identity {
    /// The name of the program's digest.
    pub const SHADER: &str = "shader";

    /// The name of the stand-ins' digest.
    const STAND_INS: &str = "set of stand-ins";

    pub fn add(&mut self, name: &str, value: impl Display) {
        let value = value.to_string();
        if value.len() > LONGEST_VALUE {
            self.add_digest(name, blake3::hash(value.as_bytes()));
        } else {
            self.0.insert(name.into(), value);
        }
    }

    pub fn add_digest(&mut self, name: &str, digest: blake3::Hash) {
        self.0.insert(name.into(), digest.to_hex().to_string());
    }

    /// Each release may make them otherwise.
    pub fn add_stand_ins(&mut self, names: &[&str]) {
        if !names.is_empty() {
            self.add_digest(
                Self::STAND_INS,
                blake3::hash(format!("{RELEASE} {}", names.join(" ")).as_bytes()),
            );
        }
    }

    pub fn with(&self, name: &str, value: impl Display) -> Self {
        let mut identity = self.clone();
        identity.add(name, value);
        identity
    }

    pub fn digest(&self) -> blake3::Hash {
        let mut hasher = blake3::Hasher::new();
        for (name, value) in &self.0 {
            hasher.update(format!("{name}\0{value}\0").as_bytes());
        }
        hasher.finalize()
    }

    /// Tells jobs apart in a file's name.
    pub fn short_name(&self) -> String {
        self.digest().to_hex()[..8].into()
    }

    fn differing_names<'a>(&'a self, other: &'a Self) -> Vec<&'a str> {
        let names: BTreeSet<_> = self.0.keys().chain(other.0.keys()).map(String::as_str).collect();
        names.into_iter().filter(|&name| self.0.get(name) != other.0.get(name)).collect()
    }

    /// How this job differs from `ours`, as in "its --fps is 25/1, not 30/1".
    pub fn difference_from(&self, ours: &Self) -> String {
        let describe = |name: &str| match (self.0.get(name), ours.0.get(name)) {
            (Some(its), Some(ours)) if its.len().max(ours.len()) <= LONGEST_VALUE => {
                format!("its {name} is {its}, not {ours}")
            }
            _ => format!("its {name} differs"),
        };
        self.differing_names(ours).into_iter().map(describe).collect::<Vec<_>>().join("; ")
    }
}

/// An identity as it is stored.
#[derive(Serialize, Deserialize)]
pub struct Record {
    version: u32,
    release: String,
    pub job: Identity,
}

impl Record {
    pub fn new(job: &Identity) -> Self {
        Self { version: VERSION, release: RELEASE.into(), job: job.clone() }
    }

    pub fn is_understood(&self) -> bool {
        self.version == VERSION
    }

    /// Another release may translate one shader to other Tetra, or change a stand-in, so there only the pixels can
    /// tell.
    pub fn may_be_translation_of(&self, ours: &Identity) -> bool {
        let names = self.job.differing_names(ours);
        let follows_release = |name| [Identity::SHADER, Identity::STAND_INS].contains(name);
        self.release != RELEASE && !names.is_empty() && names.iter().all(follows_release)
    }
}

#[test]
fn the_written_form_stays() {
    let job = Identity::default().with("--size", "4x2").with("--set", "a".repeat(49));
    let digest = blake3::hash(&[b'a'; 49]);
    let text =
        format!(r#"{{"version":1,"release":"{RELEASE}","job":{{"--set":"{digest}","--size":"4x2"}}}}"#);
    assert_eq!(serde_json::to_string(&Record::new(&job)).unwrap(), text);

    let other = job.with("--size", "8x8").with("--set", "b").with("--mouse", "1,2,0,0");
    let difference = "its --mouse differs; its --set differs; its --size is 8x8, not 4x2";
    assert_eq!(other.difference_from(&job), difference);
}
