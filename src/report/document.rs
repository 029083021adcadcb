//! One HTML file with its style, scripts and data inside. The parts are under `web/`.

/// The scripts find the data in the element `data`, and put its strings into the page as text only.
pub(super) fn document(body: &str, scripts: &[&str], data: &serde_json::Value) -> String {
    format!(
        include_str!("../../web/document.html"),
        style = include_str!("../../web/style.css"),
        body = body,
        // Without `<`, nothing in the data can end its element.
        data = data.to_string().replace('<', "\\u003c"),
        script = [&[include_str!("../../web/elements.js")], scripts].concat().concat(),
    )
}
