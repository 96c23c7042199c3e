//! An outcome as one HTML file that needs nothing else.

use super::document::{Block, Outcome, is_numeric};
use base64::prelude::{BASE64_STANDARD, Engine};

pub const STYLE: &str = include_str!("report.css");

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\0', " ")
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escaped(text))
}

/// Escaped, with what stands between backticks set as code.
fn prose(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return escaped(text);
    }
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { format!("<code>{}</code>", escaped(part)) } else { escaped(part) })
        .collect()
}

pub fn blocks_html(blocks: &[Block]) -> String {
    let html = |block: &Block| match block {
        Block::Heading(text) => element("h3", text),
        Block::Text(text) => format!("<p>{}</p>\n", prose(text)),
        Block::Code(text) => element("pre", text),
        Block::Table(rows) => table_html(rows),
        Block::Facts(rows) => format!(
            "<dl>\n{}</dl>\n",
            rows.iter()
                .map(|[label, text]| format!("{}<dd>{}</dd>\n", element("dt", label), prose(text)))
                .collect::<String>()
        ),
    };
    blocks.iter().map(html).collect()
}

fn table_html(rows: &[Vec<String>]) -> String {
    let classes: Vec<&str> =
        (0..rows[0].len()).map(|column| if is_numeric(rows, column) { " class=\"number\"" } else { "" }).collect();
    let line = |tag: &str, row: &[String]| {
        let cells = row
            .iter()
            .map(String::as_str)
            .chain(std::iter::repeat(""))
            .zip(&classes)
            .map(|(cell, class)| format!("<{tag}{class}>{}</{tag}>", escaped(cell)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let body: String = rows[1..].iter().map(|row| line("td", row)).collect();
    format!(
        "<div class=\"table\"><table>\n<thead>{}</thead>\n<tbody>{body}</tbody></table></div>\n",
        line("th", &rows[0])
    )
}

/// For a page with styles of its own, such as a notebook's. The drawings are images there, so no two share an id.
pub fn fragment(outcome: &Outcome, drawings: &[String]) -> String {
    let image = |(figure, svg): (&super::figure::Figure, &String)| {
        let (title, data) = (escaped(&figure.title), BASE64_STANDARD.encode(svg));
        format!(
            "<img alt=\"{title}\" style=\"width:36em;max-width:100%;vertical-align:top;background:#fff\" src=\"data:image/svg+xml;base64,{data}\">\n"
        )
    };
    let images: String = outcome.figures.iter().zip(drawings).map(image).collect();
    format!("<div>\n{}{}{images}</div>\n", element("h3", &outcome.title), blocks_html(&outcome.blocks))
}

/// `drawings` are the outcome's figures as SVG. A picture of the drill comes first.
pub fn html(outcome: &Outcome, drawings: &[String]) -> String {
    let section = |heading: &str, body: String| {
        if body.is_empty() { body } else { format!("<section>\n{}{body}</section>\n", element("h2", heading)) }
    };
    let warnings: String =
        outcome.warnings.iter().map(|warning| format!("<p class=\"warning\">{}</p>\n", prose(&warning.text))).collect();
    let leading = usize::from(outcome.figures.first().is_some_and(|figure| ["solid", "point"].contains(&figure.name)));
    let figure = |(figure, svg): (&super::figure::Figure, &String)| {
        format!("<figure role=\"img\" aria-label=\"{}\">{svg}</figure>\n", escaped(&figure.title))
    };
    let body = [
        element("h1", &outcome.title),
        section("Warnings", warnings),
        outcome.figures.iter().zip(drawings).take(leading).map(figure).collect(),
        section("Results", blocks_html(&outcome.blocks)),
        section("Inputs", blocks_html(&outcome.inputs)),
        section("Plots", outcome.figures.iter().zip(drawings).skip(leading).map(figure).collect()),
        section("Details", blocks_html(&outcome.details)),
        element("footer", concat!("Made by drillforce ", env!("CARGO_PKG_VERSION"))),
    ];
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n{}<style>\n{STYLE}</style>\n</head>\n\
         <body class=\"report\">\n{}</body>\n</html>\n",
        element("title", &outcome.title),
        body.concat()
    )
}
