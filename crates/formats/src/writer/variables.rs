//! `<var>` and `<array>`.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use sacre_model::IntSet;

use super::terms::{Speller, joined, tag};

pub fn write(speller: &Speller, out: &mut impl Write) -> io::Result<()> {
    let instance = speller.instance;
    for (declaration, id) in instance.declarations.iter().zip(&speller.ids) {
        let values = |domain: &IntSet| {
            if domain.is_empty() {
                speller.value(0, declaration.symbolic)
            } else {
                speller.values(domain, declaration.symbolic)
            }
        };
        let kind = if declaration.symbolic { " type=\"symbolic\"" } else { "" };
        let opening = match &declaration.sizes[..] {
            [] => format!("var id=\"{id}\"{kind}"),
            sizes => format!("array id=\"{id}\" size=\"[{}]\"{kind}", joined(sizes, "][")),
        };
        let mut names_by_domain = FxHashMap::<_, Vec<_>>::default();
        let mut domains = Vec::new();
        for (_, var) in declaration.vars() {
            let domain = &instance.domains[var.index()];
            let names = names_by_domain.entry(domain).or_default();
            domains.extend(names.is_empty().then_some(domain));
            names.push(&speller.names[var.index()]);
        }
        match domains[..] {
            [] => {}
            [only] if !declaration.cells.contains(&None) => writeln!(out, "    {}", tag(&opening, values(only)))?,
            _ => {
                writeln!(out, "    <{opening}>")?;
                for domain in domains {
                    writeln!(
                        out,
                        "      <domain for=\"{}\"> {} </domain>",
                        joined(&names_by_domain[domain], " "),
                        values(domain)
                    )?;
                }
                writeln!(out, "    </array>")?;
            }
        }
    }
    Ok(())
}
