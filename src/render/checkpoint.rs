//! A renderer's buffers as bytes. They are all that one frame hands on to the next.
//!
//! The form is a tag with a version, the number of buffers, and for each its width, height and depth and then its
//! texels. All numbers are 32 bits, little-endian. Mipmaps are made again.

use std::io::{self, ErrorKind, Read, Write};

use tetra_runtime::texture::Texture;

use super::{Frame, Renderer};

const TAG: &[u8; 16] = b"tetra buffers 1\n";

/// How many words are converted at a time: few enough to stay in the cache.
const PIECE: usize = 1 << 15;

impl Renderer {
    /// Writes the buffers as the frame last begun has left them. Before any frame there are none to write.
    ///
    /// ```
    /// use tetra::{Frame, LoadOptions, Options, Program, Renderer};
    ///
    /// let read = ".channel 0, buffer_a\ntexture $v, 0, $fragCoord";
    /// let source = format!(".pass buffer_a\n{read}\nadd $v, 0.2\nld $retval, $v\n.pass image\n{read}\nld $retval, $v");
    /// let program = Program::parse("count.tetra", source, &LoadOptions::default())?;
    /// let (frame, mut rgba, mut saved) = (Frame::new(1, 1), [0; 4], Vec::new());
    ///
    /// let mut first = Renderer::new(&program, &Options::default())?;
    /// first.begin(&frame)?;
    /// first.save_buffers(&mut saved)?;
    ///
    /// let mut second = Renderer::new(&program, &Options::default())?;
    /// second.restore_buffers(&frame, &mut &saved[..])?;
    /// second.render(&frame, &mut rgba)?;
    /// assert_eq!(rgba[0], 102);
    /// assert!(second.restore_buffers(&Frame::new(2, 1), &mut &saved[..]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_buffers(&self, out: &mut impl Write) -> io::Result<()> {
        let buffers = self.store.buffers();
        out.write_all(TAG)?;
        write_words(&[buffers.len() as u32], out)?;
        for buffer in buffers {
            write_words(&buffer.size(), out)?;
            write_words(buffer.base(), out)?;
        }
        Ok(())
    }

    /// About how many bytes [`save_buffers`](Self::save_buffers) would write.
    pub fn buffer_bytes(&self) -> u64 {
        self.store.buffers().iter().map(|buffer| size_of_val(buffer.base()) as u64).sum()
    }

    /// Reads what [`save_buffers`](Self::save_buffers) wrote for the same program, at the size of `frame`. Only
    /// the number and the sizes of the buffers are checked. After an error they are empty.
    pub fn restore_buffers(&mut self, frame: &Frame, saved: &mut impl Read) -> io::Result<()> {
        self.current = None;
        let restored = match frame
            .check_size()
            .and_then(|()| self.pass_sizes(frame))
            .and_then(|sizes| self.store.buffers_for(frame, &sizes))
        {
            Ok(buffers) => read_buffers(buffers, saved),
            Err(error) => Err(io::Error::new(ErrorKind::InvalidInput, error)),
        };
        restored.inspect_err(|_| self.reset())
    }
}

fn read_buffers(buffers: Vec<&mut Texture>, saved: &mut impl Read) -> io::Result<()> {
    let require = |holds: bool, otherwise: &str| match holds {
        true => Ok(()),
        false => Err(io::Error::new(ErrorKind::InvalidData, otherwise)),
    };
    let (mut tag, mut count, mut size) = ([0; TAG.len()], [0], [0; 3]);
    saved.read_exact(&mut tag)?;
    require(tag == *TAG, "these are not saved buffers, or are from a later version")?;
    read_words(&mut count, saved)?;
    require(count[0] as usize == buffers.len(), "the saved buffers are another program's")?;
    for buffer in buffers {
        read_words(&mut size, saved)?;
        require(size == buffer.size(), "the saved buffers have another size")?;
        read_words(buffer.base_mut(), saved)?;
        buffer.update_mipmaps();
    }
    Ok(())
}

fn write_words(words: &[u32], out: &mut impl Write) -> io::Result<()> {
    let mut bytes = Vec::new();
    for piece in words.chunks(PIECE) {
        bytes.clear();
        bytes.extend(piece.iter().map(|word| word.to_le_bytes()));
        out.write_all(bytes.as_flattened())?;
    }
    Ok(())
}

fn read_words(words: &mut [u32], saved: &mut impl Read) -> io::Result<()> {
    let mut bytes = Vec::new();
    for piece in words.chunks_mut(PIECE) {
        bytes.resize(piece.len(), [0; 4]);
        saved.read_exact(bytes.as_flattened_mut())?;
        piece.iter_mut().zip(&bytes).for_each(|(word, bytes)| *word = u32::from_le_bytes(*bytes));
    }
    Ok(())
}
