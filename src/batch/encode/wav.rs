//! 16-bit stereo WAV. Its length is known beforehand, so it can go to a pipe.

const SAMPLE_BYTES: u32 = 4;

/// What follows the first length in the header.
const REST_OF_HEADER: u32 = 36;

/// `None` if a WAV file cannot hold that many samples.
pub fn header(rate: u32, samples: u64) -> Option<Vec<u8>> {
    let data = u32::try_from(samples).ok()?.checked_mul(SAMPLE_BYTES)?;
    let (is_pcm, channels, bits) = (1u16, 2u16, 16u16);
    let fields: [&[u8]; 12] = [
        b"RIFF",
        &data.checked_add(REST_OF_HEADER)?.to_le_bytes(),
        b"WAVEfmt ",
        &16u32.to_le_bytes(),
        &is_pcm.to_le_bytes(),
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.checked_mul(SAMPLE_BYTES)?.to_le_bytes(),
        &(SAMPLE_BYTES as u16).to_le_bytes(),
        &bits.to_le_bytes(),
        b"data",
        &data.to_le_bytes(),
    ];
    Some(fields.concat())
}
