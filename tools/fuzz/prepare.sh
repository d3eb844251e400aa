# Sourced by `run` and `damage`. Builds mixgraph and writes the samples.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
target=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-$root/target}")
work=$target/fuzz
mixgraph=$target/release/mixgraph
python=$work/venv/bin/python

prepare_samples() {
    "$root/tools/setup" python3 python3-venv
    # This is the tests' build. Without their features, most dependencies would be compiled a second time.
    cargo build --manifest-path "$root/Cargo.toml" --locked --release --workspace --lib --bins --tests
    [[ -x $python ]] || python3 -m venv "$work/venv"
    "$python" -m pip install --quiet --disable-pip-version-check --requirement "$here/requirements.txt"
    rm -rf "$work/samples"
    "$python" "$here/samples.py" "$mixgraph" "$work/samples"
}
