//! The files that commands write.

use std::fmt::Display;
use std::path::Path;

use sacre::model::Instance;

use super::output::Failure;

pub fn cannot_write(path: &Path, cause: impl Display) -> Failure {
    Failure::Input(format!("cannot write {}: {cause}", path.display()))
}

/// Replaces the file atomically.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    sacre_formats::write_atomically(path, contents).map_err(|error| cannot_write(path, error))
}

pub fn xcsp3_text(instance: &Instance) -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    sacre_formats::write_xcsp3(instance, &mut text)?;
    Ok(text)
}

pub fn write_instance(path: &Path, instance: &Instance) -> Result<(), Failure> {
    write(path, xcsp3_text(instance).map_err(|error| cannot_write(path, error))?)
}
