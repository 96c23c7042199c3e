//! Just enough HTTP/1.1 for one page on the loopback address: a thread for each connection.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

const LARGEST_BODY: usize = 16 << 10;
/// Cookies of other servers on `localhost` come here too.
const LARGEST_HEAD: usize = 256 << 10;
const MOST_CONNECTIONS: usize = 128;
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Request {
    pub method: String,
    /// Without its query.
    pub path: String,
    /// Their names are in lower case.
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }
}

pub struct Response {
    /// Such as `200 OK`.
    pub status: &'static str,
    pub content_type: &'static str,
    pub body: String,
}

impl Response {
    pub fn refusal(status: &'static str, reason: &str) -> Self {
        Self { status, content_type: "text/plain; charset=utf-8", body: reason.to_owned() }
    }
}

type Answer<'a> = &'a (dyn Fn(&Request) -> Response + Sync);

/// `headers` go with every response, each ended by CRLF. It runs until the process ends.
pub fn serve(listener: &TcpListener, headers: &str, answer: Answer) {
    let open = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for stream in listener.incoming().flatten().filter(|_| open.load(Ordering::Relaxed) < MOST_CONNECTIONS) {
            open.fetch_add(1, Ordering::Relaxed);
            let open = &open;
            scope.spawn(move || {
                // A broken connection concerns only the page that broke it.
                _ = converse(stream, headers, answer);
                open.fetch_sub(1, Ordering::Relaxed);
            });
        }
    });
}

fn converse(mut stream: TcpStream, headers: &str, answer: Answer) -> io::Result<()> {
    // Waiting to fill a packet would add 40 ms to every answer.
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut unread = Vec::new();
    loop {
        let (response, is_last, is_head) = match next_request(&mut stream, &mut unread)? {
            Ok(request) => {
                (answer(&request), request.header("connection").eq_ignore_ascii_case("close"), request.method == "HEAD")
            }
            Err(refusal) => (refusal, true, false),
        };
        let Response { status, content_type, body } = response;
        let (length, closing) = (body.len(), if is_last { "connection: close\r\n" } else { "" });
        let head = format!(
            "HTTP/1.1 {status}\r\ncontent-type: {content_type}\r\ncontent-length: {length}\r\n{closing}{headers}\r\n"
        );
        stream.write_all((head + if is_head { "" } else { &body }).as_bytes())?;
        if is_last {
            // Closing with bytes unread would reset the connection, and the answer could be lost.
            stream.shutdown(Shutdown::Write)?;
            return io::copy(&mut stream.take(1 << 20), &mut io::sink()).map(drop);
        }
    }
}

fn next_request(stream: &mut impl Read, unread: &mut Vec<u8>) -> io::Result<Result<Request, Response>> {
    loop {
        if let Some(parsed) = parse(unread).transpose() {
            return Ok(parsed);
        }
        let mut block = [0; 8192];
        match stream.read(&mut block)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => unread.extend_from_slice(&block[..count]),
        }
    }
}

/// Takes one request off `unread`, if it is all there.
fn parse(unread: &mut Vec<u8>) -> Result<Option<Request>, Response> {
    let mut slots = [httparse::EMPTY_HEADER; 100];
    let mut head = httparse::Request::new(&mut slots);
    let start = match head.parse(unread) {
        Ok(httparse::Status::Complete(start)) => start,
        Ok(httparse::Status::Partial) if unread.len() <= LARGEST_HEAD => return Ok(None),
        _ => return Err(Response::refusal("400 Bad Request", "The request's head is malformed or too long.")),
    };
    let header =
        |header: &httparse::Header| (header.name.to_lowercase(), String::from_utf8_lossy(header.value).into_owned());
    let mut request = Request {
        method: head.method.unwrap_or_default().to_owned(),
        path: head.path.and_then(|path| path.split('?').next()).unwrap_or_default().to_owned(),
        headers: head.headers.iter().map(header).collect(),
        body: Vec::new(),
    };
    if head.version == Some(0) {
        request.headers.insert(0, ("connection".to_owned(), "close".to_owned()));
    }
    let length = match (request.header("content-length"), request.header("transfer-encoding")) {
        ("", "") => Some(0),
        (length, "") => length.parse().ok(),
        ("", coding) if coding.eq_ignore_ascii_case("chunked") => return chunked(request, start, unread),
        _ => None,
    };
    match length {
        None => Err(Response::refusal("411 Length Required", "State the body's length.")),
        Some(length) if length > LARGEST_BODY => Err(too_large()),
        Some(length) if unread.len() < start + length => Ok(None),
        Some(length) => Ok(Some(Request { body: unread.drain(..start + length).skip(start).collect(), ..request })),
    }
}

fn too_large() -> Response {
    Response::refusal("413 Content Too Large", "A request may hold 16 kB.")
}

/// A body in chunks that starts at `at`, with no trailing headers.
fn chunked(mut request: Request, mut at: usize, unread: &mut Vec<u8>) -> Result<Option<Request>, Response> {
    loop {
        let (used, size) = match httparse::parse_chunk_size(&unread[at..]) {
            Ok(httparse::Status::Complete(chunk)) => chunk,
            Ok(httparse::Status::Partial) if unread.len() <= LARGEST_HEAD => return Ok(None),
            _ => return Err(Response::refusal("400 Bad Request", "A chunk is malformed.")),
        };
        if size > (LARGEST_BODY - request.body.len()) as u64 || at > LARGEST_HEAD {
            return Err(too_large());
        }
        let Some(chunk) = unread.get(at + used..at + used + size as usize + 2) else { return Ok(None) };
        request.body.extend_from_slice(&chunk[..size as usize]);
        at += used + chunk.len();
        if size == 0 {
            unread.drain(..at);
            return Ok(Some(request));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_are_whole_however_their_bytes_arrive() {
        let sent = b"POST /a?b HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}POST /c HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n1\r\n}\r\n0\r\n\r\n";
        for split in 0..sent.len() {
            let (mut stream, mut unread) = (sent[..split].chain(&sent[split..]), Vec::new());
            for path in ["/a", "/c"] {
                let request = next_request(&mut stream, &mut unread).unwrap().ok().unwrap();
                assert!(request.path == path && request.body == b"{}");
            }
            assert!(next_request(&mut stream, &mut unread).is_err());
        }
    }
}
