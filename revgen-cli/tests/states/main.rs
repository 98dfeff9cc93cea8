//! `@FILE` and `revgen jump`.

mod shell;

use revgen::prelude::*;
use revgen::presets::Mt19937;
use shell::Folder;

fn joined<T: ToString>(numbers: impl IntoIterator<Item = T>, separator: &str) -> String {
    Vec::from_iter(numbers.into_iter().map(|number| number.to_string())).join(separator)
}

/// The ways in which people save one state.
fn spellings(rng: &Mt19937) -> Vec<String> {
    let (block, position) = rng.block();
    let all = || block.into_iter().chain([position as u32]);
    let r = Vec::from_iter([10403, position as i32].into_iter().chain(block.map(u32::cast_signed)));
    let printed = r.chunks(6).enumerate().map(|(line, numbers)| {
        format!(
            "{:>5}{}",
            format!("[{}]", 6 * line + 1),
            joined(numbers.iter().map(|n| format!("{n:12}")), "")
        )
    });
    vec![
        joined(all(), " "),
        joined(rng.state(), " "),
        format!("# epoch 3\r\n{}", joined(all(), "\r\n")),
        format!("Run 2013\nmt19937\n{}\nSTOP 0", joined(all(), "\t")),
        format!("rng: {}", joined(all(), " ")),
        format!("(3, ({}), None)", joined(all(), ", ")),
        format!("(3,\n ({}),\n None)", joined(all(), ",\n  ")),
        format!("[3, [{}], null]", joined(all(), ", ")),
        format!("> .Random.seed\n{}", joined(printed, "\n")),
        format!("c({}L)", joined(&r, "L, ")),
        format!(
            "\"\",\"x\"\n{}",
            joined((1..).zip(&r).map(|(row, n)| format!("\"{row}\",{n}")), "\n")
        ),
    ]
}

#[test]
fn each_spelling_is_read_and_comes_back_in_its_own_form() {
    let (folder, start) = (Folder::new(), Mt19937::seeded(2013).substream(1, 700));
    let earlier = &mut start.clone();
    earlier.rewind(1000);
    folder.save("earlier", &spellings(earlier)[0]);
    for (text, expected) in spellings(&start).iter().zip(spellings(earlier)) {
        folder.save("state", text);
        assert_eq!(
            folder.revgen("draw mt19937 --state @state --count 1"),
            Ok(format!("{}\n", start.clone().next()))
        );
        assert_eq!(folder.revgen("distance mt19937 @state @earlier").unwrap(), "-1000\n");
        assert_eq!(folder.revgen("jump mt19937 @state -1000").unwrap(), expected + "\n");
    }
}

#[test]
fn a_state_on_the_command_line_keeps_its_form() {
    let folder = Folder::new();
    for (line, state) in [
        ("minstd-rand 2078669041 -5", "1"),
        ("rund 0,0 1", "1731,0"),
        ("rund 2048 2^22", "2048"),
        ("pcg32 0,7 1", "7,7"),
        ("xorshift128 2,3,4,2061 -1", "1,2,3,4"),
    ] {
        assert_eq!(folder.revgen(&format!("jump {line}")).unwrap().trim(), state);
    }
}

#[test]
fn fortrans_exponent_is_read() {
    let folder = Folder::new();
    folder.save("state", "1.6807D+04");
    assert_eq!(folder.revgen("jump minstd-rand0 @state -1").unwrap(), "1\n");
}

#[test]
fn a_jump_drops_pythons_spare_normal() {
    let (folder, text) = (Folder::new(), &spellings(&Mt19937::seeded(1))[5]);
    folder.save("state", text.replace("None", "-1.25e-05"));
    assert_eq!(folder.revgen("jump mt19937 @state 0").unwrap().trim(), text);
}

#[test]
fn what_could_be_misread_is_refused() {
    let (folder, texts) = (Folder::new(), spellings(&Mt19937::seeded(1)));
    for (name, text, cause) in [
        ("mt19937", String::new(), "no numbers"),
        ("mt19937", texts[0][..3000].to_owned(), "takes 624"),
        ("mt19937", texts[0].replace(" 624", " 625"), "position is 625"),
        (
            "mt19937",
            texts[0].replace("1812433254", "1.81243E+09"),
            "line 1: 1.81243E+09 is not an integer",
        ),
        ("mt19937", texts[5].replace(", 624)", ")"), "Python's state"),
        ("mt19937", texts[9].replace("10403", "10402"), "not R's kind"),
        ("mt19937", "('MT19937', array([1, 2], dtype=uint32), 624, 0, 0.0)".into(), "NumPy's"),
        ("mt19937", "\u{80}\u{4}\u{95}".into(), "not text"),
        ("mt19937", texts[0].replace("1812433254", "(1812433254)"), "not an integer"),
        ("mt19937", " ".repeat(2 << 20), "1 MiB"),
        ("mt19937-64", texts[5].clone(), "of Mt19937"),
        ("mt19937-64", texts[0].clone(), "takes 312"),
        ("pcg32", "Run 2013\n5".into(), "line 1 has words"),
    ] {
        folder.save("state", text);
        let error = folder.revgen(&format!("jump {name} @state 1")).unwrap_err();
        assert!(error.contains(cause), "{cause}: {error}");
    }
    assert!(folder.revgen("jump mt19937 state 1").unwrap_err().contains("write @state"));
    assert!(folder.revgen("jump mt19937 @nothing 1").unwrap_err().contains("cannot read"));
}

#[test]
#[ignore = "it needs a C++ compiler; ./test runs it"]
fn cpp_reads_back_what_it_wrote() {
    const SOURCE: &str = r#"
        #include <fstream>
        #include <iostream>
        #include <random>
        template <class G> int run(bool saves) {
            G g(2013), loaded;
            g.discard(700);
            if (saves) { g.discard(1000); std::cout << g; return 0; }
            std::ifstream file("earlier");
            file >> loaded;
            for (int i = 0; i < 2000; i++) if (!file || loaded() != g()) return 1;
            return 0;
        }
        int main(int count, char **words) {
            std::string name = words[1];
            if (name == "mt19937") return run<std::mt19937>(count == 2);
            return name == "mt19937_64" ? run<std::mt19937_64>(count == 2) : run<std::minstd_rand>(count == 2);
        }"#;
    let folder = Folder::new();
    folder.save("trip.cpp", SOURCE);
    folder.run(&std::env::var("CXX").unwrap_or("c++".into()), &["trip.cpp", "-o", "trip"]).unwrap();
    let program = folder.0.path().join("trip").display().to_string();
    for name in ["mt19937", "mt19937_64", "minstd_rand"] {
        folder.save("later", folder.run(&program, &[name]).unwrap());
        for (steps, fits) in [(-1000, true), (-999, false)] {
            folder.save("earlier", folder.revgen(&format!("jump {name} @later {steps}")).unwrap());
            assert_eq!(folder.run(&program, &[name, "load"]).is_ok(), fits, "{name}");
        }
    }
}
