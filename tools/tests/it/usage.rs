use crate::Folder;

#[test]
fn every_command_s_help_has_examples() {
    let folder = Folder::new();
    for command in
        ["", "view", "build", "render", "devices", "query", "segments", "info", "export", "completions"]
    {
        assert!(folder.run(&format!("{command} --help")).contains("Examples:\n  mixgraph "), "{command}");
    }
    assert_eq!(folder.run("--version"), format!("mixgraph {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.run("completions bash").contains("--weight-bits"));
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::new();
    for (arguments, word) in [
        ("", "Usage"),
        ("build labels.npy", "--output"),
        ("biuld", "build"),
        ("info labels.npy --weight-bits 17", "1..=16"),
        ("info labels.npy --spacing -1,1,1", "positive"),
        ("info labels.npy --channel -1", "from 0"),
        ("info labels.npy --fractional 0", "positive"),
        ("info labels.npy --raw 5x5", "XxYxZ:TYPE"),
    ] {
        folder.refuses(2, arguments, &[word]);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new();
    for arguments in [
        "segments labels.npy",
        "query labels.npy --box -1:5,0:5,0:5",
        "info labels.npy",
        "completions zsh",
        "export labels.npy -o out.nrrd",
        "render labels.npy --size 8x8 -o out.png",
        "devices",
        "--help",
        "--version",
        "build labels.npy -o out.mxg",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}
