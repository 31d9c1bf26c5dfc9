//! xz, LZMA, gzip and bzip2.

use std::io::{self, Read};

use liblzma::stream::{self, Stream};

use crate::limits::{MAX_DECODER_BYTES, MIB};

/// The LZMA container has no signature, but every preset starts it with this byte.
const LZMA_USUAL_PROPERTIES: u8 = 0x5d;
/// Failing that, its header ends in this, unless the size was known in advance.
const LZMA_UNKNOWN_SIZE: [u8; 8] = [0xff; 8];

pub fn decompressed<'a>(signature: &[u8], source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let memory = MAX_DECODER_BYTES as u64;
    Ok(match signature {
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            let stream = Stream::new_stream_decoder(memory, stream::CONCATENATED)?;
            Box::new(Explained("xz", liblzma::read::XzDecoder::new_stream(source, stream)))
        }
        [properties, second, _, _, _, size @ ..]
            if [*properties, *second] == [LZMA_USUAL_PROPERTIES, 0] || size == LZMA_UNKNOWN_SIZE =>
        {
            Box::new(Explained("LZMA", liblzma::read::XzDecoder::new_stream(source, Stream::new_lzma_decoder(memory)?)))
        }
        [0x1f, 0x8b, ..] => Box::new(Explained("gzip", flate2::read::MultiGzDecoder::new(source))),
        [b'B', b'Z', b'h', ..] => Box::new(Explained("bzip2", bzip2::read::MultiBzDecoder::new(source))),
        [b'P', b'K', 3, 4, ..] => return Err(io::Error::other("this is a zip archive: unpack it first")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(io::Error::other("this is zstd data: decompress it first")),
        _ => Box::new(source),
    })
}

/// A decoder with the name of its format, which the libraries leave out of their errors.
struct Explained<R>(&'static str, R);

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let format = self.0;
        self.1.read(buffer).map_err(|error| match error.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(stream::Error::MemLimit) => {
                let message = format!("the {format} dictionary needs more than {} MiB", MAX_DECODER_BYTES / MIB);
                io::Error::new(io::ErrorKind::FileTooLarge, message)
            }
            _ => io::Error::new(error.kind(), format!("the {format} data is cut or damaged: {error}")),
        })
    }
}
