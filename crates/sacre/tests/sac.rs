//! `sacre sac`, through the binary.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::{Value, json};

/// Arc consistent as it stands; y = 0 or 1 leaves x and z one value to share.
const TRIANGLE: &str = r#"<instance format="XCSP3" type="CSP">
  <variables> <var id="x"> 0 1 </var> <var id="y"> 0..2 </var> <var id="z"> 0 1 </var> </variables>
  <constraints>
    <intension> ne(x,y) </intension> <intension> ne(y,z) </intension>
    <extension> <list> x z </list> <conflicts> (0,0)(1,1) </conflicts> </extension>
  </constraints>
</instance>"#;

fn sacre(command: &str, file: &Path, options: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_sacre")).arg(command).arg(file).args(options).arg("--json").output().unwrap()
}

fn answer(command: &str, file: &Path, options: &[&str], keys: &[&str]) -> Value {
    let output = sacre(command, file, options);
    assert!(output.status.success(), "{file:?} {options:?}: {}", String::from_utf8_lossy(&output.stderr));
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    keys.iter().map(|&key| answer.get(key).expect(key).clone()).collect()
}

fn saved(folder: &tempfile::TempDir, text: &str) -> PathBuf {
    let path = folder.path().join("instance.xml");
    std::fs::write(&path, text).unwrap();
    path
}

fn supported_forms() -> Vec<PathBuf> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/forms")).unwrap();
    let forms: Vec<_> =
        folder.map(|entry| entry.unwrap().path()).filter(|path| sacre::read_path(path).is_ok()).collect();
    assert!(forms.len() > 100);
    forms
}

#[test]
fn every_algorithm_on_every_arc_consistency_finds_the_closure() {
    let folder = tempfile::tempdir().unwrap();
    let file = saved(&folder, TRIANGLE);
    for algorithm in sacre::Algorithm::ALL {
        for ac in ["bitwise", "ac3", "ac3.2"] {
            let keys = ["values", "removed_by_ac", "removed", "wipeout", "exact", "constraint_checks"];
            let found = answer("sac", &file, &["--algorithm", algorithm.name(), "--ac", ac], &keys);
            assert_eq!(found.as_array().unwrap()[..5], [json!(7), json!(0), json!(2), json!(false), json!(true)]);
            assert_eq!(found[5].as_u64().is_some_and(|checks| checks > 0), ac != "bitwise");
        }
    }
}

#[test]
fn the_classic_algorithms_reach_the_same_closure_on_every_form() {
    for form in supported_forms() {
        let [bitwise, classic] =
            ["bitwise", "ac3.2"].map(|ac| answer("sac", &form, &["--ac", ac], &["exact", "removed"]));
        assert!(bitwise == classic || bitwise[0] == false, "{form:?}: {bitwise} {classic}");
    }
}

#[test]
fn the_reduced_instance_has_the_same_solutions_and_nothing_more_to_remove() {
    let folder = tempfile::tempdir().unwrap();
    let reduced = folder.path().join("reduced.xml");
    for form in supported_forms() {
        let closure = answer("sac", &form, &["--output", reduced.to_str().unwrap()], &["exact", "wipeout"]);
        let (options, keys): (&[&str], _) = match sacre::read_path(&form).unwrap().objective {
            Some(_) => (&[], ["status", "objective"]),
            None => (&["--count"], ["status", "solutions"]),
        };
        assert_eq!(answer("solve", &reduced, options, &keys), answer("solve", &form, options, &keys), "{form:?}");
        if closure == json!([true, false]) {
            assert_eq!(answer("sac", &reduced, &[], &["removed"]), json!([0]), "{form:?}");
        }
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let file = saved(&folder, &TRIANGLE.replace("0..2", "0..60000"));
    let missing = folder.path().join("missing/reduced.xml");
    for (options, status, cause) in [
        (&["--algorithm", "opt", "--memory-limit", "500"][..], 1, "sac3+ fits"),
        (&["--algorithm", "sds", "--threads", "2"], 2, "one thread"),
        (&["--algorithm", "sac4"], 2, "expected one of"),
        (&["--output", missing.to_str().unwrap()], 1, "cannot write"),
    ] {
        let output = sacre("sac", &file, options);
        assert_eq!(output.status.code(), Some(status), "{options:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{options:?}");
    }
}
