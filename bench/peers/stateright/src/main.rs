//! examples/two-phase/model.ts for Stateright, with its invariant and lemmas.
//! The number of managers is fixed when it is compiled, so that a state needs no allocation.
use stateright::{Checker, Model, Property};

const N: usize = match usize::from_str_radix(env!("MANAGERS"), 10) {
    Ok(n) => n,
    Err(_) => panic!("MANAGERS must be a number"),
};

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
enum Manager {
    Working,
    Prepared,
    Committed,
    Aborted,
}

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
enum Coordinator {
    Collecting,
    DecidedCommit,
    DecidedAbort,
}

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
struct State {
    managers: [Manager; N],
    coordinator: Coordinator,
    votes: [bool; N],
    sent_prepared: [bool; N],
    sent_commit: bool,
    sent_abort: bool,
}

impl State {
    fn all_voted(&self) -> bool {
        self.votes.iter().all(|&vote| vote)
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Action {
    Prepare(usize),
    GiveUp(usize),
    CollectVote(usize),
    DecideCommit,
    DecideAbort,
    LearnCommit(usize),
    LearnAbort(usize),
}

struct TwoPhase;

impl Model for TwoPhase {
    type State = State;
    type Action = Action;

    fn init_states(&self) -> Vec<State> {
        vec![State {
            managers: [Manager::Working; N],
            coordinator: Coordinator::Collecting,
            votes: [false; N],
            sent_prepared: [false; N],
            sent_commit: false,
            sent_abort: false,
        }]
    }

    fn actions(&self, s: &State, actions: &mut Vec<Action>) {
        let collecting = s.coordinator == Coordinator::Collecting;
        for m in 0..N {
            if s.managers[m] == Manager::Working {
                actions.extend([Action::Prepare(m), Action::GiveUp(m)]);
            }
            if collecting && s.sent_prepared[m] {
                actions.push(Action::CollectVote(m));
            }
            if s.sent_commit {
                actions.push(Action::LearnCommit(m));
            }
            if s.sent_abort {
                actions.push(Action::LearnAbort(m));
            }
        }
        if collecting && s.all_voted() {
            actions.push(Action::DecideCommit);
        }
        if collecting {
            actions.push(Action::DecideAbort);
        }
    }

    fn next_state(&self, before: &State, action: Action) -> Option<State> {
        let mut s = *before;
        match action {
            Action::Prepare(m) => (s.managers[m], s.sent_prepared[m]) = (Manager::Prepared, true),
            Action::GiveUp(m) | Action::LearnAbort(m) => s.managers[m] = Manager::Aborted,
            Action::CollectVote(m) => s.votes[m] = true,
            Action::DecideCommit => (s.coordinator, s.sent_commit) = (Coordinator::DecidedCommit, true),
            Action::DecideAbort => (s.coordinator, s.sent_abort) = (Coordinator::DecidedAbort, true),
            Action::LearnCommit(m) => s.managers[m] = Manager::Committed,
        }
        Some(s)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always("Consistent", |_, s: &State| {
                !(s.managers.contains(&Manager::Committed) && s.managers.contains(&Manager::Aborted))
            }),
            Property::always("VotesWereSent", |_, s: &State| {
                (0..N).all(|m| !s.votes[m] || s.sent_prepared[m])
            }),
            Property::always("PromisesAreKept", |_, s: &State| {
                (0..N).all(|m| match s.managers[m] {
                    Manager::Working => !s.sent_prepared[m],
                    Manager::Aborted => !s.sent_prepared[m] || s.sent_abort,
                    _ => true,
                })
            }),
            Property::always("CommittedWasTold", |_, s: &State| {
                s.sent_commit || !s.managers.contains(&Manager::Committed)
            }),
            Property::always("CommitWasDecided", |_, s: &State| {
                !s.sent_commit || (s.coordinator == Coordinator::DecidedCommit && s.all_voted())
            }),
            Property::always("AbortWasDecided", |_, s: &State| {
                !s.sent_abort || s.coordinator == Coordinator::DecidedAbort
            }),
        ]
    }
}

/// Takes the number of threads, and "bfs" or "dfs".
fn main() {
    let args: Vec<String> = std::env::args().collect();
    let builder = TwoPhase.checker().threads(args[1].parse().expect("a number of threads"));
    let states = match args[2].as_str() {
        "bfs" => finished(builder.spawn_bfs()),
        _ => finished(builder.spawn_dfs()),
    };
    println!("{states} states");
}

fn finished(checker: impl Checker<TwoPhase>) -> usize {
    let done = checker.join();
    done.assert_properties();
    done.unique_state_count()
}
