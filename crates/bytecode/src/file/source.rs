//! The `source` section: each file's name, and its text or, when stripped, the lengths of its lines.

use super::wire::{Read, Reader, Writer, malformed};
use pcf_syntax::Sources;

pub fn write(out: &mut Writer, sources: &Sources) {
    out.list(sources.files(), |out, file| {
        // Without its folder, so that the bytes do not depend on where the compiler ran.
        out.blob(file.name.rsplit(['/', '\\']).next().unwrap_or_default().as_bytes());
        let text = file.text();
        out.flag(text.is_some());
        match text {
            Some(text) => out.blob(text.as_bytes()),
            None => out.list(file.line_lengths(), Writer::number),
        }
    });
}

pub fn read(mut input: Reader, sources: &mut Sources) -> Read<()> {
    input.list(|input| {
        let name = input.text()?.replace(char::is_control, "\u{fffd}");
        if input.flag()? {
            sources.add(&name, input.text()?.to_owned());
        } else {
            sources.add_stripped(&name, &input.list(Reader::number)?);
        }
        // Arguments and loaded files are numbered after these.
        if sources.end() > u32::MAX / 4 { malformed("the source is too long") } else { Ok(()) }
    })?;
    input.finish(())
}
