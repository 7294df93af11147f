//! Which roles a scope triggers, and what each then grants.

use super::{ASSUME, Roles, RolesError, pattern};
use crate::raw::store::index::Index;
use crate::raw::store::interner::Interner;
use crate::raw::store::list::{ScopeList, Scopes};
use crate::raw::store::sort::sort;
use crate::raw::store::table::{Reader, Writer};
use crate::raw::{scope, set};

pub const PARAMETER: &[u8] = b"<..>";
const NO_PARAMETER: u32 = u32::MAX;

/// Roles are numbered in the order of their ids.
#[derive(Clone, Copy, Default)]
pub struct Rules<'a> {
    patterns: Index<'a>,
    /// Each scope that any role lists, once. Real roles repeat most of theirs.
    texts: Scopes<'a>,
    /// The scopes of all roles, one role after another: a position in `texts`, and where its `<..>` is.
    templates: &'a [[u32; 2]],
    /// Role `n` has the templates from `template_bounds[n]` up to `template_bounds[n + 1]`.
    template_bounds: &'a [u32],
}

/// What `Rules` borrows while a resolver is being built.
#[derive(Default)]
pub struct RulesMemory {
    patterns: ScopeList,
    index: Vec<u32>,
    texts: ScopeList,
    templates: Vec<[u32; 2]>,
    template_bounds: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Template<'a> {
    pub text: &'a [u8],
    position: u32,
    parameter_offset: u32,
}

impl<'a> Rules<'a> {
    /// Also gives each scope that the roles list, once, from which a walk through all of them can start.
    pub fn new(roles: Roles, memory: &'a mut RulesMemory) -> Result<(Self, Interner), RolesError> {
        // `first_not_before` needs byte order, and `sort` would put `a*` before `a`. A NUL after each id keeps
        // any star from being final.
        let keys: ScopeList = (0..roles.starts.len()).map(|role| [roles.id(role), b"\0"].concat()).collect();
        let mut order: Vec<u32> = (0..keys.scopes().len()).collect();
        sort(keys.scopes(), &mut order);
        if let Some(&[a, b]) =
            order.windows(2).find(|pair| keys.scopes().get(pair[0]) == keys.scopes().get(pair[1]))
        {
            return Err(RolesError::Duplicate { role: a.max(b) as usize, first: a.min(b) as usize });
        }
        memory.template_bounds.push(0);
        let mut texts = Interner::with_capacity(roles.strings.len() as usize / 2);
        // For each text, where a starred role would find its parameter.
        let mut offsets = Vec::new();
        for role in order.into_iter().map(|role| role as usize) {
            let id = roles.id(role);
            if !scope::is_valid(id) {
                return Err(RolesError::InvalidId { role });
            }
            memory.patterns.push(&pattern(id));
            let templates = roles.scopes(role);
            let mut hidden = None;
            for (scope, template) in (0..).zip(templates.iter()) {
                let invalid = |problem| RolesError::InvalidScope { role, scope, problem };
                let (position, is_new) = texts.add(template);
                if is_new {
                    if !scope::is_valid(template) {
                        return Err(invalid("is not printable ASCII"));
                    }
                    offsets.push(parameter_offset(template));
                }
                match if scope::stem(id).is_some() { offsets[position as usize] } else { Ok(NO_PARAMETER) } {
                    Ok(offset) => memory.templates.push([position, offset]),
                    Err(_) if hidden.get_or_insert_with(|| hidden_templates(templates))[scope as usize] => {}
                    Err(problem) => return Err(invalid(problem)),
                }
            }
            memory.template_bounds.push(memory.templates.len() as u32);
        }
        memory.texts = texts.scopes().iter().collect();
        let rules = Self {
            patterns: Index::hashing(memory.patterns.scopes(), &mut memory.index),
            texts: memory.texts.scopes(),
            templates: &memory.templates,
            template_bounds: &memory.template_bounds,
        };
        Ok((rules, texts))
    }

    pub fn write(&self, table: &mut Writer) {
        self.patterns.write(table);
        self.texts.write(table);
        table.section(self.templates);
        table.section(self.template_bounds);
    }

    pub fn read(table: &mut Reader<'a>) -> Option<Self> {
        Some(Self {
            patterns: Index::read(table)?,
            texts: Scopes::read(table)?,
            templates: table.section()?,
            template_bounds: table.section()?,
        })
    }

    /// `assume:` and the id, for each role.
    pub fn patterns(&self) -> Scopes<'a> {
        self.patterns.scopes()
    }

    pub fn texts(&self) -> Scopes<'a> {
        self.texts
    }

    pub fn id(&self, role: u32) -> &'a [u8] {
        self.patterns().get(role).strip_prefix(ASSUME).unwrap_or_default()
    }

    pub fn templates(&self, role: u32) -> impl Iterator<Item = Template<'a>> + use<'a> {
        let templates = match self.template_bounds.get(role as usize..) {
            Some([start, end, ..]) => self.templates.get(*start as usize..*end as usize),
            _ => None,
        };
        let texts = self.texts;
        templates.unwrap_or_default().iter().map(move |&[position, parameter_offset]| Template {
            text: texts.get(position),
            position,
            parameter_offset,
        })
    }

    pub fn has_parameter(&self, role: u32) -> bool {
        self.templates(role).any(|template| template.fixed_text().is_none())
    }

    /// Each role that the scope triggers, with its parameter.
    ///
    /// A final star is never matched as text, in the scope or in a pattern. So `assume:c**` gives the role `c*`
    /// the parameter `**`, and `assume:c*` gives the role `c**` the parameter `*`.
    pub fn triggered<'s>(&self, scope: &'s [u8]) -> Vec<(u32, &'s [u8])> {
        let mut triggered = Vec::new();
        if !may_trigger(scope) {
            return triggered;
        }
        let patterns = self.patterns();
        let (stem, is_starred) = scope::split_star(scope);
        let wider = self.patterns.wildcards(stem);
        triggered.extend(wider.iter().map(|role| (*role, &scope[patterns.get(*role).len() - 1..])));
        if is_starred {
            let narrower = (first_not_before(patterns, stem)..patterns.len())
                .take_while(|role| scope::satisfies(scope, patterns.get(*role)))
                .filter(|role| !wider.contains(role));
            triggered.extend(narrower.map(|role| (role, &b"*"[..])));
        } else {
            triggered.extend(self.patterns.position(scope).map(|role| (role, &scope[..0])));
        }
        triggered
    }
}

/// False for most scopes, which have nothing to do with roles.
pub fn may_trigger(scope: &[u8]) -> bool {
    scope.starts_with(ASSUME) || scope::satisfies(scope, ASSUME)
}

fn first_not_before(sorted: Scopes, text: &[u8]) -> u32 {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if sorted.get(middle) < text { (middle + 1, high) } else { (low, middle) };
    }
    low
}

/// For each template with a parameter, whether another such template satisfies it as plain text. In
/// `['a<..>*', 'a<..>b<..>']` the second is malformed. But the auth service normalizes it away before it
/// checks, so the role is accepted.
fn hidden_templates(templates: Scopes) -> Vec<bool> {
    let has_parameter =
        |at: &u32| templates.get(*at).windows(PARAMETER.len()).any(|window| window == PARAMETER);
    let mut kept: Vec<u32> = (0..templates.len()).filter(has_parameter).collect();
    set::sort_and_normalize(templates, &mut kept);
    let mut hidden = vec![true; templates.len() as usize];
    kept.iter().for_each(|at| hidden[*at as usize] = false);
    hidden
}

/// The positions of those of a starred role's templates that the auth service refuses.
pub fn bad_templates(templates: Scopes) -> Vec<u32> {
    let mut bad: Vec<u32> =
        (0..templates.len()).filter(|at| parameter_offset(templates.get(*at)).is_err()).collect();
    if !bad.is_empty() {
        let hidden = hidden_templates(templates);
        bad.retain(|at| !hidden[*at as usize]);
    }
    bad
}

fn parameter_offset(template: &[u8]) -> Result<u32, &'static str> {
    if !template.contains(&b'<') {
        return Ok(NO_PARAMETER);
    }
    let mut offsets = (0..).zip(template.windows(PARAMETER.len())).filter(|(_, window)| *window == PARAMETER);
    match (offsets.next(), offsets.next()) {
        (None, _) => Ok(NO_PARAMETER),
        (Some(_), Some(_)) => Err("has more than one <..>"),
        // An empty parameter would turn that star into a wildcard.
        _ if template.ends_with(b"*<..>") => Err("ends in *<..>"),
        (Some((offset, _)), None) => Ok(offset),
    }
}

impl<'a> Template<'a> {
    /// One that is in no role, with its first `<..>` at this offset.
    pub fn alone(text: &'a [u8], parameter_offset: u32) -> Self {
        Self { text, position: 0, parameter_offset }
    }

    /// If it has no parameter, its position among the texts.
    pub fn fixed_text(self) -> Option<u32> {
        (self.parameter_offset == NO_PARAMETER).then_some(self.position)
    }

    /// The scope that is granted for this parameter, which may be put together in `buffer`.
    pub fn fill<'b>(self, parameter: &[u8], buffer: &'b mut Vec<u8>) -> &'b [u8]
    where
        'a: 'b,
    {
        let Some((before, rest)) = self.text.split_at_checked(self.parameter_offset as usize) else {
            return self.text;
        };
        buffer.clear();
        buffer.extend_from_slice(before);
        buffer.extend_from_slice(parameter);
        if scope::stem(parameter).is_none() {
            buffer.extend_from_slice(rest.strip_prefix(PARAMETER).unwrap_or_default());
        }
        buffer
    }
}
