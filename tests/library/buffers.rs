use tetra::{Frame, Pixels};

use crate::support::{COPY, SUM, floats, renderer};

#[test]
fn a_buffer_is_read_top_row_first_and_outlives_a_change_of_format() {
    let mut renderer = renderer(SUM, None);
    renderer.set_picture("term", &Pixels::bytes(&[255, 0], [1, 2], 1)).unwrap();
    renderer.begin(&Frame::new(1, 2)).unwrap();
    renderer.set_picture("term", &Pixels::floats(&[0.5, -3.0], [1, 2], 1)).unwrap();
    let shown = floats(&mut renderer, [1, 2]);
    let buffer = renderer.read_buffer("Buffer A").unwrap();
    assert_eq!((buffer.width, buffer.height, buffer.layers), (1, 2, 1));
    assert_eq!(buffer.rgba, [1.5, 1.5, 1.5, 2.0, -3.0, -3.0, -3.0, 2.0]);
    assert_eq!(shown, buffer.rgba);
    assert_eq!(renderer.read_buffer("buffer_a"), Ok(buffer));
    let error = renderer.read_buffer("Image").unwrap_err();
    assert_eq!(error.message(), "there is no buffer `Image`; the shader has Buffer A");
}

#[test]
fn there_is_nothing_to_read_before_a_frame_or_without_buffers() {
    let mut renderer = renderer(COPY, None);
    assert_eq!(renderer.read_buffer("Buffer A").unwrap_err().message(), "no frame has been begun");
    renderer.begin(&Frame::new(1, 1)).unwrap();
    assert!(renderer.read_buffer("Buffer A").unwrap_err().message().ends_with("the shader has none"));
}
