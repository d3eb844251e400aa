//! Programs that use every promised item of a release. That they compile is the test.

#[allow(warnings, clippy::all, clippy::restriction)]
mod release_1 {
    include!("../frozen/release-1/interface.rs");
}

#[allow(warnings, clippy::all, clippy::restriction)]
mod release_2 {
    include!("../frozen/release-2/interface.rs");
}
