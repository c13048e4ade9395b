//! Serves a folder on loopback, as any static host would.

use anyhow::{Result, anyhow};
use std::fs::File;
use std::net::Ipv4Addr;
use std::path::{Component, Path, PathBuf};
use tiny_http::{Header, Response, Server};

const USUAL_PORT: u16 = 8080;

pub fn serve(folder: &Path, port: Option<u16>) -> Result<()> {
    let listen = |port| {
        Server::http((Ipv4Addr::LOCALHOST, port)).map_err(|error| anyhow!("cannot listen on port {port}: {error}"))
    };
    let server = port.map_or_else(|| listen(USUAL_PORT).or_else(|_| listen(0)), listen)?;
    println!("Antifit is at http://{}/ (Ctrl-C stops it)", server.server_addr());
    for request in server.incoming_requests() {
        let path = file_for(request.url()).map(|path| folder.join(path)).filter(|path| path.is_file());
        let response = match path.and_then(|path| Some((File::open(&path).ok()?, content_type(&path)))) {
            Some((file, kind)) => Response::from_file(file).with_header(header("Content-Type", kind)).boxed(),
            None => Response::from_string("Not found").with_status_code(404).boxed(),
        };
        // A browser that has gone away is no reason to stop.
        _ = request.respond(response.with_header(header("Cache-Control", "no-cache")));
    }
    Ok(())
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
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    }
}

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("the header is ASCII")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn urls_stay_inside_the_folder() {
        assert_eq!(file_for("/?seed=7"), Some("index.html".into()));
        assert_eq!(file_for("/js/main.js"), Some("js/main.js".into()));
        assert_eq!(["/../Cargo.toml", "//etc/passwd", "/js/../../x"].map(file_for), [None, None, None]);
    }
}
