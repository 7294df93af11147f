//! Prints the findings of `lint`.

use audit::lint::{Lint, Severity};
use audit::words::{counted, source_name};

use super::Page;
use super::Style::{Dim, Plain, Red, Yellow};
use super::parts::holder_name;

pub fn print(page: &mut Page, Lint { findings, roles, clients }: &Lint) {
    for finding in findings {
        let (severity, style) =
            if finding.severity == Severity::Error { ("error", Red) } else { ("warning", Yellow) };
        page.pair(style, format!("{severity} {}:", finding.rule), holder_name(finding.place));
        page.line(Dim, format!("  in {}", source_name(&finding.source)));
        if let Some(scope) = &finding.scope {
            page.line(Plain, format!("  {scope}"));
        }
        page.say(Plain, format!("  {}", finding.message));
        page.blank();
    }
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count();
    let found = format!("{} and {}", counted(errors, "error"), counted(findings.len() - errors, "warning"));
    let clients = clients.map_or(". Clients were not checked".to_owned(), |count| {
        format!(" and {}", counted(count, "client"))
    });
    page.line(Plain, format!("{found} in {}{clients}.", counted(*roles, "role")));
}
