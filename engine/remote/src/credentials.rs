//! Finds a user's credentials where Amazon's and Google's own tools do, and signs requests with them.
//! `reqsign` knows how, and gets its files, requests and cryptography from here.

use bytes::Bytes;
use pollster::block_on;
use reqsign_aws_v4 as amazon;
use reqsign_core::{Context, Error, FileRead, HttpSend, OsEnv, Result, Signer, crypto::CryptoProvider};
use reqsign_google as google;
use ring::{digest, hmac, rand::SystemRandom, signature};
use rustls::pki_types::{PrivateKeyDer, pem::PemObject};
use ureq::{
    Agent,
    http::{Request, Response},
};

use crate::{failure::Failure, is_turned_on};

/// The variable that lets a cloud machine's metadata service be asked.
pub(crate) const INSTANCE_CREDENTIALS: &str = "MIXGRAPH_INSTANCE_CREDENTIALS";

pub(crate) enum Credentials {
    Amazon(Signer<amazon::Credential>),
    Google(Signer<google::Credential>),
}

impl Credentials {
    pub fn of_amazon(agent: &Agent) -> Option<Self> {
        if is_turned_on("AWS_NO_SIGN_REQUEST") {
            return None;
        }
        let mut places = amazon::DefaultCredentialProvider::builder().no_process();
        if !is_turned_on(INSTANCE_CREDENTIALS) {
            places = places.no_imds().no_ecs();
        }
        let signer = Signer::new(context(agent), places.build(), amazon::RequestSigner::new("s3", ""));
        block_on(signer.credential_for(None)).is_ok().then_some(Self::Amazon(signer))
    }

    pub fn of_google(agent: &Agent) -> Option<Self> {
        let mut places = google::DefaultCredentialProvider::builder();
        if !is_turned_on(INSTANCE_CREDENTIALS) {
            places = places.no_vm_metadata();
        }
        let signer = Signer::new(context(agent), places.build(), google::RequestSigner::new("storage"));
        block_on(signer.credential_for(None)).is_ok().then_some(Self::Google(signer))
    }

    pub fn sign(&self, request: Request<()>, region: &str) -> std::result::Result<Request<()>, Failure> {
        let (mut head, ()) = request.into_parts();
        let signed = match self {
            Self::Amazon(signer) => block_on(
                signer
                    .clone()
                    .with_request_signer(amazon::RequestSigner::new("s3", region))
                    .sign(&mut head, None),
            ),
            Self::Google(signer) => block_on(signer.sign(&mut head, None)),
        };
        // The cause may quote a credential.
        signed.map_err(|_| Failure::passing("the credentials could not be used or renewed"))?;
        Ok(Request::from_parts(head, ()))
    }
}

fn context(agent: &Agent) -> Context {
    Context::new().with_env(OsEnv).with_file_read(Files).with_http_send(Web(agent.clone())).with_crypto(Ring)
}

#[derive(Debug)]
struct Files;

impl FileRead for Files {
    async fn file_read(&self, path: &str) -> Result<Vec<u8>> {
        std::fs::read(path).map_err(|error| Error::unexpected("cannot read a file").with_source(error))
    }
}

#[derive(Debug)]
struct Web(Agent);

impl HttpSend for Web {
    async fn http_send(&self, request: Request<Bytes>) -> Result<Response<Bytes>> {
        let send = || {
            let (head, body) = request.into_parts();
            let response = match head.method.as_str() {
                "GET" => self.0.run(Request::from_parts(head, ())),
                _ => self.0.run(Request::from_parts(head, &body[..])),
            };
            let (head, mut body) = response?.into_parts();
            Ok(Response::from_parts(head, body.read_to_vec()?.into()))
        };
        send().map_err(|error: ureq::Error| Error::unexpected("a request failed").with_source(error))
    }
}

#[derive(Debug)]
struct Ring;

fn array<const LENGTH: usize>(bytes: impl AsRef<[u8]>) -> Result<[u8; LENGTH]> {
    Ok(bytes.as_ref().try_into().expect("each algorithm has its length"))
}

impl CryptoProvider for Ring {
    fn sha1(&self, input: &[u8]) -> Result<[u8; 20]> {
        array(digest::digest(&digest::SHA1_FOR_LEGACY_USE_ONLY, input))
    }

    fn sha256(&self, input: &[u8]) -> Result<[u8; 32]> {
        array(digest::digest(&digest::SHA256, input))
    }

    fn hmac_sha1(&self, key: &[u8], input: &[u8]) -> Result<[u8; 20]> {
        array(hmac::sign(&hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, key), input))
    }

    fn hmac_sha256(&self, key: &[u8], input: &[u8]) -> Result<[u8; 32]> {
        array(hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key), input))
    }

    fn rsa_pkcs1v15_sha256_sign(&self, pem: &[u8], message: &[u8]) -> Result<Vec<u8>> {
        let invalid = || Error::credential_invalid("the private key is not valid");
        let key = match PrivateKeyDer::from_pem_slice(pem).map_err(|_| invalid())? {
            PrivateKeyDer::Pkcs1(key) => signature::RsaKeyPair::from_der(key.secret_pkcs1_der()),
            key => signature::RsaKeyPair::from_pkcs8(key.secret_der()),
        };
        let key = key.map_err(|_| invalid())?;
        let mut signed = vec![0; key.public().modulus_len()];
        key.sign(&signature::RSA_PKCS1_SHA256, &SystemRandom::new(), message, &mut signed)
            .map_err(|_| invalid())?;
        Ok(signed)
    }
}

#[cfg(test)]
mod tests {
    use std::{fs, process::Command};

    use super::*;

    /// Google's key files hold a key in PKCS #8. Such signatures have no random part.
    #[test]
    fn a_key_signs_as_it_does_in_openssl() {
        let folder = tempfile::tempdir().unwrap();
        let openssl = |words: &str| {
            let done = Command::new("openssl").args(words.split(' ')).current_dir(&folder).output();
            let done = done.expect("this test compares with the program openssl, which must be on the PATH");
            assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
            done.stdout
        };
        let key = openssl("genpkey -algorithm RSA");
        fs::write(folder.path().join("key"), &key).unwrap();
        fs::write(folder.path().join("message"), "a claim").unwrap();
        let expected = openssl("dgst -sha256 -sign key message");
        assert_eq!(Ring.rsa_pkcs1v15_sha256_sign(&key, b"a claim").unwrap(), expected);
        assert!(Ring.rsa_pkcs1v15_sha256_sign(&key[..key.len() / 2], b"a claim").is_err());
    }
}
