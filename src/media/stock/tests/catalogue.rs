use super::super::{by_path, microphone, stream, webcam};
use super::*;

const LONDON: &str = "8de3a3924cb95bd0e95a443fff0326c869f9d4979cd1d5b6e94e2a01f5be53e9.jpg";

#[test]
fn there_are_thirty_stills_and_each_fills_its_size() {
    assert_eq!(stills().count(), 30);
    for stock in stills() {
        let texels = Made::of(stock.name).texels;
        assert_eq!(texels.len(), stock.size.iter().product::<u32>() as usize, "{}", stock.name);
        assert_eq!(texels.iter().all(|texel| texel[1..] == [0, 0, 255]), stock.one_channel, "{}", stock.name);
    }
    let mut red: Vec<_> = stills().filter(|stock| stock.one_channel).map(|stock| stock.name).collect();
    red.sort_unstable();
    assert_eq!(red, ["bayer", "gray-noise-medium", "gray-noise-small", "grey-noise-3d", "pebbles"]);
}

#[test]
fn each_is_found_by_its_own_name_path_and_alias() {
    for stock in all() {
        assert_eq!(by_name(stock.name).unwrap(), stock);
        let is_live = [webcam(), microphone(), stream()].contains(&stock);
        assert_eq!(stock.site_path().and_then(|path| by_path(&path)), (!is_live).then_some(stock));
        if !stock.alias.is_empty() {
            assert_eq!(by_path(&format!("/presets/{}", stock.alias)), Some(stock));
        }
    }
}

#[test]
fn a_file_of_the_users_own_is_no_stock_file() {
    assert_eq!(by_path(LONDON).unwrap().name, "london");
    assert_eq!(by_path("tex04.jpg").unwrap().name, "london");
    for path in ["photos/tex04.jpg", "8de3a392.jpg", "london", "", "/presets/", ".", &"é".repeat(32)] {
        assert_eq!(by_path(path), None, "{path}");
    }
    assert_eq!(by_path(&format!("/media/a/{}.png", "0".repeat(64))), None);
}

#[test]
fn names_are_forgiving_and_a_wrong_one_gets_a_suggestion() {
    assert_eq!(by_name("Grey Noise Medium").unwrap().name, "gray-noise-medium");
    let report = by_name("pebles").unwrap_err().report();
    assert!(report.contains("`pebles`") && report.contains("`pebbles`"), "{report}");
}

#[test]
fn a_cube_map_has_six_addresses() {
    assert_eq!(
        by_name("london").unwrap().addresses(),
        [format!("https://www.shadertoy.com/media/a/{LONDON}")]
    );
    let faces = by_name("forest").unwrap().addresses();
    assert!(faces.len() == 6 && faces[0].ends_with("10e8a0.png") && faces[5].ends_with("10e8a0_5.png"));
    assert!(webcam().addresses().is_empty());
}

#[test]
fn the_manual_names_every_stand_in() {
    let manual = include_str!("../../../../docs/stand-ins.md");
    for stock in all() {
        assert!(manual.contains(&format!("`{}`", stock.name)), "{}", stock.name);
    }
}
