//! What a hook's template gives for each payload. Many hooks have the same template, so each answer is kept.

use std::cell::{Cell, OnceCell};

use serde_json::{Value, json};

use super::comparisons::Comparisons;
use super::made_up::{MadeUp, Sample};
use super::schema::{Maker, Variant};
use super::{Rendered, Renderer, Template};
use crate::collections::{Memo, Set, distinct};
use crate::deployment::HookTask;
use crate::tasks::hook_task_in;
use crate::{Result, regex};

pub struct HookTemplate<'a> {
    template: Template<'a>,
    is_bound: bool,
    schema: Value,
    /// Those that the template reads, such as `a.b` for `payload.a.b`.
    paths: Vec<String>,
    /// The length of the longest list of choices that has been met.
    pub choices: Cell<usize>,
    variants: OnceCell<Vec<Variant>>,
    sampled: Memo<Variant, Rendered>,
    rendered: Memo<Variant, Rendered>,
}

impl<'a> HookTemplate<'a> {
    pub fn new(task: &HookTask, renderer: &'a dyn Renderer) -> Self {
        let (text, tasks_in) = (task.template.clone(), Box::new(hook_task_in));
        let read = regex!(r"(?-u)\bpayload(?:\.\w+)+").find_iter(&task.template);
        let (variants, sampled, rendered) = Default::default();
        Self {
            template: Template { text, renderer, tasks_in, made_up: MadeUp::default() },
            is_bound: task.is_bound,
            schema: task
                .schema
                .as_deref()
                .and_then(|text| serde_json::from_str(text).ok())
                .unwrap_or_default(),
            paths: distinct(read.map(|path| path.as_str()["payload.".len()..].to_owned())),
            choices: Cell::new(1),
            variants,
            sampled,
            rendered,
        }
    }

    fn context_of(&self, sample: Sample, payload: Option<Value>) -> Value {
        let mut context =
            json!({"firedBy": "schedule", "taskId": sample.long_word("taskId", 22), "now": sample.now()});
        if let Some(payload) = payload {
            context["firedBy"] = if self.is_bound { "pulseMessage" } else { "triggerHook" }.into();
            context["payload"] = payload;
            if !self.is_bound {
                context["clientId"] = sample.word("clientId").into();
            }
        }
        context
    }

    fn made_up(&self, variant: &Variant, sample: Sample) -> Value {
        Maker::payload(&self.schema, &self.paths, variant, sample, &self.choices)
    }

    /// Without a payload, it is on its schedule.
    pub fn for_real(&self, payload: Option<&Value>) -> Result<Rendered> {
        self.template.rendered(|sample| self.context_of(sample, payload.cloned()))
    }

    pub fn sampled(&self, variant: &Variant) -> Result<Rendered> {
        let context = |sample: Sample| self.context_of(sample, Some(self.made_up(variant, sample)));
        self.sampled.try_get(variant.clone(), || self.template.sampled(context))
    }

    pub fn rendered(&self, variant: &Variant) -> Result<Rendered> {
        let context = |sample: Sample| self.context_of(sample, Some(self.made_up(variant, sample)));
        self.rendered.try_get(variant.clone(), || self.template.rendered(context))
    }

    /// The payloads that may take it down another branch, beside those for the schema's choices.
    pub fn variants(&self) -> &[Variant] {
        self.variants.get_or_init(|| {
            let comparisons = Comparisons::of(&serde_json::from_str(&self.template.text).unwrap_or_default());
            let values = comparisons.values_for("payload").into_iter().cloned();
            let literals = values.chain(["".into(), 0.into()]).map(Variant::Literal);
            let payload = |variant: &Variant| self.made_up(variant, self.template.made_up.sample(0));
            let mut seen = Set::from_iter([payload(&Variant::Choice(0))]);
            let all = std::iter::once(Variant::OnlyRequired).chain(literals);
            all.filter(|variant| seen.insert(payload(variant)))
                .take(super::hooks::MOST_PAYLOADS + 1)
                .collect()
        })
    }
}
