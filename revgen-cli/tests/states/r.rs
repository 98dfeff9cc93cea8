//! The round trip through R. `.ci/run` installs R, and runs this.

mod shell;

use shell::Folder;

#[test]
fn r_draws_again_from_a_state_that_was_jumped_back() {
    let folder = Folder::new();
    let r = |code: &str| folder.run("Rscript", &["-e", code]).unwrap();
    let forms = [
        ("dput(s)", "dget('earlier')"),
        ("write(s, '')", "scan('earlier', integer(), quiet = TRUE)"),
        (
            "print(s)",
            "scan(text = sub('.*]', '', readLines('earlier')), what = integer(), quiet = TRUE)",
        ),
        ("write.csv(s)", "read.csv('earlier')$x"),
    ];
    for (name, kind) in [
        ("mt19937", "Mersenne-Twister"),
        ("mrg32k3a", "L'Ecuyer-CMRG"),
        ("wichmann-hill", "Wichmann-Hill"),
    ] {
        let seed = format!("set.seed(2013, kind = \"{kind}\")");
        for (save, load) in forms {
            folder
                .save("later", r(&format!("{seed}; x <- runif(1000); s <- .Random.seed; {save}")));
            folder.save("earlier", folder.revgen(&format!("jump {name} @later -1000")).unwrap());
            let same = r(&format!(
                "{seed}; x <- runif(1000); .Random.seed <- {load}; cat(identical(x, runif(1000)))"
            ));
            assert_eq!(same, "TRUE", "{name}, {save}");
        }
    }

    // One word is 2^31, which R prints as NA. It takes the position 0 for 624.
    let odd = "set.seed(1); .Random.seed[c(2, 9)] <- c(0L, NA)";
    folder.save("odd", r(&format!("{odd}; dput(.Random.seed)")));
    folder.save("earlier", folder.revgen("jump mt19937 @odd -3").unwrap());
    let same = r(&format!(
        "{odd}; x <- runif(700); .Random.seed <- dget('earlier'); cat(identical(x, runif(703)[-(1:3)]))"
    ));
    assert_eq!(same, "TRUE");
}
