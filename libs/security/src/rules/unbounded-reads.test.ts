import { test } from 'vitest';
import { expectMarked } from '../security.support';

test('confidence follows what is read', () => {
  expectMarked(
    'unbounded_reads',
    `
    use std::io::Read;
    use tokio::io::AsyncReadExt;
    struct Peer { socket: tokio::net::TcpStream }
    fn connect() -> Peer { todo!() }
    async fn reads(listener: tokio::net::TcpListener, mut reader: impl Read, path: &str, mut bytes: &[u8]) {
        let mut all = Vec::new();
        let (mut socket, _) = listener.accept().await?;
        socket.read_to_end(&mut all).await; //~ high
        AsyncReadExt::read_to_end(&mut socket, &mut all).await; //~ high
        let mut limited = socket.take(1024);
        limited.read_to_end(&mut all).await;
        limited.into_inner();
        reader.read_to_end(&mut all); //~ medium
        reader.take(u64::MAX).read_to_end(&mut all); //~ medium
        std::io::stdin().lock().read_to_end(&mut all); //~ medium
        std::fs::File::open("fixed")?.read_to_end(&mut all); //~ low
        std::fs::read_to_string(path); //~ medium
        bytes.read_to_end(&mut all);
        let mut peer = connect();
        peer.ensure_open()?;
        check_greeting(&mut peer.socket)?;
        peer.socket.read_to_end(&mut all).await; //~ high
        if std::fs::metadata(path)?.len() > 4096 { return; }
        std::fs::read_to_string(path);
    }
    `,
  );
});

test('bodies need a limit', () => {
  expectMarked(
    'unbounded_reads',
    `
    use axum::body::{to_bytes, Body};
    use http_body_util::{BodyExt, Limited};
    async fn a(body: Body) { to_bytes(body, usize::MAX).await; } //~ high
    async fn b(body: Body) { to_bytes(body, 1 << 20).await; }
    async fn c(request: hyper::Request<hyper::body::Incoming>) { request.into_body().collect().await; } //~ high
    async fn d(request: hyper::Request<hyper::body::Incoming>) { Limited::new(request.into_body(), 64).collect().await; }
    async fn e(client: reqwest::Client, url: &str) { client.get(url).send().await?.bytes().await; } //~ high
    async fn f(response: reqwest::Response) {
        if response.content_length().unwrap_or(0) > 1024 { return; }
        response.text().await;
    }
    async fn fetch() -> reqwest::Response { todo!() }
    async fn g() { fetch().await.text().await; } //~ medium
    `,
  );
});

test('a decoded length may not size an allocation unchecked', () => {
  expectMarked(
    'unbounded_reads',
    `
    use byteorder::{BigEndian, ReadBytesExt};
    use std::net::TcpStream;
    const MAX: usize = 4096;
    fn frame(socket: &mut TcpStream, header: &[u8], wanted: usize) {
        let size = socket.read_u32::<BigEndian>()? as usize;
        let mut buffer = Vec::with_capacity(size); //~ high
        buffer.resize(size * 4, 0); //~ high
        Vec::with_capacity(size.min(MAX));
        Vec::with_capacity(std::cmp::min(MAX, size));
        vec![0; size % MAX];
        vec![0; socket.read_u16::<BigEndian>()? as usize];
        vec![0; usize::from(header[0])];
        vec![0; u64::from_le_bytes(header[..8].try_into()?) as usize]; //~ medium
        vec![0; wanted + header.len()];
        vec![0; (header[0] as usize) << 24 | header[1] as usize]; //~ medium
        vec![0; u32::from_be_bytes([header[0], header[1], header[2], header[3]]) as usize]; //~ medium
        let mut later = 0;
        later = socket.read_u32::<BigEndian>()?;
        vec![0; later as usize]; //~ high
        if size == 0 || size < 4 { return; }
        vec![0; size]; //~ high
        if size <= MAX { vec![0; size]; }
        if (1..MAX).contains(&size) { vec![0; size]; }
        match size { 0..=MAX => vec![0; size], _ => vec![0; size] }; //~ high
        let mut capped = size;
        if capped > MAX { capped = MAX; }
        vec![0; capped];
        if size + 4 > MAX { return; }
        vec![0; size];
    }
    struct Page { count: usize, items: Vec<String> }
    async fn handler(axum::Json(page): axum::Json<Page>) {
        Vec::with_capacity(page.count); //~ high
        Vec::with_capacity(page.items.len());
    }
    `,
  );
});

test('a response is high only if it is read on purpose, from a server that an outsider may choose', () => {
  expectMarked(
    'unbounded_reads',
    `
    struct Api { client: reqwest::Client, base: String }
    impl Api {
        pub async fn own(&self, id: &str) {
            reqwest::get("https://a.test/list").await?.text().await; //~ medium
            reqwest::get(format!("https://a.test/{id}")).await?.text().await; //~ medium
            self.client.get(format!("{}/{id}", self.base)).send().await?.text().await; //~ medium
            reqwest::get(format!("https://{id}/icon")).await?.bytes().await; //~ high
            fixed(&format!("https://a.test/{id}")).await;
        }
        fn request(&self, url: &str) -> reqwest::RequestBuilder { self.client.get(url).header("a", "b") }
        pub async fn any(&self, url: &str) {
            let response = self.request(url).send().await?;
            if !response.status().is_success() { return Err(response.text().await?); } //~ medium
            response.bytes().await; //~ high
        }
    }
    async fn fixed(url: &str) { reqwest::get(url).await?.text().await; } //~ medium
    async fn preview(link: url::Url) { reqwest::get(link).await?.text().await; } //~ high
    async fn handler(axum::Json(link): axum::Json<url::Url>) { preview(link).await }
    pub async fn outcome(response: reqwest::Response) {
        if response.status().is_success() { return Ok(()); }
        response.text().await; //~ medium
    }`,
  );
});

test('a wrapper that implements `Read` leaves the limit to its caller', () => {
  expectMarked(
    'unbounded_reads',
    `
    use std::{io::{self, Read}, net::TcpStream};
    pub struct Link { socket: TcpStream }
    impl Read for Link {
        fn read_to_end(&mut self, all: &mut Vec<u8>) -> io::Result<usize> {
            self.socket.read_to_end(all)
        }
    }
    impl Link {
        pub fn read_to_string(&mut self, text: &mut String) -> io::Result<usize> {
            self.socket.read_to_string(text) //~ high
        }
    }
    pub fn drain(socket: TcpStream) {
        let mut link = Link { socket };
        link.read_to_end(&mut Vec::new()); //~ high
    }
    `,
  );
});
