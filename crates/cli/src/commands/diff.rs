//! `diff`.

use audit::diff::{FailOn, Limits, Question, Settings, compare};
use audit::verdict::Caveats;
use audit::words::source_name;
use audit::world::Trust;
use audit::{Result, refuse};

use super::{read_trust, usage_error};
use crate::input::{AcceptedFile, read_policies};
use crate::options::Diff;
use crate::output::{self, Exit, Format};
use crate::render::Sandbox;
use crate::sources::{Origins, Sources};

fn read_accepted(options: &Diff) -> Result<Option<AcceptedFile>> {
    match &options.accepted {
        None if options.update_accepted => Err(usage_error("--update-accepted needs --accepted FILE.")),
        None if options.prune_accepted => Err(usage_error("--prune-accepted needs --accepted FILE.")),
        None => Ok(None),
        Some(_) if options.fail_on != Some(FailOn::Strangers) => {
            Err(usage_error("--accepted works only with --fail-on strangers."))
        }
        Some(file) => AcceptedFile::read(
            file,
            options.update_accepted || options.prune_accepted,
            options.update_accepted,
        )
        .map(Some),
    }
}

pub fn run(options: &Diff, caveats: &mut Caveats) -> Result<Exit> {
    let trust = read_trust(&options.trust)?;
    let old_policies = options.old_policies.as_deref().map(read_policies).transpose()?;
    let old_trust = old_policies.map(|policies| Trust { policies, ..trust.clone() });
    let accepted = read_accepted(options)?;
    let (old, new) = match &options.second {
        Some(new) => (std::slice::from_ref(&options.first), new),
        None => (&[][..], &options.first),
    };
    let proposed = Sources::of_file(new, caveats)?;
    let old = Origins::of(&options.common).with_files(old).open(caveats)?;
    // It has the shape of a complete listing, so it would add roles and delete others.
    if let Some(file) =
        options.accepted.as_deref().filter(|file| old.has_read(file) || proposed.has_read(file))
    {
        refuse!("{} would be read as roles too. Keep it apart from the listings.", source_name(file));
    }
    let question = Question {
        limits: Limits::new(options.only_scopes.clone(), options.only_holders.clone()),
        fail_on: options.fail_on,
        accepted: &accepted.as_ref().map(AcceptedFile::entries).unwrap_or_default(),
        will_update: options.update_accepted,
        will_prune: options.prune_accepted,
    };
    let settings = Settings {
        trust: &trust,
        old_trust: old_trust.as_ref(),
        has_policies: options.trust.policies.is_some(),
        is_roles_only: options.roles_only,
        renderer: &Sandbox::default(),
    };
    let answer = compare(&old, &proposed, &question, &settings, caveats)?;
    let audit::diff::Diff { additions, removals, .. } = &answer.data;
    if let Some(file) = accepted.filter(|_| additions.is_some() || removals.is_some()) {
        file.update(additions.as_deref().unwrap_or_default(), removals.as_deref().unwrap_or_default())?;
    }
    let print = |page: &mut _, answer: &_| output::diff::print(page, answer, options.accepted.as_deref());
    Ok(Format::of(&options.common, options.all).show(&answer, caveats, print))
}
