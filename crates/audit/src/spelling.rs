//! What someone may have meant to type.

use itertools::Itertools;

const MOST_SUGGESTIONS: usize = 3;
/// Nobody mistypes more, and comparing takes time in proportion.
const LONGEST_TYPED: usize = 200;

/// The edits that turn `typed` into some part of `name`, in hundredths, and one more for each other letter of `name`.
/// Swapping two neighbours is one edit, so `form` is 100 from `from`, and `bot` is 4 from `web/bot`. `strsim` compares
/// only whole texts, and people type the end of a long id.
fn distance(typed: &[u8], name: &[u8]) -> usize {
    let mut rows = [(); 3].map(|()| vec![0; name.len() + 1]);
    for (i, letter) in typed.iter().enumerate() {
        rows.rotate_left(1);
        let [before_last, last, row] = &mut rows;
        row[0] = i + 1;
        for (j, other) in name.iter().enumerate() {
            row[j + 1] = (last[j] + usize::from(letter != other)).min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && *letter == name[j - 1] && typed[i - 1] == *other {
                row[j + 1] = row[j + 1].min(before_last[j - 1] + 1);
            }
        }
    }
    100 * rows[2].iter().min().unwrap_or(&0) + name.len().abs_diff(typed.len())
}

pub fn nearest_to<T: AsRef<str>>(typed: &str, names: impl IntoIterator<Item = T>) -> Vec<T> {
    if typed.is_empty() || typed.len() > LONGEST_TYPED {
        return Vec::new();
    }
    let lower_case = typed.to_lowercase();
    names
        .into_iter()
        .map(|name| (distance(lower_case.as_bytes(), name.as_ref().to_lowercase().as_bytes()), name))
        .filter(|(distance, _)| *distance < 100 * (1 + typed.len() / 3))
        .sorted_by_key(|(distance, _)| *distance)
        .take(MOST_SUGGESTIONS)
        .map(|(_, name)| name)
        .collect()
}

/// Whether two texts differ by one character, or by two neighbours that are swapped.
pub fn is_one_slip(a: &str, b: &str) -> bool {
    a.len().abs_diff(b.len()) <= 1 && a.len() <= LONGEST_TYPED && strsim::osa_distance(a, b) == 1
}
