//! Several files as one input: a line `KIND NAME OPTIONS`, then for each file a line `LENGTH NAME` and its bytes.

use std::{
    fs,
    path::{Component, Path},
};

pub struct Bundle {
    pub command: String,
    pub files: Vec<(String, Vec<u8>)>,
}

impl Bundle {
    pub fn parse(mut input: &[u8]) -> Option<Self> {
        let (command, mut files) = (line(&mut input)?.to_owned(), Vec::new());
        while !input.is_empty() {
            let (length, name) = line(&mut input)?.split_once(' ')?;
            if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
                return None;
            }
            files.push((name.to_owned(), input.split_off(..length.parse().ok()?)?.to_vec()));
        }
        (!files.is_empty()).then_some(Self { command, files })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = format!("{}\n", self.command).into_bytes();
        for (name, content) in &self.files {
            bytes.extend_from_slice(format!("{} {name}\n", content.len()).as_bytes());
            bytes.extend_from_slice(content);
        }
        bytes
    }

    /// Makes its files all that `folder` holds.
    pub fn unpack(&self, folder: &Path) {
        if folder.exists() {
            fs::remove_dir_all(folder).unwrap();
        }
        for (name, content) in &self.files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
    }
}

fn line<'a>(input: &mut &'a [u8]) -> Option<&'a str> {
    let length = input.iter().position(|&byte| byte == b'\n')?;
    str::from_utf8(&input.split_off(..=length)?[..length]).ok()
}
