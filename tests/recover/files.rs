//! Files as people save them.

use revgen::presets::{MsvcRand, Rand48};
use revgen::recover::{MAX_BYTES, Printed, Reading, RecoverError, recover};

const CLEAN: &str = "0.047660\n0.409737\n?\n0.646118\n0.550358\n";

#[test]
fn each_way_of_saving_gives_the_clean_files_state() {
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(unit).collect()
    };
    let texts = [" ", ",", ", ", "\t", ";", "\r\n", "\r", "\n\n", " # seen\n"]
        .map(|gap| CLEAN.replace('\n', gap))
        .into_iter()
        .chain([
            format!("\u{FEFF}{CLEAN}"),
            format!("random number\n{CLEAN}"),
            format!("# run 7, 1998\nu1\n{CLEAN}"),
            "[0.047660, 0.409737, ?,\n 0.646118, 0.550358]".to_owned(),
            "array([0.04766 , 0.409737, ?, 0.646118, 0.550358])".to_owned(),
            "[np.float64(0.04766), np.float64(0.409737), ?, np.float64(0.646118)]".to_owned(),
            "[1] 0.047660 0.409737 ?\n[4] 0.646118 0.550358".to_owned(),
            "  0.47660D-01  0.409737E+00 ? .646118 5.50358d-1".to_owned(),
        ]);
    let wide = [utf16(u16::to_le_bytes, "\u{FEFF}"), utf16(u16::to_be_bytes, "\u{FEFF}")];
    for bytes in texts.map(String::into_bytes).chain(wide).chain([utf16(u16::to_le_bytes, "")]) {
        let states = Printed::parse(&bytes, Reading::Float)
            .and_then(|printed| recover(&Rand48::new(0), &printed));
        assert_eq!(states, Ok(vec![Rand48::new(115758530573070)]), "{}", bytes.escape_ascii());
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_refused_with_its_line() {
    for (text, reading, line, cause) in [
        ("0,047660\n0,409737", Reading::Float, 1, "decimal comma"),
        ("x\n0,047660; 0,409737", Reading::Float, 2, "decimal comma"),
        ("1 13259\n2 26974", Reading::Value, 2, "several columns"),
        ("n,u\n1,0.047660\n2,0.409737", Reading::Float, 3, "several columns"),
        ("13,259 26,974", Reading::Value, 1, "thousands"),
        ("13259,,13551", Reading::Value, 1, "empty cell"),
        ("13259\n2697A\n", Reading::Value, 2, "is no number"),
        ("l3259\n26974\n", Reading::Value, 1, "is no number"),
        ("u\n１３２５９\n26974\n", Reading::Value, 2, "is no number"),
        ("u\nN/A\n26974\n", Reading::Value, 2, "is no number"),
        ("-inf\n0.25\n", Reading::Float, 1, "is no number"),
        ("13259\r\n#DIV/0!\r\n13551", Reading::Value, 2, "is no number"),
        ("0.25", Reading::Value, 1, "try `float`"),
        ("1.3259E+04", Reading::Float, 1, "from 0 to 1"),
        ("1\n\n40000", Reading::Value, 3, "from 0 to 32767"),
    ] {
        let states =
            Printed::parse(text, reading).and_then(|printed| recover(&MsvcRand::new(0), &printed));
        let error = states.unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line}: ")) && error.contains(cause), "{error}");
    }
    let huge = Printed::parse(vec![b'1'; MAX_BYTES + 1], Reading::Value);
    assert_eq!(huge.unwrap_err(), RecoverError::TooLarge);
}

#[test]
fn no_text_makes_it_panic() {
    let pieces = "0|1|9|.|.|,|e|D|-|+|?|[|]| | |\n|#|é|\0|x|0x|32767|-32768|99999999999999999999";
    let (pieces, mut dice) = (Vec::from_iter(pieces.split('|')), fastrand::Rng::with_seed(1));
    let (generator, mut solved) = (crate::lcg("mul = 21, add = 1, modulus = 256"), 0);
    for _ in 0..50_000 {
        let text = String::from_iter((0..dice.usize(..9)).map(|_| *dice.choice(&pieces).unwrap()));
        let reading = [Reading::Value, Reading::Float, Reading::Float32][dice.usize(..3)];
        let states =
            Printed::parse(text, reading).and_then(|printed| recover(&generator, &printed));
        solved += usize::from(states.is_ok());
    }
    assert!(solved > 100);
}
