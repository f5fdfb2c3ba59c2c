//! Runs the Python package's tests against the module that Cargo has just built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// The package as a wheel would install it, in a folder for `PYTHONPATH`.
fn stage(site: &Path) {
    let package = site.join("tetra_vm");
    _ = fs::remove_dir_all(&package);
    fs::create_dir_all(&package).unwrap();
    for file in fs::read_dir(format!("{HERE}/tetra_vm")).unwrap().map(|entry| entry.unwrap().path()) {
        if file.extension().is_some_and(|it| it == "py" || it == "pyi" || it == "typed") {
            fs::copy(&file, package.join(file.file_name().unwrap())).unwrap();
        }
    }
    let built = env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}tetra_python{DLL_SUFFIX}"));
    fs::copy(built, package.join(if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" })).unwrap();
}

#[test]
fn the_python_package_passes_its_tests() {
    let python = env::var_os("TETRA_PYTHON").unwrap_or("python3".into());
    let check = "import sys, numpy, PIL, pytest; assert sys.version_info >= (3, 11)";
    if !Command::new(&python).args(["-c", check]).output().is_ok_and(|output| output.status.success()) {
        let lack = format!("{} is not Python 3.11 or later with numpy, pillow and pytest", python.display());
        assert!(env::var_os("CI").is_none(), "CI is set, and {lack}");
        // Not `eprintln!`, which the test harness would hide.
        return writeln!(std::io::stderr(), "left out, since {lack}: the Python package's tests").unwrap();
    }
    let site = Path::new(env!("CARGO_TARGET_TMPDIR")).join("python");
    stage(&site);
    let mut pytest = Command::new(python);
    pytest.args(["-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "tests"]).current_dir(HERE);
    // With `-m`, the working folder would come first, and its package has no module.
    assert!(pytest.env("PYTHONSAFEPATH", "1").env("PYTHONPATH", site).status().unwrap().success());
}
