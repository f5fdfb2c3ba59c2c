use std::cell::Cell;
use std::fs;
use std::path::Path;

use super::*;

/// Makes a stand-in with its cache in `root`, checks it, and tells whether it had to be drawn.
fn was_drawn(name: &str, root: &Path) -> bool {
    let drawn = Cell::new(false);
    let compile = |source: &str| {
        drawn.set(true);
        compile(source)
    };
    let texels = by_name(name).unwrap().make_with_cache(&compile, Some(root)).unwrap();
    assert!(texels == Made::of(name).texels.as_flattened(), "{name} has other bits");
    drawn.get()
}

fn names_in(root: &Path) -> Vec<String> {
    let entries = fs::read_dir(root.join("stand-ins-1")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn a_slow_one_is_drawn_once_and_a_quick_one_is_not_kept() {
    let root = tempfile::tempdir().unwrap();
    assert!(was_drawn("rusty-metal", root.path()));
    assert!(!was_drawn("rusty-metal", root.path()));
    was_drawn("bayer", root.path());
    assert_eq!(names_in(root.path()), ["rusty-metal"]);
}

#[test]
fn a_damaged_file_is_noticed_and_mended() {
    let root = tempfile::tempdir().unwrap();
    let file = |name: &str| root.path().join("stand-ins-1").join(name);
    assert!(was_drawn("rusty-metal", root.path()) && was_drawn("pebbles", root.path()));
    let whole = fs::read(file("rusty-metal")).unwrap();
    let mut flipped = whole.clone();
    flipped[500_000] ^= 1;
    let another = fs::read(file("pebbles")).unwrap();
    for damaged in [flipped, Vec::new(), whole[..1000].to_vec(), [&whole[..], &[0]].concat(), another] {
        fs::write(file("rusty-metal"), damaged).unwrap();
        assert!(was_drawn("rusty-metal", root.path()));
        assert!(fs::read(file("rusty-metal")).unwrap() == whole);
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_no_error() {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("file"), "mine").unwrap();
    assert!(was_drawn("rusty-metal", &root.path().join("file")));
    assert_eq!(fs::read(root.path().join("file")).unwrap(), b"mine");

    fs::create_dir_all(root.path().join("stand-ins-1/rusty-metal/in-the-way")).unwrap();
    assert!(was_drawn("rusty-metal", root.path()));
    assert_eq!(names_in(root.path()), ["rusty-metal"]);
}

#[test]
fn renders_that_start_together_share_a_cache() {
    let root = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| was_drawn("rusty-metal", root.path()));
        }
    });
    assert!(!was_drawn("rusty-metal", root.path()));
    assert_eq!(names_in(root.path()), ["rusty-metal"]);
}
