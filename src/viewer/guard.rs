//! Who may talk to the server. Other users can reach loopback, and so can any site open in the browser.

use std::{fmt, io};

use axum::http::HeaderMap;
use axum::http::header::{HOST, ORIGIN, UPGRADE};
use axum::http::uri::Authority;

/// The secret that every path starts with.
pub struct Token(String);

impl Token {
    pub fn random() -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    /// Takes the same time wherever the first difference is.
    fn matches(&self, guess: &str) -> bool {
        let difference = self.0.bytes().zip(guess.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
        self.0.len() == guess.len() && difference == 0
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Admits a request, or says why not.
pub fn admit(token: &Token, path: &str, headers: &HeaderMap) -> Result<(), &'static str> {
    let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or("");
    if !is_loopback(host) {
        return Err("The viewer answers only to localhost. From another machine, use an SSH tunnel.");
    }
    let is_own_page = match headers.get(ORIGIN) {
        Some(origin) => *origin == format!("http://{host}"),
        None => !headers.contains_key(UPGRADE),
    };
    if !is_own_page {
        return Err("The viewer answers only to its own page.");
    }
    if !token.matches(path.split('/').nth(1).unwrap_or("")) {
        return Err("Open the whole address that `tetra view` printed. It is new at every start.");
    }
    Ok(())
}

/// Any port will do, since a tunnel may have another at its near end.
fn is_loopback(host: &str) -> bool {
    let is_listed = |name: &str| ["127.0.0.1", "localhost", "[::1]"].contains(&&*name.to_ascii_lowercase());
    !host.contains('@') && host.parse::<Authority>().is_ok_and(|authority| is_listed(authority.host()))
}
