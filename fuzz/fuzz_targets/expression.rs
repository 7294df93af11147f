//! Tokens as JS may send them, right or wrong, against a plain recursive reading.
#![no_main]

use libfuzzer_sys::fuzz_target;
use taskcluster_lib_scopes_fuzz::{NearMisses, Scope, distinct, encode, holds, normalized, pick, sorted};
use taskcluster_scopes_core::raw::expression::simplify::simplify;
use taskcluster_scopes_core::raw::expression::{Expression, Operator, SingleMember, Token};
use taskcluster_scopes_core::raw::store::index::Index;

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Scope(Scope),
    List(Operator, Vec<Tree>),
}

impl Tree {
    fn read(tokens: &mut impl Iterator<Item = Token>, scopes: &[Scope]) -> Option<Self> {
        Some(match tokens.next()? {
            Token::Scope(position) => Self::Scope(scopes.get(position as usize)?.clone()),
            Token::List(operator, length) => {
                Self::List(operator, (0..length).map(|_| Self::read(tokens, scopes)).collect::<Option<_>>()?)
            }
        })
    }

    fn collapsed(operator: Operator, mut members: Vec<Self>) -> Self {
        if members.len() == 1 { members.remove(0) } else { Self::List(operator, members) }
    }

    fn missing(&self, held: &[Scope]) -> Option<Self> {
        match self {
            Self::Scope(scope) => (!holds(held, scope)).then(|| self.clone()),
            Self::List(operator, members) => {
                let left: Vec<_> = members.iter().filter_map(|member| member.missing(held)).collect();
                let satisfied =
                    if *operator == Operator::AllOf { left.is_empty() } else { left.len() < members.len() };
                (!satisfied).then(|| Self::collapsed(*operator, left))
            }
        }
    }

    fn satisfying(&self, held: &[Scope]) -> Vec<Scope> {
        match self {
            _ if self.missing(held).is_some() => Vec::new(),
            Self::Scope(scope) => vec![scope.clone()],
            Self::List(_, members) => members.iter().flat_map(|member| member.satisfying(held)).collect(),
        }
    }

    /// Every pass in full, with nothing remembered or put off.
    fn simplified(self) -> Self {
        let Self::List(operator, mut members) = self else { return self };
        if operator == Operator::AllOf {
            members = members.into_iter().map(Self::simplified).collect();
        }
        let (mut scopes, mut any_ofs, mut all_ofs) = (Vec::new(), Vec::new(), Vec::new());
        for member in distinct(members) {
            match member {
                Self::Scope(scope) => scopes.push(scope),
                Self::List(Operator::AnyOf, _) => any_ofs.push(member),
                Self::List(Operator::AllOf, _) => all_ofs.push(member),
            }
        }
        let open = |member| match member {
            Self::List(inner, members) if inner == operator => members,
            other => vec![other],
        };
        let (again, scopes, lists): (_, _, Vec<_>) = match operator {
            Operator::AllOf => (
                !all_ofs.is_empty(),
                normalized(scopes),
                [any_ofs, all_ofs].concat().into_iter().flat_map(open).collect(),
            ),
            Operator::AnyOf => {
                let again = !any_ofs.is_empty();
                let nested = any_ofs.into_iter().map(Self::simplified).flat_map(open);
                (again, sorted(scopes), nested.chain(all_ofs.into_iter().map(Self::simplified)).collect())
            }
        };
        let members: Vec<_> = scopes.into_iter().map(Self::Scope).chain(lists).collect();
        if again && members.len() != 1 {
            Self::List(operator, members).simplified()
        } else {
            Self::collapsed(operator, members)
        }
    }
}

fuzz_target!(|input: (NearMisses, Vec<u8>)| {
    let (NearMisses(all), words) = input;
    let token = |(node, word): (u32, &u8)| match word {
        ..64 => Token::from_word(u32::from(*word) & 15),
        64..250 => Some(Token::Scope(node)),
        _ => Token::from_word(u32::from_ne_bytes([*word; 4])),
    };
    let Some(tokens) = (0..80).zip(&words).map(token).collect::<Option<Vec<_>>>() else { return };
    let texts: Vec<Scope> =
        words.iter().take(tokens.len()).map(|word| all[usize::from(*word) % all.len()].clone()).collect();
    let held = &all[all.len() / 2..];
    let (text_list, held_list, mut nodes, mut memory) =
        (encode(&texts), encode(held), Vec::new(), Vec::new());

    let mut unread = tokens.iter().copied();
    let in_place =
        (0..).zip(&tokens).all(|(node, token)| !matches!(token, Token::Scope(position) if *position != node));
    let tree = Tree::read(&mut unread, &texts).filter(|_| unread.next().is_none() && in_place);
    let expression = Expression::parse(&tokens, text_list.scopes(), &mut nodes);
    assert_eq!(expression.is_some(), tree.is_some());
    let (Some(expression), Some(tree)) = (expression, tree) else { return };

    assert_eq!(
        Tree::read(&mut simplify(&expression).unwrap().into_iter(), &texts),
        Some(tree.clone().simplified())
    );
    let evaluation = expression.evaluate(Index::hashing(held_list.scopes(), &mut memory));
    assert_eq!(evaluation.is_satisfied(), tree.missing(held).is_none());
    assert_eq!(Tree::read(&mut evaluation.missing(SingleMember::Collapse), &texts), tree.missing(held));
    let mut positions = Vec::new();
    evaluation.satisfying(&mut positions);
    assert_eq!(pick(&texts, &positions), normalized(tree.satisfying(held)));
});
