use super::*;

fn of_kind(kind: Kind) -> impl Iterator<Item = &'static Stock> {
    all().iter().filter(move |stock| stock.kind == kind)
}

#[test]
fn a_film_moves_and_depends_on_the_time_alone() {
    for stock in of_kind(Kind::Video) {
        let mut film = stock.film(&compile).unwrap();
        let mut at = |seconds: f64| film.picture(seconds).unwrap().1.as_chunks().0.to_vec();
        let (first, next, later) = (at(2.0), at(2.04), at(3.0));
        assert!(at(2.02) == first, "{}", stock.name);
        let change = |other: &[Texel]| mean(first.iter().zip(other).map(|(a, b)| difference(*a, *b, 3)));
        assert!(change(&next) > 0.0 && change(&later) > 2.0 * change(&next), "{}", stock.name);
        assert!(moments(&first, 0).1 > 20.0 && first.iter().all(|texel| texel[3] == 255), "{}", stock.name);
    }
}

#[test]
fn a_time_rounded_to_a_float_gets_its_own_picture() {
    let mut film = by_name("video-dancer").unwrap().film(&compile).unwrap();
    for number in [1, 7, 29, 3001, 4169] {
        assert_eq!(film.picture(f64::from(number as f32 / 30.0)).unwrap().0, number);
    }
}

#[test]
fn two_films_have_a_green_screen_to_key_out() {
    for name in ["video-singer", "video-dancer"] {
        let mut film = by_name(name).unwrap().film(&compile).unwrap();
        for seconds in [0.0, 3.3, 100.0] {
            let texels: &[Texel] = film.picture(seconds).unwrap().1.as_chunks().0;
            let is_green = |texel: &Texel| texel[1].saturating_sub(texel[0].max(texel[2])) > 100;
            let share = mean(texels.iter().map(|texel| f64::from(is_green(texel))));
            assert!((0.5..0.92).contains(&share), "{share} of {name} is green");
        }
    }
}

fn play(stock: &Stock, first: i64, count: usize) -> Vec<f32> {
    let mut samples = vec![9.0; count];
    stock.samples(first, &mut samples);
    samples
}

#[test]
fn a_sample_depends_on_its_index_alone() {
    for stock in of_kind(Kind::Music) {
        let whole = play(stock, -100, 20_000);
        assert_eq!(whole[..100], [0.0; 100]);
        assert_eq!(play(stock, 12_245, 3000), whole[12_345..15_345]);
        assert!(play(stock, i64::MAX - 5, 10).iter().all(|sample| sample.abs() <= 1.0));
    }
}

#[test]
fn music_is_loud_unclipped_and_has_a_beat() {
    for stock in of_kind(Kind::Music) {
        let samples = play(stock, 0, 1 << 17);
        assert!(samples.iter().all(|sample| sample.abs() < 0.9), "{}", stock.name);
        let loudness = |span: &[f32]| mean(span.iter().map(|&sample| f64::from(sample).powi(2))).sqrt();
        assert_near(loudness(&samples), 0.2, 0.1, stock.name);
        let mut windows: Vec<_> = samples.chunks(2048).map(loudness).collect();
        windows.sort_by(f64::total_cmp);
        assert!(windows[0] > 0.02 && windows[60] > 2.0 * windows[16], "{}: {windows:?}", stock.name);
    }
}
