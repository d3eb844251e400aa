//! Where a bucket answers, and how requests to it are signed.

use std::{
    io,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use mixgraph_volume::address::{Address, Scheme};
use ureq::Agent;

use crate::{
    client::request,
    credentials::{Credentials, INSTANCE_CREDENTIALS},
    failure::Failure,
    lock,
    response::Response,
    variable,
};

pub(crate) struct Bucket {
    name: String,
    is_s3: bool,
    /// The server that the user has named in place of Amazon's or Google's.
    endpoint: Option<String>,
    /// The S3 region, which the first answer may correct.
    region: Mutex<String>,
    credentials: Option<Credentials>,
    /// Set once the bucket has refused the credentials and answered without them.
    is_public: AtomicBool,
    has_accepted_credentials: AtomicBool,
}

fn is_region(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

impl Bucket {
    pub fn new(address: &Address, agent: &Agent) -> io::Result<Self> {
        let (is_s3, first_of) =
            (address.scheme == Scheme::S3, |names: &[&str]| names.iter().copied().find_map(variable));
        let endpoint = match is_s3 {
            true => first_of(&["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"]),
            false => variable("STORAGE_EMULATOR_HOST")
                .map(|host| if host.contains("://") { host } else { format!("http://{host}") }),
        };
        if endpoint.as_ref().is_some_and(|url| !url.starts_with("http://") && !url.starts_with("https://")) {
            return Err(io::Error::other(
                "the endpoint in the environment must start with https:// or http://",
            ));
        }
        let region = first_of(&["AWS_REGION", "AWS_DEFAULT_REGION"]).filter(|region| is_region(region));
        Ok(Self {
            name: address.host.clone(),
            is_s3,
            endpoint,
            region: Mutex::new(region.unwrap_or("us-east-1".into())),
            credentials: if is_s3 { Credentials::of_amazon(agent) } else { Credentials::of_google(agent) },
            is_public: AtomicBool::new(false),
            has_accepted_credentials: AtomicBool::new(false),
        })
    }

    /// What to add to a refusal.
    pub fn advice(&self) -> String {
        let variables = match self.is_s3 {
            _ if self.credentials.is_some() => return String::new(),
            true => "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE",
            false => "GOOGLE_APPLICATION_CREDENTIALS",
        };
        format!(
            "; no usable credentials were found, so for a private bucket set {variables}, or on a cloud machine \
             {INSTANCE_CREDENTIALS}=1"
        )
    }

    fn url(&self, region: &str, target: &str) -> String {
        let name = &self.name;
        match &self.endpoint {
            Some(endpoint) => format!("{}/{name}{target}", endpoint.trim_end_matches('/')),
            None if !self.is_s3 => format!("https://storage.googleapis.com/{name}{target}"),
            // Amazon's certificate covers only plain names.
            None if name.contains(|letter: char| ['.', '_'].contains(&letter) || letter.is_uppercase()) => {
                format!("https://s3.{region}.amazonaws.com/{name}{target}")
            }
            None => format!("https://{name}.s3.{region}.amazonaws.com{target}"),
        }
    }

    /// `target` is an encoded path from the bucket's root, with any query.
    pub fn get(&self, agent: &Agent, target: &str, headers: &[(&str, &str)]) -> Result<Response, Failure> {
        let send = |credentials: Option<&Credentials>| {
            let send_to = |region: &str| {
                let mut request = request(&self.url(region, target), headers)?;
                if let Some(credentials) = credentials {
                    request = credentials.sign(request, region)?;
                }
                Ok(Response(agent.run(request)?))
            };
            let region = lock(&self.region).clone();
            let response = send_to(&region)?;
            match response.header("x-amz-bucket-region").filter(|own| *own != region && is_region(own)) {
                Some(own) if [301, 307, 400].contains(&response.status()) => {
                    own.clone_into(&mut lock(&self.region));
                    send_to(own)
                }
                _ => Ok(response),
            }
        };
        let Some(credentials) = self.credentials.as_ref().filter(|_| !self.is_public.load(Relaxed)) else {
            return send(None);
        };
        let response = send(Some(credentials))?;
        if response.0.status().is_success() {
            self.has_accepted_credentials.store(true, Relaxed);
        } else if [400, 401, 403].contains(&response.status()) && !self.has_accepted_credentials.load(Relaxed)
        {
            // Credentials that have expired, or are meant for another service, should not lock a user out of
            // public data.
            let public = send(None)?;
            if public.0.status().is_success() {
                self.is_public.store(true, Relaxed);
            }
            if public.0.status().is_success() || public.status() == 404 {
                return Ok(public);
            }
        }
        Ok(response)
    }
}
