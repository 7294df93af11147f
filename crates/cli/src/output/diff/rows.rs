//! Holders, each with the scopes that it gains or loses, printed by scope.

use audit::collections::{Map, Set, grouped, without};
use audit::deployment::Place;
use audit::diff::{EditKind, Edited, HolderChange};
use audit::text::Shown;
use audit::words::marked;
use audit::world::OpenRole;
use itertools::Itertools;

use super::View;
use crate::output::Page;
use crate::output::Style::{Green, Plain, Red};
use crate::output::page::Fold;
use crate::output::parts::{EVERY_MATCH, SOME_MATCHES, holder_name, open_role_name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Gain,
    Loss,
}

pub struct Row {
    pub place: Place,
    pub name: String,
    pub scopes: Vec<Shown>,
    pub is_deleted: bool,
}

impl Way {
    pub fn of(self, change: &HolderChange) -> &[Shown] {
        if self == Self::Gain { &change.gained } else { &change.lost }
    }
}

/// A row for each holder. A starred role has one for each way in which it gains or loses.
pub fn rows_of_holders(View { diff, clients, edits, .. }: &View, way: Way) -> Vec<Row> {
    let edits: Map<Edited, EditKind> = edits.iter().map(|edit| (edit.place, edit.change)).collect();
    let of_matches: Map<Place, &[Shown]> = diff.matches.iter().map(|one| (one.place, way.of(one))).collect();
    let inactive = Set::from_iter(&diff.inactive);
    let name_of = |place: Place, mark: Option<&'static str>| match (edits.get(&Edited::Holder(place)), place)
    {
        // Other roles may still grant something for the id of a deleted one.
        (Some(EditKind::Deleted), Place::Role(id)) => {
            marked(&format!("whoever still assumes {id}"), mark.as_slice())
        }
        (edit, _) => {
            marked(&holder_name(place), &edit.map(|edit| edit.word()).into_iter().chain(mark).collect_vec())
        }
    };
    let mut rows = Vec::new();
    let mut add = |place, name, scopes| {
        rows.push(Row {
            place,
            name,
            scopes,
            is_deleted: edits.get(&Edited::Holder(place)) == Some(&EditKind::Deleted),
        })
    };
    for role @ HolderChange { place, .. } in &diff.roles {
        let name = if place.id().is_starred() {
            format!("whoever holds assume:{}", place.id())
        } else {
            name_of(*place, None)
        };
        add(*place, name, without(way.of(role), of_matches.get(place).copied().unwrap_or_default()));
    }
    for one @ HolderChange { place, .. } in &diff.matches {
        let of_some = diff
            .losses
            .kept_by_narrower_ids
            .get(&place.id())
            .filter(|_| way == Way::Loss)
            .cloned()
            .unwrap_or_default();
        add(*place, name_of(*place, Some(EVERY_MATCH)), without(way.of(one), &of_some));
        add(*place, name_of(*place, Some(SOME_MATCHES)), of_some);
    }
    for one in &diff.unlisted {
        add(
            one.place,
            format!("{}, only as {}", holder_name(one.place), one.id.iter().join("")),
            way.of(one).to_vec(),
        );
    }
    for client @ HolderChange { place, .. } in clients {
        match diff.revivals.get(&place.id()).filter(|_| way == Way::Gain) {
            Some(all) => add(*place, name_of(*place, Some("revived")), all.clone()),
            None => {
                let mark = inactive.contains(&place.id()).then_some("disabled or expired");
                add(*place, name_of(*place, mark), way.of(client).to_vec());
            }
        }
    }
    rows
}

pub fn rows_of_strangers(roles: &[OpenRole]) -> Vec<Row> {
    let row = |role: &OpenRole| Row {
        place: Place::Role(role.role_id),
        name: marked(&open_role_name(role), if role.uncertain { &["may be open"] } else { &[] }),
        scopes: role.scopes.clone(),
        is_deleted: false,
    };
    roles.iter().map(row).collect()
}

/// Prints each scope once, under the holders that gain or lose it, so the length is their sum and not their product.
/// `most` is how many holders of a group to name. Losses also fold their scopes and groups at that.
pub fn print_by_scope(
    page: &mut Page,
    heading: &str,
    rows: &[Row],
    way: Way,
    most: usize,
    remarks: &Map<Shown, &str>,
) {
    let mut holders = Map::<Shown, Vec<u32>>::default();
    for (index, row) in (0..).zip(rows) {
        row.scopes.iter().for_each(|scope| holders.entry(*scope).or_default().push(index));
    }
    holders.sort_unstable_keys();
    let groups =
        Vec::from_iter(grouped(holders.keys().copied(), |scope| &holders[scope]).into_iter().enumerate());
    let (sign, style, most_scopes) =
        if way == Way::Gain { ('+', Green, Fold::NEVER) } else { ('-', Red, most) };
    if !groups.is_empty() {
        page.heading(heading);
    }
    page.folded(&groups, Fold::at(most_scopes, "group"), |page, (index, (holders, scopes))| {
        page.folded(holders, Fold::at(most, "holder"), |page, row| {
            page.line(Plain, format!("  {}", rows[*row as usize].name))
        });
        page.folded(scopes, Fold::at(most_scopes, "scope").deeper(), |page, scope| {
            match remarks.get(scope) {
                Some(remark) => page.pair(style, format!("    {sign} {scope}"), remark),
                None => page.line(style, format!("    {sign} {scope}")),
            }
        });
        if index + 1 < groups.len() {
            page.blank();
        }
    });
}
