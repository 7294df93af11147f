//! What a hook's template gives for each payload. Many hooks have the same template, so each answer is kept.

use std::cell::{Cell, OnceCell};

use serde_json::{Value, json};

use super::comparisons::Comparisons;
use super::made_up::{MadeUp, Sample};
use super::schema::{Choices, Maker, Variant};
use super::{Rendered, Renderer, Template};
use crate::collections::{Memo, Set, distinct};
use crate::deployment::HookTask;
use crate::tasks::hook_task_in;
use crate::{Result, regex};

const MOST_MIXES: usize = 32;

pub struct HookTemplate<'a> {
    template: Template<'a>,
    is_bound: bool,
    schema: Value,
    /// Those that the template reads, such as `a.b` for `payload.a.b`.
    paths: Vec<String>,
    pub choices: Cell<Choices>,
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
            choices: Cell::new(Choices { longest: 1, combinations: 1 }),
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
        let payload = Maker::payload(&self.schema, &self.paths, variant, sample, &self.choices);
        let mut context = self.context_of(sample, Some(payload));
        if let Variant::FiredBy(way) = variant {
            context["firedBy"] = (*way).into();
            context["clientId"] = sample.word("clientId").into();
        }
        context
    }

    pub fn mentions(&self, text: &str) -> bool {
        self.template.text.contains(text)
    }

    /// Without a payload, it is on its schedule.
    pub fn for_real(&self, payload: Option<&Value>) -> Result<Rendered> {
        self.template.rendered(|sample| self.context_of(sample, payload.cloned()))
    }

    pub fn sampled(&self, variant: &Variant) -> Result<Rendered> {
        self.sampled
            .try_get(variant.clone(), || self.template.sampled(|sample| self.made_up(variant, sample)))
    }

    pub fn rendered(&self, variant: &Variant) -> Result<Rendered> {
        self.rendered
            .try_get(variant.clone(), || self.template.rendered(|sample| self.made_up(variant, sample)))
    }

    /// The payloads that may take it down another branch, beside those for the schema's choices.
    pub fn variants(&self) -> &[Variant] {
        self.variants.get_or_init(|| {
            let comparisons = Comparisons::of(&serde_json::from_str(&self.template.text).unwrap_or_default());
            let values = comparisons.values_for("payload").into_iter().cloned();
            let literals = values.chain(["".into(), 0.into()]).map(Variant::Literal);
            let payload = |variant: &Variant| self.made_up(variant, self.template.made_up.sample(0));
            let Choices { longest, combinations } = self.choices.get();
            let mut seen: Set<_> = (0..longest).map(|number| payload(&Variant::Choice(number))).collect();
            let ways = ["triggerHook", "triggerHookWithToken"].into_iter().filter(|way| self.mentions(way));
            let mixes = (1..combinations.min(MOST_MIXES)).map(Variant::Mix);
            let all =
                [Variant::OnlyRequired, Variant::WithScopes].into_iter().chain(ways.map(Variant::FiredBy));
            let all = all.chain(mixes).chain(literals);
            all.filter(|variant| seen.insert(payload(variant)))
                .take(super::hooks::MOST_PAYLOADS + 1)
                .collect()
        })
    }
}
