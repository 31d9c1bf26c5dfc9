use std::path::{Path, PathBuf};

/// One row of the conformance set's table.
pub struct Form {
    pub path: PathBuf,
    pub status: String,
    pub solutions: Option<usize>,
    pub optimum: Option<i128>,
}

pub fn forms() -> Vec<Form> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/forms");
    let form = |row: &str| {
        let cells: Vec<_> = row.split('\t').collect();
        let (solutions, optimum) = (cells[2].parse().ok(), cells[3].parse().ok());
        Form { path: folder.join(cells[0]), status: cells[1].to_owned(), solutions, optimum }
    };
    let forms: Vec<_> =
        std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1).map(form).collect();
    assert!(forms.len() > 100);
    forms
}
