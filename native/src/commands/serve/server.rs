//! Serves a folder on loopback, as any static host would. `xtask` shares this file, so it uses only `std`.
//!
//! Each connection has a thread and one request. `tiny_http`'s pool can leave one of a browser's
//! parallel connections waiting behind idle ones, and then the page never loads.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Component, Path, PathBuf};

const USUAL_PORT: u16 = 8080;
const MAX_REQUEST_BYTES: u64 = 1 << 20;

/// Listens on this port, or else on the usual one, or else on any. Also gives the site's address.
pub fn listen(port: Option<u16>) -> io::Result<(TcpListener, String)> {
    let bind = |port| {
        let refusal = |error| io::Error::other(format!("cannot listen on port {port}: {error}"));
        TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refusal)
    };
    let listener = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind)?;
    let address = format!("http://{}/", listener.local_addr()?);
    Ok((listener, address))
}

pub fn answer_all(listener: &TcpListener, folder: &Path) {
    for connection in listener.incoming().flatten() {
        let folder = folder.to_owned();
        // A browser that has gone away is no reason to stop.
        std::thread::spawn(move || _ = answer(&connection, &folder));
    }
}

fn answer(mut connection: &TcpStream, folder: &Path) -> io::Result<()> {
    let lines = BufReader::new(connection.take(MAX_REQUEST_BYTES)).lines().map_while(Result::ok);
    let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let path = request.first().and_then(|line| file_for(line.split(' ').nth(1)?));
    let (status, kind, body) =
        match path.and_then(|path| Some((content_type(&path), std::fs::read(folder.join(path)).ok()?))) {
            Some((kind, body)) => ("200 OK", kind, body),
            None => ("404 Not Found", "text/plain", b"Not found".to_vec()),
        };
    let headers = format!(
        "Content-Type: {kind}\r\nContent-Length: {}\r\nCache-Control: no-cache\r\nConnection: close",
        body.len()
    );
    connection.write_all(&[format!("HTTP/1.1 {status}\r\n{headers}\r\n\r\n").into_bytes(), body].concat())
}

/// The path within the folder, unless the URL tries to leave it.
fn file_for(url: &str) -> Option<PathBuf> {
    let path = url.split('?').next()?.strip_prefix('/')?;
    let path = Path::new(if path.is_empty() { "index.html" } else { path });
    path.components().all(|part| matches!(part, Component::Normal(_))).then(|| path.to_owned())
}

fn content_type(path: &Path) -> &'static str {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("png") => "image/png",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_connections_hold_up_no_other() {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let connections = [(); 20].map(|()| TcpStream::connect(listener.local_addr().unwrap()).unwrap());
        std::thread::spawn(move || answer_all(&listener, Path::new(env!("CARGO_MANIFEST_DIR"))));
        let replies =
            [("/Cargo.toml", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"))), ("/src", "Not found")];
        for (mut connection, (url, body)) in connections.iter().rev().zip(replies) {
            write!(connection, "GET {url} HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
            assert_eq!(io::read_to_string(connection).unwrap().split_once("\r\n\r\n").unwrap().1, body);
        }
    }

    #[test]
    fn urls_stay_inside_the_folder() {
        assert_eq!(file_for("/?seed=7"), Some("index.html".into()));
        assert_eq!(file_for("/js/main.js"), Some("js/main.js".into()));
        assert_eq!(["/../Cargo.toml", "//etc/passwd", "/js/../../x"].map(file_for), [None, None, None]);
    }
}
