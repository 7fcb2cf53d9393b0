use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::{Folder, gfnet};

/// A running `gfnet serve`, which ends with the test.
struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(folder: &Folder) -> Self {
        let child = folder.command("serve --site site --port 0").stdout(Stdio::piped()).spawn();
        let mut server = Self { child: child.unwrap(), address: String::new() };
        let mut line = String::new();
        BufReader::new(server.child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        server.address = line.split('/').nth(2).unwrap().to_owned();
        server
    }

    fn ask(&self, request: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "{request} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
            .unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn it_serves_its_own_files_on_loopback_and_no_others() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("site")).unwrap();
    for name in [
        "site/index.html",
        "site/a b.wasm",
        "site/app.js",
        "site/u.webp",
        "site/.hidden",
        "private",
    ] {
        folder.write(name, name);
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("../private", folder.path("site/link")).unwrap();
    let server = Server::start(&folder);
    assert!(server.address.starts_with("127.0.0.1:"));
    for (url, kind, body) in [
        ("/?embed", "text/html", "site/index.html"),
        ("/a%20b.wasm", "application/wasm", "site/a b.wasm"),
        ("/u.webp", "image/webp", "site/u.webp"),
        ("/app.js?v=1", "text/javascript", "site/app.js"),
    ] {
        let response = server.ask(&format!("GET {url}"));
        assert!(response.contains(kind) && response.ends_with(body), "{response}");
    }
    assert!(server.ask("HEAD /").ends_with("\r\n\r\n"));
    assert!(server.ask("POST /").starts_with("HTTP/1.1 405"));
    let absolute = format!("/{}", folder.path("private").display());
    for url in ["/../private", "/%2e%2e%2fprivate", "/link", "/.hidden", "/%", "/%00", &absolute] {
        assert!(server.ask(&format!("GET {url}")).starts_with("HTTP/1.1 404"), "{url}");
    }
    let port = server.address.rsplit(':').next().unwrap();
    folder.run(&format!("serve --site site --port {port}")).refused("cannot listen|--port");
}

#[test]
fn without_a_page_it_says_how_to_get_one() {
    gfnet("serve").refused("cargo xtask serve|cargo xtask package");
}
