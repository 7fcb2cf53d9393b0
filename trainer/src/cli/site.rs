//! A static file server for the page. It stands alone because `xtask` includes this file too.

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use tiny_http::{Method, Request, Server};

/// Serves the files under one folder, and nothing else.
pub(crate) struct Site {
    server: Server,
    root: PathBuf,
    address: SocketAddr,
}

impl Site {
    /// Starts to listen. Port 0 takes any free one.
    pub(crate) fn bind(root: &Path, address: impl ToSocketAddrs) -> io::Result<Self> {
        let listener = std::net::TcpListener::bind(address)?;
        let address = listener.local_addr()?;
        let server = Server::from_listener(listener, None).map_err(io::Error::other)?;
        Ok(Self { server, root: root.to_owned(), address })
    }

    /// What to type into a browser on this machine.
    pub(crate) fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        format!("http://{address}/")
    }

    /// Answers requests until the process ends.
    pub(crate) fn run(self) {
        for request in self.server.incoming_requests() {
            let root = self.root.clone();
            // An error means that the browser has gone away, and nobody is left to tell.
            let _ = std::thread::Builder::new().spawn(move || answer(&root, request));
        }
    }
}

fn answer(root: &Path, request: Request) -> io::Result<()> {
    const TEXT: &str = "text/plain; charset=utf-8";
    if !matches!(request.method(), Method::Get | Method::Head) {
        return send(request, "405 Method Not Allowed", TEXT, 0, io::empty());
    }
    match find(root, request.url()).and_then(|path| Some((File::open(&path).ok()?, path))) {
        Some((file, path)) => {
            let length = file.metadata()?.len();
            send(request, "200 OK", media_type(&path), length, file)
        }
        None => send(request, "404 Not Found", TEXT, 10, &b"Not found\n"[..]),
    }
}

/// Writes the response by hand, as tiny_http drops `Connection: close`. Without that header its
/// thread pool can leave one of a browser's simultaneous connections waiting behind an idle one.
fn send(
    request: Request,
    status: &str,
    kind: &str,
    length: u64,
    body: impl Read,
) -> io::Result<()> {
    let body_length = if *request.method() == Method::Head { 0 } else { length };
    let mut out = request.into_writer();
    write!(
        out,
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\n\
         Allow: GET, HEAD\r\nCache-Control: no-cache\r\nX-Content-Type-Options: nosniff\r\n\
         Connection: close\r\n\r\n"
    )?;
    io::copy(&mut body.take(body_length), &mut out)?;
    out.flush()
}

/// The file that `url` names, unless it is hidden or, even by a link, outside `root`.
fn find(root: &Path, url: &str) -> Option<PathBuf> {
    let root = root.canonicalize().ok()?;
    let mut path = root.clone();
    for name in percent_decode_str(url.split(['?', '#']).next()?).decode_utf8().ok()?.split('/') {
        if name.starts_with('.') || name.contains(['\\', ':']) {
            return None;
        }
        path.push(name);
    }
    if url.split('?').next()?.ends_with('/') {
        path.push("index.html");
    }
    path.canonicalize().ok().filter(|path| path.starts_with(&root) && path.is_file())
}

fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "txt" | "md" | "toml" => "text/plain; charset=utf-8",
        "wasm" => "application/wasm",
        "json" => "application/json",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "webp" => "image/webp",
        _ => "application/octet-stream",
    }
}
