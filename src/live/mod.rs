//! The live design page, served on the loopback address. No request can name a file.

mod controls;
mod page;

pub use page::Page;

use crate::output::report;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde_json::{Value, json};
use std::sync::Arc;

const LARGEST_REQUEST: usize = 16 << 10;
const HEADERS: [(header::HeaderName, &str); 3] = [
    (header::CONTENT_SECURITY_POLICY, "default-src 'self'; img-src data:; frame-ancestors 'none'"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CACHE_CONTROL, "no-store"),
];

/// A page on another site can point its own name at this address, and the Host header gives that away.
/// Any port passes, so that the page works through a forwarded one.
async fn guard(request: Request, next: Next) -> Response {
    let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    if !["127.0.0.1", "localhost"].iter().any(|ours| ours.eq_ignore_ascii_case(name)) {
        return (StatusCode::FORBIDDEN, "This page is served only as localhost or 127.0.0.1.").into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

async fn version(State(page): State<Arc<Page>>) -> Json<Value> {
    Json(json!({ "version": page.version() }))
}

async fn simulate(State(page): State<Arc<Page>>, Json(edit): Json<page::Edit>) -> (StatusCode, Json<Value>) {
    match page.simulate(&edit) {
        Ok(view) => (StatusCode::OK, Json(view)),
        Err(error) => (StatusCode::UNPROCESSABLE_ENTITY, Json(json!({ "error": error.to_string() }))),
    }
}

pub fn serve(listener: std::net::TcpListener, page: Page) -> std::io::Result<()> {
    let asset = |kind: &'static str, text: &'static str| {
        get(move || async move { ([(header::CONTENT_TYPE, format!("text/{kind}; charset=utf-8"))], text) })
    };
    let routes = Router::new()
        .route("/", asset("html", include_str!("page.html")))
        .route("/page.js", asset("javascript", include_str!("page.js")))
        .route("/page.css", asset("css", include_str!("page.css")))
        .route("/report.css", asset("css", report::STYLE))
        .route("/api/version", get(version))
        .route("/api/simulate", post(simulate))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
        .layer(middleware::from_fn(guard))
        .with_state(Arc::new(page));
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        // Waiting to fill a packet would add 40 ms to every answer.
        let listener = axum::serve::ListenerExt::tap_io(tokio::net::TcpListener::from_std(listener)?, |stream| {
            drop(stream.set_nodelay(true))
        });
        axum::serve(listener, routes).await
    })
}
